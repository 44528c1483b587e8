package monitors

import "github.com/linrefine/linrefine/lin/internal/span"

// Switch decides a history of an object with the states 0 and 1, such as a lock
// or one element of a set. Each call must need a state, and may give the other.
//
// The state is flipped only when a return forces it, and by the open call that
// returns first. Flipping later loses nothing, since the calls that are open
// then see both states; and two calls that flip alike can trade places.
func Switch(h []span.Call, access func(span.Call) Access, initial int32) span.Result {
	var flippers [2]byEnd // by the state that they need
	var waiting []int32   // the open calls that need the other state, and only read
	state, invoked := initial, 0
	done := make([]bool, len(h))
	order := make([]span.Call, 0, len(h))
	perform := func(i int32) {
		done[i] = true
		order = append(order, h[i])
	}

	for _, c := range h {
		if a := access(c); a.Needs == None && a.Gives != None {
			return span.Result{}
		}
	}
	for _, returning := range span.Returns(h) {
		end := h[returning].End
		for ; invoked < len(h) && h[invoked].Start < end; invoked++ {
			switch i, a := int32(invoked), access(h[invoked]); {
			case a.Needs == None:
			case a.Gives != None:
				flippers[a.Needs].push(h, i)
			case a.Needs == state:
				perform(i)
			default:
				waiting = append(waiting, i)
			}
		}
		for !done[returning] {
			if len(flippers[state]) == 0 {
				return span.Result{Verdict: span.Fails, Explained: end, Suspect: end}
			}
			perform(flippers[state].pop(h))
			for _, i := range waiting {
				perform(i)
			}
			state, waiting = 1-state, waiting[:0]
		}
	}
	return span.Result{Verdict: span.Holds, Order: order}
}

// byEnd is a heap of indices of calls, with the earliest end on top.
type byEnd []int32

func (q *byEnd) push(h []span.Call, call int32) {
	heap := append(*q, call)
	for i := len(heap) - 1; i > 0 && h[heap[i]].End < h[heap[(i-1)/2]].End; i = (i - 1) / 2 {
		heap[i], heap[(i-1)/2] = heap[(i-1)/2], heap[i]
	}
	*q = heap
}

func (q *byEnd) pop(h []span.Call) int32 {
	top, last := (*q)[0], len(*q)-1
	(*q)[0] = (*q)[last]
	heap := (*q)[:last]
	for i, child := 0, 1; child < last; i, child = child, 2*child+1 {
		if child+1 < last && h[heap[child+1]].End < h[heap[child]].End {
			child++
		}
		if h[heap[i]].End <= h[heap[child]].End {
			break
		}
		heap[i], heap[child] = heap[child], heap[i]
	}
	*q = heap
	return top
}
