package litmus

import (
	"context"
	"sync/atomic"
	"time"
)

// pipes makes its channels when a model starts, natively or not.
type pipes struct {
	meet, other chan int // unbuffered
	one         chan int // with room for one
	flag        atomic.Bool
	plain       int
}

func newPipes() *pipes {
	return &pipes{meet: make(chan int), other: make(chan int), one: make(chan int, 1)}
}

func trySend(c chan int, v int) bool {
	select {
	case c <- v:
		return true
	default:
		return false
	}
}

func tryReceive(c chan int) int {
	select {
	case v := <-c:
		return v
	default:
		return -1
	}
}

// An unbuffered send completes only after the receive has begun.
//
// outcome: 7 | 1
type Rendezvous struct{ *pipes }

func NewRendezvous() *Rendezvous { return &Rendezvous{newPipes()} }
func (l *Rendezvous) A() int     { l.meet <- 1; return l.plain }
func (l *Rendezvous) B() int     { l.plain = 7; return <-l.meet }

// outcome: true | 1
// outcome: false | 1
type BufferedSend struct{ *pipes }

func NewBufferedSend() *BufferedSend { return &BufferedSend{newPipes()} }
func (l *BufferedSend) A() bool      { l.one <- 1; return l.flag.Load() }
func (l *BufferedSend) B() int       { l.flag.Store(true); return <-l.one }

// outcome: 7 | 1, 2
type FullBufferBlocks struct{ *pipes }

func NewFullBufferBlocks() *FullBufferBlocks { return &FullBufferBlocks{newPipes()} }
func (l *FullBufferBlocks) A() int           { l.one <- 1; l.one <- 2; return l.plain }
func (l *FullBufferBlocks) B() (int, int)    { l.plain = 7; return <-l.one, <-l.one }

// outcome: ⊥ | 1 | blocked
// outcome: ⊥ | blocked | 1
type OneReceiverWins struct{ *pipes }

func NewOneReceiverWins() *OneReceiverWins { return &OneReceiverWins{newPipes()} }
func (l *OneReceiverWins) A()              { l.meet <- 1 }
func (l *OneReceiverWins) B() int          { return <-l.meet }
func (l *OneReceiverWins) C() int          { return <-l.meet }

// A receiver that is about to wait is not yet waiting: the send can miss it.
//
// outcome: true | 1
// outcome: false | blocked
type TrySendMisses struct{ *pipes }

func NewTrySendMisses() *TrySendMisses { return &TrySendMisses{newPipes()} }
func (l *TrySendMisses) A() bool       { <-l.one; return trySend(l.meet, 1) }
func (l *TrySendMisses) B() int        { l.one <- 0; return <-l.meet }

// outcome: 1 | ⊥
// outcome: -1 | blocked
type TryReceiveMisses struct{ *pipes }

func NewTryReceiveMisses() *TryReceiveMisses { return &TryReceiveMisses{newPipes()} }
func (l *TryReceiveMisses) A() int           { <-l.one; return tryReceive(l.meet) }
func (l *TryReceiveMisses) B()               { l.one <- 0; l.meet <- 1 }

// outcome: false | -1
type NeitherWaits struct{ *pipes }

func NewNeitherWaits() *NeitherWaits { return &NeitherWaits{newPipes()} }
func (l *NeitherWaits) A() bool      { return trySend(l.meet, 1) }
func (l *NeitherWaits) B() int       { return tryReceive(l.meet) }

// Any ready case may be chosen, and default only if there is none.
//
// outcome: 1
// outcome: 2
type SelectChooses struct{ *pipes }

func NewSelectChooses() *SelectChooses { return &SelectChooses{newPipes()} }

func (l *SelectChooses) A() int {
	close(l.meet)
	select {
	case <-l.meet:
		return 1
	case l.one <- 0:
		return 2
	case <-l.other:
		return 3
	case <-(chan int)(nil):
		return 4
	default:
		return 5
	}
}

// outcome: 0 | 1
// outcome: 2 | 0
type TwoSelects struct{ *pipes }

func NewTwoSelects() *TwoSelects { return &TwoSelects{newPipes()} }
func (l *TwoSelects) A() int     { return exchange(l.meet, l.other, 1) }
func (l *TwoSelects) B() int     { return exchange(l.other, l.meet, 2) }

