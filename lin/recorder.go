package lin

import (
	"sync"
	"sync/atomic"
)

// A Recorder collects the operations of a concurrent test, for CheckOperations.
// The zero value is ready, and it is safe for concurrent use.
//
// Its times are tickets from one atomic counter, not readings of a clock. Go's
// atomic operations are sequentially consistent, so if one call's end has a
// lower ticket than another's start, the first happened before the second, on
// every architecture. A processor may reorder a clock's reading with the
// accesses around it, which can make a correct object look wrong.
//
// That order is real synchronization: the race detector sees no race between
// calls that do not overlap.
type Recorder[I, O any] struct {
	clock atomic.Int64

	mu    sync.Mutex
	calls []*Invocation[I, O]
}

// An Invocation is a call that has started. At most one of its methods may be
// called, once. If none is, as after a timeout, the outcome is unknown.
type Invocation[I, O any] struct {
	recorder *Recorder[I, O]
	process  int
	input    I
	output   O
	// The tickets are 0 until they are drawn. Setting end publishes output.
	start, end atomic.Int64
}

// The values of Invocation.end that are no tickets.
const (
	failedCall = -1 - iota
	returningCall
)

// Record runs a call of a process and returns its output. If the call panics, its outcome is unknown.
func (r *Recorder[I, O]) Record(process int, input I, call func() O) O {
	invocation := r.Invoke(process, input)
	output := call()
	invocation.Return(output)
	return output
}

// Invoke notes that a call is about to start.
func (r *Recorder[I, O]) Invoke(process int, input I) *Invocation[I, O] {
	invocation := &Invocation[I, O]{recorder: r, process: process, input: input}
	r.mu.Lock()
	r.calls = append(r.calls, invocation)
	r.mu.Unlock()
	invocation.start.Store(r.clock.Add(1)) // last, to keep the interval short
	return invocation
}

// Return notes that the call has returned.
func (c *Invocation[I, O]) Return(output O) {
	c.complete(returningCall)
	c.output = output
	c.end.Store(c.recorder.clock.Add(1))
}

// Fail notes that the call is certain to have had no effect. It is left out of the history.
func (c *Invocation[I, O]) Fail() { c.complete(failedCall) }

func (c *Invocation[I, O]) complete(end int64) {
	if !c.end.CompareAndSwap(0, end) {
		panic("lin: an Invocation was completed twice")
	}
}

// Operations returns the history up to now. Calls that are under way are pending in it.
func (r *Recorder[I, O]) Operations() []Operation[I, O] {
	now := r.clock.Add(1) // a return before this has seen only calls that are listed by now
	r.mu.Lock()
	calls := r.calls
	r.mu.Unlock()
	operations := make([]Operation[I, O], 0, len(calls))
	for _, c := range calls {
		op := Operation[I, O]{Process: c.process, Input: c.input, Start: c.start.Load(), Pending: true}
		end := c.end.Load()
		if op.Start == 0 || op.Start > now || end == failedCall {
			continue
		}
		if end > 0 && end < now {
			op.Output, op.End, op.Pending = c.output, end, false
		}
		operations = append(operations, op)
	}
	return operations
}
