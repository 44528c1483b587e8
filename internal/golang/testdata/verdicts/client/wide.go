// lin --impl Wide --max-states 300 => linearizability=fails reduced-only
// lin --impl Wide --skip Inc --max-states 30 => linearizability=unknown 'says=It holds for up to' reduced-only
// lin --impl SecondKey => linearizability=fails reduced-only

// A wide client is searched in small parts first, and then whole.
package client

import "sync/atomic"

type cells struct{ n [3]atomic.Int32 }

func (c *cells) Get(k int) int32                { return c.n[k].Load() }
func (c *cells) Set(k int, v int32)             { c.n[k].Store(v) }
func (c *cells) Add(k int, v int32) int32       { return c.n[k].Add(v) }
func (c *cells) Swap(k int, v int32) int32      { return c.n[k].Swap(v) }
func (c *cells) CAS(k int, old, new int32) bool { return c.n[k].CompareAndSwap(old, new) }

type Wide struct{ cells }

func (w *Wide) Inc(k int) int32 {
	v := w.Get(k) + 1
	w.Set(k, v)
	return v
}

// No part has this fault, which needs the second key and four calls.
type SecondKey struct {
	cells
	calls atomic.Int32
}

func (s *SecondKey) Count(k int) {
	if k == 2 && s.calls.Add(1) == 4 {
		panic("the fourth")
	}
}
