// lin --scenario 'WriteLocked() | ReadLocked() | TryRead()' => race_freedom=holds
// lin --scenario 'WriteUnderReadLock() | ReadLocked()' => race_freedom=fails
// lin --scenario 'Hold() | ReadIfHeld()' => race_freedom=fails
// lin --setup 'Add(); Add()' --scenario 'WriteAndDone() | Done() | WaitAndRead()' => race_freedom=holds
// lin --setup 'Add(); Add()' --scenario 'WriteAndDone() | DoneAndRead()' => race_freedom=fails
// lin --scenario 'Add(); Done() | Wait()' => race_freedom=fails
// lin --scenario 'Add() | Add()' => race_freedom=holds
// lin --scenario 'Wait() | Wait()' => race_freedom=holds
// lin --scenario 'Put() | Get()' => race_freedom=holds
// lin --scenario 'PutAndWrite() | Get()' => race_freedom=fails
// lin --scenario 'Store() | Load() | Range()' => race_freedom=holds
// lin --setup 'Store()' --scenario 'Delete() | Miss()' => race_freedom=holds
// lin --scenario 'Store() | OtherKey()' => race_freedom=fails
// lin --scenario 'Sleep()' => race_freedom=holds
// lin --scenario 'Once() | Once()' => race_freedom=holds
// lin --scenario 'Cancel() | IfCancelled()' => race_freedom=holds
// lin --scenario 'Publish() | IfPublished()' => race_freedom=holds
// lin --scenario 'WriteLocked() | ReadTwice()' => hang_freedom=fails
//
// Each type orders what Go says that it does, and no more.
package edges

import (
	"context"
	"sync"
	"sync/atomic"
)

//linrefine:impl
type T struct {
	data   int
	rw     sync.RWMutex
	wg     sync.WaitGroup
	pool   sync.Pool
	m      sync.Map
	cond   sync.Cond
	once   sync.Once
	value  atomic.Value
	ctx    context.Context
	cancel func()
}

type noLock struct{}

func (noLock) Lock()   {}
func (noLock) Unlock() {}

func NewT() *T {
	t := &T{cond: sync.Cond{L: noLock{}}}
	t.ctx, t.cancel = context.WithCancel(context.Background())
	return t
}

func (t *T) readIf(condition bool) {
	if condition && t.data < 0 {
		panic("negative")
	}
}

func (t *T) WriteLocked()        { t.rw.Lock(); t.data = 1; t.rw.Unlock() }
func (t *T) ReadLocked()         { t.rw.RLock(); t.readIf(true); t.rw.RUnlock() }
func (t *T) WriteUnderReadLock() { t.rw.RLock(); t.data = 1; t.rw.RUnlock() }
func (t *T) ReadTwice()          { t.rw.RLock(); t.ReadLocked(); t.rw.RUnlock() }
func (t *T) Hold()               { t.data = 1; t.rw.Lock() }

func (t *T) TryRead() {
	if t.rw.TryRLock() {
		t.readIf(true)
		t.rw.RUnlock()
	}
}

func (t *T) ReadIfHeld() {
	if t.rw.TryRLock() {
		t.rw.RUnlock()
	} else {
		t.readIf(true)
	}
}

func (t *T) Add()          { t.wg.Add(1) }
func (t *T) Done()         { t.wg.Done() }
func (t *T) Wait()         { t.wg.Wait() }
func (t *T) WriteAndDone() { t.data = 1; t.wg.Done() }
func (t *T) DoneAndRead()  { t.wg.Done(); t.readIf(true) }
func (t *T) WaitAndRead()  { t.wg.Wait(); t.readIf(true) }

func (t *T) Put()         { t.data = 1; t.pool.Put(1) }
func (t *T) PutAndWrite() { t.pool.Put(1); t.data = 1 }
func (t *T) Get()         { t.readIf(t.pool.Get() != nil) }

func (t *T) Store()    { t.data = 1; t.m.Store(1, 1) }
func (t *T) Delete()   { t.data = 2; t.m.Delete(1) }
func (t *T) Load()     { _, found := t.m.Load(1); t.readIf(found) }
func (t *T) Miss()     { _, found := t.m.Load(1); t.readIf(!found) }
func (t *T) OtherKey() { t.m.Store(2, 2); t.readIf(true) }
func (t *T) Range()    { t.m.Range(func(_, _ any) bool { t.readIf(true); return true }) }

func (t *T) Sleep() { go t.wake(); t.cond.Wait(); t.readIf(true) }
func (t *T) wake()  { t.data = 1; t.cond.Signal() }

func (t *T) Once() { t.once.Do(func() { t.data = 1 }); t.readIf(true) }

func (t *T) Cancel()      { t.data = 1; t.cancel() }
func (t *T) IfCancelled() { t.readIf(t.ctx.Err() != nil) }

func (t *T) Publish()     { t.data = 1; t.value.Store(1) }
func (t *T) IfPublished() { t.readIf(t.value.Load() != nil) }
