package litmus

import (
	"sync"
	"sync/atomic"
)

type gate struct {
	mu   sync.Mutex
	cond sync.Cond
	open bool
}

func (g *gate) lock() {
	g.mu.Lock()
	if g.cond.L == nil {
		g.cond.L = &g.mu
	}
}

// pass reports how often it had to wait.
func (g *gate) pass() (waits int) {
	g.lock()
	for ; !g.open; waits++ {
		g.cond.Wait()
	}
	g.mu.Unlock()
	return waits
}

func (g *gate) unbar() { g.lock(); g.open = true; g.mu.Unlock() }

// There are no spurious wake-ups, and no lost ones.
//
// outcome: 0 | 0 | ⊥
// outcome: 0 | 1 | ⊥
// outcome: 1 | 0 | ⊥
// outcome: 1 | 1 | ⊥
type Broadcast struct{ g gate }

func (l *Broadcast) A() int { return l.g.pass() }
func (l *Broadcast) B() int { return l.g.pass() }
func (l *Broadcast) C()     { l.g.unbar(); l.g.cond.Broadcast() }

// outcome: ⊥ | ⊥ | ⊥
// outcome: blocked | ⊥ | ⊥
// outcome: ⊥ | blocked | ⊥
type SignalWakesOne struct{ g gate }

func (l *SignalWakesOne) A() { l.g.pass() }
func (l *SignalWakesOne) B() { l.g.pass() }
func (l *SignalWakesOne) C() { l.g.unbar(); l.g.cond.Signal() }

// outcome: ⊥ | ⊥
// outcome: blocked | ⊥
type SignalIsNotKept struct{ g gate }

func (l *SignalIsNotKept) A() { l.g.lock(); l.g.cond.Wait(); l.g.mu.Unlock() }
func (l *SignalIsNotKept) B() { l.g.cond.Signal() }

// outcome: panic
type WaitWithoutLock struct{}

func (*WaitWithoutLock) A() { sync.NewCond(new(sync.Mutex)).Wait() }

// The loser waits for the winner's function to finish.
//
// outcome: 11 | 11
// outcome: 22 | 22
type Once struct {
	once sync.Once
	n    int
}

func (l *Once) A() int { l.once.Do(func() { l.n = 1; l.n += 10 }); return l.n }
func (l *Once) B() int { l.once.Do(func() { l.n = 2; l.n += 20 }); return l.n }

// outcome: blocked
type OnceWithinOnce struct{ once sync.Once }

func (l *OnceWithinOnce) A() { l.once.Do(func() { l.once.Do(func() {}) }) }

// outcome: 3 | 3 | ⊥ | ⊥
type WaitGroup struct {
	wg   sync.WaitGroup
	x, y int
}

func NewWaitGroup() *WaitGroup { l := new(WaitGroup); l.wg.Add(2); return l }

func (l *WaitGroup) A() int { l.wg.Wait(); return l.x + l.y }
func (l *WaitGroup) B() int { return l.A() }
func (l *WaitGroup) C()     { l.x = 1; l.wg.Done() }
func (l *WaitGroup) D()     { l.y = 2; l.wg.Done() }

// outcome: 0 | ⊥
// outcome: 1 | ⊥
// outcome: race
type AddTooLate struct {
	wg sync.WaitGroup
	n  atomic.Int32
}

func (l *AddTooLate) A() int32 { l.wg.Wait(); return l.n.Load() }
func (l *AddTooLate) B()       { l.wg.Add(1); l.n.Store(1); l.wg.Done() }

// outcome: 12
// outcome: 21
type Goroutines struct{}

func (*Goroutines) A() (order int) {
	var mu sync.Mutex
	var wg sync.WaitGroup
	for i := range 2 {
		wg.Go(func() { mu.Lock(); order = order*10 + i + 1; mu.Unlock() })
	}
	wg.Wait()
	return order
}

// outcome: 0
// outcome: 1
// outcome: race
type GoroutineSharesLocal struct{}

func (*GoroutineSharesLocal) A() int {
	n := 0
	go func() { n = 1 }()
	return n
}

// outcome: panic
type GoroutinePanics struct{}

func (*GoroutinePanics) A() {
	defer func() { recover() }()
	go func() { panic("nobody recovers") }()
	select {}
}
