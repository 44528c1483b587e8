// lin => hang_freedom=holds

// Wraps sync.RWMutex, with a scenario in which every thread releases what it takes. Nothing hangs:
// the first reader goes on to RUnlock, and all calls return.
package rwmutexscenario

import "sync"

//linrefine:impl scenario='Lock(); Unlock() | RLock(); RUnlock() | RLock(); RUnlock()'
type Guard struct{ mu sync.RWMutex }

func (g *Guard) Lock()    { g.mu.Lock() }
func (g *Guard) Unlock()  { g.mu.Unlock() }
func (g *Guard) RLock()   { g.mu.RLock() }
func (g *Guard) RUnlock() { g.mu.RUnlock() }
