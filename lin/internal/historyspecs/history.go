package historyspecs

import (
	"fmt"
	"strings"

	"github.com/linrefine/linrefine/histories/recorded"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/lin/internal/historycheck"
	"github.com/linrefine/linrefine/lin/internal/span"
)

// A history is a recorded one on its way to being a subject. The ID of a call
// is the index of its operation.
type history struct {
	*recorded.History
	Options
	operations []operation
	calls      []call // by ID
	keyed      bool
	initial    recorded.Value
	subject    *historycheck.Subject
}

// A call is an operation, with any key taken out of its values.
type call struct {
	key, in, out recorded.Value
	op           int32 // index in operations
	// refuted says that it is a failed cas that counts as an observation.
	refuted bool
}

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
		// A completion such as :timed-out says that the cas was never answered.
		c.refuted = o.FailedCAS && op.Outcome == recorded.Failed && isCAS(operations[c.op].name) && (c.out == c.in || c.out == recorded.Nil || c.out == recorded.False)
		switch {
		case op.Outcome == recorded.OK || c.refuted:
			h.subject.Calls = append(h.subject.Calls, span.Call{ID: int32(i), Start: op.Start, End: op.End})
		case op.Outcome == recorded.Unknown:
			h.subject.Calls = append(h.subject.Calls, span.Call{ID: int32(i), Start: op.Start, End: span.Open})
		default:
			h.subject.Failed++
		}
	}
	if h.subject.Processes = len(processes.values); len(h.subject.Calls) == 0 {
		h.subject.Notes = append(h.subject.Notes, "No call can have taken effect, so there was nothing to check.")
	}
	return h, nil
}

func isCAS(name string) bool {
	return strings.EqualFold(name, "cas") || strings.HasPrefix(name, "CompareAndS")
}

// resolve finds each call's operation.
func (h *history) resolve() error {
	var names numbers
	var found []int32
	for i := range h.Operations {
		op := &h.Operations[i]
		n := names.of(op.F)
		if int(n) == len(found) {
			if found = append(found, int32(find(h.operations, h.Values.Text(op.F)))); found[n] < 0 {
				var known []string
				for _, op := range h.operations {
					known = append(known, op.name)
				}
				return h.Errorf(op.Line, "unknown operation %s; %s has %s", h.Values.Format(op.F), h.subject.Spec, strings.Join(known, ", "))
			}
		}
		h.calls[i] = call{op: found[n], key: op.Key, in: op.Input, out: op.Output}
	}
	return nil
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
	if h.Independent != nil && *h.Independent || h.Independent == nil && h.looksIndependent() {
		if h.keyed = true; h.Independent == nil {
			h.subject.Notes = append(h.subject.Notes, "Each value was read as [key value], with an object for each key (--independent).")
		}
		for i := range h.calls {
			op, c := &h.Operations[i], &h.calls[i]
			var ok bool
			if c.key, c.in, ok = h.pair(c.in); !ok {
				return h.Errorf(op.Line, "the value is %s; with independent keys it must be [key value]", h.Values.Format(op.Input))
			}
			if key, out, ok := h.pair(c.out); ok && key == c.key {
				c.out = out
			} else if op.Outcome == recorded.OK && c.out != recorded.Nil {
				return h.Errorf(op.EndLine, "the value is %s, but the invocation on line %d has the key %s", h.Values.Format(c.out), op.Line, h.Values.Format(c.key))
			}
		}
		return nil
	}
	for i := range h.Operations {
		h.keyed = h.keyed || h.Operations[i].HasKey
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
		case noArgument:
			outKey, _, ok := h.pair(c.out)
			telling = telling || value == recorded.Nil && (h.Operations[i].Outcome != recorded.OK || ok && outKey == key)
		case pairArgument, listArgument:
			telling = telling || h.Values.Kind(key) != recorded.KindList && h.Values.Kind(value) == recorded.KindList
		case elementArgument:
			_, out, _ := h.pair(c.out)
			_, result, _ := h.pair(out)
			telling = telling || result == recorded.True || result == recorded.False
		}
	}
	return telling
}

// argument returns the argument of a call whose completion repeats it, if it says anything.
func (h *history) argument(c span.Call) (recorded.Value, error) {
	in, out := h.calls[c.ID].in, h.calls[c.ID].out
	if op := &h.Operations[c.ID]; in != out && op.Outcome == recorded.OK && out != recorded.Nil {
		kind := h.Values.Kind(out)
		acknowledgement := kind == recorded.KindBool || kind >= recorded.KindString && kind <= recorded.KindSymbol && strings.EqualFold(h.Values.Text(out), "ok")
		if !acknowledgement || out == recorded.False && h.operations[h.calls[c.ID].op].shape != pairArgument {
			return in, h.Errorf(op.EndLine, "%s completes with %s, but was invoked with %s on line %d",
				h.nameOf(c.ID), h.Values.Format(out), h.Values.Format(in), op.Line)
		}
	}
	return in, nil
}

func (h *history) nameOf(id int32) string { return h.operations[h.calls[id].op].name }

// describeWith sets how calls are shown: by their operation and what text returns.
func (h *history) describeWith(text func(id int32) (args []string, output system.Output)) {
	h.subject.Describe = func(id int32) historycheck.Description {
		op := &h.Operations[id]
		d := historycheck.Description{Call: system.Call{Op: h.nameOf(id)}, Line: int(op.Line), EndLine: int(op.EndLine)}
		if d.Call.Args, d.Output = text(id); op.Process != recorded.Nil {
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
		h.subject.Parts, h.subject.PartName = [][]span.Call{h.subject.Calls}, func(int) string { return "" }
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
		exact[elements[0]], byName[h.Values.Text(elements[0])] = elements[1], elements[1]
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

// numbers numbers values from 0 in order of first use.
type numbers struct {
	values []recorded.Value
	index  map[recorded.Value]int32 // once there are many
}

func (n *numbers) of(v recorded.Value) int32 {
	const few = 12
	if n.index == nil {
		for i, known := range n.values {
			if known == v {
				return int32(i)
			}
		}
		if len(n.values) == few {
			n.index = make(map[recorded.Value]int32, 4*few)
			for i, known := range n.values {
				n.index[known] = int32(i)
			}
		}
	} else if i, ok := n.index[v]; ok {
		return i
	}
	if n.index != nil {
		n.index[v] = int32(len(n.values))
	}
	n.values = append(n.values, v)
	return int32(len(n.values) - 1)
}

// plain is part of each machine whose states are small numbers.
type plain[S int32 | int64] struct{}

func (plain[S]) Hash(s S) uint64   { return uint64(s) }
func (plain[S]) Equal(a, b S) bool { return a == b }
