// Package fmt formats as the real one does. It reads operands and calls their
// methods here, where those are steps; the machine only formats basic values.
package fmt

import (
	"errors"
	"io"
	"linrefine/prim"
	"reflect"
)

type Stringer interface{ String() string }

type GoStringer interface{ GoString() string }

type Formatter interface{ Format(f State, verb rune) }

type State interface {
	Write(b []byte) (n int, err error)
	Width() (wid int, ok bool)
	Precision() (prec int, ok bool)
	Flag(c int) bool
}

func FormatString(state State, verb rune) string {
	text := "%"
	for _, flag := range " +-#0" {
		if state.Flag(int(flag)) {
			text += string(flag)
		}
	}
	if width, ok := state.Width(); ok {
		text += prim.Format("%d", width)
	}
	if precision, ok := state.Precision(); ok {
		text += prim.Format(".%d", precision)
	}
	return text + string(verb)
}

func Sprint(a ...any) string                 { return new(printer).print(a) }
func Sprintln(a ...any) string               { return new(printer).println(a) }
func Sprintf(format string, a ...any) string { return new(printer).printf(format, a) }

func Append(b []byte, a ...any) []byte                 { return append(b, Sprint(a...)...) }
func Appendln(b []byte, a ...any) []byte               { return append(b, Sprintln(a...)...) }
func Appendf(b []byte, format string, a ...any) []byte { return append(b, Sprintf(format, a...)...) }

// What goes to standard output is formatted, and then dropped.

func Print(a ...any) (int, error)   { return len((&printer{unread: true}).print(a)), nil }
func Println(a ...any) (int, error) { return len((&printer{unread: true}).println(a)), nil }

func Printf(format string, a ...any) (int, error) {
	return len((&printer{unread: true}).printf(format, a)), nil
}

func printerFor(w io.Writer) *printer { return &printer{unread: prim.Drops(w)} }

func Fprint(w io.Writer, a ...any) (int, error)   { return w.Write([]byte(printerFor(w).print(a))) }
func Fprintln(w io.Writer, a ...any) (int, error) { return w.Write([]byte(printerFor(w).println(a))) }

func Fprintf(w io.Writer, format string, a ...any) (int, error) {
	return w.Write([]byte(printerFor(w).printf(format, a)))
}

func (p *printer) print(operands []any) string {
	afterString := true
	for _, operand := range operands {
		isString := reflect.ValueOf(operand).Kind() == reflect.String
		if !isString && !afterString {
			p.text += " "
		}
		p.operand(operand, 'v')
		afterString = isString
	}
	return p.text
}

func (p *printer) println(operands []any) string {
	for i, operand := range operands {
		if i > 0 {
			p.text += " "
		}
		p.operand(operand, 'v')
	}
	return p.text + "\n"
}

type wrapError struct {
	msg string
	err error
}

func (w *wrapError) Error() string { return w.msg }
func (w *wrapError) Unwrap() error { return w.err }

type wrapErrors struct {
	msg  string
	errs []error
}

func (w *wrapErrors) Error() string   { return w.msg }
func (w *wrapErrors) Unwrap() []error { return w.errs }

func Errorf(format string, a ...any) error {
	p := &printer{wrapped: make([]bool, len(a))}
	text := p.printf(format, a)
	if p.wraps == 0 {
		return errors.New(text)
	}
	var errs []error
	for i, wrapped := range p.wrapped {
		if err, ok := a[i].(error); ok && wrapped {
			errs = append(errs, err)
		}
	}
	switch {
	case p.wraps > 1:
		return &wrapErrors{text, errs}
	case errs == nil:
		return &wrapError{text, nil}
	}
	return &wrapError{text, errs[0]}
}

// Scanning is only declared. A run that reaches it is refused.

type Scanner interface {
	Scan(state ScanState, verb rune) error
}

type ScanState interface {
	ReadRune() (r rune, size int, err error)
	UnreadRune() error
	SkipSpace()
	Token(skipSpace bool, f func(rune) bool) (token []byte, err error)
	Width() (wid int, ok bool)
	Read(buf []byte) (n int, err error)
}

func Scan(a ...any) (int, error)
func Scanln(a ...any) (int, error)
func Scanf(format string, a ...any) (int, error)
func Sscan(str string, a ...any) (int, error)
func Sscanln(str string, a ...any) (int, error)
func Sscanf(str, format string, a ...any) (int, error)
func Fscan(r io.Reader, a ...any) (int, error)
func Fscanln(r io.Reader, a ...any) (int, error)
func Fscanf(r io.Reader, format string, a ...any) (int, error)
