// lin --impl Tagged --ops 1 => linearizability=fails 'says=are all equal.'
// lin --impl Tagged --ops 1 --hashes apart,low,high => linearizability=holds 'says=Hashes were sampled' omits=(equal)
// lin --impl Striped --ops 1 --hashes apart => linearizability=fails
// lin --impl Striped --ops 1 --hashes low => linearizability=holds
// lin --impl Exposed => linearizability=holds

// Objects whose verdicts depend on which keys collide.
package cases

import (
	"hash/maphash"
	"sync"
	"sync/atomic"
)

var seed = maphash.MakeSeed()

// Tagged has a path, without a lock, for two keys with one hash.
type Tagged struct{ n atomic.Int32 }

func (t *Tagged) Inc() int32 {
	if maphash.Comparable(seed, 1) != maphash.Comparable(seed, 2) {
		return t.n.Add(1)
	}
	v := t.n.Load() + 1
	t.n.Store(v)
	return v
}

// Striped guards one counter with the lock of the key's stripe.
type Striped struct {
	locks [2]sync.Mutex
	n     int
}

func (s *Striped) Inc(key string) int {
	mu := &s.locks[maphash.String(seed, key)%2]
	mu.Lock()
	defer mu.Unlock()
	s.n++
	return s.n
}

// Exposed returns hashes, so both sides must compute the same ones.
type Exposed struct{ seed maphash.Seed }

func NewExposed() *Exposed { return &Exposed{maphash.MakeSeed()} }

func (e *Exposed) Hash(key string) uint64 { return maphash.Comparable[any](e.seed, key) }
