package paths

// This file lists all that the package knows of functions that the user did not
// write. Any other is refused, whatever its stand-in looks like: a stand-in's
// body need not show all that the machine does when it is called.

import (
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/linrefine/linrefine/internal/golang/source"
	"github.com/linrefine/linrefine/internal/system"
)

// plainPackages hold sequential code that does nothing but what its text says.
var plainPackages = []string{
	"bytes", "cmp", "container/heap", "container/list", "container/ring", "errors", "maps", "math", "math/bits",
	"slices", "sort", "strconv", "strings", "unicode", "unicode/utf16", "unicode/utf8",
	"internal/bytealg", "internal/strconv", "internal/stringslite", source.SpecPath,
}

// plainFunctions are like the functions of plainPackages, in packages that are not plain.
var plainFunctions = []string{"runtime.Gosched", "runtime.KeepAlive"}

// setupPackages may also be used before the first call. Nothing in them, but for
// sync.WaitGroup, has code run later or gives a word a second name.
var setupPackages = []string{
	"fmt", "hash/fnv", "hash/maphash", "math/rand", "math/rand/v2", "sync", "sync/atomic", source.ModelPath,
}

// setupFunctions are like the functions of setupPackages.
var setupFunctions = []string{"context.Background", "context.TODO", "runtime.GOMAXPROCS", "runtime.NumCPU"}

// isOwn reports whether fn is the user's, or a wrapper that go/ssa has made round another function.
func isOwn(src *source.Program, fn *ssa.Function) bool {
	pkg := source.PackageOf(fn)
	return pkg == nil || src.IsUser(pkg.Pkg)
}

// packagePath returns the path of the package of a library function or of a closure in one.
func packagePath(fn *ssa.Function) string {
	path, _, _ := source.Name(outermost(fn))
	return path
}

// fullName returns the name of a library function, such as "time.Sleep" or "sync.Once.Do".
func fullName(fn *ssa.Function) string {
	path, receiver, name := source.Name(outermost(fn))
	if path == source.ModelPath {
		path = "model"
	}
	if receiver == "" {
		return path + "." + name
	}
	return path + "." + receiver + "." + name
}

func outermost(fn *ssa.Function) *ssa.Function {
	for fn.Parent() != nil {
		fn = fn.Parent()
	}
	return fn
}

// isPlain reports whether the body of fn, if it has one, is all that a call of it does.
func isPlain(src *source.Program, fn *ssa.Function) bool {
	return isOwn(src, fn) ||
		slices.Contains(plainPackages, packagePath(fn)) ||
		slices.Contains(plainFunctions, fullName(fn))
}

// suitsSetup reports whether a library function may be used before the first call.
func suitsSetup(src *source.Program, fn *ssa.Function) bool {
	name := fullName(fn)
	switch {
	case strings.HasPrefix(name, "sync.WaitGroup."):
		return false
	case strings.HasPrefix(name, "time.Duration."), touchesNothing(fn):
		return true
	}
	return isPlain(src, fn) || slices.Contains(setupPackages, packagePath(fn)) || slices.Contains(setupFunctions, name)
}

var lockKinds = map[string]system.AccessKind{
	"sync.Mutex.Lock":      system.Lock,
	"sync.Mutex.Unlock":    system.Unlock,
	"sync.RWMutex.Lock":    system.Lock,
	"sync.RWMutex.Unlock":  system.Unlock,
	"sync.RWMutex.RLock":   system.ReadLock,
	"sync.RWMutex.RUnlock": system.ReadUnlock,
}

// lockKind returns what fn does to the mutex that is its receiver, or "". fn may be nil.
func lockKind(fn *ssa.Function) system.AccessKind {
	if fn == nil {
		return ""
	}
	return lockKinds[fullName(fn)]
}

var (
	atomicVerbs = map[string]system.AccessKind{
		"Load": system.Read, "Store": system.Write, "CompareAndSwap": system.CAS,
		"Swap": system.Update, "Add": system.Update, "And": system.Update, "Or": system.Update,
	}
	atomicWords = []string{"Bool", "Int32", "Int64", "Pointer", "Uint32", "Uint64", "Uintptr"}
)

// atomicKind returns what fn does to the word that is its first argument, if it is
// an operation of sync/atomic such as AddInt32 or Int32.Add. Otherwise it returns "".
func atomicKind(fn *ssa.Function) system.AccessKind {
	path, receiver, name := source.Name(fn)
	if path != "sync/atomic" {
		return ""
	}
	for _, word := range atomicWords {
		if receiver == word {
			return atomicVerbs[name]
		}
		if receiver == "" && strings.HasSuffix(name, word) {
			return atomicVerbs[strings.TrimSuffix(name, word)]
		}
	}
	return ""
}

// touchesNothing reports whether a call of fn is no step and uses no shared memory.
// A sleep is only a delay, since every function that reads the clock is refused.
func touchesNothing(fn *ssa.Function) bool {
	switch fullName(fn) {
	case "model.Observe", "model.Choose", "model.Thread", "model.Threads", "time.Sleep":
		return true
	}
	return false
}
