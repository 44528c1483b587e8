package load_test

import (
	"context"
	"fmt"
	"log"

	"github.com/linrefine/linrefine/model/load"
)

const register = `package register

import "sync/atomic"

//linrefine:impl threads=2 values=3
type Register struct{ v atomic.Int32 }

func (r *Register) Write(v int32) { r.v.Store(v) }
func (r *Register) Read() int32   { return r.v.Load() }
`

// Options override the settings in the source, as flags do.
func ExampleSource() {
	m, err := load.Source(context.Background(), "register.go", []byte(register), load.Spec("register"), load.Threads(4))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d threads call %s:\n", m.Settings.Threads, m.ImplName)
	for _, call := range m.Domain {
		fmt.Println(m.Alphabet.Call(call))
	}
	// Unordered output:
	// 4 threads call Register:
	// Read()
	// Write(1)
	// Write(2)
	// Write(3)
}

// A path names a Go file, a package's directory or a JSON machine.
func ExamplePath() {
	m, err := load.Path(context.Background(), "../../examples/example4")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(m.ImplName, "against", m.SpecName)
	// Output: Treiber against Stack
}
