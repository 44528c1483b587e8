package load

// This file lists the methods that each built-in specification recognises.

import "slices"

// A builtin is a type of package spec, with the methods that it can stand for.
type builtin struct {
	typ      string // its name in package spec
	typeArgs string // in the letters of a rule
	capacity capacityUse
	rules    []rule
}

type capacityUse uint8

const (
	noCapacity capacityUse = iota
	optionalCapacity
	requiredCapacity
)

// A rule gives the meaning of the methods with one of its names and its shape.
// In a shape, K and V stand for the key and element types, C for a counter's
// type, and N for any integer type.
type rule struct {
	names   string // separated by spaces
	params  string // such as "k K, v V"
	results string // such as "V, bool"
	body    string // a.s is the specification; $R is the type of the first result
}

const (
	insertNames    = "Enqueue Enq Push PushBack Put Add Insert Send Produce Write"
	removeNames    = "Dequeue Deq Pop PopFront Get Take Remove Receive Recv Consume Read"
	tryInsertNames = "Offer TryEnqueue TryPush TryPut TryAdd TrySend"
	tryRemoveNames = "Poll TryDequeue TryPop TryGet TryTake TryReceive TryRecv"
	anyInsertNames = insertNames + " " + tryInsertNames
	anyRemoveNames = removeNames + " " + tryRemoveNames
	containsNames  = "Contains Has Member Exists"
	deleteNames    = "Remove Delete Del"
	readNames      = "Load Read Get Value"
)

var builtins = map[string]builtin{
	"stack": {"Stack", "[V]", noCapacity, slices.Concat(
		alwaysInserts("Push TryPush Put", "a.s.Push(v)"),
		mayBeEmpty("Pop TryPop Get", "", "a.s.Pop()"),
		mayBeEmpty("Peek Top", "", "a.s.Peek()"),
		sizeRules)},

	"queue": {"Queue", "[V]", noCapacity, slices.Concat(
		alwaysInserts(anyInsertNames, "a.s.Enqueue(v)"),
		mayBeEmpty(anyRemoveNames, "", "a.s.Dequeue()"),
		frontRules, sizeRules)},

	"bounded-queue": {"BoundedQueue", "[V]", requiredCapacity, slices.Concat(
		mayBeFull(anyInsertNames),
		mayBeEmpty(anyRemoveNames, "", "a.s.Dequeue()"),
		frontRules, sizeRules, capacityRules)},

	// A Dequeue() (V, bool) here may or may not wait, so it has no rule.
	"blocking-queue": {"BlockingQueue", "[V]", optionalCapacity, slices.Concat(
		[]rule{
			{insertNames, "v V", "", "a.s.Put(v)"},
			{insertNames, "v V", "error", "a.s.Put(v); return nil"},
			{removeNames, "", "V", "return a.s.Take()"},
			{removeNames, "", "V, error", "return a.s.Take(), nil"},
		},
		mayBeFull(tryInsertNames),
		mayBeEmpty(tryRemoveNames, "", "a.s.Dequeue()"),
		frontRules, sizeRules, capacityRules)},

	"set": {"Set", "[K]", noCapacity, slices.Concat(
		optionalResult("Add Insert Put", "k K", "bool", "a.s.Add(k)"),
		optionalResult(deleteNames, "k K", "bool", "a.s.Remove(k)"),
		[]rule{{containsNames, "k K", "bool", "return a.s.Contains(k)"}},
		sizeRules, clearRules)},

	"map": {"Map", "[K, V]", noCapacity, slices.Concat(
		mayBeEmpty("Load Get Lookup", "k K", "a.s.Load(k)"),
		mayBeEmpty("LoadAndDelete GetAndDelete Pop", "k K", "a.s.LoadAndDelete(k)"),
		optionalResult(deleteNames, "k K", "bool", "a.s.Delete(k)"),
		[]rule{
			{"Store Set Put", "k K, v V", "", "a.s.Store(k, v)"},
			{"Swap", "k K, v V", "V, bool", "return a.s.Swap(k, v)"},
			{"LoadOrStore GetOrSet GetOrInsert", "k K, v V", "V, bool", "return a.s.LoadOrStore(k, v)"},
			{"SetIfAbsent PutIfAbsent", "k K, v V", "bool", "_, loaded := a.s.LoadOrStore(k, v); return !loaded"},
			{containsNames, "k K", "bool", "_, ok := a.s.Load(k); return ok"},
			{"CompareAndSwap", "k K, old V, v V", "bool", "w, ok := a.s.Load(k); if ok && w == old { a.s.Store(k, v) }; return ok && w == old"},
			{"CompareAndDelete", "k K, old V", "bool", "w, ok := a.s.Load(k); return ok && w == old && a.s.Delete(k)"},
		},
		sizeRules, clearRules)},

	"register": {"Register", "[V]", noCapacity, []rule{
		{readNames, "", "V", "return a.s.Load()"},
		{"Store Write Set", "v V", "", "a.s.Store(v)"},
		{"Swap Exchange GetAndSet", "v V", "V", "return a.s.Swap(v)"},
		{"CompareAndSwap CompareAndSet CAS", "old V, v V", "bool", "return a.s.CompareAndSwap(old, v)"},
	}},

	"counter": {"Counter", "[C]", noCapacity, slices.Concat(
		optionalResult("Inc Increment Incr IncrementAndGet", "", "C", "a.s.Add(1)"),
		optionalResult("Dec Decrement Decr DecrementAndGet", "", "C", "a.s.Sub(1)"),
		optionalResult("Add AddAndGet", "n C", "C", "a.s.Add(n)"),
		optionalResult("Sub", "n C", "C", "a.s.Sub(n)"),
		[]rule{
			{"GetAndIncrement FetchInc", "", "C", "return a.s.Add(1) - 1"},
			{"GetAndAdd FetchAdd", "n C", "C", "return a.s.Add(n) - n"},
			{readNames + " Count Sum", "", "C", "return a.s.Load()"},
			{"Store Set", "n C", "", "a.s.Store(n)"},
			{"Reset", "", "", "a.s.Store(0)"},
		})},

	"lock": {"Lock", "", noCapacity, []rule{
		{"Lock Acquire", "", "", "a.s.Lock()"},
		{"Unlock Release", "", "", "a.s.Unlock()"},
		{"TryLock TryAcquire", "", "bool", "return a.s.TryLock()"},
	}},
}

