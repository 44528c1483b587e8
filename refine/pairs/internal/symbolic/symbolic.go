// Package symbolic finds the relations of pairs that hold in all states,
// reachable or not, whatever their size.
//
// Two steps touch only a few cells. They are run in both orders on a state of
// unknowns, once for each way in which their comparisons and the aliasing of
// their addresses can turn out. All that is assumed of the state is that two
// calls have different IDs, and that nothing else points to a private node.
package symbolic

import (
	"slices"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/refine/pairs/internal/lang"
	"github.com/linrefine/linrefine/refine/pairs/internal/reorder"
)

// maxRuns is the number of runs after which nothing is claimed of a pair.
const maxRuns = 5000

// Table returns the relations that hold in all states.
func Table(spec *lang.Spec, meter *system.Meter) (*reorder.Table, error) {
	t := reorder.NewTable(spec.Shape)
	for _, a := range spec.Steps {
		for _, b := range spec.Steps {
			if err := meter.Check("relating pairs in all states", 0); err != nil {
				return nil, err
			}
			if relate(spec, t, a, b) {
				continue
			}
			for c := range t.Cases(a.Index, b.Index) {
				t.Set(reorder.Pair{A: a.Index, B: b.Index, Case: c}, reorder.Orderable)
			}
		}
	}
	return t, nil
}

// relate fills in the pairs of a and b, and reports whether it could.
func relate(spec *lang.Spec, t *reorder.Table, a, b *lang.Step) bool {
	if changesChoice(a, b) || changesChoice(b, a) {
		return false
	}
	w := &world{steps: [2]*lang.Step{a, b}}
	for range maxRuns {
		w.reset()
		if forward, ok := w.run(0, 1); ok {
			relation := reorder.Orderable
			if backward, ok := w.run(1, 0); ok && forward.same(backward) {
				relation = reorder.Reversible
			}
			cases := spec.PossibleCases(a, b, func(mine, theirs int) bool {
				return w.equal(forward.local(0, mine), forward.local(1, theirs))
			})
			for _, c := range cases {
				if p := (reorder.Pair{A: a.Index, B: b.Index, Case: c}); !w.contradictory() {
					t.Set(p, max(relation, t.At(p)))
				}
			}
		}
		if !w.advance() {
			return true
		}
	}
	return false
}

// changesChoice reports whether a may change which nodes b can choose among.
// That depends on the whole heap, so no claim is made of such a pair.
func changesChoice(a, b *lang.Step) bool {
	links := func(in lang.Instr) bool {
		return in.Place != nil && in.Place.Type != nil && in.Publishes
	}
	chooses := func(in lang.Instr) bool { return in.Op == lang.Choose && in.Place.Type != nil }
	return slices.ContainsFunc(a.Code, links) && slices.ContainsFunc(b.Code, chooses)
}

// A cell is a variable, an element or a field.
type cell struct {
	class   lang.Class
	address term // the node or the index
}

type content struct {
	cell
	value term
}

// A source is a local of one of the two calls, or one of its instructions.
type source struct {
	call, number int
	instruction  bool
}

// A world is the state before a pair, so far as the runs have looked at it.
// NULL is 0, private and new nodes are negative constants, and no unknown
// pointer is negative.
type world struct {
	split
	steps  [2]*lang.Step
	ids    [2]term
	values map[source]term
	memory []content
	fresh  map[term]bool // the nodes that the steps allocate
}

func (w *world) reset() {
	w.restart()
	w.values, w.memory, w.fresh = map[source]term{}, nil, map[term]bool{}
	for i := range w.ids {
		w.ids[i] = w.newUnknown()
		w.assumeAtMost(constant(lang.MaxLiteral+1), w.ids[i])
	}
	w.apart = append(w.apart, w.ids)
}

func (w *world) unknownOf(typ *lang.Struct) term {
	t := w.newUnknown()
	if typ != nil {
		w.assumeAtMost(constant(0), t)
	}
	return t
}

