package time

import (
	"linrefine/clock"
	"unsafe"
)

// Timer and Ticker have the fields of the real types, which they may be used as.
type Timer struct {
	C    <-chan Time
	made bool
}

type Ticker struct {
	C    <-chan Time
	made bool
}

// A wholeTimer is what a *Timer or a *Ticker points into, as in the runtime.
type wholeTimer struct {
	Timer
	clock *clock.Timer
}

func newTimer(t *clock.Timer, d, period Duration) *Timer {
	whole := &wholeTimer{Timer{made: true}, t}
	if t.Func == nil {
		whole.C = channelOf(t)
	}
	t.Set(clock.In(int64(d)), int64(period))
	return &whole.Timer
}

func (t *Timer) whole() *wholeTimer { return (*wholeTimer)(unsafe.Pointer(t)) }

func After(d Duration) <-chan Time { return newTimer(&clock.Timer{Timeout: true}, d, 0).C }

func NewTimer(d Duration) *Timer { return newTimer(new(clock.Timer), d, 0) }

func AfterFunc(d Duration, f func()) *Timer {
	return newTimer(&clock.Timer{Func: func() { go f() }}, d, 0)
}

func (t *Timer) Stop() bool {
	if !t.made {
		panic("time: Stop called on uninitialized Timer")
	}
	return t.whole().clock.Stop()
}

func (t *Timer) Reset(d Duration) bool {
	if !t.made {
		panic("time: Reset called on uninitialized Timer")
	}
	return t.whole().clock.Reset(clock.In(int64(d)), 0)
}

func NewTicker(d Duration) *Ticker {
	if d <= 0 {
		panic("non-positive interval for NewTicker")
	}
	return (*Ticker)(newTimer(new(clock.Timer), d, d))
}

func Tick(d Duration) <-chan Time {
	if d <= 0 {
		return nil
	}
	return NewTicker(d).C
}

func (t *Ticker) Stop() {
	if t.made {
		(*Timer)(t).whole().clock.Cancel()
	}
}

func (t *Ticker) Reset(d Duration) {
	if d <= 0 {
		panic("non-positive interval for Ticker.Reset")
	}
	if !t.made {
		panic("time: Reset called on uninitialized Ticker")
	}
	(*Timer)(t).whole().clock.Set(clock.In(int64(d)), int64(d))
}
