package historyspecs

import (
	"slices"
	"strings"

	"github.com/linrefine/linrefine/histories/recorded"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/lin/internal/historycheck"
	"github.com/linrefine/linrefine/lin/internal/historysearch"
	"github.com/linrefine/linrefine/lin/internal/span"
)

// A step is one read or write of a transaction.
type step struct {
	key, value recorded.Value
	cell       int32 // the number of its key: among all at first, and then in its part
	write      bool
}

// A multiRegister is the keys that transactions tie together. A state has a value for each.
type multiRegister struct {
	*history
	steps [][]step // by ID
	keys  []recorded.Value
	start []recorded.Value
}

func compileMultiRegister(h *history) error {
	if h.keyed {
		if err := h.requireKeys(); err != nil {
			return err
		}
	}
	steps := make([][]step, len(h.calls))
	cells := map[[2]recorded.Value]int32{} // by independent key, and register
	var tied []int32                       // a forest, by cell
	root := func(cell int32) int32 {
		for tied[cell] != cell {
			tied[cell] = tied[tied[cell]]
			cell = tied[cell]
		}
		return cell
	}
	cellOf := func(c span.Call, key recorded.Value) int32 {
		name := [2]recorded.Value{h.calls[c.ID].key, key}
		if _, ok := cells[name]; !ok {
			cells[name], tied = int32(len(tied)), append(tied, int32(len(tied)))
		}
		return cells[name]
	}
	home := make([]int32, len(h.calls)) // by ID, one of its cells
	for _, c := range h.subject.Calls {
		var err error
		if steps[c.ID], err = h.transaction(c); err != nil {
			return err
		}
		if len(steps[c.ID]) == 0 {
			home[c.ID] = cellOf(c, recorded.Nil)
		}
		for i := range steps[c.ID] {
			s := &steps[c.ID][i]
			s.cell = cellOf(c, s.key)
			home[c.ID] = steps[c.ID][0].cell
			tied[root(s.cell)] = root(home[c.ID])
		}
	}

	var parts []*multiRegister
	partOf, place := make([]int32, len(tied)), make([]int32, len(tied)) // by cell; each is 1 more
	initial := h.initialOf()
	h.subject.Split(func(c span.Call) int32 {
		part := &partOf[root(home[c.ID])]
		if *part == 0 {
			parts = append(parts, &multiRegister{history: h, steps: steps})
			*part = int32(len(parts))
		}
		m := parts[*part-1]
		for i := range steps[c.ID] {
			s := &steps[c.ID][i]
			if place[s.cell] == 0 {
				m.keys, m.start = append(m.keys, s.key), append(m.start, initial(s.key))
				place[s.cell] = int32(len(m.keys))
			}
			s.cell = place[s.cell] - 1
		}
		return *part - 1
	})
	h.subject.PartName = func(part int) string {
		switch keys := parts[part].keys; {
		case h.keyed:
			return h.Values.Format(h.calls[h.subject.Parts[part][0].ID].key)
		case len(parts) == 1:
			return ""
		default:
			return strings.Join(h.texts(keys[:min(len(keys), 4)]...), " ")
		}
	}
	h.subject.Object = func(part int) historycheck.Object { return &historycheck.Spec[[]recorded.Value]{Machine: parts[part]} }
	h.describeWith(func(id int32) (args []string, output system.Output) {
		for _, s := range steps[id] {
			if s.write {
				args = append(args, "write "+strings.Join(h.texts(s.key, s.value), " "))
			} else {
				args, output = append(args, "read "+h.Values.Format(s.key)), append(output, h.Values.Format(s.value))
			}
		}
		return args, output
	})
	return nil
}

// transaction returns the steps of a call, with the results of its reads if it completed.
func (h *history) transaction(c span.Call) ([]step, error) {
	op, call := &h.Operations[c.ID], h.calls[c.ID]
	invoked, err := h.parseSteps(call.in, op.Line)
	if err != nil || c.Pending() || call.out == recorded.Nil && !slices.ContainsFunc(invoked, func(s step) bool { return !s.write }) {
		return invoked, err
	}
	completed, err := h.parseSteps(call.out, op.EndLine)
	same := func(a, b step) bool { return a.key == b.key && a.write == b.write && (!a.write || a.value == b.value) }
	if err == nil && !slices.EqualFunc(invoked, completed, same) {
		err = h.Errorf(op.EndLine, "txn completes with other steps than it was invoked with on line %d", op.Line)
	}
	return completed, err
}

func (h *history) parseSteps(v recorded.Value, line int32) (steps []step, err error) {
	bad := func(v recorded.Value) error {
		return h.Errorf(line, "txn needs a list of [:read key value] and [:write key value], but has %s", h.Values.Format(v))
	}
	if h.Values.Kind(v) != recorded.KindList {
		return nil, bad(v)
	}
	for _, element := range h.Values.Elements(v) {
		words := h.Values.Elements(element)
		if h.Values.Kind(element) != recorded.KindList || len(words) != 3 {
			return nil, bad(element)
		}
		op := find(registerOperations[:opCAS], h.Values.Text(words[0]))
		if op < 0 {
			return nil, bad(element)
		}
		steps = append(steps, step{key: words[1], value: words[2], write: op == opWrite})
	}
	return steps, nil
}

func (m *multiRegister) Initial() [][]recorded.Value      { return [][]recorded.Value{m.start} }
func (m *multiRegister) Equal(a, b []recorded.Value) bool { return slices.Equal(a, b) }

func (m *multiRegister) Hash(s []recorded.Value) (hash uint64) {
	for _, v := range s {
		hash = (hash ^ hash>>32 ^ uint64(v)) * 0x9E3779B97F4A7C15
	}
	return hash
}

func (m *multiRegister) Step(s []recorded.Value, c span.Call, next [][]recorded.Value) [][]recorded.Value {
	shared := true
	for _, step := range m.steps[c.ID] {
		switch {
		case s[step.cell] == step.value:
		case step.write:
			if shared {
				s, shared = slices.Clone(s), false
			}
			s[step.cell] = step.value
		case !c.Pending():
			return next
		}
	}
	return append(next, s)
}

func (m *multiRegister) Traits(c span.Call) historysearch.Traits {
	writes := slices.ContainsFunc(m.steps[c.ID], func(s step) bool { return s.write })
	reads := slices.ContainsFunc(m.steps[c.ID], func(s step) bool { return !s.write })
	traits := historysearch.Traits{Pure: !writes, Mute: !reads}
	if c.Pending() || !reads {
		traits.Class = int64(m.calls[c.ID].in)
	}
	return traits
}

func (m *multiRegister) Results(s []recorded.Value, id int32) []historycheck.Result[[]recorded.Value] {
	r := historycheck.Result[[]recorded.Value]{Next: slices.Clone(s)}
	for _, step := range m.steps[id] {
		if step.write {
			r.Next[step.cell] = step.value
		} else {
			r.Output = append(r.Output, m.Values.Format(r.Next[step.cell]))
		}
	}
	return []historycheck.Result[[]recorded.Value]{r}
}

func (m *multiRegister) Describe(s []recorded.Value) string {
	return listing("{", len(s), "}", func(i int) string { return strings.Join(m.texts(m.keys[i], s[i]), " ") })
}
