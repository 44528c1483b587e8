package context

import (
	"linrefine/prim"
	"sync"
	"sync/atomic"
)

// A follower ends when its parent does.
type follower interface {
	// cancel ends it. With leave, the end did not come from the parent, which
	// is then told to forget it.
	cancel(leave bool, err, cause error)
}

// nearestKey asks Value for the nearest cancelCtx among a context and its ancestors.
type nearestKey struct{}

// A cancelCtx ends in one step, and its children then end one by one, in any
// order. It holds mu throughout, so that a second cancel, and Cause, wait for all of them.
type cancelCtx struct {
	Context // the parent

	done       chan struct{}
	err, cause error // set in the step that closes done

	mu       sync.Mutex
	children map[follower]bool

	// How to leave the parent; at most one is set.
	owner      *cancelCtx  // it has this context among its children
	unregister func() bool // from the parent's own AfterFunc method
}

func WithCancel(parent Context) (Context, CancelFunc) {
	c := new(cancelCtx)
	c.follow(parent, c)
	return c, func() { c.cancel(true, Canceled, nil) }
}

func WithCancelCause(parent Context) (Context, CancelCauseFunc) {
	c := new(cancelCtx)
	c.follow(parent, c)
	return c, func(cause error) { c.cancel(true, Canceled, cause) }
}

func (c *cancelCtx) Done() <-chan struct{} { return c.done }

func (c *cancelCtx) Err() error {
	if isClosed(c.done) {
		return c.err
	}
	return nil
}

func (c *cancelCtx) Value(key any) any {
	if key == (nearestKey{}) {
		return c
	}
	return c.Context.Value(key)
}

func Cause(ctx Context) error {
	err := ctx.Err()
	if err == nil {
		return nil
	}
	c, ok := ctx.Value(nearestKey{}).(*cancelCtx)
	if !ok {
		return err
	}
	c.mu.Lock()
	cause := c.cause
	c.mu.Unlock()
	if cause == nil { // a context of the user's ended by itself
		return err
	}
	return cause
}

// follow starts c as a child of parent. self is c, or the value that embeds it.
func (c *cancelCtx) follow(parent Context, self follower) {
	needParent(parent)
	c.Context, c.done = parent, make(chan struct{})
	done := parent.Done()
	if done == nil {
		return
	}
	inherit := func() { self.cancel(false, parent.Err(), Cause(parent)) }
	if isClosed(done) {
		inherit()
		return
	}
	if owner, ok := parent.Value(nearestKey{}).(*cancelCtx); ok && owner.done == done {
		c.owner = owner
		owner.adopt(self)
		return
	}
	if client, ok := parent.Value(clientKey{}).(*clientCtx); ok && client.done == done {
		c.mu.Lock()
		c.unregister = client.watch(c, self)
		c.mu.Unlock()
		return
	}
	if hooked, ok := parent.(interface{ AfterFunc(func()) func() bool }); ok {
		c.mu.Lock()
		c.unregister = hooked.AfterFunc(inherit)
		c.mu.Unlock()
		return
	}
	go func() {
		select {
		case <-parent.Done():
			inherit()
		case <-c.done:
		}
	}()
}

func (c *cancelCtx) adopt(child follower) {
	c.mu.Lock()
	if c.err != nil {
		child.cancel(false, c.err, c.cause)
	} else {
		prim.Begin()
		if c.children == nil {
			c.children = map[follower]bool{}
		}
		c.children[child] = true
		prim.End()
	}
	c.mu.Unlock()
}

func (c *cancelCtx) cancel(leave bool, err, cause error) {
	if c.end(err, cause) && leave {
		c.leaveParent(c)
	}
}

// end ends c and its children, and reports whether c was still live.
func (c *cancelCtx) end(err, cause error) bool {
	if err == nil { // the parent closed its channel, and gave no reason
		panic("context: internal error: missing cancel error")
	}
	if cause == nil {
		cause = err
	}
	c.mu.Lock()
	if c.err != nil {
		c.mu.Unlock()
		return false
	}
	prim.Begin()
	children := c.children
	c.err, c.cause, c.children = err, cause, nil
	close(c.done)
	prim.End()
	for child := range children {
		child.cancel(false, err, cause)
	}
	c.mu.Unlock()
	return true
}

// leaveParent undoes follow.
func (c *cancelCtx) leaveParent(self follower) {
	if c.unregister != nil {
		c.unregister()
	}
	if owner := c.owner; owner != nil {
		owner.mu.Lock()
		prim.Begin()
		delete(owner.children, self)
		if len(owner.children) == 0 {
			owner.children = nil // the same state as before it had any
		}
		prim.End()
		owner.mu.Unlock()
	}
}

// An afterFuncCtx is a child whose end starts f.
type afterFuncCtx struct {
	cancelCtx
	f       func()
	settled atomic.Bool // f is started or stopped
}

func AfterFunc(ctx Context, f func()) (stop func() bool) {
	if ctx == nil {
		ctx.Done() // Go makes no test here, so its panic is a nil dereference
	}
	a := &afterFuncCtx{f: f}
	a.follow(ctx, a)
	return func() bool {
		if !a.settled.CompareAndSwap(false, true) {
			return false
		}
		a.cancel(true, Canceled, nil)
		return true
	}
}

func (a *afterFuncCtx) cancel(leave bool, err, cause error) {
	a.end(err, cause)
	if leave {
		a.leaveParent(a)
	}
	if a.settled.CompareAndSwap(false, true) {
		go a.f()
	}
}
