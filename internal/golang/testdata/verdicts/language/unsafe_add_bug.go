// lin => linearizability=fails

// Indexes an array with unsafe.Add to avoid the bounds check. Right verdict: lin fails, because two increments
// of one cell can both return 1.
package c

import (
	"sync/atomic"
	"unsafe"
)

const width = unsafe.Sizeof(atomic.Int32{})

//linrefine:impl
type Tally struct {
	cells [4]atomic.Int32
}

func (t *Tally) Inc(k int) int32 {
	p := (*atomic.Int32)(unsafe.Add(unsafe.Pointer(&t.cells[0]), uintptr(k&3)*width))
	v := p.Load() + 1
	p.Store(v)
	return v
}
