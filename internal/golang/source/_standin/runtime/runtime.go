package runtime

import "linrefine/prim"

type Error interface {
	error
	RuntimeError()
}

// Other threads can run between any two steps, so a yield has nothing to add.
func Gosched() {}

func Goexit()

func LockOSThread()   {}
func UnlockOSThread() {}

// The machine has a processor for each client thread.
func NumCPU() int

func GOMAXPROCS(n int) int {
	if n > 0 && n != NumCPU() {
		prim.Note("Setting GOMAXPROCS changes nothing: it stays the number of client threads.")
	}
	return NumCPU()
}

// No garbage is collected. Go does not promise that a finalizer or a cleanup ever runs.

func GC()             {}
func KeepAlive(x any) {}

func SetFinalizer(obj any, finalizer any) {}

type Cleanup struct {
	id  uint64
	ptr uintptr
}

// AddCleanup is an intrinsic, which does nothing.
func AddCleanup[T, S any](ptr *T, cleanup func(S), arg S) Cleanup { return Cleanup{} }

func (c Cleanup) Stop() {}

// Stack traces have no frames.

func Caller(skip int) (pc uintptr, file string, line int, ok bool) {
	prim.Note(prim.NoFrames)
	return 0, "", 0, false
}

func Callers(skip int, pc []uintptr) int {
	prim.Note(prim.NoFrames)
	return 0
}

func Stack(buf []byte, all bool) int {
	if len(buf) <= 128 {
		prim.Refuse("a call of runtime.Stack with a buffer so small that it can only be after the goroutine's number")
	}
	return copy(buf, prim.StackTrace())
}

type Func struct{ opaque struct{} }

func FuncForPC(pc uintptr) *Func { return nil }
func (f *Func) Name() string     { return "" }
