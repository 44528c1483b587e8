package load

// This file says what the operations of internal/specs mean for a Go model.

import "slices"

// A builtin is a type of package spec, with the methods that it can stand for.
type builtin struct {
	typ      string // its name in package spec
	typeArgs string // in the letters of a rule
	rules    []rule
}

// A rule gives the body of the methods that have one shape, and a name that
// internal/specs lists for one operation.
//
// In a shape, K and V stand for the key and element types, and each of O, C and
// S for an element type that must be ordered, an integer or a string. Each of
// those is one type throughout an adapter. N stands for any integer type.
type rule struct {
	op      string
	params  string // such as "k K, v V"
	results string // such as "V, bool"
	body    string // a.s is the specification; $R is the type of the first result
}

// builtins has an entry for the Name of each of specs.All.
var builtins = map[string]builtin{
	"stack": {"Stack", "[V]", slices.Concat(
		alwaysInserts("push", "v V", "a.s.Push(v)"),
		mayBeEmpty("pop", "", "V", "a.s.Pop()"),
		mayBeEmpty("peek", "", "V", "a.s.Peek()"),
		sizeRules)},

	"queue": {"Queue", "[V]", slices.Concat(
		alwaysInserts("enqueue", "v V", "a.s.Enqueue(v)"),
		mayBeEmpty("dequeue", "", "V", "a.s.Dequeue()"),
		mayBeEmpty("peek", "", "V", "a.s.Peek()"),
		sizeRules)},

	"bounded-queue": {"BoundedQueue", "[V]", slices.Concat(
		mayBeFull("enqueue"),
		mayBeEmpty("dequeue", "", "V", "a.s.Dequeue()"),
		mayBeEmpty("peek", "", "V", "a.s.Peek()"),
		sizeRules, capacityRules)},

	// A Dequeue() (V, bool) here may or may not wait, so it has no rule.
	"blocking-queue": {"BlockingQueue", "[V]", slices.Concat(
		[]rule{
			{"put", "v V", "", "a.s.Put(v)"},
			{"put", "v V", "error", "a.s.Put(v); return nil"},
			{"take", "", "V", "return a.s.Take()"},
			{"take", "", "V, error", "return a.s.Take(), nil"},
		},
		mayBeFull("offer"),
		mayBeEmpty("poll", "", "V", "a.s.Dequeue()"),
		mayBeEmpty("peek", "", "V", "a.s.Peek()"),
		sizeRules, capacityRules)},

	"deque": {"Deque", "[V]", slices.Concat(
		alwaysInserts("push-front", "v V", "a.s.PushFront(v)"),
		alwaysInserts("push-back", "v V", "a.s.PushBack(v)"),
		mayBeEmpty("pop-front", "", "V", "a.s.PopFront()"),
		mayBeEmpty("pop-back", "", "V", "a.s.PopBack()"),
		mayBeEmpty("peek-front", "", "V", "a.s.Front()"),
		mayBeEmpty("peek-back", "", "V", "a.s.Back()"),
		sizeRules)},

	"priority-queue": {"PriorityQueue", "[O]", slices.Concat(
		alwaysInserts("insert", "v O", "a.s.Insert(v)"),
		mayBeEmpty("poll", "", "O", "a.s.Poll()"),
		mayBeEmpty("peek", "", "O", "a.s.Peek()"),
		sizeRules)},

	"set": {"Set", "[K]", slices.Concat(
		optionalResult("add", "k K", "bool", "a.s.Add(k)"),
		optionalResult("remove", "k K", "bool", "a.s.Remove(k)"),
		[]rule{
			{"contains", "k K", "bool", "return a.s.Contains(k)"},
			{"clear", "", "", "a.s.Clear()"},
		},
		sizeRules)},

	"kv": {"Map", "[K, V]", slices.Concat(
		mayBeEmpty("get", "k K", "V", "a.s.Load(k)"),
		mayBeEmpty("load-and-delete", "k K", "V", "a.s.LoadAndDelete(k)"),
		optionalResult("delete", "k K", "bool", "a.s.Delete(k)"),
		[]rule{
			{"put", "k K, v V", "", "a.s.Store(k, v)"},
			{"append", "k K, v S", "", "w, _ := a.s.Load(k); a.s.Store(k, w+v)"},
			{"swap", "k K, v V", "V, bool", "return a.s.Swap(k, v)"},
			{"load-or-store", "k K, v V", "V, bool", "return a.s.LoadOrStore(k, v)"},
			{"put-if-absent", "k K, v V", "bool", "_, loaded := a.s.LoadOrStore(k, v); return !loaded"},
			{"contains", "k K", "bool", "_, ok := a.s.Load(k); return ok"},
			{"compare-and-swap", "k K, old V, v V", "bool",
				"w, ok := a.s.Load(k); if ok && w == old { a.s.Store(k, v) }; return ok && w == old"},
			{"compare-and-delete", "k K, old V", "bool",
				"w, ok := a.s.Load(k); return ok && w == old && a.s.Delete(k)"},
			{"clear", "", "", "a.s.Clear()"},
		},
		sizeRules)},

	"cas-register": {"Register", "[V]", []rule{
		{"read", "", "V", "return a.s.Load()"},
		{"write", "v V", "", "a.s.Store(v)"},
		{"swap", "v V", "V", "return a.s.Swap(v)"},
		{"cas", "old V, v V", "bool", "return a.s.CompareAndSwap(old, v)"},
	}},

	// A register that has no entry in the map holds zero.
	"multi-register": {"Map", "[K, V]", []rule{
		{"read", "k K", "V", "v, _ := a.s.Load(k); return v"},
		{"write", "k K, v V", "", "a.s.Store(k, v)"},
		{"read-pair", "k K, l K", "V, V", "v, _ := a.s.Load(k); w, _ := a.s.Load(l); return v, w"},
		{"write-pair", "k K, v V, l K, w V", "", "a.s.Store(k, v); a.s.Store(l, w)"},
	}},

	"counter": {"Counter", "[C]", slices.Concat(
		optionalResult("inc", "", "C", "a.s.Add(1)"),
		optionalResult("dec", "", "C", "a.s.Sub(1)"),
		optionalResult("add", "n C", "C", "a.s.Add(n)"),
		optionalResult("add-and-get", "n C", "C", "a.s.Add(n)"),
		optionalResult("sub", "n C", "C", "a.s.Sub(n)"),
		[]rule{
			{"get-and-inc", "", "C", "return a.s.Add(1) - 1"},
			{"get-and-add", "n C", "C", "return a.s.Add(n) - n"},
			{"read", "", "C", "return a.s.Load()"},
			{"write", "n C", "", "a.s.Store(n)"},
			{"reset", "", "", "a.s.Store(0)"},
		})},

	"mutex": {"Lock", "", []rule{
		{"acquire", "", "", "a.s.Lock()"},
		{"release", "", "", "a.s.Unlock()"},
		{"try-acquire", "", "bool", "return a.s.TryLock()"},
	}},
}

