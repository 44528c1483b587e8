package pairs

// This file is a second, literal interpreter, which the tests trust. On purpose it
// shares no code with packages heaps and symbolic. It names
// each node after the call and the instruction that allocate it, so that states
// compare with ==.

import (
	"cmp"
	"slices"

	"github.com/linrefine/linrefine/refine/pairs/internal/lang"
	"github.com/linrefine/linrefine/refine/pairs/internal/reorder"
)

const oracleCalls = 4

type memory struct {
	cells [120]int16
	done  [oracleCalls]*lang.Step
}

type oracleCall struct {
	method *lang.Method
	arg    int16 // of every parameter
}

// A run is a state, and what linearizability needs to know of the way to it.
type run struct {
	memory
	calls  [oracleCalls]oracleCall
	before [oracleCalls][oracleCalls]bool // one call ended before the other began
}

type address struct {
	class lang.Class
	owner int16 // a node, an index, or for a local its call
	local bool
}

type oracle struct {
	spec          *lang.Spec
	calls, values int
	cells         map[address]int
	nodes         map[[3]int]int16
	types         []*lang.Struct // of node n+1
	initial       memory
}

func newOracle(spec *lang.Spec, calls, values int) *oracle {
	o := &oracle{spec: spec, calls: calls, values: values, cells: map[address]int{}, nodes: map[[3]int]int16{}}
	if spec.Init != nil {
		o.initial = o.execute(o.initial, oracleCalls, spec.Init, 0)[0]
	}
	return o
}

func (o *oracle) at(m *memory, a address) *int16 {
	if _, ok := o.cells[a]; !ok {
		o.cells[a] = len(o.cells)
	}
	return &m.cells[o.cells[a]]
}

func (o *oracle) local(m *memory, call, slot int) *int16 {
	return o.at(m, address{lang.Class{Slot: slot}, int16(call), true})
}

// place returns nil for a place that goes through NULL.
func (o *oracle) place(m *memory, call int, p *lang.Place) *int16 {
	index, ok := o.value(m, call, p.Index)
	var cell *int16
	if p.Root == lang.Local {
		cell = o.local(m, call, p.Slot)
	} else {
		cell = o.at(m, address{class: lang.Class{Root: p.Root, Slot: p.Slot}, owner: index})
	}
	for _, f := range p.Fields {
		if *cell == 0 {
			return nil
		}
		cell = o.at(m, address{class: lang.Class{Slot: f.Number}, owner: *cell})
	}
	if !ok {
		return nil
	}
	return cell
}

func (o *oracle) value(m *memory, call int, e lang.Expr) (int16, bool) {
	if e.ID {
		return int16(10_000 + call), true
	}
	if e.Place == nil {
		return int16(e.Number), true
	}
	if cell := o.place(m, call, e.Place); cell != nil {
		return *cell + int16(e.Number), true
	}
	return 0, false
}

func (o *oracle) reachable(m *memory, typ *lang.Struct) []int16 {
	var nodes []int16
	var visit func(n int16)
	visit = func(n int16) {
		if n == 0 || slices.Contains(nodes, n) {
			return
		}
		nodes = append(nodes, n)
		for _, f := range o.types[n-1].Fields {
			if f.Type != nil {
				visit(*o.at(m, address{class: lang.Class{Slot: f.Number}, owner: n}))
			}
		}
	}
	for slot, v := range o.spec.Shared { // no test chooses from an array of pointers
		if v.Type != nil {
			visit(*o.at(m, address{class: lang.Class{Root: lang.Shared, Slot: slot}}))
		}
	}
	return slices.DeleteFunc(nodes, func(n int16) bool { return o.types[n-1] != typ })
}

func (o *oracle) execute(m memory, call int, step *lang.Step, from int) []memory {
	for i := from; i < len(step.Code); i++ {
		in := step.Code[i]
		left, leftOK := o.value(&m, call, in.Left)
		right, rightOK := o.value(&m, call, in.Right)
		if !leftOK || !rightOK || in.Place != nil && o.place(&m, call, in.Place) == nil {
			return nil
		}
		switch in.Op {
		case lang.Test:
			holding := [][]string{{"<", "<=", "!="}, {"<=", "==", ">="}, {">", ">=", "!="}}[cmp.Compare(left, right)+1]
			if !slices.Contains(holding, in.Compare) {
				return nil
			}
		case lang.Assign:
			*o.place(&m, call, in.Place) = right
		case lang.Malloc:
			site := [3]int{call, step.Index, i}
			if o.nodes[site] == 0 {
				o.types = append(o.types, in.Place.Type)
				o.nodes[site] = int16(len(o.types))
			}
			*o.place(&m, call, in.Place) = o.nodes[site]
		case lang.Choose:
			choices := []int16{0, 1, 2, 3}[:o.values+1]
			if in.Place.Type != nil {
				choices = o.reachable(&m, in.Place.Type)
			}
			var ends []memory
			for _, v := range choices {
				*o.place(&m, call, in.Place) = v
				ends = append(ends, o.execute(m, call, step, i+1)...)
			}
			return ends
		}
	}
	return []memory{m}
}

