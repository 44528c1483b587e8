package heaps

// This file runs steps.

import (
	"iter"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/refine/pairs/internal/lang"
)

// A Machine searches the runs of one specification within bounds.
type Machine struct {
	spec    *lang.Spec
	bounds  lang.Bounds
	meter   *system.Meter
	encoder encoder
	initial *state
	args    [][][]value // every list of arguments, by method

	// States counts those that the searches have stored.
	States int64
	work   int
	// fault is what the latest step that could not run did wrong, if anything.
	fault *system.ModelError
	// stopped is the limit that was reached. After it there are no moves.
	stopped error
}

const maxArgumentLists = 1 << 16

// New runs the specification's init block.
func New(spec *lang.Spec, bounds lang.Bounds, meter *system.Meter) (*Machine, error) {
	m := &Machine{spec: spec, bounds: bounds, meter: meter, encoder: encoder{spec: spec}}
	m.initial = &state{memory: make([]value, len(spec.Shared))}
	if spec.Init != nil {
		s := m.initial.start(spec.Init.Method, nil)
		if !m.execute(s, s.calls[0], spec.Init.Code) {
			return nil, m.fault
		}
		m.initial = &state{memory: s.memory, elements: s.elements}
	}
	for _, method := range spec.Methods {
		lists := [][]value{nil}
		for range method.Params {
			if len(lists)*bounds.Values > maxArgumentLists {
				reason := method.Name + " has too many lists of arguments to enumerate; lower --values"
				return nil, &system.LimitError{Reason: reason}
			}
			var longer [][]value
			for _, list := range lists {
				for v := range bounds.Values {
					longer = append(longer, append(list[:len(list):len(list)], value(v+1)))
				}
			}
			lists = longer
		}
		m.args = append(m.args, lists)
	}
	return m, nil
}

// A move is one step of one call.
type move struct {
	step *lang.Step
	call int     // its index in to.calls
	args []value // if the step is its call's first
	to   *state  // which still holds the call, even if it has finished
}

// moves yields the steps of the calls in progress, and then, if the state has
// started fewer calls than limit, the first steps of new ones. wanted may be nil.
func (m *Machine) moves(s *state, limit int, wanted func(*lang.Step) bool) iter.Seq[move] {
	return func(yield func(move) bool) {
		try := func(s *state, i int, args []value) bool {
			for _, step := range s.calls[i].nextSteps() {
				if wanted != nil && !wanted(step) {
					continue
				}
				more := m.take(s, i, step, func(to *state) bool { return yield(move{step, i, args, to}) })
				if !more {
					return false
				}
			}
			return true
		}
		busy := 0
		for i, c := range s.calls {
			if !try(s, i, nil) {
				return
			}
			if !c.finished() {
				busy++
			}
		}
		if s.started >= limit || busy >= m.bounds.Threads {
			return
		}
		for _, method := range m.spec.Methods {
			for _, args := range m.args[method.Index] {
				if !try(s.start(method, args), len(s.calls), args) {
					return
				}
			}
		}
	}
}

// take yields each state that a step of call i can lead to. It returns false
// if yield does, or at a limit.
func (m *Machine) take(s *state, i int, step *lang.Step, yield func(*state) bool) bool {
	var from func(t *state, code []lang.Instr) bool
	from = func(t *state, code []lang.Instr) bool {
		m.work++
		if m.work%1024 == 1 && m.stopped == nil {
			m.stopped = m.meter.Check("enumerating heaps", m.States)
		}
		if m.stopped != nil {
			return false
		}
		c, n := t.calls[i], 0
		for n < len(code) && code[n].Op != lang.Choose {
			n++
		}
		if !m.execute(t, c, code[:n]) {
			return true
		}
		if n == len(code) {
			t.calls[i].done = step
			return yield(t)
		}
		for _, v := range m.choices(t, code[n].Place.Type) {
			chosen := t.clone()
			chosen.locals(c)[code[n].Place.Slot] = v
			if !from(chosen, code[n+1:]) {
				return false
			}
		}
		return true
	}
	return from(s.clone(), step.Code)
}

