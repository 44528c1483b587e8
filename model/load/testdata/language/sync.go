package language

import (
	"runtime"
	"sync"
	"time"
	"unsafe"
)

//linrefine:impl values=3
type Sync struct {
	mu      struct{ sync.Mutex }
	rw      sync.RWMutex
	once    sync.Once
	entries sync.Map
	runs    int
}

func (s *Sync) Exclusive() (free, held, released bool) {
	free, held = s.mu.TryLock(), s.mu.TryLock()
	sync.Locker(&s.mu).Unlock()
	runtime.Gosched()
	time.Sleep(time.Nanosecond)
	defer s.mu.Unlock()
	return free, held, s.mu.TryLock()
}

func (s *Sync) ReadWrite() (writeWhileRead, readWhileRead, write, readWhileWrite bool) {
	s.rw.RLocker().Lock()
	writeWhileRead, readWhileRead = s.rw.TryLock(), s.rw.TryRLock()
	s.rw.RUnlock()
	s.rw.RUnlock()
	defer s.rw.Unlock()
	return writeWhileRead, readWhileRead, s.rw.TryLock(), s.rw.TryRLock()
}

func (s *Sync) Once(i int) int {
	s.once.Do(func() { s.runs += i })
	return s.runs
}

func (*Sync) OncePanics() (runs, panics int) {
	var once sync.Once
	fail := func() { runs++; panic("x") }
	repeated := sync.OnceFunc(fail)
	for _, f := range []func(){func() { once.Do(fail) }, func() { once.Do(fail) }, repeated, repeated} {
		func() {
			defer func() {
				if recover() == "x" {
					panics++
				}
			}()
			f()
		}()
	}
	return runs, panics
}

func (*Sync) OnceValue(i int) int {
	next := sync.OnceValue(func() int { i++; return i })
	return next()*10 + next()
}

func (*Sync) WaitGroup(i int) bool {
	var wg sync.WaitGroup
	wg.Wait()
	wg.Add(2)
	wg.Add(-i)
	return true
}

func (*Sync) EmptyPool(i int) (any, any) {
	var bare sync.Pool
	bare.Put(nil)
	return bare.Get(), (&sync.Pool{New: func() any { return i }}).Get()
}

func (*Sync) SignalNobody() bool {
	c := sync.Cond{L: new(sync.Mutex)}
	c.Signal()
	c.Broadcast()
	return c.L != nil
}

func (s *Sync) Map(i, j int) (any, bool, bool, bool, int) {
	actual, loaded := s.entries.LoadOrStore(i, j)
	swapped, deleted := s.entries.CompareAndSwap(j, 1, 2), s.entries.CompareAndDelete(i, 3)
	sum := 0
	s.entries.Range(func(k, v any) bool { sum += k.(int) * v.(int); return true })
	return actual, loaded, swapped, deleted, sum
}

// Sizes matter to code that pads a lock to a cache line.
func (s *Sync) Sizes() (uintptr, uintptr) { return unsafe.Sizeof(s.mu), unsafe.Sizeof(s.rw) }
