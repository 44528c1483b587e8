// Stop cannot hold back a function that has started, which then clears a new value.
// lin --impl Lease --threads 1 --ops 3 --spec Spec => linearizability=fails says='time jumps'
// lin --impl Checked --threads 1 --ops 3 --spec Spec => linearizability=holds race_freedom=holds

package afterfunc

import (
	"sync"
	"time"

	"github.com/linrefine/linrefine/model"
)

// A lease lasts at least a second, and ends some time after that.
type Spec struct{ until time.Time }

func (s *Spec) Renew() { s.until = time.Now().Add(time.Second) }

func (s *Spec) Held() bool {
	return !s.until.IsZero() && (time.Now().Before(s.until) || model.Choose(2) == 1)
}

type Lease struct {
	mu    sync.Mutex
	timer *time.Timer
	held  bool
}

func (l *Lease) Renew() { l.renew(func(*time.Timer) bool { return true }) }

func (l *Lease) renew(mayEnd func(*time.Timer) bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.timer != nil {
		l.timer.Stop()
	}
	var t *time.Timer
	t = time.AfterFunc(time.Second, func() {
		l.mu.Lock()
		defer l.mu.Unlock()
		l.held = l.held && !mayEnd(t)
	})
	l.timer, l.held = t, true
}

func (l *Lease) Held() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.held
}

type Checked struct{ Lease }

func (c *Checked) Renew() { c.renew(func(t *time.Timer) bool { return t == c.timer }) }
