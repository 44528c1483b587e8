package monitors

import (
	"slices"

	"github.com/linrefine/linrefine/lin/internal/span"
)

// An Access is what a call does to a register: a read Needs a value, a write
// Gives one, and a compare-and-set does both.
type Access struct {
	Needs, Gives int32
}

// NeedsOther, as Access.Needs, stands for a condition that is not "this one value".
const NeedsOther = -2

// The writers of a value that are no single call.
const (
	initially = -2
	several   = -3
)

// A registerValue lists the calls on one value, as indices in the history.
type registerValue struct {
	writer   int32 // or None, initially or several
	consumer int32 // the compare-and-set that replaced it, or None
	// Its readers are a list in order of start, linked by nextReader.
	firstReader, lastReader int32
}

// A registerHistory is a history of a register, with its values numbered from 0, the initial one.
type registerHistory struct {
	h      []span.Call
	values []registerValue

	// By call.
	accesses   []Access
	effective  []bool // it must take effect
	nextReader []int32

	effectiveCalls int
}

// Register decides a history in which each value that some call needs has one writer.
//
// A write, the reads of its value, the compare-and-set that replaces that value,
// the reads of the next, and so on must stand together and in this order: a
// block. Block X must precede block Y if X's earliest end is before Y's latest
// start. Sort the blocks by the lesser of those two times. If that breaks the
// order of real time, then two blocks must each precede the other.
func Register(h []span.Call, access func(span.Call) Access, initial int32, numbering *Numbering) span.Result {
	r := &registerHistory{h: h}
	if !r.findWriters(access, initial, numbering) {
		return span.Result{}
	}
	result, linked := r.link()
	if !linked {
		return result
	}
	order := r.sortBlocks()
	if len(order) < r.effectiveCalls { // compare-and-sets that supply only each other
		return failsNear(h[len(h)-1])
	}
	if late := span.Late(order); late >= 0 {
		tooSoon := slices.IndexFunc(order, func(c span.Call) bool { return c.Start > order[late].End })
		return failsNear(order[tooSoon])
	}
	return span.Result{Verdict: span.Holds, Order: order}
}

// findWriters fills in accesses and the writer of each value. It returns false if a call NeedsOther.
func (r *registerHistory) findWriters(access func(span.Call) Access, initial int32, numbering *Numbering) bool {
	defer numbering.reset()
	r.values = make([]registerValue, 0, len(r.h)/2+2)
	number := func(value int32) int32 {
		if value == None {
			return None
		}
		n, isNew := numbering.of(value)
		if isNew {
			r.values = append(r.values, registerValue{None, None, None, None})
		}
		return n
	}
	number(initial)
	r.values[0].writer = initially
	r.accesses = make([]Access, len(r.h))
	for i, c := range r.h {
		a := access(c)
		if a.Needs == NeedsOther {
			return false
		}
		if a.Gives == a.Needs {
			a.Gives = None
		}
		a = Access{number(a.Needs), number(a.Gives)}
		r.accesses[i] = a
		if a.Gives == None {
			continue
		}
		if v := &r.values[a.Gives]; v.writer == None {
			v.writer = int32(i)
		} else {
			v.writer = several
		}
	}
	return true
}

// link finds the calls that must take effect: those that return, and the writers
// of what those need. It enters each under the value that it needs. If that
// settles the matter, it returns the result and false.
func (r *registerHistory) link() (span.Result, bool) {
	r.effective = make([]bool, len(r.h))
	r.nextReader = make([]int32, len(r.h))
	for i, c := range r.h {
		if c.Pending() {
			continue
		}
		for call := int32(i); call >= 0 && !r.effective[call]; {
			r.effective[call] = true
			r.effectiveCalls++
			r.nextReader[call] = None
			a := r.accesses[call]
			if a.Needs == None {
				break
			}
			v := &r.values[a.Needs]
			switch {
			case v.writer == several:
				return span.Result{}, false
			case v.writer == None, a.Gives != None && v.consumer != None:
				return failsNear(c), false
			case a.Gives != None:
				v.consumer = call
			case v.firstReader == None:
				v.firstReader, v.lastReader = call, call
			default:
				r.nextReader[v.lastReader] = call
				v.lastReader = call
			}
			call = v.writer
		}
	}
	return span.Result{}, true
}

// appendBlock appends the calls that follow the writer of a value in its block.
func (r *registerHistory) appendBlock(calls []span.Call, value int32) []span.Call {
	for {
		v := r.values[value]
		for reader := v.firstReader; reader != None; reader = r.nextReader[reader] {
			calls = append(calls, r.h[reader])
		}
		if v.consumer == None {
			return calls
		}
		calls = append(calls, r.h[v.consumer])
		value = r.accesses[v.consumer].Gives
	}
}

// sortBlocks returns the block of the initial value, and then the others in the one order that can work.
func (r *registerHistory) sortBlocks() []span.Call {
	type block struct{ from, to, time int32 } // it is laid[from:to]
	var blocks []block
	laid := make([]span.Call, 0, r.effectiveCalls)
	for i, a := range r.accesses {
		if !r.effective[i] || a.Needs != None {
			continue
		}
		from := len(laid)
		laid = append(laid, r.h[i])
		if a.Gives != None {
			laid = r.appendBlock(laid, a.Gives)
		}
		earliestEnd, latestStart := int32(span.Open), int32(0)
		for _, c := range laid[from:] {
			earliestEnd, latestStart = min(earliestEnd, c.End), max(latestStart, c.Start)
		}
		blocks = append(blocks, block{int32(from), int32(len(laid)), min(earliestEnd, latestStart)})
	}
	span.SortBy(blocks, func(b block) int32 { return b.time })
	order := r.appendBlock(make([]span.Call, 0, r.effectiveCalls), 0)
	for _, b := range blocks {
		order = append(order, laid[b.from:b.to]...)
	}
	return order
}
