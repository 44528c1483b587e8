// Package seqlock is the broken twin of the seqlock example. Its reader checks
// that the sequence number has not changed, but not that it is even, so it can
// read both words in the middle of one write.
package seqlock

import "sync/atomic"

//linrefine:spec
type Register struct{ value int32 }

func (r *Register) Write(v int32)        { r.value = v }
func (r *Register) Read() (int32, int32) { return r.value, r.value }

//linrefine:impl threads=2 ops=2
type Broken struct {
	sequence  atomic.Uint32 // odd during a write
	low, high atomic.Int32
}

func (s *Broken) Write(v int32) {
	for {
		if even := s.sequence.Load() &^ 1; s.sequence.CompareAndSwap(even, even+1) {
			break
		}
	}
	s.low.Store(v)
	s.high.Store(v)
	s.sequence.Add(1)
}

func (s *Broken) Read() (int32, int32) {
	for {
		before := s.sequence.Load()
		if low, high := s.low.Load(), s.high.Load(); s.sequence.Load() == before {
			return low, high
		}
	}
}
