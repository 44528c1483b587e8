// same --impl Queue --threads 3 --ops 2 long
// same --impl Copies --threads 1 --ops 3 long
package sync

import . "sync"

type Queue struct {
	cond    Cond
	waiting int
}

func NewQueue() *Queue { return &Queue{cond: *NewCond(new(Mutex))} }

// Wait returns how many were waiting before it, which tells the order of wake-ups.
func (q *Queue) Wait() int {
	q.cond.L.Lock()
	defer q.cond.L.Unlock()
	place := q.waiting
	q.waiting++
	q.cond.Wait()
	q.waiting--
	return place
}

func (q *Queue) Signal()    { q.cond.Signal() }
func (q *Queue) Broadcast() { q.cond.Broadcast() }

type Copies struct{ conds [2]Cond }

func (c *Copies) Copy(to int) { c.conds[to-1] = c.conds[2-to] }

func (c *Copies) Signal(i int) (failure any) {
	defer func() { failure = recover() }()
	c.conds[i-1].Signal()
	return nil
}
