package slog

import (
	"fmt"
	"linrefine/prim"
	"reflect"
	"time"
)

type Kind int

const (
	KindAny Kind = iota
	KindBool
	KindDuration
	KindFloat64
	KindInt64
	KindString
	KindTime
	KindUint64
	KindGroup
	KindLogValuer
)

type LogValuer interface{ LogValue() Value }

type Value struct {
	_     [0]func() // not comparable
	kind  Kind
	value any
}

func BoolValue(v bool) Value              { return Value{kind: KindBool, value: v} }
func DurationValue(v time.Duration) Value { return Value{kind: KindDuration, value: v} }
func Float64Value(v float64) Value        { return Value{kind: KindFloat64, value: v} }
func IntValue(v int) Value                { return Int64Value(int64(v)) }
func Int64Value(v int64) Value            { return Value{kind: KindInt64, value: v} }
func StringValue(value string) Value      { return Value{kind: KindString, value: value} }
func TimeValue(v time.Time) Value         { return Value{kind: KindTime, value: v} }
func Uint64Value(v uint64) Value          { return Value{kind: KindUint64, value: v} }
func GroupValue(as ...Attr) Value         { return Value{kind: KindGroup, value: withoutEmptyGroups(as)} }

func AnyValue(v any) Value {
	switch x := v.(type) {
	case Value:
		return x
	case bool:
		return BoolValue(x)
	case string:
		return StringValue(x)
	case int, int8, int16, int32, int64:
		return Int64Value(reflect.ValueOf(x).Int())
	case uint, uint8, uint16, uint32, uint64, uintptr:
		return Uint64Value(reflect.ValueOf(x).Uint())
	case float32, float64:
		return Float64Value(reflect.ValueOf(x).Float())
	case time.Duration:
		return DurationValue(x)
	case time.Time:
		return TimeValue(x)
	case []Attr:
		return GroupValue(x...)
	case LogValuer:
		return Value{kind: KindLogValuer, value: x}
	}
	return Value{value: v}
}

func (v Value) Kind() Kind              { return v.kind }
func (v Value) Any() any                { return v.value }
func (v Value) Bool() bool              { return v.value.(bool) }
func (v Value) Duration() time.Duration { return v.value.(time.Duration) }
func (v Value) Float64() float64        { return v.value.(float64) }
func (v Value) Group() []Attr           { return v.value.([]Attr) }
func (v Value) Int64() int64            { return v.value.(int64) }
func (v Value) LogValuer() LogValuer    { return v.value.(LogValuer) }
func (v Value) String() string          { return fmt.Sprint(v.value) }
func (v Value) Time() time.Time         { return v.value.(time.Time) }
func (v Value) Uint64() uint64          { return v.value.(uint64) }

func (v Value) Resolve() (resolved Value) {
	defer func() {
		if recover() != nil {
			resolved = AnyValue(fmt.Errorf("LogValue panicked\n%s", prim.StackTrace()))
		}
	}()
	resolved = v
	for range 100 {
		if resolved.kind != KindLogValuer {
			return resolved
		}
		resolved = resolved.LogValuer().LogValue()
	}
	return AnyValue(fmt.Errorf("LogValue called too many times on Value of type %T", v.value))
}

type Attr struct {
	Key   string
	Value Value
}

func (a Attr) String() string { return a.Key + "=" + a.Value.String() }

func Any(key string, value any) Attr            { return Attr{key, AnyValue(value)} }
func Bool(key string, v bool) Attr              { return Any(key, v) }
func Duration(key string, v time.Duration) Attr { return Any(key, v) }
func Float64(key string, v float64) Attr        { return Any(key, v) }
func Int(key string, value int) Attr            { return Any(key, value) }
func Int64(key string, value int64) Attr        { return Any(key, value) }
func String(key, value string) Attr             { return Any(key, value) }
func Time(key string, v time.Time) Attr         { return Any(key, v) }
func Uint64(key string, v uint64) Attr          { return Any(key, v) }
func Group(key string, args ...any) Attr        { return Any(key, attrsOf(args)) }
func GroupAttrs(key string, attrs ...Attr) Attr { return Any(key, attrs) }

// attrsOf reads a list of attributes, and of keys that are followed by their values.
func attrsOf(args []any) (attrs []Attr) {
	for i := 0; i < len(args); i++ {
		attr, isAttr := args[i].(Attr)
		key, isKey := args[i].(string)
		switch {
		case isKey && i+1 < len(args):
			i++
			attr = Any(key, args[i])
		case !isAttr:
			attr = Any("!BADKEY", args[i])
		}
		attrs = append(attrs, attr)
	}
	return attrs
}

func withoutEmptyGroups(attrs []Attr) (kept []Attr) {
	for _, a := range attrs {
		if a.Value.kind != KindGroup || len(a.Value.Group()) > 0 {
			kept = append(kept, a)
		}
	}
	return kept
}
