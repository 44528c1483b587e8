package monitors

import "github.com/linrefine/linrefine/lin/internal/span"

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

type registerValue struct {
	writer   int32
	consumer int32 // the compare-and-set that replaced it
	// Its readers are a list in order of start.
	firstReader, lastReader int32
}

// Register decides a history in which each value that some call needs has one writer.
//
// A write, the reads of its value, the compare-and-set that replaces that value,
// the reads of the next, and so on must stand together and in this order: a
// block. Block X must precede block Y if X's earliest end is before Y's latest
// start. If the blocks, sorted by the lesser
// of those two times, break the order of real time, then two blocks must each
// precede the other.
func Register(h []span.Call, access func(span.Call) Access, initial int32, numbering *Numbering) span.Result {
	defer numbering.reset()
	values := make([]registerValue, 0, len(h)/2+2)
	number := func(value int32) int32 {
		if value == None {
			return None
		}
		n, isNew := numbering.of(value)
		if isNew {
			values = append(values, registerValue{None, None, None, None})
		}
		return n
	}
	initial = number(initial)
	values[initial].writer = initially
	accesses := make([]Access, len(h))
	for i, c := range h {
		a := access(c)
		if a.Needs == NeedsOther {
			return span.Result{}
		}
		if a.Gives == a.Needs {
			a.Gives = None
		}
		a = Access{number(a.Needs), number(a.Gives)}
		if accesses[i] = a; a.Gives == None {
			continue
		}
		if v := &values[a.Gives]; v.writer == None {
			v.writer = int32(i)
		} else {
			v.writer = several
		}
	}

	// The calls that take effect are those that return, and the writers of what those need.
	effective := make([]bool, len(h))
	nextReader := make([]int32, len(h))
	count := 0
	for i, c := range h {
		if c.Pending() {
			continue
		}
		for i := int32(i); i >= 0 && !effective[i]; {
			effective[i] = true
			count++
			a := accesses[i]
			if a.Needs == None {
				break
			}
			v := &values[a.Needs]
			switch {
			case v.writer == several:
				return span.Result{}
			case v.writer == None, a.Gives != None && v.consumer != None:
				return failsNear(c)
			case a.Gives != None:
				v.consumer = i
			case v.firstReader == None:
				v.firstReader, v.lastReader, nextReader[i] = i, i, None
			default:
				nextReader[v.lastReader], v.lastReader, nextReader[i] = i, i, None
			}
			i = v.writer
		}
	}

	type block struct{ from, to, time int32 }
	var blocks []block
	laid := make([]span.Call, 0, count)
	lay := func(value int32) {
		for {
			v := values[value]
			for r := v.firstReader; r != None; r = nextReader[r] {
				laid = append(laid, h[r])
			}
			if v.consumer == None {
				return
			}
			laid = append(laid, h[v.consumer])
			value = accesses[v.consumer].Gives
		}
	}
	lay(initial)
	order := append(make([]span.Call, 0, count), laid...)
	for i, a := range accesses {
		if !effective[i] || a.Needs != None {
			continue
		}
		from := len(laid)
		if laid = append(laid, h[i]); a.Gives != None {
			lay(a.Gives)
		}
		earliestEnd, latestStart := int32(span.Open), int32(0)
		for _, c := range laid[from:] {
			earliestEnd, latestStart = min(earliestEnd, c.End), max(latestStart, c.Start)
		}
		blocks = append(blocks, block{int32(from), int32(len(laid)), min(earliestEnd, latestStart)})
	}
	if len(laid) < count { // compare-and-sets that supply only each other
		return failsNear(h[len(h)-1])
	}
	span.SortBy(blocks, func(b block) int32 { return b.time })
	for _, b := range blocks {
		order = append(order, laid[b.from:b.to]...)
	}
	if late := span.Late(order); late >= 0 {
		for _, c := range order {
			if c.Start > order[late].End {
				return failsNear(c)
			}
		}
	}
	return span.Result{Verdict: span.Holds, Order: order}
}
