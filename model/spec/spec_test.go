package spec

import (
	"container/list"
	"reflect"
	"sync"
	"sync/atomic"
	"testing"

	"pgregory.net/rapid"
)

var small = rapid.IntRange(1, 3)

type result struct {
	value int
	ok    bool
}

func pair(v int, ok bool) result { return result{v, ok} }

// boxed is pair for the standard library's untyped containers.
func boxed(v any, ok bool) result {
	n, _ := v.(int)
	return result{n, ok}
}

func same[T comparable](t rapid.TB, got, want T) {
	t.Helper()
	if got != want {
		t.Fatalf("got %v, want %v", got, want)
	}
}

func TestStackAgainstList(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var s Stack[int]
		var l list.List
		t.Repeat(map[string]func(*rapid.T){
			"push": func(t *rapid.T) { v := small.Draw(t, "v"); s.Push(v); l.PushBack(v) },
			"pop": func(t *rapid.T) {
				var want result
				if l.Len() > 0 {
					want = boxed(l.Remove(l.Back()), true)
				}
				same(t, pair(s.Peek()), want)
				same(t, pair(s.Pop()), want)
			},
			"": func(t *rapid.T) { same(t, s.Len(), l.Len()) },
		})
	})
}

func TestQueuesAgainstChannel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		capacity := small.Draw(t, "capacity")
		q, c := NewBlockingQueue[int](capacity), make(chan int, capacity)
		t.Repeat(map[string]func(*rapid.T){
			"enqueue": func(t *rapid.T) {
				v, room := small.Draw(t, "v"), len(c) < q.Cap()
				same(t, q.Enqueue(v), room)
				if room {
					c <- v
				}
			},
			"dequeue": func(t *rapid.T) {
				var want result
				if len(c) > 0 {
					want = result{<-c, true}
				}
				same(t, pair(q.Peek()), want)
				same(t, pair(q.Dequeue()), want)
			},
			"": func(t *rapid.T) { same(t, q.Len(), len(c)) },
		})
	})
}

func TestMapAndSetAgainstSyncMap(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var m Map[int, int]
		var keys Set[int]
		var want sync.Map
		for range 30 {
			k, v := small.Draw(t, "k"), small.Draw(t, "v")
			before := boxed(want.Load(k))
			same(t, pair(m.Load(k)), before)
			same(t, keys.Contains(k), before.ok)
			switch rapid.IntRange(0, 3).Draw(t, "op") {
			case 0:
				same(t, pair(m.Swap(k, v)), boxed(want.Swap(k, v)))
				same(t, keys.Add(k), !before.ok)
			case 1:
				same(t, pair(m.LoadOrStore(k, v)), boxed(want.LoadOrStore(k, v)))
				same(t, keys.Add(k), !before.ok)
			case 2:
				same(t, pair(m.LoadAndDelete(k)), boxed(want.LoadAndDelete(k)))
				same(t, keys.Remove(k), before.ok)
			case 3:
				m.Clear()
				keys.Clear()
				want.Clear()
			}
			same(t, keys.Len(), m.Len())
		}
	})
}

func TestCounterAgainstAtomic(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var c Counter[uint32]
		var want atomic.Uint32
		for range 10 {
			a, b := rapid.Uint32().Draw(t, "a"), rapid.Uint32().Draw(t, "b")
			same(t, c.Add(a), want.Add(a))
			same(t, c.Sub(b), want.Add(-b))
			same(t, c.Swap(a), want.Swap(a))
			same(t, c.CompareAndSwap(b, 1), want.CompareAndSwap(b, 1))
			same(t, c.CompareAndSwap(a, b), want.CompareAndSwap(a, b))
			same(t, c.Load(), want.Load())
		}
	})
}

func TestLock(t *testing.T) {
	var l Lock
	l.Lock()
	same(t, l.TryLock(), false)
	l.Unlock()
	same(t, l.TryLock(), true)
	l.Unlock()
	defer func() { same(t, recover(), any("spec: unlock of a free lock")) }()
	l.Unlock()
}

func TestEmptiedIsTheZeroValue(t *testing.T) {
	var all struct {
		stack Stack[int]
		queue BlockingQueue[int]
		set   Set[int]
	}
	for v := range 3 {
		all.stack.Push(v)
		all.queue.Put(v)
		all.set.Add(v)
	}
	for v := range 3 {
		all.stack.Pop()
		same(t, all.queue.Take(), v)
		all.set.Remove(v)
	}
	if !reflect.ValueOf(all).IsZero() {
		t.Errorf("emptied collections are %#v", all)
	}
}
