package language

import (
	"sync/atomic"
	"unsafe"
)

// Steps has a shared access at awkward moments. The checker then stores the
// state, and must keep whatever the thread can still use.
//
//linrefine:impl values=3
type Steps struct {
	ticks atomic.Int32
	big   []*int
}

func pause[T any](s *Steps, v T) T {
	s.ticks.Add(1)
	s.ticks.Add(-1)
	return v
}

func (s *Steps) Operands(i int) (int, string, bool) {
	a := [3]int{i, 2, 3}
	return a[0]*100 + pause(s, a)[i-1]*10 + pause(s, i), string(rune('a'+i)) + pause(s, "x"),
		any([2]any{i, &a}) == pause(s, any([2]any{2, &a}))
}

func (s *Steps) Deferred(i int) (n int) {
	for k := range i {
		defer func(p *int, rest ...int) { n = pause(s, n*10+*p+rest[0]) }(&k, k)
		pause(s, 0)
	}
	return pause(s, 1)
}

func (s *Steps) Panicking(i int) (n int) {
	defer func() { pause(s, 0); n += *recover().(*int); pause(s, 0) }()
	defer pause(s, 0)
	n = 10
	pause(s, 0)
	panic(&i)
}

func (s *Steps) Iterators(i int) (n int) {
	for k, v := range map[int]*int{1: &i, 2: new(5)} {
		n += pause(s, k) * *v
	}
	for k, r := range string(rune('é'+i)) + "ab" {
		n += pause(s, k) * int(r)
	}
	for _, v := range [2]*int{&i, new(7)} {
		n += *pause(s, v)
	}
	for v := range func(yield func(int) bool) { _ = pause(s, yield(1)) && yield(2) } {
		if pause(s, v) == i {
			return -n
		}
	}
	return n
}

// Capacity holds only a short view of an array whose other elements matter later.
func (s *Steps) Capacity(i int) int {
	view := pause(s, []*int{new(1), new(2), new(3), new(4)}[i:i])
	return *view[:1][0] + 10*cap(view) + len(pause(s, view[cap(view):cap(view)]))
}

// Element holds only a pointer to a part, and gets back to the whole.
func (s *Steps) Element(i int) int {
	type header struct{ kind int }
	type record struct {
		header
		body *int
	}
	h := pause(s, &(&record{header{1}, &i}).header)
	return *(*record)(unsafe.Pointer(h)).body + h.kind
}

func (s *Steps) Extremes(i int) (int64, uint64, bool, int8) {
	return pause(s, int64(-1)<<63+int64(i)), pause(s, ^uint64(i)), pause(s, 0.1*float64(i)) > 0.25,
		pause(s, any(int8(-i))).(int8)
}

// Many holds more objects than a byte can number.
func (s *Steps) Many(i int) (sum int) {
	var fresh []*int
	for k := range 150 * i {
		fresh = append(fresh, &k)
	}
	for _, p := range s.big {
		sum += *p
	}
	s.big = pause(s, fresh)[len(fresh)-3:]
	return sum + *fresh[len(fresh)/2]
}

func (s *Steps) LocalMap(i int) (int, int) {
	a, b := new(int), new(int)
	m := pause(s, map[any]*int{b: new(1), a: new(2), [1]*int{a}: new(3)})
	delete(m, [3]any{a, b, [1]*int{b}}[i-1])
	m = pause(s, m)
	return len(m), *m[[1]*int{a}]
}
