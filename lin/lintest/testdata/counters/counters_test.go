package counters

import (
	"testing"

	"github.com/linrefine/linrefine/lin/lintest"
)

type Lossy struct{ Counter }

func (c *Lossy) Add(delta int64) int64 {
	n := c.n.Load() + delta
	c.n.Store(n)
	return n
}

func TestCounter(t *testing.T) { lintest.Check(t, "Counter") }
