package library

import (
	"errors"
	"fmt"
	"math"
	"reflect"
)

//linrefine:impl
type Format struct{}

type (
	celsius    float64
	label      string
	weekday    int
	blob       []byte
	point      struct{ X, y int }
	named      struct{ name string }
	failing    struct{}
	twice      struct{}
	custom     struct{}
	goValue    struct{}
	both       struct{}
	box[T any] struct{ item T }

	record struct {
		Day    weekday
		hidden weekday
		Any    any
		Err    error
		Next   *record
		point
	}
)

func (d weekday) String() string { return [...]string{"Sun", "Mon"}[d] }
func (n *named) String() string  { return n.name }
func (failing) Error() string    { panic("no text") }
func (twice) String() string     { panic(failing{}) }
func (goValue) GoString() string { return "go!" }
func (both) String() string      { return "string" }
func (both) Error() string       { return "error" }

func (custom) Format(f fmt.State, verb rune) { fmt.Fprintf(f, "<%s>", fmt.FormatString(f, verb)) }

// table formats each operand with each directive.
func table(directives []string, operands ...any) (text string) {
	for _, directive := range directives {
		line := directive + ":"
		for _, operand := range operands {
			line += " " + fmt.Sprintf(directive, operand)
		}
		text += line + "\n"
	}
	return text
}

var directives = []string{
	"%v", "%+v", "%#v", "%T", "%d", "%s", "%q", "%x", "%#X", "% x", "%t", "%c", "%U", "%08b", "%O", "%e", "%.2f", "%G",
	"%6v", "%-6v", "%06v", "%.1v", "%+d", "%w", "%#w", "%+z", "%#z", "%!", "%é",
}

func (*Format) Basic() string {
	return table(directives, nil, true, -7, int8(-3), uint8(200), uint64(1<<63), uintptr(9), 'x', "héllo", "",
		1.5, float32(0.1), 1e21, math.Inf(-1), math.NaN(), celsius(36.6), label("a b"),
		1+2i, complex64(0.1-1e7i), complex(1e21, 1e20), map[complex128]int{2i: 1, 1i: 2, -1: 3})
}

func (*Format) Composite() string {
	return table(directives, []int{1, 2}, []int(nil), []byte("hi"), []byte(nil), blob("yo"), [2]byte{1, 2},
		[]string{"a", ""}, []any{nil, 1, "s"}, point{1, 2}, &point{3, 4}, struct{}{}, (*point)(nil),
		map[string]int{"b": 2, "a": 1}, map[int]bool(nil), box[[]label]{}, (func())(nil), (chan int)(nil))
}

func (*Format) Methods() string {
	return table(directives, weekday(1), weekday(5), (*named)(nil), failing{}, custom{}, goValue{}, both{},
		[]weekday{0, 1}, record{Day: 1, hidden: 1, Any: weekday(0), Err: both{}}, map[weekday]custom{1: {}})
}

func (*Format) ReflectValues() string {
	return table([]string{"%v", "%d", "%T"}, reflect.Value{}, reflect.ValueOf(weekday(1)), reflect.ValueOf(&point{}),
		reflect.ValueOf(record{hidden: 1}).Field(1), reflect.TypeOf(1).Kind())
}

func (*Format) NilAddresses() string {
	return table([]string{"%p", "%#p", "%8p"}, (*int)(nil), []int(nil), map[int]int(nil), 1, "s", point{}, nil)
}

func (*Format) KeyOrder() string {
	return fmt.Sprint(map[bool]int{true: 1, false: 0}, map[point]int{{2, 1}: 1, {1, 9}: 2, {1, 2}: 3},
		map[float64]int{2: 1, math.NaN(): 2, -1: 3}, map[any]int{2: 1, nil: 2, 1: 3},
		map[[2]uint]int{{1, 2}: 1, {1, 1}: 2})
}

func (*Format) Syntax() (text string) {
	for _, format := range []string{
		"", "%", "%%", "%5%", "%-", "%.", "%.d", "%5.", "a%db%dc%dd%d", "%[2]d %[1]d %d", "%[9]d", "%[0]d", "%[x]d",
		"%[]d", "%[",
		"%[1", "%[]", "%[1]2d", "%[1].2d", "%.[1]d", "%*d", "%-*d", "%.*d", "%*.*d", "%[2]*[1]d", "%[3]*.[2]*[1]f",
		"%d%d%*d",
		"%d%d%d%.*d", "%99999999999d", "%.99999999999d", "%[99999999999]d", "%\xff", "%0-5d|", "%+ #d",
	} {
		text += fmt.Sprintf(format, 3, -4, "s") + "|" + fmt.Sprintf(format, uint8(2), nil) + "|" +
			fmt.Sprintf(format, []any{}...) + "\n"
	}
	return text
}

func (*Format) Spacing() string {
	return fmt.Sprint(1, 2, "a", 3, label("b"), nil, nil, weekday(0), "c", "d") + fmt.Sprintln("a", "b", 1) +
		fmt.Sprintln() +
		string(fmt.Appendln(fmt.Appendf(fmt.Append([]byte("x"), 1, 2), "%03d", 4), "y"))
}

func (*Format) PanicInPanic() (text string) {
	defer func() { text = fmt.Sprint("escapes: ", recover()) }()
	return fmt.Sprint(twice{})
}

func (*Format) Wrapping() (text string) {
	a, b := errors.New("a"), errors.New("b")
	for _, format := range []string{"%v %v", "%w %v", "%w %w", "%[2]w %[1]w", "%[1]w %[1]w", "%w %w %w", "%[3]w",
		"%%w"} {
		for _, err := range []error{fmt.Errorf(format, a, b), fmt.Errorf(format, 1, b, nil)} {
			text += fmt.Sprintf("%T %v %v %v %v", err, err, errors.Unwrap(err), errors.Is(err, a), errors.Is(err, b))
			if many, ok := err.(interface{ Unwrap() []error }); ok {
				text += fmt.Sprint(many.Unwrap())
			}
			text += "\n"
		}
	}
	return text
}
