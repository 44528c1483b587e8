// Package monitors decides histories of registers, switches, queues, stacks and
// priority queues in near-linear time, where the values allow it.
//
// Each procedure builds a linearization, for its caller to check by replay, or
// meets a condition that no linearizable history can meet. docs/histories.md
// has the arguments in full. The verdict is span.Undecided where a procedure
// does not apply.
//
// For related procedures, see Abdulla, Grahn, Jonsson, Krishna and Mishra,
// "Efficient Linearizability Monitoring", and Lee and Mathur, "Efficient
// Decrease-and-Conquer Linearizability Monitoring".
package monitors

import "github.com/linrefine/linrefine/lin/internal/span"

// None stands where there is no value, or no call.
const None = -1

// A Numbering numbers the values that one history uses from 0. It is scratch
// memory, kept so that a small history costs little however many values there are.
type Numbering struct {
	numbers []int32 // by value, 1 + its number
	values  []int32 // by number
}

// of returns the number of a value, and whether it is new.
func (n *Numbering) of(value int32) (int32, bool) {
	if int(value) >= len(n.numbers) {
		n.numbers = append(n.numbers, make([]int32, int(value)+1)...)
	}
	if number := n.numbers[value]; number > 0 {
		return number - 1, false
	}
	n.values = append(n.values, value)
	n.numbers[value] = int32(len(n.values))
	return int32(len(n.values) - 1), true
}

func (n *Numbering) reset() {
	for _, value := range n.values {
		n.numbers[value] = 0
	}
	n.values = n.values[:0]
}

// failsNear is a failure that the return of c has a part in.
func failsNear(c span.Call) span.Result {
	if c.Pending() {
		return span.Result{Verdict: span.Fails, Suspect: c.Start}
	}
	return span.Result{Verdict: span.Fails, Suspect: c.End}
}
