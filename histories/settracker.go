package histories

// This file follows histories event by event, so that those without a
// linearization can be counted without trying each.

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/linrefine/linrefine/internal/explore"
	"github.com/linrefine/linrefine/internal/system"
)

// A tracker is a deterministic automaton whose marks number what is known after a history.
type tracker struct {
	model *system.Model
	known []knowledge
	marks map[string]explore.Mark
	next  map[transition]explore.Mark
}

type transition struct {
	mark  explore.Mark
	event Event
}

// knowledge is the pending calls, and every way in which the history so far can be linearized.
type knowledge struct {
	pending  [system.MaxThreads + 1]pendingCall
	possible []possibility
}

type pendingCall struct {
	open, overlapped bool
	call             system.CallID
}

// A possibility is a state of the specification, with the outputs of the
// pending calls that have taken effect: each plus one, so that 0 is none.
type possibility struct {
	state   system.SpecState
	outputs [system.MaxThreads + 1]system.OutputID
}

// newTracker returns a tracker whose mark 0 is that of the empty history.
func newTracker(m *system.Model) (*tracker, error) {
	initial, err := m.Spec.Initial()
	t := &tracker{model: m, known: make([]knowledge, 1), marks: map[string]explore.Mark{}, next: map[transition]explore.Mark{}}
	for _, s := range initial {
		t.known[0].possible = append(t.known[0].possible, possibility{state: s})
	}
	return t, err
}

func (t *tracker) follow(mark explore.Mark, events History) (explore.Mark, error) {
	for i := 0; i < len(events) && mark&explore.Final == 0; i++ {
		key := transition{mark, events[i]}
		if _, ok := t.next[key]; !ok {
			step := t.invoke
			if events[i].Response {
				step = t.respond
			}
			next, err := step(t.known[mark], events[i])
			if err != nil {
				return 0, err
			}
			t.next[key] = next
		}
		mark = t.next[key]
	}
	return mark, nil
}

// invoke adds a call, and lets the pending calls take effect in every order.
func (t *tracker) invoke(k knowledge, e Event) (explore.Mark, error) {
	overlapped := false
	for i := range k.pending {
		if k.pending[i].open && len(t.model.Settings.Spurious) > 0 {
			k.pending[i].overlapped, overlapped = true, true
		}
	}
	k.pending[e.Thread] = pendingCall{true, overlapped, e.Call}
	possible := map[possibility]bool{}
	for queue := slices.Clone(k.possible); len(queue) > 0; queue = queue[1:] {
		p := queue[0]
		if possible[p] {
			continue
		}
		possible[p] = true
		for thread, c := range k.pending {
			if !c.open || p.outputs[thread] != 0 {
				continue
			}
			effect, err := t.model.Spec.Apply(p.state, c.call, thread)
			if err != nil || effect.Aborts && !t.model.SelfSpec {
				return excused, err
			}
			for _, r := range effect.Results {
				next := p
				next.state, next.outputs[thread] = r.Next, r.Output+1
				queue = append(queue, next)
			}
		}
	}
	return t.mark(k, possible), nil
}

// respond keeps the possibilities that agree with a response.
func (t *tracker) respond(k knowledge, e Event) (explore.Mark, error) {
	spurious := k.pending[e.Thread].overlapped &&
		slices.Contains(t.model.Settings.Spurious, system.Spurious{Op: t.model.Alphabet.Call(e.Call).Op, Output: e.Output})
	possible := map[possibility]bool{}
	for _, p := range k.possible {
		if output := p.outputs[e.Thread]; output == e.Output+1 || output == 0 && spurious {
			p.outputs[e.Thread] = 0
			possible[p] = true
		}
	}
	if len(possible) == 0 {
		return unexplained, nil
	}
	k.pending[e.Thread] = pendingCall{}
	return t.mark(k, possible), nil
}

func (t *tracker) mark(k knowledge, possible map[possibility]bool) explore.Mark {
	k.possible = slices.SortedFunc(maps.Keys(possible), func(a, b possibility) int {
		return cmp.Or(cmp.Compare(a.state, b.state), slices.Compare(a.outputs[:], b.outputs[:]))
	})
	threads := t.model.Impl.Threads()
	key := fmt.Append(nil, k.pending[:threads])
	for _, p := range k.possible {
		key = fmt.Append(key, p.state, p.outputs[:threads])
	}
	mark, ok := t.marks[string(key)]
	if !ok {
		mark = explore.Mark(len(t.known))
		t.marks[string(key)], t.known = mark, append(t.known, k)
	}
	return mark
}