// valueOf returns what a source gives, which is the same in both orders.
func (w *world) valueOf(s source, typ *lang.Struct, private bool) term {
	t, ok := w.values[s]
	if !ok {
		t = constant(-1 - int64(len(w.values)))
		if !private {
			t = w.unknownOf(typ)
		}
		w.values[s] = t
	}
	return t
}

// A run is what the two steps do in one order.
type run struct {
	*world
	locals map[source]term
	writes []content
}

func (w *world) run(order ...int) (*run, bool) {
	r := &run{world: w, locals: map[source]term{}}
	for _, call := range order {
		for i, in := range w.steps[call].Code {
			if !r.execute(source{call, i, true}, in) {
				return nil, false
			}
		}
	}
	return r, true
}

func (r *run) execute(at source, in lang.Instr) bool {
	value, ok := term{}, true
	switch in.Op {
	case lang.Test:
		left, ok := r.evaluate(at.call, in.Left)
		if ok {
			value, ok = r.evaluate(at.call, in.Right)
		}
		return ok && r.compare(left, in.Compare, value)
	case lang.Choose:
		value = r.valueOf(at, in.Place.Type, false)
		ok = in.Place.Type == nil || !r.equal(value, constant(0))
	case lang.Malloc:
		value = r.valueOf(at, in.Place.Type, true)
		r.fresh[value] = true
	case lang.Assign:
		value, ok = r.evaluate(at.call, in.Right)
	}
	if !ok || in.Place.IsLocal() {
		r.locals[source{call: at.call, number: in.Place.Slot}] = value
		return ok
	}
	c, ok := r.locate(at.call, in.Place)
	r.writes = append(r.writes, content{c, value})
	return ok
}

func (r *run) local(call, slot int) term {
	s, step := source{call: call, number: slot}, r.steps[call]
	if t, ok := r.locals[s]; ok {
		return t
	}
	return r.valueOf(s, step.Method.Locals[slot].Type, step.Private[slot])
}

// evaluate reports false if the expression goes through NULL.
func (r *run) evaluate(call int, e lang.Expr) (term, bool) {
	switch {
	case e.ID:
		return r.ids[call], true
	case e.Place == nil:
		return constant(e.Number), true
	case e.Place.IsLocal():
		return r.local(call, e.Place.Slot).add(e.Number), true
	}
	c, ok := r.locate(call, e.Place)
	if !ok {
		return term{}, false
	}
	return r.load(c, e.Place.Type).add(e.Number), true
}

func (r *run) locate(call int, p *lang.Place) (cell, bool) {
	c := cell{class: lang.Class{Root: p.Root, Slot: p.Slot}}
	ok := true
	if p.Root == lang.Element {
		c.address, ok = r.evaluate(call, p.Index)
	}
	for i, f := range p.Fields {
		var node term
		if i == 0 && p.Root == lang.Local {
			node = r.local(call, p.Slot)
		} else {
			node = r.load(c, f.Owner)
		}
		if !ok || r.equal(node, constant(0)) {
			return cell{}, false
		}
		c = cell{lang.Class{Root: lang.Local, Slot: f.Number}, node}
	}
	return c, ok
}

func (r *run) load(c cell, typ *lang.Struct) term {
	for _, contents := range [][]content{r.writes, r.memory} {
		for _, old := range slices.Backward(contents) {
			if old.class == c.class && r.equal(old.address, c.address) {
				return old.value
			}
		}
	}
	if c.class.Root == lang.Local && r.fresh[c.address] {
		return constant(0)
	}
	r.memory = append(r.memory, content{c, r.unknownOf(typ)})
	return r.memory[len(r.memory)-1].value
}

// same reports whether two runs end in one state.
func (r *run) same(other *run) bool {
	for call, step := range r.steps {
		for _, in := range step.Code {
			if in.Place.IsLocal() && !r.equal(r.local(call, in.Place.Slot), other.local(call, in.Place.Slot)) {
				return false
			}
		}
	}
	for _, w := range slices.Concat(r.writes, other.writes) {
		if !r.equal(r.load(w.cell, nil), other.load(w.cell, nil)) {
			return false
		}
	}
	return true
}
