// lin --impl Scaled --ops 1 => linearizability=fails omits=sampled
// lin --impl Tossed --ops 1 => linearizability=fails
// lin --impl Tossed --ops 1 --tosses 2 => linearizability=holds 'says=at most 2 tosses'
// lin --impl Shared --ops 1 => linearizability=holds 'says=at most 3 tosses'
// lin --impl Kept --ops 1 => linearizability=fails 'says=Two values'
// lin --impl Named --ops 1 => linearizability=holds says=sampled

// A counter that loses updates only at height 3, and ways of drawing a height.
package cases

import (
	"math/rand"
	"sync/atomic"
	_ "unsafe"
)

//go:linkname fastrand runtime.fastrand
func fastrand() uint32

var source = fastrand

func below(n uint32) uint32 { return uint32(uint64(source()) * uint64(n) >> 32) }

type counter struct{ n atomic.Int32 }

func (c *counter) add(height uint32) int32 {
	if height != 3 {
		return c.n.Add(1)
	}
	v := c.n.Load() + 1
	c.n.Store(v)
	return v
}

type Scaled struct{ counter }

func (s *Scaled) Inc() int32 { return s.add(below(5)) }

type Tossed struct{ counter }

func (t *Tossed) Inc() int32 {
	h := uint32(1)
	for below(4) == 0 {
		h++
	}
	return t.add(h)
}

// Shared reads its odds from shared memory, so its loop is many steps.
type Shared struct{ odds float64 }

func NewShared() *Shared { return &Shared{0.5} }

func (s *Shared) Height() (h int) {
	for rand.Float64() < s.odds {
		h++
	}
	return h
}

type Kept struct {
	counter
	seeds [8]uint32
}

func NewKept() *Kept {
	k := new(Kept)
	for i := range k.seeds {
		k.seeds[i] = rand.Uint32()
	}
	return k
}

func (k *Kept) Inc() int32 { return k.add(2 + k.seeds[5]&1) }

// Named returns the number itself, so both sides must take the same samples.
type Named struct{ last atomic.Uint64 }

func (n *Named) Rename() uint64 { return n.last.Swap(rand.Uint64()) }
