// lin --methods Verbose => linearizability=holds 'says=DEBUG is taken to be unset'
// lin --methods Trace => linearizability=holds 'says=no frames'
// lin --methods Goroutine => 'refused=number'

// What a model assumes of the process around it, the report says.
package cases

import (
	"os"
	"runtime"
	"runtime/debug"
)

type T struct{}

func (*T) Verbose() bool { return os.Getenv("DEBUG") != "" }
func (*T) Trace()        { os.Stderr.Write(debug.Stack()) }

func (*T) Goroutine() string {
	var line [64]byte
	return string(line[:runtime.Stack(line[:], false)])
}
