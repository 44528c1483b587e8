// Package slog gives records to a program's own handlers. Its built-in handlers
// format the values and drop the text, so they must write where nothing reads.
package slog

import (
	"context"
	"linrefine/prim"
	"log"
	"sync/atomic"
)

type Level int

const (
	LevelDebug Level = -4
	LevelInfo  Level = 0
	LevelWarn  Level = 4
	LevelError Level = 8
)

type Leveler interface{ Level() Level }

func (l Level) Level() Level { return l }

func (l Level) String() string {
	base := min(max(l>>2<<2, LevelDebug), LevelError)
	name := [...]string{"DEBUG", "INFO", "WARN", "ERROR"}[base/4+1]
	if l == base {
		return name
	}
	return name + prim.Format("%+d", int(l-base))
}

type LevelVar struct{ level atomic.Int64 }

func (v *LevelVar) Level() Level   { return Level(v.level.Load()) }
func (v *LevelVar) Set(l Level)    { v.level.Store(int64(l)) }
func (v *LevelVar) String() string { return "LevelVar(" + v.Level().String() + ")" }

type Logger struct{ handler Handler }

func New(h Handler) *Logger {
	if h == nil {
		panic("nil Handler")
	}
	return &Logger{h}
}

var (
	defaultLevel  LevelVar
	defaultLogger atomic.Pointer[Logger]
)

func init() { defaultLogger.Store(New(&builtin{log: log.Default(), level: &defaultLevel})) }

func Default() *Logger { return defaultLogger.Load() }

func SetDefault(l *Logger) {
	if !isBuiltin(l.handler) {
		prim.Refuse("a call of slog.SetDefault with a handler of the program's own, which package log would write to")
	}
	defaultLogger.Store(l)
}

func SetLogLoggerLevel(level Level) (oldLevel Level) {
	oldLevel = defaultLevel.Level()
	defaultLevel.Set(level)
	return oldLevel
}

func (l *Logger) Handler() Handler { return l.handler }

func (l *Logger) With(args ...any) *Logger {
	if len(args) == 0 {
		return l
	}
	return New(l.handler.WithAttrs(attrsOf(args)))
}

func (l *Logger) WithGroup(name string) *Logger {
	if name == "" {
		return l
	}
	return New(l.handler.WithGroup(name))
}

func orBackground(ctx context.Context) context.Context {
	if ctx == nil {
		return context.Background()
	}
	return ctx
}

func (l *Logger) Enabled(ctx context.Context, level Level) bool {
	return l.handler.Enabled(orBackground(ctx), level)
}

func (l *Logger) Log(ctx context.Context, level Level, msg string, args ...any) {
	if l.Enabled(ctx, level) {
		l.handle(ctx, level, msg, attrsOf(args))
	}
}

func (l *Logger) LogAttrs(ctx context.Context, level Level, msg string, attrs ...Attr) {
	if l.Enabled(ctx, level) {
		l.handle(ctx, level, msg, attrs)
	}
}

func (l *Logger) handle(ctx context.Context, level Level, msg string, attrs []Attr) {
	r := Record{Level: level, Message: msg}
	if !isBuiltin(l.handler) {
		prim.Note("Log records have no time, so that logging does not bring in the clock.")
	}
	r.AddAttrs(attrs...)
	l.handler.Handle(orBackground(ctx), r)
}

func With(args ...any) *Logger { return Default().With(args...) }

func Log(ctx context.Context, level Level, msg string, args ...any) {
	Default().Log(ctx, level, msg, args...)
}

func LogAttrs(ctx context.Context, level Level, msg string, attrs ...Attr) {
	Default().LogAttrs(ctx, level, msg, attrs...)
}

func (l *Logger) Debug(msg string, args ...any) { l.Log(nil, LevelDebug, msg, args...) }
func (l *Logger) Info(msg string, args ...any)  { l.Log(nil, LevelInfo, msg, args...) }
func (l *Logger) Warn(msg string, args ...any)  { l.Log(nil, LevelWarn, msg, args...) }
func (l *Logger) Error(msg string, args ...any) { l.Log(nil, LevelError, msg, args...) }

func Debug(msg string, args ...any) { Log(nil, LevelDebug, msg, args...) }
func Info(msg string, args ...any)  { Log(nil, LevelInfo, msg, args...) }
func Warn(msg string, args ...any)  { Log(nil, LevelWarn, msg, args...) }
func Error(msg string, args ...any) { Log(nil, LevelError, msg, args...) }

func (l *Logger) DebugContext(ctx context.Context, msg string, args ...any) {
	l.Log(ctx, LevelDebug, msg, args...)
}
func (l *Logger) InfoContext(ctx context.Context, msg string, args ...any) {
	l.Log(ctx, LevelInfo, msg, args...)
}
func (l *Logger) WarnContext(ctx context.Context, msg string, args ...any) {
	l.Log(ctx, LevelWarn, msg, args...)
}
func (l *Logger) ErrorContext(ctx context.Context, msg string, args ...any) {
	l.Log(ctx, LevelError, msg, args...)
}

func DebugContext(ctx context.Context, msg string, args ...any) { Log(ctx, LevelDebug, msg, args...) }
func InfoContext(ctx context.Context, msg string, args ...any)  { Log(ctx, LevelInfo, msg, args...) }
func WarnContext(ctx context.Context, msg string, args ...any)  { Log(ctx, LevelWarn, msg, args...) }
func ErrorContext(ctx context.Context, msg string, args ...any) { Log(ctx, LevelError, msg, args...) }
