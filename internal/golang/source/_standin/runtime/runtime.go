package runtime

type Error interface {
	error
	RuntimeError()
}

// Other threads can run between any two steps, so a yield has nothing to add.
func Gosched() {}

func GC()             {}
func KeepAlive(x any) {}
func LockOSThread()   {}
func UnlockOSThread() {}

// The machine has a processor for each client thread.
func NumCPU() int
func GOMAXPROCS(n int) int { return NumCPU() }
