// lin => linearizability=holds hang_freedom=holds race_freedom=holds

// Uses time.NewTicker in a background sweeper. It is linearizable: the sweeper touches only a
// field that no call returns.
package clockticker

import (
	"sync"
	"time"
)

//linrefine:impl
type Store struct {
	mu    sync.Mutex
	n     int
	dirty bool
}

func NewStore() *Store {
	s := &Store{}
	go func() {
		for range time.NewTicker(time.Minute).C {
			s.mu.Lock()
			s.dirty = false
			s.mu.Unlock()
		}
	}()
	return s
}

func (s *Store) Bump() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.dirty = true
	s.n++
	return s.n
}
