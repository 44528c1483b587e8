package historyspecs

// This file holds registers that transactions read and write several at a time.

import (
	"slices"
	"strings"

	"github.com/linrefine/linrefine/histories/recorded"
	"github.com/linrefine/linrefine/internal/specs"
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

func (s step) isRead() bool { return !s.write }

// A multiRegister is the keys that transactions tie together. A state has a value for each.
type multiRegister struct {
	*history
	steps [][]step         // by ID
	keys  []recorded.Value // by cell
	start []recorded.Value // by cell
}

// cells numbers the registers, and keeps those that a transaction ties together in one tree.
type cells struct {
	numbers map[[2]recorded.Value]int32 // by independent key, and the register's own
	parents []int32                     // by cell; a root is its own parent
}

func (f *cells) of(independentKey, key recorded.Value) int32 {
	name := [2]recorded.Value{independentKey, key}
	cell, ok := f.numbers[name]
	if !ok {
		cell = int32(len(f.parents))
		f.numbers[name] = cell
		f.parents = append(f.parents, cell)
	}
	return cell
}

func (f *cells) root(cell int32) int32 {
	for f.parents[cell] != cell {
		f.parents[cell] = f.parents[f.parents[cell]] // halve the path
		cell = f.parents[cell]
	}
	return cell
}

func (f *cells) tie(a, b int32) { f.parents[f.root(a)] = f.root(b) }

// readTransactions returns, by ID, the steps of each call and one cell that it uses.
func (h *history) readTransactions(cells *cells) (steps [][]step, home []int32, err error) {
	steps, home = make([][]step, len(h.calls)), make([]int32, len(h.calls))
	for _, c := range h.subject.Calls {
		own, err := h.transaction(c)
		if err != nil {
			return nil, nil, err
		}
		steps[c.ID] = own
		independentKey := h.calls[c.ID].key
		if len(own) == 0 {
			home[c.ID] = cells.of(independentKey, recorded.Nil)
			continue
		}
		for i := range own {
			own[i].cell = cells.of(independentKey, own[i].key)
			cells.tie(own[i].cell, own[0].cell)
		}
		home[c.ID] = own[0].cell
	}
	return steps, home, nil
}

// splitByCells makes a part for each tree of cells, and renumbers the cells of the steps within their parts.
func (h *history) splitByCells(cells *cells, steps [][]step, home []int32) (parts []*multiRegister) {
	const unknown = -1
	partOf := slices.Repeat([]int32{unknown}, len(cells.parents)) // by root
	place := slices.Clone(partOf)                                 // by cell, its number in its part
	initial := h.initialOf()
	h.subject.Split(func(c span.Call) int32 {
		root := cells.root(home[c.ID])
		if partOf[root] == unknown {
			partOf[root] = int32(len(parts))
			parts = append(parts, &multiRegister{history: h, steps: steps})
		}
		m := parts[partOf[root]]
		for i := range steps[c.ID] {
			s := &steps[c.ID][i]
			if place[s.cell] == unknown {
				place[s.cell] = int32(len(m.keys))
				m.keys = append(m.keys, s.key)
				m.start = append(m.start, initial(s.key))
			}
			s.cell = place[s.cell]
		}
		return partOf[root]
	})
	return parts
}

func compileMultiRegister(h *history) error {
	if h.keyed {
		if err := h.requireKeys(); err != nil {
			return err
		}
	}
	cells := &cells{numbers: map[[2]recorded.Value]int32{}}
	steps, home, err := h.readTransactions(cells)
	if err != nil {
		return err
	}
	parts := h.splitByCells(cells, steps, home)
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
	h.subject.Object = func(part int) historycheck.Object {
		return &historycheck.Spec[[]recorded.Value]{Machine: parts[part]}
	}
	h.describeWith(func(id int32) (args []string, output system.Output) {
		for _, s := range steps[id] {
			if s.write {
				args = append(args, "write "+strings.Join(h.texts(s.key, s.value), " "))
			} else {
				args = append(args, "read "+h.Values.Format(s.key))
				output = append(output, h.Values.Format(s.value))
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
	if err != nil || c.Pending() || call.out == recorded.Nil && !slices.ContainsFunc(invoked, step.isRead) {
		return invoked, err
	}
	completed, err := h.parseSteps(call.out, op.EndLine)
	same := func(a, b step) bool { return a.key == b.key && a.write == b.write && (!a.write || a.value == b.value) }
	if err == nil && !slices.EqualFunc(invoked, completed, same) {
		err = h.Errorf(op.EndLine, "txn completes with other steps than it was invoked with on line %d", op.Line)
	}
	return completed, err
}

// stepOperations are what a step of a transaction may be: opRead and opWrite.
var stepOperations = []operation{
	{name: "read", aliases: specs.Lookup("multi-register").Operation("read").Aliases},
	{name: "write", aliases: specs.Lookup("multi-register").Operation("write").Aliases},
}

func (h *history) parseSteps(v recorded.Value, line int32) (steps []step, err error) {
	bad := func(v recorded.Value) error {
		const message = "txn needs a list of [:read key value] and [:write key value], but has %s"
		return h.Errorf(line, message, h.Values.Format(v))
	}
	if h.Values.Kind(v) != recorded.KindList {
		return nil, bad(v)
	}
	for _, element := range h.Values.Elements(v) {
		words := h.Values.Elements(element)
		if h.Values.Kind(element) != recorded.KindList || len(words) != 3 {
			return nil, bad(element)
		}
		op := find(stepOperations, h.Values.Text(words[0]))
		if op < 0 {
			return nil, bad(element)
		}
		steps = append(steps, step{key: words[1], value: words[2], write: op == opWrite})
	}
	return steps, nil
}

func (m *multiRegister) Initial() [][]recorded.Value      { return [][]recorded.Value{m.start} }
func (m *multiRegister) Equal(a, b []recorded.Value) bool { return slices.Equal(a, b) }
func (m *multiRegister) Hash(s []recorded.Value) uint64   { return hashRow(s) }

func (m *multiRegister) Step(s []recorded.Value, c span.Call, next [][]recorded.Value) [][]recorded.Value {
	shared := true // s is still the caller's, and must be copied before a write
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
	reads := slices.ContainsFunc(m.steps[c.ID], step.isRead)
	traits := historysearch.Traits{Pure: !writes, SameIfPending: !reads}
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
