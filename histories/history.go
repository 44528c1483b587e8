// Package histories states linearizability as Smith and Winter do in Section 3
// of "Relating trace refinement and linearizability": events, legality,
// completion, precedence and matching, one small function each.
//
// The definitions are slow and meant to be obviously right. They validate
// witnesses, and the fast checks are tested against them.
package histories

import (
	"slices"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/lts"
)

// An Event is the invocation of an operation or its response.
type Event struct {
	Response bool
	Thread   int
	Call     lts.CallID
	Output   lts.OutputID // of a response
}

// Inv returns the event in which a thread makes a call.
func Inv(thread int, call lts.CallID) Event { return Event{Thread: thread, Call: call} }

// Resp returns the event in which a thread's call returns.
func Resp(thread int, call lts.CallID, output lts.OutputID) Event {
	return Event{Response: true, Thread: thread, Call: call, Output: output}
}

// A History is a finite sequence of events. An operation is identified by its
// thread and by how many calls that thread has made before.
type History []Event

// Of returns the history of a run. A cycle is passed through once.
func Of(run *lts.Run) History {
	var h History
	for _, step := range run.Steps {
		h = h.After(step.Label)
	}
	return h
}

// After returns h extended by the events of a move. It leaves h as it is.
func (h History) After(move lts.Label) History {
	if move.Events.Has(system.Called) {
		h = append(slices.Clip(h), Inv(int(move.Thread), move.Call))
	}
	if move.Events.Has(system.Returned) {
		h = append(slices.Clip(h), Resp(int(move.Thread), move.Call, move.Output))
	}
	return h
}

// Legal reports whether each response answers its thread's invocation before
// it, and no thread makes a call while it is in one.
func (h History) Legal() bool {
	open := map[int]system.CallID{}
	for _, e := range h {
		call, inCall := open[e.Thread]
		switch {
		case e.Response && inCall && call == e.Call:
			delete(open, e.Thread)
		case !e.Response && !inCall:
			open[e.Thread] = e.Call
		default:
			return false
		}
	}
	return true
}

// Sequential reports whether each invocation is followed at once by its response.
func (h History) Sequential() bool {
	interrupted := func(op Operation) bool { return op.Returned != op.Invoked+1 }
	return h.Legal() && !slices.ContainsFunc(h.Operations(), interrupted)
}

// An Operation is one call in a history.
type Operation struct {
	Thread int
	Nth    int // how many calls the thread made before
	Call   lts.CallID
	Output lts.OutputID // unless it is pending
	// Invoked and Returned are the indices of its events. Returned is -1 if it is pending.
	Invoked, Returned int
}

// Pending reports whether the operation has no response.
func (op Operation) Pending() bool { return op.Returned < 0 }

// Precedes is the paper's <ₕ: op returns before other is invoked.
func (op Operation) Precedes(other Operation) bool {
	return !op.Pending() && op.Returned < other.Invoked
}

// Overlaps reports whether two different operations are unordered by Precedes.
func (op Operation) Overlaps(other Operation) bool {
	return op.Invoked != other.Invoked && !op.Precedes(other) && !other.Precedes(op)
}

// Operations returns the operations of a legal history, in order of invocation.
func (h History) Operations() []Operation {
	var ops []Operation
	latest := map[int]int{}
	for i, e := range h {
		at, seen := latest[e.Thread]
		if e.Response {
			ops[at].Returned, ops[at].Output = i, e.Output
			continue
		}
		op := Operation{Thread: e.Thread, Call: e.Call, Invoked: i, Returned: -1}
		if seen {
			op.Nth = ops[at].Nth + 1
		}
		latest[e.Thread] = len(ops)
		ops = append(ops, op)
	}
	return ops
}

// Complete is the paper's complete(h): h without its pending invocations.
func (h History) Complete() History {
	complete := slices.Clone(h)
	for _, op := range slices.Backward(h.Operations()) {
		if op.Pending() {
			complete = slices.Delete(complete, op.Invoked, op.Invoked+1)
		}
	}
	return complete
}

// Completion returns complete(h ⁀ responses), which is the hc of the paper's
// Comp(h, hc), and whether the responses are a legal way to extend h.
func (h History) Completion(responses History) (History, bool) {
	extended := slices.Concat(h, responses)
	if !extended.Legal() || slices.ContainsFunc(responses, func(e Event) bool { return !e.Response }) {
		return nil, false
	}
	return extended.Complete(), true
}

// Match reports whether two legal histories have the same events.
func Match(hc, hs History) bool {
	others := hs.Operations()
	return len(hc) == len(hs) && !slices.ContainsFunc(hc.Operations(), func(op Operation) bool {
		other, ok := counterpart(op, others)
		return !ok || op.Call != other.Call || op.Pending() != other.Pending() || op.Output != other.Output
	})
}

// KeepsOrder reports whether <ₕ ⊆ <ₕₛ, for the operations that hs has.
func KeepsOrder(h, hs History) bool {
	ops, others := h.Operations(), hs.Operations()
	for _, a := range ops {
		for _, b := range ops {
			x, hasA := counterpart(a, others)
			y, hasB := counterpart(b, others)
			if hasA && hasB && a.Precedes(b) && !x.Precedes(y) {
				return false
			}
		}
	}
	return true
}

// counterpart finds the same operation in another history.
func counterpart(op Operation, others []Operation) (Operation, bool) {
	i := slices.IndexFunc(others, func(o Operation) bool { return o.Thread == op.Thread && o.Nth == op.Nth })
	if i < 0 {
		return Operation{}, false
	}
	return others[i], true
}

// Linearizes is the body of Definition 2: hs is sequential, matches a legal
// completion of h, and keeps the order of h. It does not ask whether a
// specification has hs.
func Linearizes(hs, h History) bool {
	if !h.Legal() || !hs.Sequential() {
		return false
	}
	// Only the responses that hs has can make a completion match it.
	var responses History
	sequential := hs.Operations()
	for _, op := range h.Operations() {
		if other, ok := counterpart(op, sequential); ok && op.Pending() {
			responses = append(responses, Resp(op.Thread, op.Call, other.Output))
		}
	}
	hc, ok := h.Completion(responses)
	return ok && Match(hc, hs) && KeepsOrder(h, hs)
}
