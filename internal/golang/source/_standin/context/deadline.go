package context

import (
	"linrefine/clock"
	"linrefine/prim"
	"time"
)

// A timerCtx ends at its deadline, or any time later. Like time.After it needs
// no jump of the clock for that.
type timerCtx struct {
	cancelCtx
	deadline time.Time
	timer    *clock.Timer // guarded by mu
}

func (c *timerCtx) Deadline() (deadline time.Time, ok bool) { return c.deadline, true }

func (c *timerCtx) cancel(leave bool, err, cause error) {
	c.end(err, cause)
	if leave {
		c.leaveParent(c)
	}
	c.mu.Lock()
	if c.timer != nil {
		c.timer.Cancel()
		c.timer = nil
	}
	c.mu.Unlock()
}

// expire is the timer's function. Go runs it in a goroutine, whose steps can be
// told apart only if there are children to end.
func (c *timerCtx) expire(cause error) {
	if c.children == nil {
		c.cancel(false, DeadlineExceeded, cause)
	} else {
		go c.cancel(true, DeadlineExceeded, cause)
	}
}

func WithTimeout(parent Context, timeout time.Duration) (Context, CancelFunc) {
	return WithTimeoutCause(parent, timeout, nil)
}

func WithTimeoutCause(parent Context, timeout time.Duration, cause error) (Context, CancelFunc) {
	deadline := clock.At(clock.In(int64(timeout)) + min(int64(timeout), 0)) // In never goes back
	return WithDeadlineCause(parent, prim.AsTime[time.Time](deadline), cause)
}

func WithDeadline(parent Context, d time.Time) (Context, CancelFunc) {
	return WithDeadlineCause(parent, d, nil)
}

func WithDeadlineCause(parent Context, d time.Time, cause error) (Context, CancelFunc) {
	needParent(parent)
	due := prim.AsTime[clock.Instant](d).Time()
	if inherited, ok := parent.Deadline(); ok && prim.AsTime[clock.Instant](inherited).Time() < due {
		return WithCancel(parent)
	}
	c := &timerCtx{deadline: d}
	c.follow(parent, c)
	if due <= clock.Present() {
		c.cancel(true, DeadlineExceeded, cause)
		return c, func() { c.cancel(false, Canceled, nil) }
	}
	c.mu.Lock()
	if c.err == nil {
		c.timer = &clock.Timer{Timeout: true, Func: func() { c.expire(cause) }}
		c.timer.Set(due, 0)
	}
	c.mu.Unlock()
	return c, func() { c.cancel(true, Canceled, nil) }
}
