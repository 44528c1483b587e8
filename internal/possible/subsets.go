package possible

import (
	"fmt"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/internal/system"
)

// Subsets is a specification made deterministic: a state is the set of states
// that a sequential history can lead to. Choosing an order of calls and their
// outputs then commits to none of the specification's hidden choices.
type Subsets struct {
	system.Spec
	members [][]system.SpecState        // by state
	numbers map[string]system.SpecState // by the text of the members
	effects map[effectKey]*system.Effect
}

type effectKey struct {
	state  system.SpecState
	call   system.CallID
	thread int
}

// NewSubsets returns the subset construction of spec. It is not safe for concurrent use.
func NewSubsets(spec system.Spec) *Subsets {
	return &Subsets{Spec: spec, numbers: map[string]system.SpecState{}, effects: map[effectKey]*system.Effect{}}
}

// Of returns the state that stands for a set, which it may reorder and keep.
func (d *Subsets) Of(set []system.SpecState) system.SpecState {
	slices.Sort(set)
	set = slices.Compact(set)
	key := fmt.Sprint(set)
	n, ok := d.numbers[key]
	if !ok {
		n = system.SpecState(len(d.members))
		d.numbers[key] = n
		d.members = append(d.members, set)
	}
	return n
}

// Members returns the set that a state stands for. It must not be changed.
func (d *Subsets) Members(s system.SpecState) []system.SpecState { return d.members[s] }

// Initial implements system.Spec. There is one initial state.
func (d *Subsets) Initial() ([]system.SpecState, error) {
	initial, err := d.Spec.Initial()
	return []system.SpecState{d.Of(slices.Clone(initial))}, err
}

// Apply implements system.Spec, with one result for each output. It sets only Results and Aborts.
func (d *Subsets) Apply(s system.SpecState, call system.CallID, thread int) (*system.Effect, error) {
	key := effectKey{s, call, thread}
	if effect, ok := d.effects[key]; ok {
		return effect, nil
	}
	joined, next := new(system.Effect), map[system.OutputID][]system.SpecState{}
	for _, member := range d.members[s] {
		effect, err := d.Spec.Apply(member, call, thread)
		if err != nil {
			return nil, err
		}
		joined.Aborts = joined.Aborts || effect.Aborts
		for _, r := range effect.Results {
			if next[r.Output] == nil {
				joined.Results = append(joined.Results, system.Result{Output: r.Output})
			}
			next[r.Output] = append(next[r.Output], r.Next)
		}
	}
	for i, r := range joined.Results {
		joined.Results[i].Next = d.Of(next[r.Output])
	}
	d.effects[key] = joined
	return joined, nil
}

// Describe implements system.Spec.
func (d *Subsets) Describe(s system.SpecState) string {
	var texts []string
	for _, member := range d.members[s] {
		texts = append(texts, d.Spec.Describe(member))
	}
	slices.Sort(texts)
	return strings.Join(texts, " or ")
}
