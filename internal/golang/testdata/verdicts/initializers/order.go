// lin => linearizability=holds
//
// A variable with no initializer takes its turn, so the one that needs it comes last.
package order

var log string

func note(name string, _ int) int { log += name; return 0 }

type reader struct{}

func (reader) get() int { return plain }

var (
	_     = note("a", reader{}.get())
	_     = note("b", 0)
	plain int
)

//linrefine:impl threads=1 ops=1
type T struct{}

func (T) Check() {
	if log != "ba" {
		panic(log)
	}
}
