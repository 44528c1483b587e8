package sync

import (
	"linrefine/prim"
	"sync/atomic"
)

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

// If f panics, every call of the result panics with the same value.
func OnceFunc(f func()) func() {
	var once Once
	var failure any
	return func() {
		once.Do(func() {
			defer func() { failure = recover() }()
			f()
		})
		if failure != nil {
			panic(failure)
		}
	}
}

func OnceValue[T any](f func() T) func() T {
	var v T
	run := OnceFunc(func() { v = f() })
	return func() T { run(); return v }
}

func OnceValues[T1, T2 any](f func() (T1, T2)) func() (T1, T2) {
	var v1 T1
	var v2 T2
	run := OnceFunc(func() { v1, v2 = f() })
	return func() (T1, T2) { run(); return v1, v2 }
}

type WaitGroup struct {
	count   int
	waiters int // that have seen a positive count
	woken   int // of those, the ones that a zero count has released
}

func (wg *WaitGroup) Add(delta int) {
	prim.Begin()
	wg.count += delta
	negative := wg.count < 0
	if wg.count == 0 {
		wg.woken, wg.waiters = wg.woken+wg.waiters, 0
	}
	prim.End()
	if negative {
		panic("sync: negative WaitGroup counter")
	}
}

func (wg *WaitGroup) Done() { wg.Add(-1) }

func (wg *WaitGroup) Wait() {
	prim.Begin()
	if wg.count == 0 {
		prim.End()
		return
	}
	wg.waiters++
	prim.End()
	prim.Begin()
	if wg.woken == 0 {
		prim.Block()
	}
	wg.woken--
	reused := wg.count != 0
	prim.End()
	if reused {
		panic("sync: WaitGroup is reused before previous Wait has returned")
	}
}

func (wg *WaitGroup) Go(f func()) {
	wg.Add(1)
	go func() {
		f()
		wg.Done()
	}()
}
