// Package spec holds the built-in sequential specifications. An adapter wraps
// one of them to give it an implementation's method names and result shapes.
//
// The types are not safe for concurrent use: the checker runs each method of a
// specification atomically. Unless a type has a constructor, its zero value is
// the initial state.
package spec

// Equal contents have one representation here: no spare capacity, and nil for
// empty. Otherwise the checker would take equal states for different ones.

import "github.com/linrefine/linrefine/model"

// A Stack is last in, first out.
type Stack[T any] struct {
	items []T // bottom first
}

// Push adds v at the top.
func (s *Stack[T]) Push(v T) { s.items = extended(s.items, v) }

// Pop removes the top element, or reports that there is none.
func (s *Stack[T]) Pop() (T, bool) {
	v, ok := s.Peek()
	if ok {
		s.items = copied(s.items[:len(s.items)-1])
	}
	return v, ok
}

// Peek returns the top element, or reports that there is none.
func (s *Stack[T]) Peek() (v T, ok bool) {
	if len(s.items) == 0 {
		return v, false
	}
	return s.items[len(s.items)-1], true
}

// Len returns the number of elements.
func (s *Stack[T]) Len() int { return len(s.items) }

// A Queue is first in, first out.
type Queue[T any] struct {
	items []T // oldest first
}

// Enqueue adds v at the back.
func (q *Queue[T]) Enqueue(v T) { q.items = extended(q.items, v) }

// Dequeue removes the oldest element, or reports that there is none.
func (q *Queue[T]) Dequeue() (T, bool) {
	v, ok := q.Peek()
	if ok {
		q.items = copied(q.items[1:])
	}
	return v, ok
}

// Peek returns the oldest element, or reports that there is none.
func (q *Queue[T]) Peek() (v T, ok bool) {
	if len(q.items) == 0 {
		return v, false
	}
	return q.items[0], true
}

// Len returns the number of elements.
func (q *Queue[T]) Len() int { return len(q.items) }

// A BoundedQueue is a Queue that turns elements away when it is full.
type BoundedQueue[T any] struct {
	Queue[T]
	capacity int
}

// NewBoundedQueue returns an empty queue. It panics unless capacity is positive.
func NewBoundedQueue[T any](capacity int) *BoundedQueue[T] {
	if capacity < 1 {
		panic("spec: the capacity of a bounded queue must be positive")
	}
	return &BoundedQueue[T]{capacity: capacity}
}

// Enqueue adds v at the back, or reports false if the queue is full.
func (q *BoundedQueue[T]) Enqueue(v T) bool {
	if q.full() {
		return false
	}
	q.Queue.Enqueue(v)
	return true
}

// Cap returns the capacity.
func (q *BoundedQueue[T]) Cap() int { return q.capacity }

func (q *BoundedQueue[T]) full() bool { return q.capacity > 0 && q.Len() == q.capacity }

// A BlockingQueue is a BoundedQueue that also has operations that wait.
// Its zero value is an empty queue that is never full.
type BlockingQueue[T any] struct {
	BoundedQueue[T]
}

// NewBlockingQueue returns an empty queue. It panics unless capacity is positive.
func NewBlockingQueue[T any](capacity int) *BlockingQueue[T] {
	return &BlockingQueue[T]{*NewBoundedQueue[T](capacity)}
}

// Put waits for room and adds v at the back.
func (q *BlockingQueue[T]) Put(v T) {
	model.Await(func() bool { return !q.full() })
	q.Enqueue(v)
}

// Take waits for an element and removes the oldest.
func (q *BlockingQueue[T]) Take() T {
	model.Await(func() bool { return q.Len() > 0 })
	v, _ := q.Dequeue()
	return v
}

// A Deque is a queue whose elements can be added and removed at either end.
type Deque[T any] struct {
	items []T // front first
}

// PushFront adds v at the front.
func (d *Deque[T]) PushFront(v T) { d.items = inserted(d.items, 0, v) }

// PushBack adds v at the back.
func (d *Deque[T]) PushBack(v T) { d.items = extended(d.items, v) }

// PopFront removes the front element, or reports that there is none.
func (d *Deque[T]) PopFront() (T, bool) {
	v, ok := d.Front()
	if ok {
		d.items = copied(d.items[1:])
	}
	return v, ok
}

// PopBack removes the back element, or reports that there is none.
func (d *Deque[T]) PopBack() (T, bool) {
	v, ok := d.Back()
	if ok {
		d.items = copied(d.items[:len(d.items)-1])
	}
	return v, ok
}

// Front returns the front element, or reports that there is none.
func (d *Deque[T]) Front() (v T, ok bool) {
	if len(d.items) == 0 {
		return v, false
	}
	return d.items[0], true
}

// Back returns the back element, or reports that there is none.
func (d *Deque[T]) Back() (v T, ok bool) {
	if len(d.items) == 0 {
		return v, false
	}
	return d.items[len(d.items)-1], true
}

// Len returns the number of elements.
func (d *Deque[T]) Len() int { return len(d.items) }

// Ordered is the types that a PriorityQueue can hold.
type Ordered interface {
	Integer | ~float32 | ~float64 | ~string
}

// A PriorityQueue gives its least element first. It may hold equal ones.
type PriorityQueue[T Ordered] struct {
	sorted Queue[T]
}

