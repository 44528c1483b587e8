// lin --spec priority-queue --threads 1 --ops 4 => linearizability=holds
// lin --spec priority-queue --scenario 'Insert(1); Insert(2) | PopMin()' => linearizability=fails says=PopMin
package p

import "sync/atomic"

// Buckets counts each value. A removal can pass the first bucket just before that is filled.
//
//linrefine:impl
type Buckets struct{ counts [3]atomic.Int32 }

func (b *Buckets) Insert(v int) { b.counts[v].Add(1) }

func (b *Buckets) PopMin() (int, bool) {
	for v := 1; v < len(b.counts); v++ {
		for n := b.counts[v].Load(); n > 0; n = b.counts[v].Load() {
			if b.counts[v].CompareAndSwap(n, n-1) {
				return v, true
			}
		}
	}
	return 0, false
}
