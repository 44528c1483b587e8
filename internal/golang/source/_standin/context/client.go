package context

import (
	"linrefine/clock"
	"linrefine/prim"
)

// Cancellable is the client's argument "cancellable": a context that may be
// cancelled at any time. It is not part of the real package.
func Cancellable() Context { return &clientCtx{done: prim.MayClose()} }

type clientCtx struct {
	endless
	done chan struct{}
}

func (c *clientCtx) Done() <-chan struct{} { return c.done }

func (c *clientCtx) Err() error {
	if isClosed(c.done) {
		return Canceled
	}
	return nil
}

// clientKey asks Value for the clientCtx among a context and its ancestors.
type clientKey struct{}

func (c *clientCtx) Value(key any) any {
	if key == (clientKey{}) {
		return c
	}
	return nil
}

// watch ends a child some time after c, which it may end first. self is the child,
// or the value that embeds it. A timer does this in fewer states than a goroutine.
func (c *clientCtx) watch(child *cancelCtx, self follower) (stop func() bool) {
	timer := &clock.Timer{Func: func() {
		if !isClosed(c.done) {
			close(c.done)
		}
		if child.children == nil {
			self.cancel(false, Canceled, Canceled)
		} else {
			go self.cancel(false, Canceled, Canceled)
		}
	}}
	timer.Set(0, 0) // it is due from the start
	return func() bool {
		timer.Cancel()
		return true
	}
}
