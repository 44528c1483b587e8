package traces

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/internal/sets"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/lts"
)

// An Automaton is a set of traces as a plain value, for drawing.
type Automaton struct {
	Name    string           `json:"name"`    // it follows "the traces of"
	Initial []int            `json:"initial"` // indices into States
	States  []AutomatonState `json:"states"`
	Edges   []AutomatonEdge  `json:"edges"`
}

// An AutomatonState is a state, with the ways in which a trace can end there.
type AutomatonState struct {
	Label     string `json:"label,omitempty"`     // what the object holds, if that is known
	Stops     bool   `json:"stops,omitempty"`     // with no call left waiting
	Deadlocks bool   `json:"deadlocks,omitempty"` // with calls that cannot go on
	Diverges  bool   `json:"diverges,omitempty"`  // by stuttering for ever
	Aborts    bool   `json:"aborts,omitempty"`
	Forbidden bool   `json:"forbidden,omitempty"` // in a difference: the specification lacks the last observation
	Cut       bool   `json:"cut,omitempty"`       // its edges lie beyond the depth asked for
}

// An AutomatonEdge is an observation or, among behaviours, any step.
type AutomatonEdge struct {
	From     int    `json:"from"`
	To       int    `json:"to"`
	Label    string `json:"label,omitempty"`    // empty for a stuttering step
	Finitely bool   `json:"finitely,omitempty"` // it needs model.Finitely to return true
}

// NewAutomaton returns the least deterministic automaton of a set of traces.
// Unless the query has a Depth it is the whole of it, if that is known to be
// finite or turns out to be small.
func NewAutomaton(ctx context.Context, m *lts.Model, q sets.Query) (*Automaton, error) {
	meter := system.NewMeter(ctx, m.Settings)
	return system.Settled(func() (*Automaton, error) {
		set, err := Unfold(m, q, meter)
		if err != nil {
			return nil, err
		}
		a := &Automaton{Name: m.ImplName, Initial: []int{0}}
		if q.Spec {
			a.Name = m.SpecName
		} else if q.Minus {
			a.Name += " that " + m.SpecName + " does not allow"
		}
		descriptions, err := a.fill(set, q.Depth, sets.ExtentOf(m) == sets.Unknown)
		if err != nil {
			return nil, err
		}
		if q.Minus {
			a.dropDeadEnds()
		}
		a.minimise(descriptions)
		return a, nil
	})
}

// mostDrawn is how many states are taken of a set that may have infinitely many.
const mostDrawn = 24

// fill copies a set breadth first, and returns the descriptions of its states.
func (a *Automaton) fill(set *sets.Set, depth int, mayBeInfinite bool) (descriptions [][]string, _ error) {
	distance := []int{0}
	for s := 0; s < len(distance); s++ {
		ends, err := set.Ends(s)
		if err != nil {
			return nil, err
		}
		has := func(ending sets.Ending) bool {
			return slices.ContainsFunc(ends, func(e sets.End) bool { return e.Ending == ending })
		}
		state := AutomatonState{
			Stops: has(sets.Stops), Deadlocks: has(sets.Deadlocks), Diverges: has(sets.Diverges),
			Aborts: has(sets.Aborts), Forbidden: has(sets.Forbidden),
		}
		if depth == 0 && mayBeInfinite && len(distance) > mostDrawn {
			depth = distance[len(distance)-1]
		}
		edges, err := set.Edges(s)
		if err != nil {
			return nil, err
		}
		for _, e := range edges {
			if e.To >= len(distance) && depth > 0 && distance[s] >= depth {
				state.Cut = true
				continue
			}
			if e.To == len(distance) {
				distance = append(distance, distance[s]+1)
			}
			a.Edges = append(a.Edges, AutomatonEdge{s, e.To, e.Letter, set.Finitely(s, e.Letter)})
		}
		a.States, descriptions = append(a.States, state), append(descriptions, set.Describe(s))
	}
	return descriptions, nil
}

// dropDeadEnds removes the edges after which no trace ends or goes on for ever.
func (a *Automaton) dropDeadEnds() {
	states := make([]int, len(a.States))
	successors := make([][]int, len(a.States))
	for s, state := range a.States {
		states[s] = s
		if state != (AutomatonState{}) { // a trace ends here, which counts as going on for ever
			successors[s] = []int{s}
		}
	}
	for _, e := range a.Edges {
		successors[e.From] = append(successors[e.From], e.To)
	}
	live := endless(states, func(s int) []int { return successors[s] })
	a.Edges = slices.DeleteFunc(a.Edges, func(e AutomatonEdge) bool { return !live[e.To] })
}

// minimise merges the states that have the same future, by Moore's refinement,
// and drops those that cannot be reached.
func (a *Automaton) minimise(descriptions [][]string) {
	leaving := make([][]AutomatonEdge, len(a.States))
	for _, e := range a.Edges {
		leaving[e.From] = append(leaving[e.From], e)
	}
	class := make([]int, len(a.States))
	for classes := 0; ; {
		numbers, next := map[string]int{}, make([]int, len(class))
		for s, state := range a.States {
			signature := fmt.Sprint(class[s], state)
			if state.Cut { // its future is not known
				signature = fmt.Sprint(s)
			}
			for _, e := range leaving[s] {
				signature += fmt.Sprintf(" %q %v %d", e.Label, e.Finitely, class[e.To])
			}
			if _, seen := numbers[signature]; !seen {
				numbers[signature] = len(numbers)
			}
			next[s] = numbers[signature]
		}
		class = next
		if len(numbers) == classes { // no class was split
			break
		}
		classes = len(numbers)
	}
	texts := map[int][]string{}
	for s := range a.States {
		texts[class[s]] = append(texts[class[s]], descriptions[s]...)
	}
	states, kept, numbers := a.States, []int{0}, map[int]int{class[0]: 0}
	a.States, a.Edges = nil, nil
	for i := 0; i < len(kept); i++ {
		state := states[kept[i]]
		state.Label = label(texts[class[kept[i]]])
		a.States = append(a.States, state)
		for _, e := range leaving[kept[i]] {
			if _, seen := numbers[class[e.To]]; !seen {
				numbers[class[e.To]], kept = len(kept), append(kept, e.To)
			}
			a.Edges = append(a.Edges, AutomatonEdge{i, numbers[class[e.To]], e.Label, e.Finitely})
		}
	}
}

// label joins the descriptions of a state, if they are few.
func label(texts []string) string {
	slices.Sort(texts)
	texts = slices.Compact(texts)
	if len(texts) > 3 {
		return ""
	}
	return strings.Join(texts, " | ")
}
