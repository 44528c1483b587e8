// lin => linearizability=holds hang_freedom=holds race_freedom=holds

// Uses time.NewTimer and Stop for a timeout. It is linearizable, as the same code with time.After
// is: Enter either takes the slot or changes nothing.
package clocktimer

import "time"

//linrefine:impl
type Gate struct{ slots chan int }

func NewGate() *Gate { return &Gate{make(chan int, 1)} }

func (g *Gate) Enter() bool {
	t := time.NewTimer(time.Second)
	defer t.Stop()
	select {
	case g.slots <- 1:
		return true
	case <-t.C:
		return false
	}
}
