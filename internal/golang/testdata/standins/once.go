// same --impl First --threads 3 --ops 1 long
// same --impl Helpers --threads 2 --ops 2 long
package sync

import (
	. "sync"
	"sync/atomic"
)

type First struct {
	once  Once
	value atomic.Int32
}

func (f *First) Peek() int32 { return f.value.Load() }

func (f *First) Do(v int32, fail bool) (winner int32, failure any) {
	defer func() { winner, failure = f.value.Load(), recover() }()
	f.once.Do(func() {
		f.value.Store(v)
		if fail {
			panic(v)
		}
	})
	return
}

// The functions of Helpers panic between calls of Set(true) and Set(false).
type Helpers struct {
	failing atomic.Bool
	run     func()
	one     func() int
	two     func() (int, bool)
}

func NewHelpers() *Helpers {
	h := new(Helpers)
	end := func() int {
		if h.failing.Load() {
			panic("failed")
		}
		return 7
	}
	h.run = OnceFunc(func() { end() })
	h.one = OnceValue(end)
	h.two = OnceValues(func() (int, bool) { return end(), true })
	return h
}

func (h *Helpers) Set(failing bool) { h.failing.Store(failing) }

// outcome returns f's result or its panic.
func outcome(f func() any) (result any) {
	defer func() {
		if failure := recover(); failure != nil {
			result = failure
		}
	}()
	return f()
}

func (h *Helpers) Func() any   { return outcome(func() any { h.run(); return nil }) }
func (h *Helpers) Value() any  { return outcome(func() any { return h.one() }) }
func (h *Helpers) Values() any { return outcome(func() any { n, ok := h.two(); return ok && n == 7 }) }
