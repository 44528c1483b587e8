// Package cancelledwaiter is a semaphore in which a cancelled waiter wakes
// nobody.
//
// Release wakes the first waiter only. If that one is cancelled at the same
// moment, it leaves with the wake-up, and the next sleeps beside a free permit.
package cancelledwaiter

import (
	"context"
	"sync"

	"github.com/linrefine/linrefine/model"
)

//linrefine:spec
type Permits struct{ free int }

func (p *Permits) Release() { p.free++ }

func (p *Permits) Acquire(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	model.Await(func() bool { return p.free > 0 })
	p.free--
	return nil
}

//linrefine:impl threads=3 ops=1 strict
type Semaphore struct {
	mu      sync.Mutex
	free    int
	waiters []chan struct{}
}

func (s *Semaphore) Acquire(ctx context.Context) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	for s.free == 0 {
		wake := make(chan struct{})
		s.waiters = append(s.waiters, wake)
		s.mu.Unlock()
		select {
		case <-wake:
			s.mu.Lock()
		case <-ctx.Done():
			s.mu.Lock()
			s.forget(wake)
			return ctx.Err() // the bug: it may have been woken as well
		}
	}
	s.free--
	return nil
}

func (s *Semaphore) Release() {
	s.mu.Lock()
	s.free++
	s.wakeFirst()
	s.mu.Unlock()
}

func (s *Semaphore) forget(wake chan struct{}) {
	var others []chan struct{}
	for _, w := range s.waiters {
		if w != wake {
			others = append(others, w)
		}
	}
	s.waiters = others
}

func (s *Semaphore) wakeFirst() {
	if s.free > 0 && len(s.waiters) > 0 {
		close(s.waiters[0])
		s.waiters = s.waiters[1:]
	}
}

// Repaired passes the wake-up on when it gives up.
type Repaired struct{ Semaphore }

func (s *Repaired) Acquire(ctx context.Context) error {
	err := s.Semaphore.Acquire(ctx)
	if err != nil {
		s.mu.Lock()
		s.wakeFirst()
		s.mu.Unlock()
	}
	return err
}
