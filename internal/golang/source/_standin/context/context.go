// Package context has the steps of Go's that another goroutine can tell apart.
// docs/sync.md says how it is checked against Go's source.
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
	DeadlineExceeded error = deadlineExceededError{}
)

type deadlineExceededError struct{}

func (deadlineExceededError) Error() string   { return "context deadline exceeded" }
func (deadlineExceededError) Timeout() bool   { return true }
func (deadlineExceededError) Temporary() bool { return true }

// An endless context is never cancelled, and holds no values.
type endless struct{}

func (endless) Deadline() (deadline time.Time, ok bool) { return }
func (endless) Done() <-chan struct{}                   { return nil }
func (endless) Err() error                              { return nil }
func (endless) Value(key any) any                       { return nil }

type (
	backgroundCtx struct{ endless }
	todoCtx       struct{ endless }
)

func Background() Context { return backgroundCtx{} }
func TODO() Context       { return todoCtx{} }

func needParent(parent Context) {
	if parent == nil {
		panic("cannot create context from nil parent")
	}
}

type valueCtx struct {
	Context
	key, value any
}

func WithValue(parent Context, key, val any) Context {
	needParent(parent)
	if key == nil {
		panic("nil key")
	}
	if !prim.Comparable(key) {
		panic("key is not comparable")
	}
	return &valueCtx{parent, key, val}
}

func (c *valueCtx) Value(key any) any {
	if c.key == key {
		return c.value
	}
	return c.Context.Value(key)
}

type withoutCancelCtx struct {
	endless
	parent Context
}

func WithoutCancel(parent Context) Context {
	needParent(parent)
	return withoutCancelCtx{parent: parent}
}

func (c withoutCancelCtx) Value(key any) any {
	if key == (nearestKey{}) {
		return nil
	}
	return c.parent.Value(key)
}

func isClosed(done <-chan struct{}) bool {
	select {
	case <-done:
		return true
	default:
		return false
	}
}
