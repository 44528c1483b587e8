package level

import (
	"fmt"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/model/lts"
)

// Subsets is a specification made deterministic: a state is the set of states
// that a sequential history can lead to. Choosing an order of calls and their
// outputs then commits to none of the specification's hidden choices.
type Subsets struct {
	lts.Spec
	members [][]lts.SpecState
	numbers map[string]lts.SpecState
	effects map[effectKey]*lts.Effect
}

type effectKey struct {
	state  lts.SpecState
	call   lts.CallID
	thread int
}

// NewSubsets returns the subset construction of spec. It is not safe for concurrent use.
func NewSubsets(spec lts.Spec) *Subsets {
	return &Subsets{Spec: spec, numbers: map[string]lts.SpecState{}, effects: map[effectKey]*lts.Effect{}}
}

// Of returns the state that stands for a set, which it may reorder and keep.
func (d *Subsets) Of(set []lts.SpecState) lts.SpecState {
	slices.Sort(set)
	set = slices.Compact(set)
	key := fmt.Sprint(set)
	n, ok := d.numbers[key]
	if !ok {
		n = lts.SpecState(len(d.members))
		d.numbers[key], d.members = n, append(d.members, set)
	}
	return n
}

// Members returns the set that a state stands for. It must not be changed.
func (d *Subsets) Members(s lts.SpecState) []lts.SpecState { return d.members[s] }

// Initial implements lts.Spec. There is one initial state.
func (d *Subsets) Initial() ([]lts.SpecState, error) {
	initial, err := d.Spec.Initial()
	return []lts.SpecState{d.Of(slices.Clone(initial))}, err
}

// Apply implements lts.Spec, with one result for each output. It sets only Results and Aborts.
func (d *Subsets) Apply(s lts.SpecState, call lts.CallID, thread int) (*lts.Effect, error) {
	key := effectKey{s, call, thread}
	if effect, ok := d.effects[key]; ok {
		return effect, nil
	}
	joined, next := new(lts.Effect), map[lts.OutputID][]lts.SpecState{}
	for _, member := range d.members[s] {
		effect, err := d.Spec.Apply(member, call, thread)
		if err != nil {
			return nil, err
		}
		joined.Aborts = joined.Aborts || effect.Aborts
		for _, r := range effect.Results {
			if next[r.Output] == nil {
				joined.Results = append(joined.Results, lts.Result{Output: r.Output})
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

// Describe implements lts.Spec.
func (d *Subsets) Describe(s lts.SpecState) string {
	var texts []string
	for _, member := range d.members[s] {
		texts = append(texts, d.Spec.Describe(member))
	}
	slices.Sort(texts)
	return strings.Join(texts, " or ")
}