var (
	sizeRules = []rule{
		{"Len Length Size Count", "", "N", "return $R(a.s.Len())"},
		{"Empty IsEmpty", "", "bool", "return a.s.Len() == 0"},
	}
	capacityRules = []rule{
		{"Cap Capacity", "", "N", "return $R(a.s.Cap())"},
		{"Full IsFull", "", "bool", "return a.s.Cap() > 0 && a.s.Len() == a.s.Cap()"},
	}
	clearRules = []rule{{"Clear", "", "", "a.s.Clear()"}}
	frontRules = mayBeEmpty("Peek Front", "", "a.s.Peek()")
)

func alwaysInserts(names, call string) []rule {
	return []rule{
		{names, "v V", "", call},
		{names, "v V", "bool", call + "; return true"},
		{names, "v V", "error", call + "; return nil"},
		{names, "v V", "bool, error", call + "; return true, nil"},
	}
}

// mayBeFull has no rule for a lone error, whose message cannot be guessed.
func mayBeFull(names string) []rule {
	return []rule{
		{names, "v V", "bool", "return a.s.Enqueue(v)"},
		{names, "v V", "bool, error", "return a.s.Enqueue(v), nil"},
	}
}

// mayBeEmpty adapts a call that gives (V, bool). A lone V is zero for empty.
func mayBeEmpty(names, params, call string) []rule {
	return []rule{
		{names, params, "V, bool", "return " + call},
		{names, params, "V", "v, _ := " + call + "; return v"},
	}
}

func optionalResult(names, params, result, call string) []rule {
	return []rule{{names, params, "", call}, {names, params, result, "return " + call}}
}
