// lin => linearizability=holds hang_freedom=holds race_freedom=holds

// Uses time.Now in a package initializer and time.Since for a statistic. It is linearizable: the
// result is one atomic addition.
package clockglobal

import (
	"sync/atomic"
	"time"
)

var started = time.Now()

//linrefine:impl
type Meter struct{ n, age atomic.Int64 }

func (m *Meter) Mark() int64 {
	m.age.Store(int64(time.Since(started)))
	return m.n.Add(1)
}
