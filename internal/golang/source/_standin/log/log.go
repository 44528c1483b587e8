// Package log formats its operands, and drops the text unless a program can read it.
package log

import (
	"fmt"
	"io"
	"linrefine/prim"
	"sync"
	"sync/atomic"
)

const (
	Ldate = 1 << iota
	Ltime
	Lmicroseconds
	Llongfile
	Lshortfile
	LUTC
	Lmsgprefix
	LstdFlags = Ldate | Ltime
)

type Logger struct {
	mu     sync.Mutex // held while out is written to or replaced
	out    atomic.Pointer[io.Writer]
	prefix atomic.Pointer[string]
	flags  atomic.Int32
}

func New(out io.Writer, prefix string, flag int) *Logger {
	l := new(Logger)
	l.SetOutput(out)
	l.SetPrefix(prefix)
	l.SetFlags(flag)
	return l
}

func (l *Logger) SetOutput(w io.Writer) {
	l.mu.Lock()
	l.out.Store(&w)
	l.mu.Unlock()
}

func (l *Logger) SetPrefix(prefix string) { l.prefix.Store(&prefix) }
func (l *Logger) SetFlags(flag int)       { l.flags.Store(int32(flag)) }

func (l *Logger) Writer() io.Writer { return valueOf(&l.out) }
func (l *Logger) Prefix() string    { return valueOf(&l.prefix) }
func (l *Logger) Flags() int        { return int(l.flags.Load()) }

func valueOf[T any](p *atomic.Pointer[T]) (value T) {
	if current := p.Load(); current != nil {
		return *current
	}
	return value
}

// A line takes the text of one call from package fmt.
type line struct{ to *Logger }

func (w line) Write(text []byte) (int, error) { return len(text), w.to.Output(0, string(text)) }

// sink returns where fmt should write a line, or nil if its operands are not even formatted.
func (l *Logger) sink() io.Writer {
	switch out := l.Writer(); {
	case !prim.Drops(out):
		return line{l}
	case prim.Describe(prim.TypeOf(out)).String == "io.discard":
		return nil
	}
	return prim.Stderr{}
}

func (l *Logger) Output(calldepth int, s string) error {
	if prim.Drops(l.Writer()) {
		return nil
	}
	if l.Flags()&^(LUTC|Lmsgprefix) != 0 {
		prim.Refuse("a log line with a date, a time or a file name, written where the program can read it")
	}
	s = l.Prefix() + s
	if s == "" || s[len(s)-1] != '\n' {
		s += "\n"
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	_, err := l.Writer().Write([]byte(s))
	return err
}

func (l *Logger) Print(v ...any) {
	if w := l.sink(); w != nil {
		fmt.Fprint(w, v...)
	}
}

func (l *Logger) Println(v ...any) {
	if w := l.sink(); w != nil {
		fmt.Fprintln(w, v...)
	}
}

func (l *Logger) Printf(format string, v ...any) {
	if w := l.sink(); w != nil {
		fmt.Fprintf(w, format, v...)
	}
}

func (l *Logger) Fatal(v ...any)                 { l.Print(v...); prim.Exit(1) }
func (l *Logger) Fatalln(v ...any)               { l.Println(v...); prim.Exit(1) }
func (l *Logger) Fatalf(format string, v ...any) { l.Printf(format, v...); prim.Exit(1) }

func (l *Logger) Panic(v ...any)                 { l.panicWith(fmt.Sprint(v...)) }
func (l *Logger) Panicln(v ...any)               { l.panicWith(fmt.Sprintln(v...)) }
func (l *Logger) Panicf(format string, v ...any) { l.panicWith(fmt.Sprintf(format, v...)) }

func (l *Logger) panicWith(text string) {
	l.Output(0, text)
	panic(text)
}

var std = New(prim.Stderr{}, "", LstdFlags)

func Default() *Logger { return std }

func SetOutput(w io.Writer)                { std.SetOutput(w) }
func SetPrefix(prefix string)              { std.SetPrefix(prefix) }
func SetFlags(flag int)                    { std.SetFlags(flag) }
func Writer() io.Writer                    { return std.Writer() }
func Prefix() string                       { return std.Prefix() }
func Flags() int                           { return std.Flags() }
func Output(calldepth int, s string) error { return std.Output(calldepth, s) }

func Print(v ...any)                 { std.Print(v...) }
func Println(v ...any)               { std.Println(v...) }
func Printf(format string, v ...any) { std.Printf(format, v...) }
func Fatal(v ...any)                 { std.Fatal(v...) }
func Fatalln(v ...any)               { std.Fatalln(v...) }
func Fatalf(format string, v ...any) { std.Fatalf(format, v...) }
func Panic(v ...any)                 { std.Panic(v...) }
func Panicln(v ...any)               { std.Panicln(v...) }
func Panicf(format string, v ...any) { std.Panicf(format, v...) }
