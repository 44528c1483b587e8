package explore

import "github.com/linrefine/linrefine/internal/system"

// A Sequential is a specification run by the client, one whole call at a time,
// built as far as it is asked for. Its states are numbered from 0.
type Sequential struct {
	model    *system.Model
	byThread bool
	states   []sequentialState
	numbers  map[sequentialState]uint32
	initial  []uint32
}

type sequentialState struct {
	spec  system.SpecState
	calls [system.MaxThreads]int32 // made so far, unless calls are unbounded
}

// A SequentialCall is a call that the client can make, and what it can do.
type SequentialCall struct {
	Thread int
	Call   system.CallID
	*system.Effect
	Next []uint32 // for each of the Results
}

// NewSequential runs the model's specification under its bounds, with any call
// of the domain open to every thread. Unless byThread, or the specification
// uses the thread, thread 0 makes the calls of them all.
func NewSequential(m *system.Model, byThread bool) (*Sequential, error) {
	initial, err := m.Spec.Initial()
	if err != nil {
		return nil, err
	}
	q := &Sequential{model: m, byThread: byThread || m.Spec.UsesThread(), numbers: map[sequentialState]uint32{}}
	for _, s := range initial {
		q.initial = append(q.initial, q.number(sequentialState{spec: s}))
	}
	return q, nil
}

// Len returns the number of states found.
func (q *Sequential) Len() int { return len(q.states) }

// Initial returns the initial states.
func (q *Sequential) Initial() []uint32 { return q.initial }

// Spec returns the specification's part of a state.
func (q *Sequential) Spec(state uint32) system.SpecState { return q.states[state].spec }

// Calls returns the calls that can be made in a state.
func (q *Sequential) Calls(state uint32) ([]SequentialCall, error) {
	from, settings := q.states[state], q.model.Settings
	threads, budget := settings.Threads, settings.Ops
	if !q.byThread {
		threads, budget = 1, threads*budget
	}
	var calls []SequentialCall
	for thread := range threads {
		to := from
		if settings.Ops != system.Unbounded {
			to.calls[thread]++
			if int(to.calls[thread]) > budget {
				continue
			}
		}
		for _, id := range q.model.Domain {
			effect, err := q.model.Spec.Apply(from.spec, id, thread)
			if err != nil {
				return nil, err
			}
			call := SequentialCall{Thread: thread, Call: id, Effect: effect}
			for _, r := range effect.Results {
				to.spec = r.Next
				call.Next = append(call.Next, q.number(to))
			}
			calls = append(calls, call)
		}
	}
	return calls, nil
}

func (q *Sequential) number(s sequentialState) uint32 {
	number, ok := q.numbers[s]
	if !ok {
		number = uint32(len(q.states))
		q.numbers[s] = number
		q.states = append(q.states, s)
	}
	return number
}
