// lin => 'refused=variable target,'
//
// An initializer that cannot be run writes a variable through a pointer of another type.
package cast

import "unsafe"

// unseen is assembly.
func unseen()

var (
	target int64
	view   = (*uint64)(unsafe.Pointer(&target))
)

func init() {
	unseen()
	*view = 1
}

//linrefine:impl threads=1 ops=1
type T struct{}

func (T) Get() int64 { return target }
