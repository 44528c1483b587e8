// The mask lets through an index that the array lacks.
// lin => linearizability=fails

package p

import "sync/atomic"
import "hash/maphash"

type T struct {
	a    [3]atomic.Int32
	seed maphash.Seed
}

func NewT() *T         { return &T{seed: maphash.MakeSeed()} }
func (t *T) Inc(k int) { t.a[maphash.Comparable(t.seed, k)&3].Add(1) }
