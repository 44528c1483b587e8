package library

import (
	"fmt"
	"maps"
	"math"
	"reflect"
	"sort"
	"unsafe"
)

//linrefine:impl
type Reflect struct{}

type (
	inner struct{ Shown, kept int }
	outer struct {
		A int8 `tag:"a"`
		_ [3]int
		B []string
		inner
		p *inner
	}
	link struct {
		next *link
		n    int
	}
	pair[K comparable, V any] struct{}
	handle                    *inner
	speaker                   interface {
		Speak(int, ...string) (bool, error)
	}
)

func (inner) Speak(int, ...string) (bool, error) { return true, nil }

// attempt returns what each function gives, or its panic.
func attempt(fs ...func() any) (text string) {
	for _, f := range fs {
		func() {
			defer func() {
				if cause := recover(); cause != nil {
					text += fmt.Sprintln("panic:", cause)
				}
			}()
			text += fmt.Sprintln(f())
		}()
	}
	return text
}

func samples() []any {
	return []any{
		true, 0, int8(-1), uint16(2), uintptr(3), byte(4), 'r', float32(1.5), math.Copysign(0, -1), "", "text",
		[2]int{}, [0]int{},
		[]byte{1}, []int(nil), map[string][]int{"k": nil}, map[int]int(nil), inner{1, 2}, outer{}, (*inner)(nil),
		handle(nil),
		(func(int, ...any) error)(nil), (chan<- chan int)(nil), (chan (<-chan int))(nil), unsafe.Pointer(nil),
		pair[string, []rune]{}, struct {
			inner
			x any `k:"v"`
		}{}, []speaker{}, []interface{ Len() int }{},
	}
}

func (*Reflect) Types() (text string) {
	for _, x := range samples() {
		t := reflect.TypeOf(x)
		text += fmt.Sprintln(t, t.Kind(), t.Name(), t.Size(), t.Align(), t.Comparable(), t.NumMethod(),
			t == reflect.TypeFor[int](),
			t.Implements(reflect.TypeFor[speaker]()), t.AssignableTo(reflect.TypeFor[*inner]()), reflect.PointerTo(t))
		text += attempt(func() any { return t.Elem() }, func() any { return t.Key() }, func() any { return t.Len() },
			func() any { return t.Bits() }, func() any { return t.NumField() })
	}
	return text + fmt.Sprint(reflect.TypeOf(nil) == nil, reflect.TypeFor[error](), reflect.TypeFor[any]().Kind())
}

func (*Reflect) Fields() (text string) {
	v := reflect.ValueOf(&outer{p: new(inner)}).Elem()
	for i := range v.NumField() {
		f := v.Type().Field(i)
		text += fmt.Sprintln(f.Name, f.Type, f.Tag, f.Offset, f.Index, f.Anonymous, f.IsExported(),
			v.Field(i).CanSet(), v.Field(i).CanAddr())
	}
	embedded := v.FieldByName("inner")
	return text + fmt.Sprint(embedded.Field(0).CanSet(), embedded.Field(1).CanSet(),
		v.Field(4).Elem().Field(0).CanInterface(),
		embedded.FieldByName("none").IsValid())
}

func (*Reflect) Readers() (text string) {
	for _, x := range append(samples(), nil) {
		v := reflect.ValueOf(x)
		text += fmt.Sprintln(v.Kind(), v.IsValid(), v.String(), v.CanAddr(), reflect.Indirect(v).IsValid())
		text += attempt(func() any { return v.Bool() }, func() any { return v.Int() }, func() any { return v.Uint() },
			func() any { return v.Float() }, func() any { return v.IsNil() }, func() any { return v.IsZero() },
			func() any { return v.Index(0) }, func() any { return v.Field(1).Interface() },
			func() any { return v.Elem() },
			func() any { return v.MapKeys() }, func() any { return reflect.Zero(v.Type()).IsZero() })
		if v.Kind() != reflect.Chan {
			text += attempt(func() any { return v.Len() }, func() any { return v.Cap() })
		}
	}
	return text
}

func (*Reflect) Setters() string {
	var x struct {
		I int8
		U uint8
		F float32
		S string
		A any
		L []int
		b bool
	}
	v := reflect.ValueOf(&x).Elem()
	set := func(f func()) func() any { return func() any { f(); return x } }
	return attempt(set(func() { v.Field(0).SetInt(200) }), set(func() { v.Field(1).SetUint(300) }),
		set(func() { v.Field(2).SetFloat(0.1) }), set(func() { v.Field(3).SetString("s") }),
		set(func() { v.Field(4).Set(reflect.ValueOf(inner{1, 2})) }),
		set(func() { v.Field(5).Set(reflect.ValueOf([]int{1})) }),
		set(func() { v.Field(5).Index(0).SetInt(7) }), set(func() { v.Field(6).SetBool(true) }),
		set(func() { v.Field(0).SetString("s") }),
		set(func() { v.Field(0).Set(reflect.ValueOf(1)) }), set(func() { reflect.ValueOf(x).Field(0).SetInt(1) }),
		set(func() { v.Field(4).SetZero() }), set(func() { *v.Field(3).Addr().Interface().(*string) = "t" }),
		func() any { return reflect.New(v.Type()).Interface() })
}

func (*Reflect) Maps() string {
	m := map[any]int{"a": 1, 2: 2}
	v, sum := reflect.ValueOf(m), 0
	for iter := v.MapRange(); iter.Next(); {
		sum += int(iter.Value().Int()) + m[iter.Key().Interface()]
	}
	clone := maps.Clone(m)
	clone["b"] = 3
	return fmt.Sprint(sum, len(m), len(clone), maps.Clone(map[int]int(nil)) == nil, v.MapIndex(reflect.ValueOf("a")),
		v.MapIndex(reflect.ValueOf(3)).IsValid())
}

func (*Reflect) DeepEqual() (text string) {
	ring := func(n int) *link {
		l := &link{n: n}
		l.next = &link{l, n}
		return l
	}
	values := func() []any {
		loop := []any{nil}
		loop[0] = loop
		return []any{
			nil, 1, int8(1), math.NaN(), []float64{math.NaN()}, []int{}, []int(nil), []int{1}, []int{1, 2},
			[1]any{1}, [1]any{nil},
			map[int][]int{1: {2}}, map[int][]int{1: nil}, map[int][]int{2: {2}}, map[int][]int{}, ring(1), ring(2),
			loop,
			func() {}, (func())(nil), outer{p: &inner{kept: 1}}, outer{p: &inner{}}, outer{}, make(chan int),
		}
	}
	left, right := values(), values()
	for _, x := range left {
		line := fmt.Sprint(reflect.DeepEqual(x, x))
		for i, y := range right {
			if reflect.DeepEqual(x, y) {
				line += fmt.Sprint(" ", i)
			}
		}
		text += line + "\n"
	}
	return text
}

func (*Reflect) Sorting() string {
	var items []inner
	for i := range 30 {
		items = append(items, inner{i * 7 % 5, i})
	}
	stable := append([]inner(nil), items...)
	sort.Slice(items, func(i, j int) bool { return items[i].Shown < items[j].Shown })
	byShown := func(i, j int) bool { return stable[i].Shown < stable[j].Shown }
	sort.SliceStable(stable, byShown)
	return fmt.Sprint(items, stable, sort.SliceIsSorted(stable, byShown)) +
		attempt(func() any { return reflect.Swapper(1) == nil },
			func() any { reflect.Swapper([]int{})(0, 0); return nil })
}
