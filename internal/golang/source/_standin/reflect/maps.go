package reflect

import "linrefine/prim"

type entry struct{ key, value Value }

// entries reads a map in one step.
func (v Value) entries() []entry {
	m := prim.Load(v.ref)
	if prim.Address(m) == nil {
		return nil
	}
	m = prim.CloneMap(m)
	var all []entry
	for {
		key, value := prim.Entry(m, len(all))
		if key == nil {
			return all
		}
		all = append(all, entry{Value{key, false, v.access.inside()}, Value{value, false, v.access.inside()}})
	}
}

// EachEntry is not in the real package. It spares fmt, which sorts, from trying every order.
func EachEntry(m Value, visit func(key, value Value)) {
	for _, e := range m.entries() {
		visit(e.key, e.value)
	}
}

func (v Value) MapIndex(key Value) Value {
	v.require(v.Kind() == Map, "MapIndex")
	wanted := prim.New(v.Type().Key().(rtype).ref)
	prim.Store(wanted, key.assigned(v.Type().Key(), "reflect.Value.MapIndex"))
	_ = map[any]bool{}[prim.Load(wanted)] // panics if it cannot be hashed
	value := lookUp(v.entries(), wanted)
	if value.IsValid() && key.access != open {
		value.access = closed
	}
	return value
}

func lookUp(entries []entry, key prim.Ref) Value {
	for _, e := range entries {
		if prim.Load(e.key.ref) == prim.Load(key) {
			return e.value
		}
	}
	return Value{}
}

// MapKeys gives the keys in any order.
func (v Value) MapKeys() []Value {
	v.require(v.Kind() == Map, "MapKeys")
	entries := v.entries()
	keys := make([]Value, len(entries))
	for i, e := range entries {
		other := prim.Choose(i + 1)
		keys[i] = keys[other]
		keys[other] = e.key
	}
	return keys
}

// A MapIter visits the entries in any order, as a range statement does.
type MapIter struct {
	m       Value
	left    []entry // those not yet visited
	visited []entry
	current entry
	started bool
}

func (v Value) MapRange() *MapIter {
	v.require(v.Kind() == Map, "MapRange")
	return &MapIter{m: v}
}

func (iter *MapIter) Reset(v Value) {
	v.require(!v.IsValid() || v.Kind() == Map, "Reset")
	*iter = MapIter{m: v}
}

func (iter *MapIter) Next() bool {
	if !iter.m.IsValid() {
		panic("MapIter.Next called on an iterator that does not have an associated map Value")
	}
	if iter.started && !iter.current.key.IsValid() {
		panic("MapIter.Next called on exhausted iterator")
	}
	now := iter.m.entries()
	if !iter.started {
		iter.left, iter.started = now, true
	}
	iter.requireSameKeys(now)
	iter.current = entry{}
	if len(iter.left) == 0 {
		return false
	}
	i := prim.Choose(len(iter.left))
	key := iter.left[i].key
	iter.current = entry{key, lookUp(now, key.ref)}
	iter.left = append(iter.left[:i:i], iter.left[i+1:]...)
	iter.visited = append(iter.visited, iter.current)
	return true
}

func (iter *MapIter) requireSameKeys(now []entry) {
	same := len(now) == len(iter.left)+len(iter.visited)
	for _, e := range now {
		same = same && (lookUp(iter.left, e.key.ref).IsValid() || lookUp(iter.visited, e.key.ref).IsValid())
	}
	if !same {
		prim.Refuse("a reflect.MapIter over a map whose keys change, or hold a NaN")
	}
}

func (iter *MapIter) at(method string) entry {
	if !iter.started {
		panic("MapIter." + method + " called before Next")
	}
	if !iter.current.key.IsValid() {
		panic("MapIter." + method + " called on exhausted iterator")
	}
	return iter.current
}

func (iter *MapIter) Key() Value   { return iter.at("Key").key }
func (iter *MapIter) Value() Value { return iter.at("Value").value }
