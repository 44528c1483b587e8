package language

type namer interface{ name() string }

type sizer interface {
	namer
	size() int
}

type square struct{ side int }

func (s square) name() string { return "square" }
func (s square) size() int    { return s.side * s.side }
func (s *square) grow()       { s.side++ }

type word string

func (w word) name() string { return string(w) }

type action func() string

func (a action) name() string { return a() }

// The three kinds of embedding.
type (
	byValue struct {
		pad int
		square
	}
	byPointer struct {
		pad int
		*byValue
	}
	byInterface struct{ sizer }
)

func (byPointer) name() string { return "shadowed" }

//linrefine:impl values=9
type Interfaces struct{ kept any }

func boxed(i int) any {
	return []any{nil, 1, int32(1), word("w"), square{2}, &square{3}, (*square)(nil), [2]any{1, "a"}, []int{1}}[i-1]
}

func (*Interfaces) Equal(i, j int) bool { return boxed(i) == boxed(j) }

func (*Interfaces) TypeSwitch(i int) string {
	switch v := boxed(i).(type) {
	case nil:
		return "nil"
	case int, int32:
		if v == 1 {
			return "int"
		}
		return "int32"
	case sizer:
		return "sizer " + v.name()
	case namer:
		return "namer " + v.name()
	case [2]any:
		return v[1].(string)
	}
	return "other"
}

func (*Interfaces) Assert(i int) (int, bool, bool, bool, bool) {
	s, isSquare := boxed(i).(square)
	_, grows := boxed(i).(interface{ grow() })
	_, isString := boxed(i).(string)
	_, isAny := boxed(i).(any)
	return s.side, isSquare, grows, isString, isAny
}

func (*Interfaces) MustAssert(i int) string { return namer(boxed(i).(sizer)).name() }

func (*Interfaces) BoxCopies(i int) (int, int) {
	s := square{i}
	value, pointer := sizer(s), sizer(&s)
	s.grow()
	return value.size(), pointer.size()
}

func (*Interfaces) Embedding(i int) (string, string, int, int, string) {
	p := byPointer{byValue: &byValue{square: square{i}}}
	any(p).(interface{ grow() }).grow()
	p.grow()
	wrapped := sizer(byInterface{p})
	size := wrapped.size
	return wrapped.name(), p.square.name(), size(), sizer.size(p.byValue), namer(action(word("f").name)).name()
}

func (*Interfaces) NilInterface(i int) bool {
	var n namer
	switch i {
	case 1:
		n.name()
	case 2:
		_ = n.name
	}
	return any(n) == nil
}

func (*Interfaces) LocalTypes() (bool, bool) {
	a := func() any { type t int; return t(1) }()
	b := func() any { type t int; return t(1) }()
	return a == b, any(struct{ x int }{1}) == any(struct{ x int }{1})
}

// Keep holds each kind of value between calls.
func (k *Interfaces) Keep(i int) (size int, wasNil bool) {
	if s, ok := k.kept.(sizer); ok && s != sizer((*square)(nil)) {
		size = s.size()
	}
	wasNil, k.kept = k.kept == nil, boxed(i)
	return size, wasNil
}

func (*Interfaces) Results(i int) any {
	return []any{nil, 1, int32(-1), uint64(1 << 63), "s", true, word("w"), 'x', byte(7)}[i-1]
}
