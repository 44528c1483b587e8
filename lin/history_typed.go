package lin

// This file checks histories that are Go values against specifications that are Go functions.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/lin/internal/historycheck"
	"github.com/linrefine/linrefine/lin/internal/historysearch"
	"github.com/linrefine/linrefine/lin/internal/span"
	"github.com/linrefine/linrefine/lin/internal/structural"
	"github.com/linrefine/linrefine/model/verdict"
)

// An Operation is one call in a history, with input I and output O.
//
// Its interval is closed: it precedes another only if it ends strictly before
// that starts. A coarse clock can give equal times to events in either order,
// so to read a tie as precedence would reject correct histories.
type Operation[I, O any] struct {
	Process    int // for display only
	Input      I
	Output     O
	Start, End int64
	// Pending says that the outcome is unknown: the call may take effect at any
	// time after Start, with any output, or never. Output and End are ignored.
	Pending bool
}

// An Object is a sequential specification with states S, inputs I and outputs O.
// It needs Step or Steps; everything else is optional. No function may change
// its arguments, or depend on anything but them.
type Object[S, I, O any] struct {
	Name    string
	Initial S

	// Step returns the state after a call, and the call's output.
	Step func(S, I) (S, O)
	// Steps, for a nondeterministic object, yields each state and output that a
	// call can lead to. It yields nothing where the call would block.
	Steps func(S, I) iter.Seq2[S, O]

	// Key splits the history: calls with different keys act on different
	// objects, each of which starts as Initial.
	Key func(I) string
	// ReadOnly reports whether a call leaves every state as it is. It makes the
	// search faster, and the witness smaller.
	ReadOnly func(I) bool

	// Equal and EqualOutput compare states and outputs; by default as
	// reflect.DeepEqual does. Equal states must have the same Hash, which is
	// derived from their content unless Equal is given.
	Equal       func(a, b S) bool
	Hash        func(S) uint64
	EqualOutput func(specified, recorded O) bool

	// These render values for people; by default as fmt.Sprint does.
	DescribeState  func(S) string
	DescribeInput  func(I) string // such as "put(x, 1)"
	DescribeOutput func(I, O) string
}

// CheckOperations decides whether the operations, in any order, are a
// linearizable history of the object. It reports as CheckHistory does.
func CheckOperations[S, I, O any](
	ctx context.Context, object Object[S, I, O], operations []Operation[I, O], o HistoryOptions,
) (*verdict.Report, error) {
	if (object.Step == nil) == (object.Steps == nil) {
		return nil, errors.New("the object needs either Step or Steps")
	}
	calls, err := placeInTime(operations)
	if err != nil {
		return nil, err
	}
	subject := &historycheck.Subject{Spec: cmp.Or(object.Name, "the object"), Calls: calls}
	m := &objectMachine[S, I, O]{object: object.withDefaults(), operations: operations, subject: subject}
	m.classify()
	processes := map[int]bool{}
	for _, op := range operations {
		processes[op.Process] = true
	}
	subject.Processes = len(processes)

	var keys []string
	parts := map[string]int32{}
	subject.Split(func(c span.Call) int32 {
		key := m.object.Key(operations[c.ID].Input)
		if _, ok := parts[key]; !ok {
			parts[key] = int32(len(keys))
			keys = append(keys, key)
		}
		return parts[key]
	})
	spec := &historycheck.Spec[S]{Machine: m}
	subject.Object = func(int) historycheck.Object { return spec }
	subject.PartName = func(part int) string { return keys[part] }
	subject.Describe = m.describe

	ctx, cancel := o.deadline(ctx)
	defer cancel()
	return historycheck.Check(ctx, subject, o.checkOptions())
}

// placeInTime numbers the events in order of time, with starts first at one instant.
func placeInTime[I, O any](operations []Operation[I, O]) ([]span.Call, error) {
	type event struct {
		time int64
		end  int32 // 0 for a start, 1 for an end
		id   int32
	}
	if len(operations) >= span.Open/4 {
		return nil, fmt.Errorf("%d operations are too many", len(operations))
	}
	events := make([]event, 0, 2*len(operations))
	for i, op := range operations {
		events = append(events, event{op.Start, 0, int32(i)})
		if op.Pending {
			continue
		}
		if op.End < op.Start {
			return nil, fmt.Errorf("operation %d ends at %d, before it starts at %d", i, op.End, op.Start)
		}
		events = append(events, event{op.End, 1, int32(i)})
	}
	slices.SortFunc(events, func(a, b event) int {
		if a.time != b.time {
			return cmp.Compare(a.time, b.time)
		}
		return cmp.Or(cmp.Compare(a.end, b.end), cmp.Compare(a.id, b.id))
	})
	calls, index := make([]span.Call, 0, len(operations)), make([]int32, len(operations))
	for position, e := range events {
		if e.end == 0 {
			index[e.id] = int32(len(calls))
			calls = append(calls, span.Call{ID: e.id, Start: int32(position), End: span.Open})
		} else {
			calls[index[e.id]].End = int32(position)
		}
	}
	return calls, nil
}

