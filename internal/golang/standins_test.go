package golang_test

// This file checks the stand-ins for sync, sync/atomic, context and errors against
// Go's own source, which it reads from GOROOT.
//
// Each file in testdata/standins is a client of one package, which it imports
// with a dot. It is loaded once alone, and so with the stand-in, and once as one
// more file of the real package. Its first lines say what to compare:
//
//	// same --impl T --threads 3     the two have the same histories
//	// covers --impl T               each history of Go's is one of the stand-in's
//
// A line that ends in "long" runs only with -standins.long.

import (
	"flag"
	"fmt"
	"go/types"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/linrefine/linrefine/internal/golang/source"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/refine"
)

var (
	longStandins = flag.Bool("standins.long", false, "run every comparison of a stand-in with Go's source")

	comparison = regexp.MustCompile(`(?m)^// (same|covers) (--.*?)( long)?$`)
	dotImport  = regexp.MustCompile(`(?:import )?\. "(.*)"`)

	goRoot = sync.OnceValues(func() ([]byte, error) { return exec.Command("go", "env", "GOROOT").Output() })
)

// realFiles returns the folder and the files of a package of the standard library.
func realFiles(t *testing.T, path string) (dir string, files []source.File) {
	t.Helper()
	root, err := goRoot()
	if err != nil {
		t.Fatal(err)
	}
	dir = filepath.Join(strings.TrimSpace(string(root)), "src", path)
	names, err := source.PackageFiles(dir, false)
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range names {
		text, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		files = append(files, source.File{Name: name, Text: adapt(filepath.Base(name), text)})
	}
	return dir, files
}

// adapt gets round two things that the interpreter lacks: the whole of
// reflectlite, and access to the two words of an interface. For the second, Go's
// Value becomes a wordValue, which holds the words; valueAdapter converts.
func adapt(name string, text []byte) []byte {
	replace := func(pattern, with string) { text = regexp.MustCompile(pattern).ReplaceAll(text, []byte(with)) }
	replace(`"internal/reflectlite"`, `reflectlite "reflect"`)
	if name != "value.go" {
		return text
	}
	replace(`\bany\b`, "efaceWords")
	replace(`(\*|type )Value\b`, "${1}wordValue")
	replace(`\b(val|old|new) ([=!]= nil)`, "$1.typ $2")
	replace(`return nil`, "return efaceWords{}")
	replace(`i != old`, "unpack(i) != unpack(old)")
	return append(text, valueAdapter...)
}

// valueAdapter makes a *int its own data word, and gives any other value a new box.
const valueAdapter = `
type Value struct{ w wordValue }

func (v *Value) Load() any                       { return unpack(v.w.Load()) }
func (v *Value) Store(val any)                   { v.w.Store(pack(val)) }
func (v *Value) Swap(new any) any                { return unpack(v.w.Swap(pack(new))) }
func (v *Value) CompareAndSwap(old, new any) bool { return v.w.CompareAndSwap(pack(old), pack(new)) }

var pointerType, intType, otherType byte

func pack(v any) efaceWords {
	switch p := v.(type) {
	case nil:
		return efaceWords{}
	case *int:
		return efaceWords{unsafe.Pointer(&pointerType), unsafe.Pointer(p)}
	case int:
		return efaceWords{unsafe.Pointer(&intType), unsafe.Pointer(&v)}
	}
	return efaceWords{unsafe.Pointer(&otherType), unsafe.Pointer(&v)}
}

func unpack(w efaceWords) any {
	switch w.typ {
	case nil:
		return nil
	case unsafe.Pointer(&pointerType):
		return (*int)(w.data)
	}
	return *(*any)(w.data)
}
`

