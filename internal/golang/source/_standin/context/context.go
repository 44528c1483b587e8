package context

import (
	"errors"
	"linrefine/prim"
	"time"
)

type Context interface {
	Deadline() (deadline time.Time, ok bool)
	Done() <-chan struct{}
	Err() error
	Value(key any) any
}

type (
	CancelFunc      func()
	CancelCauseFunc func(cause error)
)

var (
	Canceled               = errors.New("context canceled")
	DeadlineExceeded error = deadlineError{}
)

type deadlineError struct{}

func (deadlineError) Error() string   { return "context deadline exceeded" }
func (deadlineError) Timeout() bool   { return true }
func (deadlineError) Temporary() bool { return true }

type background struct{}

func (background) Deadline() (deadline time.Time, ok bool) { return }
func (background) Done() <-chan struct{}                   { return nil }
func (background) Err() error                              { return nil }
func (background) Value(key any) any                       { return nil }

func Background() Context { return background{} }
func TODO() Context       { return background{} }

type withValue struct {
	Context
	key, value any
}

func WithValue(parent Context, key, val any) Context { return &withValue{parent, key, val} }

func (c *withValue) Value(key any) any {
	if c.key == key {
		return c.value
	}
	return c.Context.Value(key)
}

type withoutCancel struct {
	background
	values Context
}

func WithoutCancel(parent Context) Context { return withoutCancel{values: parent} }

func (c withoutCancel) Value(key any) any {
	if key == (cancellerKey{}) {
		return nil
	}
	return c.values.Value(key)
}

type cancellerKey struct{}

// There is no clock: a context that can expire may do so at any time, when the
// environment closes done.
type canceller struct {
	Context
	done               chan struct{}
	err, cause         error
	expiry, expiryWhy  error
	parent             *canceller
	firstChild, nextUp *canceller
}

func (c *canceller) Done() <-chan struct{} { return c.done }

func (c *canceller) Value(key any) any {
	if key == (cancellerKey{}) {
		return c
	}
	return c.Context.Value(key)
}

func (c *canceller) Deadline() (time.Time, bool) {
	if c.expiry == DeadlineExceeded {
		return time.Now(), true
	}
	return c.Context.Deadline()
}

func (c *canceller) Err() error {
	err, _ := c.outcome()
	return err
}

func (c *canceller) outcome() (err, cause error) {
	prim.Begin()
	select {
	case <-c.done:
		if err, cause = c.err, c.cause; err == nil {
			err, cause = c.expiry, c.expiryWhy
		}
	default:
	}
	prim.End()
	return err, cause
}

func (c *canceller) cancel(err, cause error) {
	if cause == nil {
		cause = err
	}
	prim.Begin()
	select {
	case <-c.done:
		err, cause = c.outcome()
	default:
		c.err, c.cause = err, cause
		close(c.done)
	}
	for c.firstChild != nil {
		c.firstChild.cancel(err, cause)
	}
	if p := c.parent; p != nil {
		link := &p.firstChild
		for *link != c {
			link = &(*link).nextUp
		}
		*link, c.nextUp, c.parent = c.nextUp, nil, nil
	}
	prim.End()
}

// follow makes the parent's end cancel c.
func (c *canceller) follow(parent Context) {
	done := parent.Done()
	if done == nil {
		return
	}
	p, known := parent.Value(cancellerKey{}).(*canceller)
	prim.Begin()
	if err := parent.Err(); err != nil {
		c.cancel(err, Cause(parent))
		prim.End()
		return
	}
	if known = known && p.done == done; known {
		c.parent, c.nextUp, p.firstChild = p, p.firstChild, c
	}
	if !known || p.expiry != nil { // it can end without a call of cancel
		go func() {
			select {
			case <-done:
				c.cancel(parent.Err(), Cause(parent))
			case <-c.done:
			}
		}()
	}
	prim.End()
}

func Cause(c Context) error {
	if p, ok := c.Value(cancellerKey{}).(*canceller); ok {
		_, cause := p.outcome()
		return cause
	}
	return c.Err()
}

func WithCancelCause(parent Context) (Context, CancelCauseFunc) {
	c := &canceller{Context: parent, done: make(chan struct{})}
	c.follow(parent)
	return c, func(cause error) { c.cancel(Canceled, cause) }
}

func WithCancel(parent Context) (Context, CancelFunc) {
	c, cancel := WithCancelCause(parent)
	return c, func() { cancel(nil) }
}

func WithTimeoutCause(parent Context, _ time.Duration, cause error) (Context, CancelFunc) {
	if cause == nil {
		cause = DeadlineExceeded
	}
	c := &canceller{Context: parent, done: prim.MayClose(), expiry: DeadlineExceeded, expiryWhy: cause}
	c.follow(parent)
	return c, func() { c.cancel(Canceled, nil) }
}

func WithTimeout(parent Context, d time.Duration) (Context, CancelFunc) {
	return WithTimeoutCause(parent, d, nil)
}

func WithDeadline(parent Context, _ time.Time) (Context, CancelFunc) {
	return WithTimeoutCause(parent, 0, nil)
}

func WithDeadlineCause(parent Context, _ time.Time, cause error) (Context, CancelFunc) {
	return WithTimeoutCause(parent, 0, cause)
}

func AfterFunc(ctx Context, f func()) (stop func() bool) {
	settled := make(chan struct{})
	settle := func() (first bool) {
		prim.Begin()
		select {
		case <-settled:
		default:
			first = true
			close(settled)
		}
		prim.End()
		return first
	}
	go func() {
		select {
		case <-ctx.Done():
			if settle() {
				f()
			}
		case <-settled:
		}
	}()
	return settle
}

// Cancellable is the client's argument "cancellable": a context that may be
// cancelled at any time. It is not part of the real package.
func Cancellable() Context {
	return &canceller{Context: background{}, done: prim.MayClose(), expiry: Canceled, expiryWhy: Canceled}
}