func (o *oracle) take(m memory, i int, c oracleCall, step *lang.Step) []memory {
	for slot := range c.method.Params {
		if step.Parent == nil {
			*o.local(&m, i, slot) = c.arg
		}
	}
	m.done[i] = step
	return o.execute(m, i, step, 0)
}

func (o *oracle) steps(m memory, i int, c oracleCall) []memory {
	next := c.method.First
	if m.done[i] != nil {
		next = m.done[i].Next
	}
	var ends []memory
	for _, step := range next {
		ends = append(ends, o.take(m, i, c, step)...)
	}
	return ends
}

func (m *memory) finished(i int) bool { return m.done[i] != nil && m.done[i].Last() }

func (m *memory) complete() bool {
	return !slices.ContainsFunc(m.done[:], func(s *lang.Step) bool { return s != nil && !s.Last() })
}

type edge struct {
	call int
	to   *vertex
}

type vertex struct {
	run
	edges     []edge
	canFinish bool
}

// explore lists every run of up to o.calls calls.
func (o *oracle) explore() map[run]*vertex {
	all := map[run]*vertex{}
	var visit func(r run) *vertex
	visit = func(r run) *vertex {
		if all[r] != nil {
			return all[r]
		}
		v := &vertex{run: r, canFinish: r.complete()}
		all[r] = v
		move := func(r run, i int) {
			for _, after := range o.steps(r.memory, i, r.calls[i]) {
				r.memory = after
				to := visit(r)
				v.edges, v.canFinish = append(v.edges, edge{i, to}), v.canFinish || to.canFinish
			}
		}
		i := 0
		for ; i < o.calls && r.done[i] != nil; i++ {
			move(r, i)
		}
		for _, method := range o.spec.Methods {
			for arg := 1; i < o.calls && arg <= o.values && (arg == 1 || method.Params > 0); arg++ {
				r.calls[i] = oracleCall{method, int16(arg)}
				for j := range i {
					r.before[j][i] = r.finished(j)
				}
				move(r, i)
			}
		}
		return v
	}
	visit(run{memory: o.initial})
	return all
}

// serial reports whether the calls of r, or some of them, can run one at a time
// to a state that good accepts, keeping the order of those that did not overlap.
func (o *oracle) serial(r *run, m memory, good func(*memory) bool) bool {
	running := slices.IndexFunc(m.done[:], func(s *lang.Step) bool { return s != nil && !s.Last() })
	if running < 0 && good(&m) {
		return true
	}
	for i, c := range r.calls {
		ready := c.method != nil && (running == i || running < 0 && m.done[i] == nil)
		for j := range r.calls {
			ready = ready && (!r.before[j][i] || m.finished(j))
		}
		if ready && slices.ContainsFunc(o.steps(m, i, c), func(next memory) bool { return o.serial(r, next, good) }) {
			return true
		}
	}
	return false
}

// atomic is Definition 2, for a run whose calls have all finished.
func (o *oracle) atomic(r *run) bool {
	return o.serial(r, o.initial, func(m *memory) bool { return *m == r.memory })
}

func (o *oracle) linearizable(r *run) bool {
	results := func(m *memory, i int) (values []int16) {
		for _, slot := range m.done[i].Results {
			values = append(values, *o.local(m, i, slot))
		}
		return values
	}
	return o.serial(r, o.initial, func(m *memory) bool {
		for i := range r.calls {
			if r.finished(i) && (!m.finished(i) || !slices.Equal(results(m, i), results(&r.memory, i))) {
				return false
			}
		}
		return true
	})
}

// commutes is Definition 4 in one state: calls i and then j took from to end.
func (o *oracle) commutes(from memory, end *run, i, j int) bool {
	return slices.ContainsFunc(o.take(from, j, end.calls[j], end.done[j]), func(middle memory) bool {
		return slices.Contains(o.take(middle, i, end.calls[i], end.done[i]), end.memory)
	})
}

// table applies Definitions 3 and 4 to the runs, or to those that can finish.
func (o *oracle) table(all map[run]*vertex, onlyFinishing bool) *reorder.Table {
	t := reorder.NewTable(o.spec.Shape)
	for _, v := range all {
		for _, first := range v.edges {
			for _, second := range first.to.edges {
				i, j, end := first.call, second.call, second.to
				if i == j || onlyFinishing && !end.canFinish {
					continue
				}
				equal := func(a, b int) bool { return *o.local(&end.memory, i, a) == *o.local(&end.memory, j, b) }
				for _, c := range o.spec.PossibleCases(end.done[i], end.done[j], equal) {
					p := reorder.Pair{A: end.done[i].Index, B: end.done[j].Index, Case: c}
					if t.At(p) != reorder.Orderable && o.commutes(v.memory, &end.run, i, j) {
						t.Set(p, reorder.Reversible)
					} else {
						t.Set(p, reorder.Orderable)
					}
				}
			}
		}
	}
	return t
}