// insideRealPackage returns a temporary folder with a client and the real source of the package that it imports.
func insideRealPackage(t *testing.T, client []byte) string {
	t.Helper()
	path := string(dotImport.FindSubmatch(client)[1])
	_, files := realFiles(t, path)
	files = append(files, source.File{Name: "client.go", Text: dotImport.ReplaceAll(client, nil)})

	root := t.TempDir()
	dir := filepath.Join(root, path)
	if err := os.MkdirAll(dir, 0o777); err != nil {
		t.Fatal(err)
	}
	write := func(name string, text []byte) {
		if err := os.WriteFile(name, text, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	write(filepath.Join(root, "go.mod"), []byte("module std\ngo 1.26\n"))
	for _, file := range files {
		write(filepath.Join(dir, filepath.Base(file.Name)), file.Text)
	}
	return dir
}

func TestStandinsHaveGosHistories(t *testing.T) {
	clients, _ := filepath.Glob("testdata/standins/*.go")
	for _, client := range clients {
		text, err := os.ReadFile(client)
		if err != nil {
			t.Fatal(err)
		}
		lines := comparison.FindAllStringSubmatch(string(text), -1)
		if len(lines) == 0 {
			t.Errorf("%s does not say what to compare", client)
		}
		for i, line := range lines {
			if line[3] != "" && !*longStandins {
				continue
			}
			t.Run(fmt.Sprintf("%s/%d", filepath.Base(client), i+1), func(t *testing.T) {
				t.Parallel()
				options := parseFlags(words(line[2]))
				standin := mustLoad(t, client, options)
				actual := mustLoad(t, insideRealPackage(t, text), options)
				wantInclusion(t, "the stand-in lacks a history of Go's", actual, standin)
				if line[1] == "same" {
					wantInclusion(t, "the stand-in has a history that Go lacks", standin, actual)
				}
			})
		}
	}
}

func mustLoad(t *testing.T, path string, options []load.Option) *system.Model {
	t.Helper()
	m, err := load.Path(t.Context(), path, options...)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func wantInclusion(t *testing.T, otherwise string, part, whole *system.Model) {
	t.Helper()
	report, err := refine.Histories(t.Context(), part, whole)
	if err != nil {
		t.Fatal(err)
	}
	check := report.Checks[verdict.HistoryInclusion]
	if check.Verdict != verdict.Holds {
		t.Errorf("%s: %s %s", otherwise, check.Verdict, check.Reason)
	}
	for _, w := range check.Witnesses {
		t.Log(w.Summary)
		for _, step := range w.Steps {
			t.Logf("T%d %s", step.Thread, step.Action)
		}
	}
	t.Logf("%d states", report.Stats.States)
}

func TestStandinsHaveGosAPI(t *testing.T) {
	if !*longStandins {
		t.Skip("needs -standins.long")
	}
	for _, path := range []string{"sync", "sync/atomic", "context", "errors"} {
		dir, files := realFiles(t, path)
		actual, err := source.Check(t.Context(), dir, files)
		if err != nil {
			t.Fatal(err)
		}
		importer := source.File{Name: "m.go", Text: fmt.Appendf(nil, "package m; import _ %q", path)}
		m, err := source.Check(t.Context(), "", []source.File{importer})
		if err != nil {
			t.Fatal(err)
		}
		got, want := describeAPI(m.Types.Imports()[0]), describeAPI(actual.Types)
		for _, line := range want {
			if !slices.Contains(got, line) {
				t.Errorf("%s lacks %s", path, line)
			}
		}
		for _, line := range got {
			if !slices.Contains(want, line) && !strings.HasPrefix(line, "Cancellable ") {
				t.Errorf("%s has %s, and Go does not", path, line)
			}
		}
	}
}

// describeAPI gives a line for each exported function, variable, type, field and method.
func describeAPI(pkg *types.Package) []string {
	var lines []string
	add := func(name string, object types.Object) {
		if object.Exported() {
			lines = append(lines, name+" "+describeType(object.Type()))
		}
	}
	for _, name := range pkg.Scope().Names() {
		object := pkg.Scope().Lookup(name)
		add(name, object)
		named, isNamed := object.Type().(*types.Named)
		if _, isType := object.(*types.TypeName); !isType || !isNamed || !object.Exported() {
			continue
		}
		receiver := types.Type(named)
		if !types.IsInterface(named) {
			receiver = types.NewPointer(named)
		}
		for method := range types.NewMethodSet(receiver).Methods() {
			add(name+"."+method.Obj().Name(), method.Obj())
		}
		if fields, ok := named.Underlying().(*types.Struct); ok {
			for field := range fields.Fields() {
				add(name+"."+field.Name(), field)
			}
			lines = append(lines, fmt.Sprintf("%s has size %d and alignment %d; comparable: %t",
				name, source.Sizes.Sizeof(named), source.Sizes.Alignof(named), types.Comparable(named)))
		}
	}
	return lines
}

// describeType leaves out the names of parameters and results.
func describeType(t types.Type) string {
	signature, ok := t.(*types.Signature)
	if !ok {
		return types.TypeString(t, (*types.Package).Name)
	}
	list := func(tuple *types.Tuple) []string {
		var all []string
		for v := range tuple.Variables() {
			all = append(all, describeType(v.Type()))
		}
		return all
	}
	return fmt.Sprint("func", list(signature.Params()), signature.Variadic(), list(signature.Results()))
}
