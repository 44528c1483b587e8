package fmt

import (
	"errors"
	"linrefine/prim"
)

type Stringer interface{ String() string }

// A model can do no I/O: these are refused where a run reaches them.
func Print(a ...any) (int, error)
func Println(a ...any) (int, error)
func Printf(format string, a ...any) (int, error)

// verbs returns the verb that takes each operand.
func verbs(format string) []byte {
	var found []byte
	inside := false
	for i := 0; i < len(format); i++ {
		switch c := format[i]; {
		case c == '%':
			inside = !inside
		case inside && c == '*':
			found = append(found, 'd')
		case inside && c|0x20 >= 'a' && c|0x20 <= 'z':
			found, inside = append(found, c), false
		}
	}
	return found
}

func Sprintf(format string, a ...any) string {
	operands := append([]any(nil), a...)
	for i, verb := range verbs(format) {
		if i < len(a) && (verb == 'v' || verb == 's' || verb == 'q' || verb == 'w' || verb == 'x' || verb == 'X') {
			switch v := a[i].(type) {
			case error:
				operands[i] = v.Error()
			case Stringer:
				operands[i] = v.String()
			}
		}
	}
	return prim.Format(format, operands)
}

func Sprint(a ...any) string {
	text, wasString := "", true
	for _, v := range a {
		_, isString := v.(string)
		if !isString && !wasString {
			text += " "
		}
		text, wasString = text+Sprintf("%v", v), isString
	}
	return text
}

type wrapsOne struct {
	text string
	err  error
}

func (w *wrapsOne) Error() string { return w.text }
func (w *wrapsOne) Unwrap() error { return w.err }

type wrapsMany struct {
	text string
	errs []error
}

func (w *wrapsMany) Error() string   { return w.text }
func (w *wrapsMany) Unwrap() []error { return w.errs }

func Errorf(format string, a ...any) error {
	text := Sprintf(format, a...)
	var wrapped []error
	for i, verb := range verbs(format) {
		if verb == 'w' && i < len(a) {
			if err, ok := a[i].(error); ok {
				wrapped = append(wrapped, err)
			}
		}
	}
	switch len(wrapped) {
	case 0:
		return errors.New(text)
	case 1:
		return &wrapsOne{text, wrapped[0]}
	}
	return &wrapsMany{text, wrapped}
}
