// Package stripedcounter is a counter that is linearizable, but not strongly.
//
// Sum reads the first stripe as 0, and then a whole Inc adds to that stripe. If
// Sum goes on at once it gives 0, so it came before that Inc. If another Inc
// first adds to the second stripe it gives 1, so it came after. The order of
// Sum and a call that has already returned is still open.
package stripedcounter

import (
	"sync/atomic"

	"github.com/linrefine/linrefine/model"
)

//linrefine:spec
type Counter struct{ n int32 }

func (c *Counter) Inc() { c.n++ }

func (c *Counter) Sum() int32 { return c.n }

// Striped spreads its increments over two words, to lessen contention.
//
//linrefine:impl threads=2 ops=2
type Striped struct{ stripes [2]atomic.Int32 }

func (s *Striped) Inc() { s.stripes[model.Choose(2)].Add(1) }

func (s *Striped) Sum() int32 { return s.stripes[0].Load() + s.stripes[1].Load() }
