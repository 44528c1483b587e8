package context

import (
	"linrefine/prim"
	"time"
)

// There is no clock: a context with a deadline may expire at any time.
type timerCtx struct{ cancelCtx }

func (c *timerCtx) Deadline() (deadline time.Time, ok bool) { return time.Now(), true }

func (c *timerCtx) cancel(leave bool, err, cause error) {
	c.end(err, cause)
	if leave {
		c.leaveParent(c)
	}
}

func WithTimeoutCause(parent Context, _ time.Duration, cause error) (Context, CancelFunc) {
	c := new(timerCtx)
	c.follow(parent, c)
	expired := prim.MayClose()
	go func() {
		select {
		case <-expired:
			c.cancel(true, DeadlineExceeded, cause)
		case <-c.done:
		}
	}()
	return c, func() { c.cancel(true, Canceled, nil) }
}

func WithTimeout(parent Context, timeout time.Duration) (Context, CancelFunc) {
	return WithTimeoutCause(parent, timeout, nil)
}

func WithDeadline(parent Context, _ time.Time) (Context, CancelFunc) {
	return WithTimeoutCause(parent, 0, nil)
}

func WithDeadlineCause(parent Context, _ time.Time, cause error) (Context, CancelFunc) {
	return WithTimeoutCause(parent, 0, cause)
}
