package historyspecs

// This file holds the register with compare-and-set.

import (
	"fmt"
	"slices"

	"github.com/linrefine/linrefine/histories/recorded"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/lin/internal/historycheck"
	"github.com/linrefine/linrefine/lin/internal/historysearch"
	"github.com/linrefine/linrefine/lin/internal/monitors"
	"github.com/linrefine/linrefine/lin/internal/span"
)

// The operations of a register. Those of kv start with the same two.
const (
	opRead = iota
	opWrite
	opCAS
)

// The results of a cas, as they are shown.
var swapped, notSwapped = system.Output{"ok"}, system.Output{"fail"}

// registers is what the registers of all keys share.
type registers struct {
	*history
	values    numbers
	accesses  []monitors.Access  // by ID; a refuted cas Needs the value that it did not find
	numbering monitors.Numbering // scratch for the monitor
}

// A register's state is the number of its value.
type register struct {
	plain[int32]
	*registers
	start int32
}

func compileRegister(h *history) error {
	return compileRegisters(h, func(recorded.Value) recorded.Value { return h.initial })
}

func compileRegisters(h *history, initial func(key recorded.Value) recorded.Value) error {
	r := &registers{history: h, accesses: make([]monitors.Access, len(h.calls))}
	for _, c := range h.subject.Calls {
		a, err := r.read(c)
		if err != nil {
			return err
		}
		r.accesses[c.ID] = a
	}
	keys, err := h.splitByKey()
	h.describeWith(r.text)
	h.subject.Object = func(part int) historycheck.Object {
		m := &register{registers: r, start: r.values.of(initial(keys[part]))}
		return &historycheck.Spec[int32]{Machine: m, Shortcuts: historycheck.Shortcuts{
			Algorithm:    "register with distinct values",
			Monitor:      m.monitor,
			Support:      r.support,
			Alternatives: m.alternatives,
			Remarks:      m.remarks,
		}}
	}
	return err
}

// read returns the access of a call as it was recorded.
func (r *registers) read(c span.Call) (monitors.Access, error) {
	call := &r.calls[c.ID]
	if call.op == opRead {
		if c.Pending() {
			return monitors.Access{Needs: monitors.None, Gives: monitors.None}, nil
		}
		return monitors.Access{Needs: r.values.of(call.out), Gives: monitors.None}, nil
	}
	in, err := r.argument(c)
	if call.op == opWrite {
		return monitors.Access{Needs: monitors.None, Gives: r.values.of(in)}, err
	}
	from, to, ok := r.pair(in)
	if !ok {
		line := r.Operations[c.ID].Line
		return monitors.Access{}, r.Errorf(line, "cas needs [from to], not %s", r.Values.Format(in))
	}
	call.refuted = call.refuted || call.out == recorded.False && !c.Pending()
	return monitors.Access{Needs: r.values.of(from), Gives: r.values.of(to)}, err
}

func (r *registers) text(id int32) ([]string, system.Output) {
	switch c := r.calls[id]; {
	case c.op == opRead:
		return nil, r.texts(c.out)
	case c.op == opWrite:
		return r.texts(c.in), nil
	case c.refuted:
		return r.texts(r.Values.Elements(c.in)...), notSwapped
	default:
		return r.texts(r.Values.Elements(c.in)...), swapped
	}
}

// access returns what a call does if it takes effect. A pending call matters only
// if it changes the value, so a pending cas is taken to succeed, and a pending read does nothing.
func (r *registers) access(c span.Call) monitors.Access {
	a := r.accesses[c.ID]
	switch {
	case c.Pending() && (a.Gives == monitors.None || a.Gives == a.Needs):
		return monitors.Access{Needs: monitors.None, Gives: monitors.None}
	case a.Needs == monitors.None || a.Gives == monitors.None || c.Pending():
	case r.calls[c.ID].refuted:
		return monitors.Access{Needs: monitors.NeedsOther, Gives: monitors.None}
	case a.Needs == a.Gives:
		a.Gives = monitors.None
	}
	return a
}

func (m *register) Initial() []int32 { return []int32{m.start} }

func (m *register) Step(s int32, c span.Call, next []int32) []int32 {
	a := m.access(c)
	if a.Needs == monitors.NeedsOther && s == m.accesses[c.ID].Needs {
		return next
	}
	return stepAccess(s, a, next)
}

func stepAccess(s int32, a monitors.Access, next []int32) []int32 {
	switch {
	case a.Needs >= 0 && s != a.Needs:
		return next
	case a.Gives != monitors.None:
		s = a.Gives
	}
	return append(next, s)
}

// classOf numbers an access. Its fields are at least NeedsOther and None, so the class is not 0.
func classOf(a monitors.Access) int64 { return int64(a.Needs+3)<<32 | int64(a.Gives+1) }

func (m *register) Traits(c span.Call) historysearch.Traits {
	a := m.access(c)
	pure := a.Gives == monitors.None
	return historysearch.Traits{Class: classOf(a), Pure: pure, SameIfPending: !m.calls[c.ID].refuted}
}

func (m *register) Results(s int32, id int32) []historycheck.Result[int32] {
	switch a := m.accesses[id]; {
	case m.calls[id].op == opRead:
		return []historycheck.Result[int32]{{Next: s, Output: system.Output{m.Describe(s)}}}
	case m.calls[id].op == opWrite:
		return []historycheck.Result[int32]{{Next: a.Gives}}
	case s == a.Needs:
		return []historycheck.Result[int32]{{Next: a.Gives, Output: swapped}}
	}
	return []historycheck.Result[int32]{{Next: s, Output: notSwapped}}
}

