// same --impl Family --roles 'Cancel | Err, Cause' --ops 2 --values 2 long
// same --impl Family --scenario 'Cancel(1) | Err(2); Err(3); Err(2)' long
// same --impl Family --scenario 'Cancel(1); Stop() | Cancel(2); Cause(2); Ran()' long
// same --impl Family --scenario 'Cancel(1) | Derive(2); Stop()' long
// same --impl Foreign --scenario 'Cancel(); Err(1) | Drop(1); Err(2)' long
// same --impl Plain --threads 1 --ops 1 --values 8 long
package context

import (
	. "context"
	"errors"
	"sync/atomic"
)

// A Family is a parent, two children, and a function to run after the first child.
type Family struct {
	all     [3]Context
	cancels [3]CancelCauseFunc
	stop    func() bool
	ran     atomic.Bool
}

func NewFamily() *Family {
	f := new(Family)
	f.all[0], f.cancels[0] = WithCancelCause(Background())
	f.all[1], f.cancels[1] = WithCancelCause(f.all[0])
	f.all[2], f.cancels[2] = WithCancelCause(WithValue(f.all[0], 1, 2))
	f.stop = AfterFunc(f.all[1], func() { f.ran.Store(true) })
	return f
}

func (f *Family) Cancel(i int)      { f.cancels[i-1](errors.New("abc"[i-1 : i])) }
func (f *Family) Err(i int) error   { return f.all[i-1].Err() }
func (f *Family) Cause(i int) error { return Cause(f.all[i-1]) }
func (f *Family) Stop() bool        { return f.stop() }
func (f *Family) Ran() bool         { return f.ran.Load() }

func (f *Family) Derive(i int) (before, after error) {
	child, cancel := WithCancel(f.all[i-1])
	before = child.Err()
	cancel()
	return before, Cause(child)
}

// Foreign has children of contexts that are not the package's own.
type Foreign struct {
	cancel   CancelFunc
	children [2]Context
	drops    [2]CancelFunc
}

type opaque struct{ Context }

func (opaque) Value(any) any { return nil }

type hooked struct{ opaque }

func (h hooked) AfterFunc(f func()) func() bool { return AfterFunc(h.Context, f) }

func NewForeign() *Foreign {
	root, cancel := WithCancel(TODO())
	f := &Foreign{cancel: cancel}
	f.children[0], f.drops[0] = WithCancel(opaque{root})
	f.children[1], f.drops[1] = WithCancel(hooked{opaque{root}})
	return f
}

func (f *Foreign) Cancel()         { f.cancel() }
func (f *Foreign) Drop(i int)      { f.drops[i-1]() }
func (f *Foreign) Err(i int) error { return f.children[i-1].Err() }

// Plain has what takes no second thread: values, names and panics.
type Plain struct{}

func (Plain) Case(i int) (result any) {
	defer func() {
		if failure := recover(); failure != nil {
			result = failure
		}
	}()
	ended, cancel := WithCancelCause(WithValue(Background(), "key", 1))
	cancel(errors.New("why"))
	detached := WithoutCancel(ended)
	switch i {
	case 1:
		return []any{detached.Value("key"), detached.Value(0), detached.Err(), Cause(detached), detached.Done() == nil}
	case 2:
		return WithValue(opaque{detached}, 1, detached).(interface{ String() string }).String()
	case 3:
		return []any{Background() == TODO(), Cause(opaque{ended}), Cause(WithValue(ended, 1, nil))}
	case 4:
		WithValue(ended, nil, 1)
	case 5:
		WithValue(ended, []int{}, 1)
	case 6:
		WithCancel(nil)
	case 7:
		WithoutCancel(nil)
	case 8:
		AfterFunc(nil, func() {})
	}
	return nil
}
