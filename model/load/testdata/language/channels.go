package language

import (
	"context"
	"errors"
	"time"
)

type message struct {
	text string
	to   *int
}

//linrefine:impl values=4
type Channels struct{ mailbox chan message }

// Buffer keeps a channel with contents between calls.
func (c *Channels) Buffer(i int, send bool) (outcome string, length, capacity int) {
	if c.mailbox == nil {
		c.mailbox = make(chan message, 2)
	}
	var out chan<- message
	var in <-chan message
	if send || i == 2 {
		out = c.mailbox
	} else {
		in = c.mailbox
	}
	select {
	case out <- message{"m", &i}:
		outcome = "sent"
	case m, ok := <-in:
		if ok {
			outcome = m.text + string(rune('0'+*m.to))
		}
	default:
		outcome = "neither"
	}
	return outcome, len(c.mailbox), cap(c.mailbox)
}

func (*Channels) Drain(i int) (order, after int, open bool) {
	c := make(chan int, 4)
	for v := range i {
		c <- v + 1
	}
	close(c)
	for v := range c {
		order = order*10 + v
	}
	after, open = <-c
	return order, after, open
}

func (*Channels) Misuse(i int) bool {
	c := make(chan struct{}, i-2)
	close(c)
	switch i {
	case 2:
		close(c)
	case 3:
		c <- struct{}{}
	case 4:
		select {
		case c <- struct{}{}:
		default:
		}
	}
	return true
}

func (*Channels) Identity() (bool, bool, bool, int) {
	var none chan int
	a, b := make(chan int), make(chan int)
	return a == b, (<-chan int)(a) == a, none == nil, len(none) + cap(none) + map[chan int]int{a: 1, b: 2}[b]
}

func (*Channels) NoSelfRendezvous() string {
	c := make(chan int)
	select {
	case c <- 1:
		return "sent"
	case <-c:
		return "received"
	default:
		return "neither"
	}
}

func (*Channels) Cancel(i int) (parentErr, childErr, cause, detachedErr error, value any) {
	type key struct{}
	parent, cancelParent := context.WithCancelCause(context.WithValue(context.Background(), key{}, i))
	child, cancelChild := context.WithCancel(context.WithValue(parent, 0, 0))
	defer cancelChild()
	defer cancelParent(nil)
	if i&1 != 0 {
		cancelChild()
	}
	if i&2 != 0 {
		cancelParent(errors.New("why"))
		<-child.Done()
	}
	return parent.Err(), child.Err(), context.Cause(child), context.WithoutCancel(child).Err(), child.Value(key{})
}

func (*Channels) Background() (bool, error, bool) {
	_, hasDeadline := context.TODO().Deadline()
	return context.Background().Done() == nil, context.Background().Err(), hasDeadline || time.Second < time.Millisecond
}