// Insert adds v.
func (q *PriorityQueue[T]) Insert(v T) {
	items, at := q.sorted.items, 0
	for at < len(items) && items[at] <= v {
		at++
	}
	q.sorted.items = inserted(items, at, v)
}

// Poll removes the least element, or reports that there is none.
func (q *PriorityQueue[T]) Poll() (T, bool) { return q.sorted.Dequeue() }

// Peek returns the least element, or reports that there is none.
func (q *PriorityQueue[T]) Peek() (T, bool) { return q.sorted.Peek() }

// Len returns the number of elements.
func (q *PriorityQueue[T]) Len() int { return q.sorted.Len() }

// A Set holds each element at most once.
type Set[T comparable] struct {
	members Map[T, struct{}]
}

// Add inserts v, and reports whether it was absent.
func (s *Set[T]) Add(v T) bool {
	_, present := s.members.LoadOrStore(v, struct{}{})
	return !present
}

// Remove deletes v, and reports whether it was present.
func (s *Set[T]) Remove(v T) bool { return s.members.Delete(v) }

// Contains reports whether v is present.
func (s *Set[T]) Contains(v T) bool {
	_, present := s.members.Load(v)
	return present
}

// Len returns the number of elements.
func (s *Set[T]) Len() int { return s.members.Len() }

// Clear removes every element.
func (s *Set[T]) Clear() { s.members.Clear() }

// A Map binds keys to values. Its methods are named after those of sync.Map.
type Map[K comparable, V any] struct {
	entries map[K]V
}

// Load returns the key's value, or reports that it has none.
func (m *Map[K, V]) Load(key K) (V, bool) {
	v, ok := m.entries[key]
	return v, ok
}

// Store binds the key to v.
func (m *Map[K, V]) Store(key K, v V) {
	if m.entries == nil {
		m.entries = map[K]V{}
	}
	m.entries[key] = v
}

// Swap binds the key to v, and returns what Load would have returned.
func (m *Map[K, V]) Swap(key K, v V) (previous V, loaded bool) {
	previous, loaded = m.Load(key)
	m.Store(key, v)
	return previous, loaded
}

// LoadOrStore returns the key's value and true if it has one. Otherwise it
// binds the key to v, and returns v and false.
func (m *Map[K, V]) LoadOrStore(key K, v V) (actual V, loaded bool) {
	actual, loaded = m.Load(key)
	if loaded {
		return actual, true
	}
	m.Store(key, v)
	return v, false
}

// LoadAndDelete removes the key, and returns what Load would have returned.
func (m *Map[K, V]) LoadAndDelete(key K) (V, bool) {
	v, ok := m.Load(key)
	delete(m.entries, key)
	if len(m.entries) == 0 {
		m.entries = nil
	}
	return v, ok
}

// Delete removes the key, and reports whether it had a value.
func (m *Map[K, V]) Delete(key K) bool {
	_, ok := m.LoadAndDelete(key)
	return ok
}

// Len returns the number of keys.
func (m *Map[K, V]) Len() int { return len(m.entries) }

// Clear removes every key.
func (m *Map[K, V]) Clear() { m.entries = nil }

// A Register holds one value.
type Register[T comparable] struct {
	value T
}

// Load returns the value.
func (r *Register[T]) Load() T { return r.value }

// Store sets the value.
func (r *Register[T]) Store(v T) { r.value = v }

// Swap sets the value and returns the previous one.
func (r *Register[T]) Swap(v T) (previous T) {
	previous, r.value = r.value, v
	return previous
}

// CompareAndSwap sets the value to v if it is old, and reports whether it was.
func (r *Register[T]) CompareAndSwap(old, v T) bool {
	if r.value != old {
		return false
	}
	r.value = v
	return true
}

// Integer is the types that a Counter can count in.
type Integer interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64 | ~uintptr
}

// A Counter is a Register of a number, which wraps around as T does.
type Counter[T Integer] struct {
	Register[T]
}

// Add adds delta and returns the new value.
func (c *Counter[T]) Add(delta T) T {
	c.value += delta
	return c.value
}

// Sub subtracts delta and returns the new value.
func (c *Counter[T]) Sub(delta T) T { return c.Add(-delta) }

// A Lock is held or free. Like a sync.Mutex, it has no owner.
type Lock struct {
	held bool
}

// Lock waits until the lock is free and takes it.
func (l *Lock) Lock() {
	model.Await(func() bool { return !l.held })
	l.held = true
}

// TryLock takes the lock if it is free, and reports whether it was.
func (l *Lock) TryLock() bool {
	free := !l.held
	l.held = true
	return free
}

// Unlock frees the lock. To unlock a free lock is undefined: it panics.
func (l *Lock) Unlock() {
	if !l.held {
		panic("spec: unlock of a free lock")
	}
	l.held = false
}

func extended[T any](items []T, v T) []T { return inserted(items, len(items), v) }

func inserted[T any](items []T, at int, v T) []T {
	longer := make([]T, len(items)+1)
	copy(longer, items[:at])
	longer[at] = v
	copy(longer[at+1:], items[at:])
	return longer
}

func copied[T any](items []T) []T {
	if len(items) == 0 {
		return nil
	}
	exact := make([]T, len(items))
	copy(exact, items)
	return exact
}
