// lin --impl Abandoned --threads 1 --ops 1 => leak_freedom=fails hang_freedom=holds says='go1 is blocked at line 28'
// lin --impl Buffered --threads 1 --ops 1 => leak_freedom=holds
// lin --impl Worker --threads 1 => leak_freedom=holds
// lin --impl Replaced --threads 1 => leak_freedom=fails
// lin --impl Stream --threads 1 --ops 1 => leak_freedom=holds
// lin --impl Topic --threads 1 => leak_freedom=holds
// lin --impl Circle --threads 1 --ops 1 => leak_freedom=fails says=', and go2 is blocked'
// lin --impl Chain --threads 1 --ops 1 => leak_freedom=holds
// lin --impl Unsignalled --threads 1 --ops 1 => leak_freedom=fails
// lin --impl Forever --threads 1 --ops 1 => leak_freedom=fails
// lin --impl Plain => omits=leak_freedom

// A leak is a goroutine that is blocked on something which nothing else can reach.
package leaks

import "sync"

type Abandoned struct{}

func (*Abandoned) Fetch() { fetch(make(chan int)) }

type Buffered struct{}

func (*Buffered) Fetch() { fetch(make(chan int, 1)) }

// fetch does not wait for the reply.
func fetch(reply chan int) {
	go func() { reply <- 1 }()
	select {
	case <-reply:
	default:
	}
}

func drain(work chan int) {
	for range work {
	}
}

type Worker struct{ work chan int }

func NewWorker() *Worker {
	w := &Worker{make(chan int)}
	go drain(w.work)
	return w
}

func (w *Worker) Submit() { w.work <- 1 }

// A restart drops the channel that the old worker waits on.
type Replaced struct{ work chan int }

func (r *Replaced) Restart() {
	r.work = make(chan int)
	go drain(r.work)
}

// The caller has the channel.
type Stream struct{}

func (*Stream) All() <-chan int {
	c := make(chan int)
	go func() { c <- 1 }()
	return c
}

// The caller still has the channel when the object drops it.
type Topic struct{ subscriber chan int }

func (t *Topic) Subscribe() <-chan int {
	t.subscriber = make(chan int)
	return t.subscriber
}

func (t *Topic) Finish() {
	if c := t.subscriber; c != nil {
		go func() { c <- 1 }()
	}
	t.subscriber = nil
}

// Each can reach what the other waits for, but neither can run.
type Circle struct{}

func (*Circle) Start() {
	a, b := make(chan int), make(chan int)
	go func() { b <- <-a }()
	go func() { a <- <-b }()
}

// A later call could wake the first, and that the second.
type Chain struct{ head chan int }

func NewChain() *Chain { return &Chain{make(chan int)} }

func (c *Chain) Start() {
	link := make(chan int)
	go func() { link <- <-c.head }()
	go func() { <-link }()
}

type Unsignalled struct{}

func (*Unsignalled) Start() {
	c := sync.NewCond(new(sync.Mutex))
	go func() { c.L.Lock(); c.Wait() }()
	c.Signal()
}

type Forever struct{}

func (*Forever) Start() { go func() { select {} }() }

type Plain struct{}

func (*Plain) Nothing() {}