var (
	sizeRules = []rule{
		{"size", "", "N", "return $R(a.s.Len())"},
		{"is-empty", "", "bool", "return a.s.Len() == 0"},
	}
	capacityRules = []rule{
		{"capacity", "", "N", "return $R(a.s.Cap())"},
		{"is-full", "", "bool", "return a.s.Cap() > 0 && a.s.Len() == a.s.Cap()"},
	}
)

// alwaysInserts adapts a call that cannot fail to the usual ways of saying that it has not.
func alwaysInserts(op, params, call string) []rule {
	return []rule{
		{op, params, "", call},
		{op, params, "bool", call + "; return true"},
		{op, params, "error", call + "; return nil"},
		{op, params, "bool, error", call + "; return true, nil"},
	}
}

// mayBeFull has no rule for a lone error, whose message cannot be guessed.
func mayBeFull(op string) []rule {
	return []rule{
		{op, "v V", "bool", "return a.s.Enqueue(v)"},
		{op, "v V", "bool, error", "return a.s.Enqueue(v), nil"},
	}
}

// mayBeEmpty adapts a call that gives an element and a bool. A lone element is zero for empty.
func mayBeEmpty(op, params, element, call string) []rule {
	return []rule{
		{op, params, element + ", bool", "return " + call},
		{op, params, element, "v, _ := " + call + "; return v"},
	}
}

// optionalResult adapts a call whose result a method may leave out.
func optionalResult(op, params, result, call string) []rule {
	return []rule{{op, params, "", call}, {op, params, result, "return " + call}}
}

// mayGiveZero reports whether a result may be the zero value in place of an
// element. Only a removal that waits always has an element to give.
func (r rule) mayGiveZero() bool { return r.op != "take" }
