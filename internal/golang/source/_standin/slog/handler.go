package slog

import (
	"context"
	"fmt"
	"io"
	"linrefine/prim"
	"log"
	"time"
)

const (
	TimeKey    = "time"
	LevelKey   = "level"
	MessageKey = "msg"
	SourceKey  = "source"
)

type Handler interface {
	Enabled(context.Context, Level) bool
	Handle(context.Context, Record) error
	WithAttrs(attrs []Attr) Handler
	WithGroup(name string) Handler
}

type HandlerOptions struct {
	AddSource   bool
	Level       Leveler
	ReplaceAttr func(groups []string, a Attr) Attr
}

type (
	TextHandler struct{ builtin }
	JSONHandler struct{ builtin }
)

func NewTextHandler(w io.Writer, opts *HandlerOptions) *TextHandler {
	return &TextHandler{writing(w, opts)}
}
func NewJSONHandler(w io.Writer, opts *HandlerOptions) *JSONHandler {
	return &JSONHandler{writing(w, opts)}
}

var DiscardHandler Handler = &builtin{out: prim.Stderr{}}

// A builtin is any of the package's own handlers.
type builtin struct {
	out      io.Writer
	log      *log.Logger // in place of out
	level    Leveler     // nil if no level is enabled
	replaces bool        // it has a ReplaceAttr
}

func writing(w io.Writer, opts *HandlerOptions) builtin {
	h := builtin{out: w, level: LevelInfo}
	if opts != nil {
		h.replaces = opts.ReplaceAttr != nil
		if opts.Level != nil {
			h.level = opts.Level
		}
	}
	return h
}

func isBuiltin(h Handler) bool {
	switch h.(type) {
	case *builtin, *TextHandler, *JSONHandler:
		return true
	}
	return false
}

func (h *builtin) Enabled(_ context.Context, level Level) bool {
	return h.level != nil && level >= h.level.Level()
}

func (h *builtin) WithGroup(name string) Handler { return h }

func (h *builtin) WithAttrs(attrs []Attr) Handler {
	if h.level != nil {
		h.format(attrs)
	}
	return h
}

func (h *builtin) Handle(_ context.Context, r Record) error {
	out := h.out
	if h.log != nil {
		out = h.log.Writer()
	}
	if !prim.Drops(out) {
		prim.Refuse("a built-in handler of package slog that writes where the program can read")
	}
	h.format(r.attrs)
	return nil
}

// format reads the values, and calls their methods.
func (h *builtin) format(attrs []Attr) {
	if h.replaces {
		prim.Note("The ReplaceAttr of a log handler is not called.")
	}
	for _, a := range attrs {
		switch v := a.Value.Resolve(); v.Kind() {
		case KindGroup:
			h.format(v.Group())
		case KindAny:
			fmt.Printf("%+v", v.Any())
		}
	}
}

type Record struct {
	Time    time.Time
	Message string
	Level   Level
	PC      uintptr
	attrs   []Attr // never changed in place
}

func NewRecord(t time.Time, level Level, msg string, pc uintptr) Record {
	return Record{Time: t, Message: msg, Level: level, PC: pc}
}

func (r Record) Clone() Record    { return r }
func (r Record) NumAttrs() int    { return len(r.attrs) }
func (r Record) Source() *Source  { return nil }
func (r *Record) Add(args ...any) { r.AddAttrs(attrsOf(args)...) }

func (r *Record) AddAttrs(attrs ...Attr) {
	n := len(r.attrs)
	r.attrs = append(r.attrs[:n:n], withoutEmptyGroups(attrs)...)
}

func (r Record) Attrs(f func(Attr) bool) {
	for _, a := range r.attrs {
		if !f(a) {
			return
		}
	}
}

type Source struct {
	Function string `json:"function"`
	File     string `json:"file"`
	Line     int    `json:"line"`
}

// The rest of the package is only declared. A run that reaches it is refused.

type MultiHandler struct{ handlers []Handler }

func NewMultiHandler(handlers ...Handler) *MultiHandler
func (h *MultiHandler) Enabled(ctx context.Context, l Level) bool
func (h *MultiHandler) Handle(ctx context.Context, r Record) error
func (h *MultiHandler) WithAttrs(attrs []Attr) Handler
func (h *MultiHandler) WithGroup(name string) Handler

func NewLogLogger(h Handler, level Level) *log.Logger

func (l Level) AppendText(b []byte) ([]byte, error)
func (l Level) MarshalJSON() ([]byte, error)
func (l Level) MarshalText() ([]byte, error)
func (l *Level) UnmarshalJSON(data []byte) error
func (l *Level) UnmarshalText(data []byte) error
func (v *LevelVar) AppendText(b []byte) ([]byte, error)
func (v *LevelVar) MarshalText() ([]byte, error)
func (v *LevelVar) UnmarshalText(data []byte) error
func (k Kind) String() string
func (a Attr) Equal(b Attr) bool
func (v Value) Equal(w Value) bool
