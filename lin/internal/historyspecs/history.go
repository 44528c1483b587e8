package historyspecs

// This file reads what all specifications need of a history: operations, keys and initial values.

import (
	"fmt"
	"strings"

	"github.com/linrefine/linrefine/histories/recorded"
	"github.com/linrefine/linrefine/internal/specs"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/lin/internal/historycheck"
	"github.com/linrefine/linrefine/lin/internal/span"
)

// A history is a recorded one on its way to being a subject. The ID of a call
// is the index of its operation.
type history struct {
	// What the user gave.
	*recorded.History
	Options
	choice     specs.Choice // the built-in specification, if it is one
	operations []operation  // those of the specification

	// What fit has read.
	calls   []call         // by ID
	keyed   bool           // each key has an object of its own
	initial recorded.Value // of Options.Initial

	subject *historycheck.Subject // fit starts it, and a compile function finishes it
}

// A call is an operation, with any key taken out of its values.
type call struct {
	key, in, out recorded.Value
	op           int32 // index in operations
	// refuted says that it is a failed cas that counts as an observation.
	refuted bool
}

// fit finds the operation and the key of each call, and lists the calls that may have taken effect.
func fit(source *recorded.History, spec string, operations []operation, o Options) (*history, error) {
	h := &history{History: source, Options: o, operations: operations, calls: make([]call, len(source.Operations))}
	h.subject = &historycheck.Subject{Spec: spec, File: h.Name, Calls: make([]span.Call, 0, len(h.calls))}
	if o.Initial != "" {
		var err error
		if h.initial, err = h.Values.Parse(o.Initial); err != nil {
			return nil, fmt.Errorf("the initial value %q is neither EDN nor JSON: %w", o.Initial, err)
		}
	}
	if err := h.resolve(); err != nil {
		return nil, err
	}
	if err := h.findKeys(); err != nil {
		return nil, err
	}
	processes := numbers{values: make([]recorded.Value, 0, 32)}
	for i := range h.Operations {
		op, c := &h.Operations[i], &h.calls[i]
		if op.Process != recorded.Nil {
			processes.of(op.Process)
		}
		if o.FailedCAS && op.Outcome == recorded.Failed && isCAS(operations[c.op].name) {
			// Any other completion, such as :timed-out, says that the cas was never answered.
			c.refuted = c.out == c.in || c.out == recorded.Nil || c.out == recorded.False
		}
		switch {
		case op.Outcome == recorded.OK || c.refuted:
			h.subject.Calls = append(h.subject.Calls, span.Call{ID: int32(i), Start: op.Start, End: op.End})
		case op.Outcome == recorded.Unknown:
			h.subject.Calls = append(h.subject.Calls, span.Call{ID: int32(i), Start: op.Start, End: span.Open})
		default:
			h.subject.Failed++
		}
	}
	h.subject.Processes = len(processes.values)
	if len(h.subject.Calls) == 0 {
		h.note("No call can have taken effect, so there was nothing to check.")
	}
	return h, nil
}

func (h *history) note(text string) { h.subject.Notes = append(h.subject.Notes, text) }

func isCAS(name string) bool {
	return strings.EqualFold(name, "cas") || strings.HasPrefix(name, "CompareAndS")
}

// resolve finds each call's operation.
func (h *history) resolve() error {
	var names numbers
	var found []int32 // the index in operations, by the number of a name
	for i := range h.Operations {
		op := &h.Operations[i]
		n := names.of(op.F)
		if int(n) == len(found) {
			index := find(h.operations, h.Values.Text(op.F))
			if index < 0 {
				return h.unknownOperation(op)
			}
			found = append(found, int32(index))
		}
		h.calls[i] = call{op: found[n], key: op.Key, in: op.Input, out: op.Output}
	}
	return nil
}

func (h *history) unknownOperation(op *recorded.Operation) error {
	var known []string
	for _, op := range h.operations {
		known = append(known, op.name)
	}
	const message = "unknown operation %s; %s has %s"
	return h.Errorf(op.Line, message, h.Values.Format(op.F), h.subject.Spec, strings.Join(known, ", "))
}

// pair returns the elements of a list of two.
func (h *history) pair(v recorded.Value) (first, second recorded.Value, ok bool) {
	if h.Values.Kind(v) != recorded.KindList || len(h.Values.Elements(v)) != 2 {
		return recorded.Nil, recorded.Nil, false
	}
	elements := h.Values.Elements(v)
	return elements[0], elements[1], true
}

// findKeys takes each call's key from its key field, or from its [key value] pairs.
func (h *history) findKeys() error {
	switch {
	case h.Independent == nil && h.looksIndependent():
		h.note("Each value was read as [key value], with an object for each key (--independent).")
		return h.splitPairs()
	case h.Independent != nil && *h.Independent:
		return h.splitPairs()
	}
	for i := range h.Operations {
		h.keyed = h.keyed || h.Operations[i].HasKey
	}
	return nil
}

// splitPairs reads the values of each call as [key value].
func (h *history) splitPairs() error {
	h.keyed = true
	for i := range h.calls {
		op, c := &h.Operations[i], &h.calls[i]
		key, in, ok := h.pair(c.in)
		if !ok {
			const message = "the value is %s; with independent keys it must be [key value]"
			return h.Errorf(op.Line, message, h.Values.Format(op.Input))
		}
		c.key, c.in = key, in
		outKey, out, ok := h.pair(c.out)
		if ok && outKey == key {
			c.out = out
		} else if op.Outcome == recorded.OK && c.out != recorded.Nil {
			const message = "the value is %s, but the invocation on line %d has the key %s"
			return h.Errorf(op.EndLine, message, h.Values.Format(c.out), op.Line, h.Values.Format(key))
		}
	}
	return nil
}