func (m *Machine) choices(s *state, typ *lang.Struct) []value {
	if typ != nil {
		return m.encoder.reachable(s, typ)
	}
	numbers := make([]value, m.bounds.Values+1)
	for i := range numbers {
		numbers[i] = value(i)
	}
	return numbers
}

// An evaluator runs instructions of one call in place.
type evaluator struct {
	*state
	call  call
	wrong string // a misuse of an ID
	null  *lang.Place
}

// execute reports whether the code, which has no Choose, can run. A guard that
// goes through NULL is false; a body that does so is a fault.
func (m *Machine) execute(s *state, c call, code []lang.Instr) bool {
	e := evaluator{state: s, call: c}
	for i := range code {
		in := &code[i]
		passed := e.instruction(in)
		switch {
		case e.null != nil && !in.Guard:
			m.fault = &system.ModelError{
				Position: in.Position, Cause: e.null.Text + " goes through NULL",
				Hint: "guard the sub-operation, or set the pointer in an init block",
			}
		case e.null == nil && e.wrong != "":
			m.fault = &system.ModelError{
				Position: in.Position, Cause: "an ID is " + e.wrong + " here",
				Hint: "an ID can be stored, used as an index, and compared with == and !=",
			}
		case e.null == nil && passed:
			continue
		}
		return false
	}
	return true
}

func (e *evaluator) instruction(in *lang.Instr) bool {
	switch in.Op {
	case lang.Test:
		return e.compare(e.evaluate(&in.Left), in.Compare, e.evaluate(&in.Right))
	case lang.Malloc:
		e.store(in.Place, e.allocate(in.Place.Type.Index, len(in.Place.Type.Fields)))
	case lang.Assign:
		v := e.evaluate(&in.Right)
		if in.Result && v.isReference() {
			e.wrong = "returned"
		}
		e.store(in.Place, v)
	}
	return true
}

func (e *evaluator) compare(a value, operator string, b value) bool {
	switch operator {
	case "==":
		return a == b
	case "!=":
		return a != b
	}
	if a.isReference() || b.isReference() {
		e.wrong = "compared by size"
	}
	switch operator {
	case "<":
		return a < b
	case "<=":
		return a <= b
	case ">":
		return a > b
	}
	return a >= b
}

func (e *evaluator) evaluate(x *lang.Expr) value {
	switch {
	case x.ID:
		return e.memory[e.call.frame]
	case x.Place == nil:
		return value(x.Number)
	}
	v := e.load(x.Place, len(x.Place.Fields))
	if x.Number != 0 && v.isReference() {
		e.wrong = "used in arithmetic"
		return v
	}
	return v + value(x.Number)
}

// load returns the value of a place, cut short after so many fields.
func (e *evaluator) load(p *lang.Place, fields int) value {
	if p.Root == lang.Element && fields == 0 {
		if i := e.findElement(p.Slot, e.evaluate(&p.Index)); i >= 0 {
			return e.elements[i].value
		}
		return 0
	}
	return *e.cell(p, fields)
}

func (e *evaluator) store(p *lang.Place, v value) {
	if p.Root == lang.Element && len(p.Fields) == 0 {
		e.setElement(element{p.Slot, e.evaluate(&p.Index), v})
		return
	}
	*e.cell(p, len(p.Fields)) = v
}

func (e *evaluator) cell(p *lang.Place, fields int) *value {
	switch {
	case fields == 0 && p.Root == lang.Local:
		return &e.memory[e.call.frame+1+p.Slot]
	case fields == 0:
		return &e.memory[p.Slot]
	}
	node := e.load(p, fields-1)
	if node == 0 {
		e.null = p
		return new(value)
	}
	return &e.memory[int(node-firstReference)+1+p.Fields[fields-1].Offset]
}
