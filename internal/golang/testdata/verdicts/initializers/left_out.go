// lin --methods ReadsOnly => linearizability=holds
// lin --methods Bump => linearizability=holds
// lin --methods Result => 'refused=variable result, whose value depends on an initializer that cannot be run'
// lin --methods Derived => 'refused=variable derived,'
// lin --methods Direct => 'refused=variable direct,'
// lin --methods Alias => 'refused=variable alias,'
// lin --methods Given => 'refused=variable given,'
// lin --methods ByCallback => 'refused=variable byCallback,'
// lin --methods ByMethod => 'refused=variable byMethod,'
// lin --methods ByClosure => 'refused=variable byClosure,'
// lin --methods ByChannel => 'refused=variable byChannel,'
// lin --methods ByEarlier => 'refused=variable byEarlier,'
// lin --methods ByAppend => 'refused=variable spare,'
// lin --methods ByRecover => 'refused=variable thrown,'
// lin --methods Watched => 'refused=may be read by a goroutine or callback'
// lin --methods Huge => 'refused=variable huge,'
//
// Initializers that cannot be run block what they may write, by any route, and nothing else.
package leftout

import (
	"errors"
	"sync/atomic"
)

// unseen is assembly.
func unseen(any) int

type config struct {
	limit int
	names map[string]int
}

type client struct{ config *config }

var (
	settings = &config{limit: 3, names: map[string]int{"a": 1}}
	errFull  = errors.New("full")
	calls    atomic.Int32
	result   = connect(settings)
	derived  = result != nil
	huge     = make([]byte, 1<<30)
)

func connect(c *config) *client {
	unseen(errFull)
	unseen(c.limit + c.names["a"] + int(calls.Load()))
	return &client{c}
}

type tally struct{ n *int }

func (t tally) add() { *t.n++ }

var (
	direct, given, byCallback, byMethod, byClosure, byChannel, byEarlier, thrown, watched int

	cell                       = new(int)
	alias                      = []*int{cell}
	adder   interface{ add() } = tally{&byMethod}
	closure                    = func(p *int) func() { return func() { *p = 1 } }(&byClosure)
	mailbox                    = make(chan *int, 1)
	target  *int
	spare   = make([]int, 0, 1)
)

func init() { mailbox <- &byChannel }
func init() { unseen(0); direct, *cell = 1, 1 }
func init() { unseen(struct{ P *int }{&given}) }
func init() { unseen(func() { byCallback = watched }) }
func init() { unseen(0); adder.add(); closure(); *<-mailbox = 1 }
func init() { unseen(0); target = &byEarlier }
func init() { *target = 1 }
func init() { unseen(0); _ = append(spare, 1) }

func init() {
	defer func() { *recover().(*int) = 1 }()
	unseen(0)
	panic(&thrown)
}

//linrefine:impl ops=1
type T struct{}

func (T) ReadsOnly() (int, error) { return settings.limit + settings.names["a"], errFull }
func (T) Bump() int32             { return calls.Add(1) }
func (T) Result() bool            { return result != nil }
func (T) Derived() bool           { return derived }
func (T) Direct() int             { return direct }
func (T) Alias() int              { return *alias[0] }
func (T) Given() int              { return given }
func (T) ByCallback() int         { return byCallback }
func (T) ByMethod() int           { return byMethod }
func (T) ByClosure() int          { return byClosure }
func (T) ByChannel() int          { return byChannel }
func (T) ByEarlier() int          { return byEarlier }
func (T) ByAppend() int           { return spare[:1][0] }
func (T) ByRecover() int          { return thrown }
func (T) Watched()                { watched = 1 }
func (T) Huge() int               { return len(huge) }