func (m *register) Describe(s int32) string { return m.Values.Format(m.values.values[s]) }

func (m *register) monitor(h []span.Call, _ bool, _ *span.Budget) (span.Result, error) {
	return monitors.Register(h, m.access, m.start, &m.numbering), nil
}

// overwrittenBefore returns a function that gives, for a position, the latest
// start of a change that has returned by then, or -1. The value of a change that
// ended before that start is overwritten by the position. Changes that start
// before the cut do not count.
func (r *registers) overwrittenBefore(h []span.Call, cut int32) func(position int32) int32 {
	var changes []span.Call // with Start as the running maximum
	latest := int32(-1)
	for _, i := range span.Returns(h) {
		if c := h[i]; c.Start >= cut && r.access(c).Gives != monitors.None {
			latest = max(latest, c.Start)
			changes = append(changes, span.Call{Start: latest, End: c.End})
		}
	}
	return func(position int32) int32 {
		if n := endingBefore(changes, position); n > 0 {
			return changes[n-1].Start
		}
		return -1
	}
}

// endingBefore counts the calls, which are in order of end, that end before a position.
func endingBefore(calls []span.Call, position int32) int {
	n, _ := slices.BinarySearchFunc(calls, position, func(c span.Call, t int32) int { return int(c.End) - int(t) })
	return n
}

// support keeps, with each call that needs a value, every call that it can have
// got that value from. In a linearization of the whole, the change just before
// it is then kept too. The last overwritten source is added for the reader.
func (r *registers) support(base []span.Call, scope historycheck.Scope) *historycheck.Closure {
	overwritten := r.overwrittenBefore(base, scope.Cut)
	changes := slices.DeleteFunc(slices.Clone(base), func(c span.Call) bool {
		return r.access(c).Gives == monitors.None
	})
	span.SortBy(changes, func(c span.Call) int32 { return c.End })
	gives := func(c span.Call) int32 { return r.accesses[c.ID].Gives }
	byValue := slices.Clone(changes)
	span.SortBy(byValue, gives)
	longest := int32(0) // of the completed changes
	for _, c := range changes[:endingBefore(changes, span.Open)] {
		longest = max(longest, c.End-c.Start)
	}
	closure := func(seeds []span.Call) []span.Call {
		kept := historycheck.Sorted(slices.Clone(seeds))
		isKept := make(map[int32]bool, len(kept))
		for _, c := range kept {
			isKept[c.ID] = true
		}
		for i := 0; i < len(kept); i++ {
			c := kept[i]
			needs := r.access(c).Needs
			if needs == monitors.None {
				continue
			}
			sources := changes // in order of end, so that the pending ones come last
			if needs != monitors.NeedsOther {
				sources = callsWith(byValue, gives, needs)
			}
			firstPending := endingBefore(sources, span.Open)
			lastOverwritten := max(0, endingBefore(sources, overwritten(c.Start))-1)
			for j := lastOverwritten; j < len(sources); j++ {
				switch source := sources[j]; {
				case source.Start < c.End && !isKept[source.ID]:
					isKept[source.ID] = true
					kept = append(kept, source)
				case j < firstPending && source.End-longest > c.End:
					j = firstPending - 1 // all the further completed ones start after c ends
				}
			}
		}
		return historycheck.Sorted(kept)
	}
	return &historycheck.Closure{Of: closure, Reason: "no other call can have supplied a value that they saw"}
}

// alternatives tries, for a read, each value that is not overwritten before it starts.
func (m *register) alternatives(prefix, _ []span.Call, culprit span.Call, try func(system.Output) bool) bool {
	a := &m.accesses[culprit.ID]
	original := *a
	defer func() { *a = original }()
	if m.calls[culprit.ID].op == opCAS {
		// The cas could not succeed, so it can fail just if the other calls can do without it.
		*a = monitors.Access{Needs: monitors.None, Gives: monitors.None}
		try(notSwapped)
		return true
	}
	overwritten := m.overwrittenBefore(prefix, 0)(culprit.Start)
	var values []int32
	for _, c := range slices.Backward(prefix) {
		if gives := m.access(c).Gives; gives != monitors.None && c.End > overwritten {
			values = append(values, gives)
		}
	}
	if overwritten < 0 {
		values = append(values, m.start)
	}
	tried := map[int32]bool{a.Needs: true}
	for _, value := range values {
		if tried[value] {
			continue
		}
		tried[value] = true
		a.Needs = value // try decides the history with this result
		if !try(system.Output{m.Describe(value)}) {
			return false
		}
	}
	return true
}

// remarks points to the last failed write that would have supplied what the culprit saw.
func (m *register) remarks(culprit span.Call) []string {
	needs := m.access(culprit).Needs
	if needs < 0 {
		return nil
	}
	written := slices.ContainsFunc(m.subject.Calls, func(c span.Call) bool { return m.access(c).Gives == needs })
	for id, c := range slices.Backward(m.calls) {
		op := &m.Operations[id]
		failedWrite := op.Outcome == recorded.Failed && !c.refuted && c.op == opWrite
		supplies := c.key == m.calls[culprit.ID].key && c.in == m.values.values[needs] && op.Start <= culprit.End
		if failedWrite && supplies && (op.End > culprit.Start || !written) {
			const remark = "The %s of %s on line %d is recorded as failed, so it had no effect. " +
				"If it may have had one, record it as info."
			return []string{fmt.Sprintf(remark, m.nameOf(int32(id)), m.Describe(needs), op.Line)}
		}
	}
	return nil
}
