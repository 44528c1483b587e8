// Atomic operations through a cast see the same bits as Go's do, and are atomic.
// lin --impl Signed --threads 1 --ops 1 => linearizability=holds
// lin --impl Float => linearizability=holds race_freedom=holds
// lin --impl Lossy => linearizability=fails
// lin --impl Mixed => race_freedom=fails

package casts

import (
	"math"
	"sync/atomic"
	"unsafe"
)

type Signed struct{ n int32 }

func (s *Signed) Check() {
	p := (*uint32)(unsafe.Pointer(&s.n))
	ok := atomic.AddUint32(p, math.MaxUint32) == math.MaxUint32 && s.n == -1 &&
		atomic.AndUint32(p, 1<<31) == math.MaxUint32 && s.n == math.MinInt32 &&
		atomic.OrUint32(p, 1) == 1<<31 && atomic.SwapUint32(p, 7) == 1<<31|1 &&
		!atomic.CompareAndSwapUint32(p, 6, 8) && s.n == 7
	atomic.StoreUint32(p, math.MaxUint32-1)
	if !ok || s.n != -2 {
		panic("wrong bits")
	}
}

type Float struct{ sum float32 }

func (f *Float) Add() float32 {
	p := (*uint32)(unsafe.Pointer(&f.sum))
	for {
		old := atomic.LoadUint32(p)
		sum := math.Float32frombits(old) + 1.5
		if atomic.CompareAndSwapUint32(p, old, math.Float32bits(sum)) {
			return sum
		}
	}
}

type Lossy struct{ sum float32 }

func (f *Lossy) Add() float32 {
	p := (*uint32)(unsafe.Pointer(&f.sum))
	sum := math.Float32frombits(atomic.LoadUint32(p)) + 1.5
	atomic.StoreUint32(p, math.Float32bits(sum))
	return sum
}

type Mixed struct{ Float }

func (m *Mixed) Peek() float32 { return m.sum }