func (o Object[S, I, O]) withDefaults() Object[S, I, O] {
	switch {
	case o.Hash != nil:
	case o.Equal != nil:
		o.Hash = func(S) uint64 { return 0 }
	default:
		o.Hash = structural.Hash[S]()
	}
	if o.Equal == nil {
		o.Equal = structural.Equal[S]()
	}
	if o.EqualOutput == nil {
		o.EqualOutput = structural.Equal[O]()
	}
	if o.Key == nil {
		o.Key = func(I) string { return "" }
	}
	if o.ReadOnly == nil {
		o.ReadOnly = func(I) bool { return false }
	}
	if o.DescribeState == nil {
		o.DescribeState = func(s S) string { return fmt.Sprint(s) }
	}
	if o.DescribeInput == nil {
		o.DescribeInput = func(in I) string { return fmt.Sprint(in) }
	}
	if o.DescribeOutput == nil {
		o.DescribeOutput = func(_ I, out O) string { return fmt.Sprint(out) }
	}
	return o
}

// An objectMachine is an Object applied to a history. The ID of a call is the index of its operation.
type objectMachine[S, I, O any] struct {
	object     Object[S, I, O]
	operations []Operation[I, O]
	subject    *historycheck.Subject
	classes    []int32 // by ID, the historysearch.Traits.Class of a pending operation
}

// classify finds the pending operations with equal inputs.
func (m *objectMachine[S, I, O]) classify() {
	m.classes = make([]int32, len(m.operations))
	hash, equal := structural.Hash[I](), structural.Equal[I]()
	firsts := map[uint64][]int32{} // by hash, the first operation with each input
	for i, op := range m.operations {
		if !op.Pending {
			continue
		}
		h := hash(op.Input)
		j := slices.IndexFunc(firsts[h], func(first int32) bool { return equal(m.operations[first].Input, op.Input) })
		if j < 0 {
			j = len(firsts[h])
			firsts[h] = append(firsts[h], int32(i))
		}
		m.classes[i] = firsts[h][j] + 1
	}
}

func (m *objectMachine[S, I, O]) Initial() []S        { return []S{m.object.Initial} }
func (m *objectMachine[S, I, O]) Hash(s S) uint64     { return m.object.Hash(s) }
func (m *objectMachine[S, I, O]) Equal(a, b S) bool   { return m.object.Equal(a, b) }
func (m *objectMachine[S, I, O]) Describe(s S) string { return m.object.DescribeState(s) }

func (m *objectMachine[S, I, O]) Step(s S, c span.Call, next []S) []S {
	op := &m.operations[c.ID]
	switch {
	case m.subject.Stopped():
	case m.object.Step != nil:
		after, out := m.object.Step(s, op.Input)
		if c.Pending() || m.object.EqualOutput(out, op.Output) {
			return append(next, after)
		}
	default:
		return m.steps(s, op, c.Pending(), next)
	}
	return next
}

func (m *objectMachine[S, I, O]) steps(s S, op *Operation[I, O], anyOutput bool, next []S) []S {
	for after, out := range m.object.Steps(s, op.Input) {
		if anyOutput || m.object.EqualOutput(out, op.Output) {
			next = append(next, after)
		}
	}
	return next
}

func (m *objectMachine[S, I, O]) Traits(c span.Call) historysearch.Traits {
	return historysearch.Traits{Class: int64(m.classes[c.ID]), Pure: m.object.ReadOnly(m.operations[c.ID].Input)}
}

func (m *objectMachine[S, I, O]) Results(s S, id int32) (results []historycheck.Result[S]) {
	in := m.operations[id].Input
	add := func(after S, out O) bool {
		results = append(results, historycheck.Result[S]{Next: after, Output: m.output(in, out)})
		return true
	}
	if m.object.Step != nil {
		add(m.object.Step(s, in))
	} else {
		m.object.Steps(s, in)(add)
	}
	return results
}

func (m *objectMachine[S, I, O]) output(in I, out O) system.Output {
	if text := m.object.DescribeOutput(in, out); text != "" {
		return system.Output{text}
	}
	return nil
}

func (m *objectMachine[S, I, O]) describe(id int32) historycheck.Description {
	op := m.operations[id]
	text := m.object.DescribeInput(op.Input)
	d := historycheck.Description{Process: strconv.Itoa(op.Process)}
	d.Call = system.Call{Op: "op", Args: []string{text}}
	if name, args, ok := strings.Cut(text, "("); ok && strings.HasSuffix(args, ")") {
		d.Call = system.Call{Op: name}
		if args != ")" {
			d.Call.Args = []string{strings.TrimSuffix(args, ")")}
		}
	}
	if !op.Pending {
		d.Output = m.output(op.Input, op.Output)
	}
	return d
}
