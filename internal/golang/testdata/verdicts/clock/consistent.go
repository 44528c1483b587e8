// Each method panics unless the clock and the timers agree, and none is a hang.
// lin --threads 1 --ops 1 --ticks 2 --jumps 1500ms,8760h => linearizability=holds hang_freedom=holds
// lin --methods Ticks,Func,After --jumps 1500ms => linearizability=holds hang_freedom=holds reduced-only

package consistent

import (
	"context"
	"time"
)

type Times struct{}

func must(ok bool) {
	if !ok {
		panic("inconsistent")
	}
}

func (Times) Sleep() {
	start := time.Now()
	for range 5 {
		time.Sleep(time.Second)
	}
	must(time.Since(start) >= 5*time.Second)
}

func (Times) SleepAndLook() {
	for range 6 {
		start := time.Now()
		time.Sleep(time.Second)
		must(time.Since(start) >= time.Second)
	}
}

func (Times) After() {
	start := time.Now()
	due := <-time.After(time.Second)
	must(due.Sub(start) >= time.Second && !time.Now().Before(due))
}

func (Times) InOrder() {
	short, long := time.NewTimer(time.Second), time.NewTimer(time.Minute)
	<-long.C
	select {
	case <-short.C:
	default:
		must(false)
	}
	must(!short.Stop() && !short.Reset(time.Second) && short.Stop())
}

func (Times) Ticks() {
	ticker := time.NewTicker(time.Second)
	defer ticker.Stop()
	first, second := <-ticker.C, <-ticker.C
	must(second.Sub(first) >= time.Second)
}

func (Times) Func() {
	start, done := time.Now(), make(chan bool)
	t := time.AfterFunc(time.Second, func() { close(done) })
	<-done
	must(!t.Stop() && time.Since(start) >= time.Second)
}

func (Times) Deadline() {
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	<-ctx.Done()
	deadline, ok := ctx.Deadline()
	must(ok && !time.Now().Before(deadline) && ctx.Err() == context.DeadlineExceeded)
}

func (Times) Past() {
	ctx, cancel := context.WithDeadline(context.Background(), time.Unix(0, 0))
	defer cancel()
	must(ctx.Err() == context.DeadlineExceeded)
}

func (Times) Spin() {
	for deadline := time.Now().Add(time.Second); time.Now().Before(deadline); {
	}
}

func (Times) Calendar() {
	now := time.Now()
	must(now.Year() >= 2026 && now.Equal(time.Unix(0, now.UnixNano())) && now.Round(0).Sub(now) == 0)
}