func exchange(out, in chan int, v int) (received int) {
	select {
	case out <- v:
	case received = <-in:
	}
	return received
}

// outcome: ⊥ | 7, false | 7, false
type CloseWakesAll struct{ *pipes }

func NewCloseWakesAll() *CloseWakesAll  { return &CloseWakesAll{newPipes()} }
func (l *CloseWakesAll) A()             { l.plain = 7; close(l.meet) }
func (l *CloseWakesAll) B() (int, bool) { v, ok := <-l.meet; return v + l.plain, ok }
func (l *CloseWakesAll) C() (int, bool) { return l.B() }

// A value that has been handed over is not lost to a close.
//
// outcome: ⊥ | 1, 0
type SendThenClose struct{ *pipes }

func NewSendThenClose() *SendThenClose { return &SendThenClose{newPipes()} }
func (l *SendThenClose) A()            { l.meet <- 1; close(l.meet) }
func (l *SendThenClose) B() (int, int) { return <-l.meet, <-l.meet }

// Nor does a sender panic at a close that follows its send.
//
// outcome: ⊥ | 1
type ReceiveThenClose struct{ *pipes }

func NewReceiveThenClose() *ReceiveThenClose { return &ReceiveThenClose{newPipes()} }
func (l *ReceiveThenClose) A()               { l.meet <- 1 }
func (l *ReceiveThenClose) B() int           { defer close(l.meet); return <-l.meet }

// outcome: panic
// outcome: race
type CloseUnderSender struct{ *pipes }

func NewCloseUnderSender() *CloseUnderSender { return &CloseUnderSender{newPipes()} }
func (l *CloseUnderSender) A()               { l.meet <- 1 }
func (l *CloseUnderSender) B()               { close(l.meet) }

// outcome: blocked | blocked
type NilChannel struct{ c chan int }

func (l *NilChannel) A() { l.c <- 1 }
func (l *NilChannel) B() { <-l.c }

// An object that is sent becomes shared.
//
// outcome: 0
// outcome: 1
// outcome: 2
type SentObject struct{}

func (*SentObject) A() int32 {
	c := make(chan *atomic.Int32)
	go func() { n := new(atomic.Int32); c <- n; n.Store(1); n.Store(2) }()
	return (<-c).Load()
}

// outcome: 1 | 2
// outcome: 2 | 1
type Server struct{ numbers chan int }

func NewServer() *Server {
	l := &Server{make(chan int)}
	go func() {
		for n := range 2 {
			l.numbers <- n + 1
		}
	}()
	return l
}

func (l *Server) A() int { return <-l.numbers }
func (l *Server) B() int { return <-l.numbers }

// outcome: ⊥ | error("context canceled") | true
// outcome: ⊥ | error("context canceled") | false
type Cancellation struct {
	ctx    context.Context
	cancel func()
}

func NewCancellation() *Cancellation {
	parent, cancel := context.WithCancel(context.Background())
	child, cancelChild := context.WithCancel(parent)
	return &Cancellation{child, func() { cancel(); cancelChild() }}
}

func (l *Cancellation) A()       { l.cancel() }
func (l *Cancellation) B() error { <-l.ctx.Done(); return l.ctx.Err() }
func (l *Cancellation) C() bool  { return l.ctx.Err() == nil }

// Children are done by the time that cancel returns.
//
// outcome: true
type CancelReachesChildren struct{}

func (*CancelReachesChildren) A() bool {
	parent, cancel := context.WithTimeout(context.Background(), time.Hour)
	child, cancelChild := context.WithCancel(parent)
	defer cancelChild()
	cancel()
	return child.Err() != nil
}

// There is no clock, so a timeout may come at any time.
//
// outcome: 1
// outcome: -1
type Timeout struct{}

func (*Timeout) A() int {
	c := make(chan int, 1)
	go func() { c <- 1 }()
	select {
	case v := <-c:
		return v
	case <-time.After(time.Hour):
		return -1
	}
}

// outcome: error("context deadline exceeded")
type Deadline struct{}

func (*Deadline) A() error {
	ctx, cancel := context.WithTimeout(context.Background(), time.Microsecond)
	defer cancel()
	<-ctx.Done()
	return ctx.Err()
}
