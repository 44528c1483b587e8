// lin --spec multi-register --methods Read,Write => linearizability=holds
// lin --spec multi-register --scenario 'Write(1, 1); Write(2, 1) | ReadPair(1, 2)' => linearizability=fails
package p

import "sync/atomic"

//linrefine:impl
type Cells struct{ cells [3]atomic.Int32 }

func (c *Cells) Read(k int) int32     { return c.cells[k].Load() }
func (c *Cells) Write(k int, v int32) { c.cells[k].Store(v) }

func (c *Cells) ReadPair(k, l int) (int32, int32) { return c.Read(k), c.Read(l) }
