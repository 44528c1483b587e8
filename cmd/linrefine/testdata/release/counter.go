package counter

import (
	"sync"
	"sync/atomic"

	"github.com/linrefine/linrefine/model"
)

//linrefine:spec
type Counter struct{ n int32 }

func (c *Counter) Inc() int32 { c.n++; return c.n }

//linrefine:impl threads=2 ops=2
type CAS struct{ n atomic.Int32 }

func (c *CAS) Inc() int32 {
	for {
		old := c.n.Load()
		if c.n.CompareAndSwap(old, old+1) {
			model.Observe(old + 1)
			return old + 1
		}
	}
}

type Racy struct{ n int32 }

func (c *Racy) Inc() int32 { c.n++; return c.n }

type Stuck struct {
	mu sync.Mutex
	n  int32
}

func (c *Stuck) Inc() int32 { c.mu.Lock(); c.n++; return c.n }
