// lin --impl Entry => linearizability=holds hang_freedom=holds says='"ticks":1,"jumps":"1m30s,8760h"'
// lin --impl Entry --spec Spec --ticks 2 --threads 1 => linearizability=holds reduced-only
// lin --impl Sweeping --ops 3 => linearizability=fails says='time jumps by 1m30s' reduced-only
// lin --impl Sweeping --ops 3 --ticks 0 => linearizability=holds reduced-only
// lin --impl Sweeping --ops 3 --jumps 59s => linearizability=holds reduced-only
// lin --impl Inclusive --spec Spec => linearizability=fails says='time jumps by 1m"'
// refine --impl Entry --threads 1 => trace_refinement=fails says=clock.Jump

package expiry

import (
	"sync"
	"time"
)

const life = time.Minute

type Spec struct{ until time.Time }

func (s *Spec) Set()      { s.until = time.Now().Add(life) }
func (s *Spec) Get() bool { return time.Now().Before(s.until) }

type Entry struct {
	mu    sync.Mutex
	until time.Time
}

func (e *Entry) Set() {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.until = time.Now().Add(life)
}

func (e *Entry) Get() bool {
	e.mu.Lock()
	defer e.mu.Unlock()
	return time.Until(e.until) > 0
}

// Inclusive is still live at the very end of its life.
type Inclusive struct{ Entry }

func (e *Inclusive) Get() bool {
	e.mu.Lock()
	defer e.mu.Unlock()
	return !time.Now().After(e.until)
}

// Sweeping clears an expired entry after letting go of the lock, so it can clear a new one.
type Sweeping struct{ Entry }

func (e *Sweeping) Get() bool {
	e.mu.Lock()
	until := e.until
	expired := !until.IsZero() && !time.Now().Before(until)
	e.mu.Unlock()
	if expired {
		e.mu.Lock()
		e.until = time.Time{}
		e.mu.Unlock()
	}
	return !until.IsZero() && !expired
}
