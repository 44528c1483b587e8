package sync

import "linrefine/prim"

// The Add that brings the count to zero wakes the waiters in a second step. An
// Add between the two panics, and one after them makes a slow waiter panic.
type WaitGroup struct {
	_       [0]uint64
	count   int32 // an Add that lowers it releases it, for Wait
	waiters int32 // that have seen a count other than zero, and are not yet woken
	woken   int32 // that may go on, and have not yet
	// An Add from zero writes start, and Wait reads it plainly. So it is a race if
	// neither happens before the other, as for Go's race detector.
	start int32
}

const concurrentAdd = "sync: WaitGroup misuse: Add called concurrently with Wait"

func (wg *WaitGroup) Add(delta int) {
	prim.Begin()
	prim.Quiet()
	if delta < 0 {
		prim.Release(&wg.count)
	}
	starts := wg.count == 0 && delta > 0
	if starts {
		wg.start = 0
	}
	wg.count += int32(delta)
	count, waiters := wg.count, wg.waiters
	prim.End()
	switch {
	case count < 0:
		prim.Reveal() // if the panic is recovered, its absence tells of an Add
		panic("sync: negative WaitGroup counter")
	case waiters > 0 && starts:
		panic(concurrentAdd)
	case waiters > 0 && count == 0:
		wg.wake(waiters)
	}
}

func (wg *WaitGroup) wake(waiters int32) {
	prim.Begin()
	prim.Quiet()
	// Go looks for a change and then resets the state, so one that comes between the two is lost.
	if (wg.count != 0 || wg.waiters != waiters) && prim.Choose(2) == 0 {
		panic(concurrentAdd)
	}
	wg.count, wg.waiters = 0, 0
	wg.woken += waiters
	prim.End()
}

func (wg *WaitGroup) Done() { wg.Add(-1) }

func (wg *WaitGroup) Wait() {
	prim.Begin()
	prim.Quiet()
	prim.PlainRead(&wg.start)
	if wg.count == 0 {
		prim.Acquire(&wg.count)
		prim.End()
		return
	}
	wg.waiters++
	prim.End()

	prim.Begin()
	prim.Quiet()
	if wg.woken == 0 {
		prim.Block()
	}
	wg.woken--
	prim.Acquire(&wg.count)
	if wg.count != 0 || wg.waiters != 0 {
		panic("sync: WaitGroup is reused before previous Wait has returned")
	}
	prim.End()
}

// A goroutine that calls runtime.Goexit is done, and one that panics is not.
func (wg *WaitGroup) Go(f func()) {
	wg.Add(1)
	go func() {
		defer wg.doneUnlessPanicking()
		f()
	}()
}

func (wg *WaitGroup) doneUnlessPanicking() {
	if failure := recover(); failure != nil {
		panic(failure)
	}
	wg.Done()
}
