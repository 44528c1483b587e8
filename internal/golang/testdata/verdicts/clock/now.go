// lin => linearizability=holds hang_freedom=holds race_freedom=holds

// Uses time.Now only to stamp an entry. It is linearizable: one mutex covers the call and no
// result depends on the time.
package clocknow

import (
	"sync"
	"time"
)

//linrefine:impl
type Log struct {
	mu   sync.Mutex
	last time.Time
	n    int
}

func (l *Log) Record() int {
	l.mu.Lock()
	l.last = time.Now()
	defer l.mu.Unlock()
	l.n++
	return l.n
}