// looksIndependent reports whether every invocation has a pair, and some pair
// makes sense only as a key and a value.
func (h *history) looksIndependent() bool {
	telling := false
	for i, c := range h.calls {
		key, value, ok := h.pair(c.in)
		if !ok || h.Operations[i].HasKey {
			return false
		}
		switch h.operations[c.op].shape {
		case noArgument: // such as a read of [k nil]
			outKey, _, ok := h.pair(c.out)
			keyRepeated := h.Operations[i].Outcome != recorded.OK || ok && outKey == key
			telling = telling || value == recorded.Nil && keyRepeated
		case pairArgument, listArgument: // such as a cas of [k [from to]]
			telling = telling || h.Values.Kind(key) != recorded.KindList && h.Values.Kind(value) == recorded.KindList
		case elementArgument: // such as an add that completes with [k [element true]]
			_, out, _ := h.pair(c.out)
			_, result, _ := h.pair(out)
			telling = telling || result == recorded.True || result == recorded.False
		}
	}
	return telling
}

// argument returns the argument of a call that has no result. Its completion may
// repeat the argument, be nil, or acknowledge it: with ok or true, or for a cas false.
func (h *history) argument(c span.Call) (recorded.Value, error) {
	op, call := &h.Operations[c.ID], h.calls[c.ID]
	switch out := call.out; {
	case op.Outcome != recorded.OK, out == call.in, out == recorded.Nil, out == recorded.True:
	case out == recorded.False && h.operations[call.op].shape == pairArgument:
	case h.isWord(out) && strings.EqualFold(h.Values.Text(out), "ok"):
	default:
		return call.in, h.Errorf(op.EndLine, "%s completes with %s, but was invoked with %s on line %d",
			h.nameOf(c.ID), h.Values.Format(out), h.Values.Format(call.in), op.Line)
	}
	return call.in, nil
}

// isWord reports whether a value is a string, a keyword or a symbol.
func (h *history) isWord(v recorded.Value) bool {
	kind := h.Values.Kind(v)
	return kind == recorded.KindString || kind == recorded.KindKeyword || kind == recorded.KindSymbol
}

func (h *history) nameOf(id int32) string { return h.operations[h.calls[id].op].name }

// describeWith sets how calls are shown: by their operation and what text returns.
func (h *history) describeWith(text func(id int32) (args []string, output system.Output)) {
	h.subject.Describe = func(id int32) historycheck.Description {
		op := &h.Operations[id]
		d := historycheck.Description{Line: int(op.Line), EndLine: int(op.EndLine)}
		d.Call.Op = h.nameOf(id)
		d.Call.Args, d.Output = text(id)
		if op.Process != recorded.Nil {
			d.Process = strings.Trim(h.Values.Format(op.Process), `":`)
		}
		return d
	}
}

func (h *history) texts(values ...recorded.Value) []string {
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = h.Values.Format(v)
	}
	return texts
}

// splitByKey makes a part for each key, and returns the keys.
func (h *history) splitByKey() ([]recorded.Value, error) {
	if !h.keyed {
		h.subject.Parts = [][]span.Call{h.subject.Calls}
		h.subject.PartName = func(int) string { return "" }
		return []recorded.Value{recorded.Nil}, nil
	}
	if err := h.requireKeys(); err != nil {
		return nil, err
	}
	var keys numbers
	h.subject.Split(func(c span.Call) int32 { return keys.of(h.calls[c.ID].key) })
	h.subject.PartName = func(part int) string { return h.Values.Format(keys.values[part]) }
	return keys.values, nil
}

func (h *history) requireKeys() error {
	for _, c := range h.subject.Calls {
		if h.calls[c.ID].key == recorded.Nil {
			return h.Errorf(h.Operations[c.ID].Line, "%s has no key", h.nameOf(c.ID))
		}
	}
	return nil
}

// initialOf returns what an initial map binds a key to. JSON can only spell a key as a string.
func (h *history) initialOf() func(key recorded.Value) recorded.Value {
	if h.Values.Kind(h.initial) != recorded.KindMap {
		return func(recorded.Value) recorded.Value { return h.initial }
	}
	exact, byName := map[recorded.Value]recorded.Value{}, map[string]recorded.Value{}
	for elements := h.Values.Elements(h.initial); len(elements) > 0; elements = elements[2:] {
		key, value := elements[0], elements[1]
		exact[key] = value
		byName[h.Values.Text(key)] = value
	}
	return func(key recorded.Value) recorded.Value {
		if v, ok := exact[key]; ok {
			return v
		}
		return byName[h.Values.Text(key)]
	}
}

// initialElements returns the initial contents of a collection.
func (h *history) initialElements() ([]recorded.Value, error) {
	switch kind := h.Values.Kind(h.initial); {
	case kind == recorded.KindList, kind == recorded.KindSet:
		return h.Values.Elements(h.initial), nil
	case kind == recorded.KindNil, h.Values.Text(h.initial) == "empty":
		return nil, nil
	}
	return nil, h.badInitial("a list such as [1 2]")
}

func (h *history) badInitial(want string) error {
	return fmt.Errorf("the initial value of a %s must be %s, not %s", h.subject.Spec, want, h.Values.Format(h.initial))
}
