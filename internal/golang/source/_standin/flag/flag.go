// Package flag gives each flag of the command line its default.
package flag

import (
	"linrefine/prim"
	"time"
)

func define[T any](p *T, name string, value T) *T {
	prim.Note("The flag -" + name + " has its default value.")
	*p = value
	return p
}

func BoolVar(p *bool, name string, value bool, usage string) { define(p, name, value) }
func Bool(name string, value bool, usage string) *bool       { return define(new(bool), name, value) }

func IntVar(p *int, name string, value int, usage string) { define(p, name, value) }
func Int(name string, value int, usage string) *int       { return define(new(int), name, value) }

func Int64Var(p *int64, name string, value int64, usage string) { define(p, name, value) }
func Int64(name string, value int64, usage string) *int64       { return define(new(int64), name, value) }

func UintVar(p *uint, name string, value uint, usage string) { define(p, name, value) }
func Uint(name string, value uint, usage string) *uint       { return define(new(uint), name, value) }

func Uint64Var(p *uint64, name string, value uint64, usage string) { define(p, name, value) }
func Uint64(name string, value uint64, usage string) *uint64       { return define(new(uint64), name, value) }

func Float64Var(p *float64, name string, value float64, usage string) { define(p, name, value) }
func Float64(name string, value float64, usage string) *float64 {
	return define(new(float64), name, value)
}

func StringVar(p *string, name string, value string, usage string) { define(p, name, value) }
func String(name string, value string, usage string) *string       { return define(new(string), name, value) }

func DurationVar(p *time.Duration, name string, value time.Duration, usage string) {
	define(p, name, value)
}
func Duration(name string, value time.Duration, usage string) *time.Duration {
	return define(new(time.Duration), name, value)
}

// A flag that is not given leaves its Value as it is, and its function is not called.

func Func(name, usage string, fn func(string) error)     {}
func BoolFunc(name, usage string, fn func(string) error) {}

func Var(value interface {
	String() string
	Set(string) error
}, name string, usage string) {
	prim.Note("The flag -" + name + " has its default value.")
}

func Parse()         {}
func PrintDefaults() {}
