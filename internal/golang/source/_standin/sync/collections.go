package sync

import "linrefine/prim"

// Get may hand back any object that was put in, or none.
type Pool struct {
	New   func() any
	items *pooled
}

type pooled struct {
	item any
	next *pooled
}

func (p *Pool) Put(x any) {
	if x == nil {
		return
	}
	prim.Begin()
	p.items = &pooled{x, p.items}
	prim.End()
}

func (p *Pool) Get() any {
	prim.Begin()
	create := p.New
	for link := &p.items; *link != nil; link = &(*link).next {
		if prim.Choose(2) == 1 {
			x := (*link).item
			*link = (*link).next
			prim.End()
			return x
		}
	}
	prim.End()
	if create == nil {
		return nil
	}
	return create()
}

// Each operation but Range is one step.
type Map struct{ entries map[any]any }

func (m *Map) Load(key any) (value any, ok bool) {
	prim.Begin()
	value, ok = m.entries[key]
	prim.End()
	return value, ok
}

func (m *Map) Store(key, value any) { m.Swap(key, value) }

func (m *Map) Swap(key, value any) (previous any, loaded bool) {
	prim.Begin()
	if m.entries == nil {
		m.entries = map[any]any{}
	}
	previous, loaded = m.entries[key]
	m.entries[key] = value
	prim.End()
	return previous, loaded
}

func (m *Map) LoadOrStore(key, value any) (actual any, loaded bool) {
	prim.Begin()
	if actual, loaded = m.entries[key]; !loaded {
		actual = value
		m.Swap(key, value)
	}
	prim.End()
	return actual, loaded
}

func (m *Map) Delete(key any) { m.LoadAndDelete(key) }

func (m *Map) LoadAndDelete(key any) (value any, loaded bool) {
	prim.Begin()
	value, loaded = m.entries[key]
	delete(m.entries, key)
	prim.End()
	return value, loaded
}

func (m *Map) CompareAndSwap(key, old, new any) bool {
	prim.Begin()
	value, ok := m.entries[key]
	if ok = ok && value == old; ok {
		m.entries[key] = new
	}
	prim.End()
	return ok
}

func (m *Map) CompareAndDelete(key, old any) bool {
	prim.Begin()
	value, ok := m.entries[key]
	if ok = ok && value == old; ok {
		delete(m.entries, key)
	}
	prim.End()
	return ok
}

func (m *Map) Clear() {
	prim.Begin()
	clear(m.entries)
	prim.End()
}

// Range is no snapshot: it takes a step for each key. It visits every key that
// is there throughout, and may or may not visit one that is added meanwhile,
// or removed and put back.
func (m *Map) Range(f func(key, value any) bool) {
	due, visited := map[any]bool{}, map[any]bool{}
	prim.Begin()
	for key := range m.entries {
		due[key] = true
	}
	prim.End()
	for {
		var key, value any
		found, owed, lapsed := false, false, false
		prim.Begin()
		for k := range due {
			if _, present := m.entries[k]; !present && !visited[k] {
				delete(due, k)
				lapsed = true
			}
		}
		for k, v := range m.entries {
			if !visited[k] && !found {
				key, value, found = k, v, true
			}
			owed = owed || due[k] && !visited[k]
		}
		prim.End()
		if lapsed && prim.Choose(2) == 0 {
			continue // this step only passed the place of a missing key
		}
		if !found || !owed && prim.Choose(2) == 0 || !f(key, value) {
			return
		}
		visited[key] = true
	}
}
