package sync

import "sync/atomic"

type Once struct {
	done atomic.Bool
	mu   Mutex
}

func (o *Once) Do(f func()) {
	if o.done.Load() {
		return
	}
	o.mu.Lock()
	defer o.mu.Unlock()
	if !o.done.Load() {
		defer o.done.Store(true)
		f()
	}
}

// An attempt is the one call of a function, and how it ended.
type attempt struct {
	once     Once
	f        func() // until it is called
	returned bool
	failure  any // nil if f called runtime.Goexit
}

// make calls f the first time. If f does not return, it panics every time.
func (a *attempt) make() {
	a.once.Do(func() {
		f := a.f
		a.f = nil
		defer func() {
			if !a.returned {
				a.failure = recover()
				panic(a.failure)
			}
		}()
		f()
		a.returned = true
	})
	if !a.returned {
		panic(a.failure)
	}
}

func OnceFunc(f func()) func() { return (&attempt{f: f}).make }

func OnceValue[T any](f func() T) func() T {
	var v T
	run := OnceFunc(func() { v = f() })
	return func() T {
		run()
		return v
	}
}

func OnceValues[T1, T2 any](f func() (T1, T2)) func() (T1, T2) {
	var v1 T1
	var v2 T2
	run := OnceFunc(func() { v1, v2 = f() })
	return func() (T1, T2) {
		run()
		return v1, v2
	}
}
