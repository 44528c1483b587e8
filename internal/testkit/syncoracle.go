package testkit

// This file runs a SyncProgram in every way, by the book. Channels have the wait
// queues and the direct hand-off of the Go runtime, and happens-before is kept in
// vector clocks, with one rule for each sentence of "The Go Memory Model". It
// knows nothing of the interpreter, its reductions or its search for races.

import "slices"

// Behaviour is all that the runs of a SyncProgram can come to.
type Behaviour struct {
	Race, Hang, Leak bool
	// Ends holds the results of the calls, at each end of a run.
	Ends map[[3]int]bool
}

// Pending stands in Behaviour.Ends for a call that never returns.
const Pending = -1

const maxSyncThreads = 6

// A clock counts, for each thread, the instructions that happen before some point.
type clock [maxSyncThreads]int8

func (c *clock) join(d clock) {
	for i := range c {
		c[i] = max(c[i], d[i])
	}
}

// A world is a state of a run.
type world struct {
	threads  [maxSyncThreads]syncThread
	channels [sharedChannels + maxSyncThreads]channel
	values   [2]int8
	stores   [2]clock // of the atomic write that gave each its value
	// latest holds when each thread last made each kind of access to each variable
	// and then to each channel. An earlier one races only if the latest does.
	latest [2 + sharedChannels][accessKinds]clock

	locked  bool
	unlocks clock

	readers           int8
	writer            int8 // the thread that has announced itself, or 0
	rUnlocks, wUnlock clock
}

type syncThread struct {
	started bool
	pc, r   int8
	queued  int8 // its place among the parked threads, from 1; or 0
	clock   clock
}

type channel struct {
	closed          bool
	sends, receives int8
	buffer          [2]int8
	// The clocks at the start of the latest sends and receives, by their number modulo the capacity.
	sent, received [2]clock
	closing        clock
}

// The kinds of access are sets of these.
const (
	writes = 1 << iota
	isAtomic
	accessKinds
)

type syncOracle struct {
	*SyncProgram
	Behaviour
	seen map[world]bool
}

// Behaviour runs the program in every way.
func (p *SyncProgram) Behaviour() Behaviour {
	o := &syncOracle{SyncProgram: p, Behaviour: Behaviour{Ends: map[[3]int]bool{}}, seen: map[world]bool{}}
	var w world
	w.threads[0].started = true
	o.visit(w)
	return o.Behaviour
}

func (o *syncOracle) left(w *world, thread int) []instruction {
	return o.threads[thread][w.threads[thread].pc:]
}

func (o *syncOracle) visit(w world) {
	for call := 1; call <= o.calls && len(o.left(&w, 0)) == 0; call++ {
		if !w.threads[call].started {
			w.threads[call] = syncThread{started: true, clock: w.threads[0].clock}
		}
	}
	if o.seen[w] {
		return
	}
	o.seen[w] = true
	var next []world
	for thread := range o.threads {
		if t := w.threads[thread]; t.started && t.queued == 0 && len(o.left(&w, thread)) > 0 {
			next = append(next, o.step(w, thread)...)
		}
	}
	for _, w := range next {
		o.visit(w)
	}
	if len(next) == 0 {
		o.end(&w)
	}
}

// end judges a state in which nothing can step. Since programs have no loops,
// every hang and every leak lasts until such a state.
func (o *syncOracle) end(w *world) {
	var results [3]int
	held := map[int]bool{} // the local channels that a call may still use
	for call := 1; call <= o.calls; call++ {
		results[call-1] = int(w.threads[call].r)
		if left := o.left(w, call); len(left) > 0 {
			results[call-1], o.Hang = Pending, true
			held[localChannel(left)] = true
		}
	}
	o.Ends[results] = true
	for goroutine := o.calls + 1; goroutine < len(o.threads); goroutine++ {
		if w.threads[goroutine].queued > 0 {
			local := localChannel(o.left(w, goroutine)[:1])
			o.Leak = o.Leak || local >= 0 && !held[local]
		}
	}
}

// access notes an access, and whether it races with an earlier one.
func (o *syncOracle) access(w *world, thread, location, kind int) {
	now := w.threads[thread].clock
	for earlier, times := range w.latest[location] {
		conflict := (kind|earlier)&writes != 0 && kind&earlier&isAtomic == 0
		for other, time := range times {
			o.Race = o.Race || conflict && time > now[other]
		}
	}
	w.latest[location][kind][thread] = now[thread]
}

// step returns the states after a thread's next instruction.
func (o *syncOracle) step(w world, thread int) []world {
	t, in := &w.threads[thread], o.left(&w, thread)[0]
	t.clock[thread]++
	t.pc++
	switch in.op {
	case opRead, opWrite, opLoad, opStore, opSwapIf:
		o.memory(&w, thread, in)
	case opSelect:
		return o.selection(w, thread, in)
	case opLen:
		t.r = w.channels[in.target].sends - w.channels[in.target].receives
	case opClose:
		o.close(&w, thread, in.target)
	case opIf:
		if int(t.r) != in.value {
			t.pc += int8(in.target)
		}
	case opGo:
		w.threads[in.target] = syncThread{started: true, clock: t.clock}
	default:
		if !w.lockStep(thread, in.op) {
			return nil
		}
	}
	return []world{w}
}

func (o *syncOracle) memory(w *world, thread int, in instruction) {
	t, value := &w.threads[thread], &w.values[in.target]
	if in.op == opLoad || in.op == opSwapIf {
		t.clock.join(w.stores[in.target])
	}
	kinds := map[opcode]int{opWrite: writes, opLoad: isAtomic, opStore: writes | isAtomic, opSwapIf: writes | isAtomic}
	o.access(w, thread, in.target, kinds[in.op])
	switch {
	case in.op == opRead, in.op == opLoad:
		t.r = *value
	case in.op == opWrite:
		*value, w.stores[in.target] = int8(in.value), clock{}
	case in.op == opStore:
		*value, w.stores[in.target] = int8(in.value), t.clock
	case *value == 0:
		*value, w.stores[in.target], t.r = int8(in.value), t.clock, 1
	default:
		t.r = 0
	}
}

// lockStep runs an operation on a lock, and reports false if it must wait.
func (w *world) lockStep(thread int, op opcode) bool {
	switch t := &w.threads[thread]; {
	case op == opTryLock && w.locked:
		t.r = 0
	case op == opLock && w.locked, op == opRLock && w.writer != 0:
		return false
	case op == opLock, op == opTryLock:
		w.locked = true
		t.clock.join(w.unlocks)
		if op == opTryLock {
			t.r = 1
		}
	case op == opUnlock:
		w.locked = false
		w.unlocks.join(t.clock)
	case op == opRLock:
		w.readers++
		t.clock.join(w.wUnlock)
	case op == opRUnlock:
		w.readers--
		w.rUnlocks.join(t.clock)
	case op == opWUnlock:
		w.writer, w.wUnlock = 0, t.clock
	case w.writer == 0: // a writer first shuts out new readers
		w.writer = int8(thread)
		t.pc--
	case int(w.writer) != thread || w.readers > 0:
		return false
	default:
		t.clock.join(w.wUnlock)
		t.clock.join(w.rUnlocks)
	}
	return true
}

// selection takes any case that is ready, or else the default, or else parks.
func (o *syncOracle) selection(w world, thread int, in instruction) (next []world) {
	for _, c := range in.cases {
		if c.send && c.channel < sharedChannels {
			o.access(&w, thread, 2+c.channel, 0) // as Go's race detector has it
		}
	}
	for _, c := range in.cases {
		if after := w; o.communicate(&after, thread, c, in.value) {
			next = append(next, after)
		}
	}
	switch t := &w.threads[thread]; {
	case next != nil:
		return next
	case in.hasDefault:
		t.r = nothingReady
	default:
		t.pc--
		for _, other := range w.threads {
			t.queued = max(t.queued, other.queued+1)
		}
	}
	return []world{w}
}

// dequeue wakes the thread that has waited longest for a communication, and
// returns it and the value that it would send. It returns -1 if there is none.
func (o *syncOracle) dequeue(w *world, c communication) (thread, value int) {
	thread = -1
	for i := range o.threads {
		place := w.threads[i].queued
		if place > 0 && slices.Contains(o.left(w, i)[0].cases, c) && (thread < 0 || place < w.threads[thread].queued) {
			thread = i
		}
	}
	if thread >= 0 {
		value = o.left(w, thread)[0].value
		w.threads[thread].queued = 0
		w.threads[thread].pc++
	}
	return thread, value
}

// communicate runs a case of a select, and reports false if it is not ready.
func (o *syncOracle) communicate(w *world, thread int, c communication, value int) bool {
	t, ch, capacity := &w.threads[thread], &w.channels[c.channel], int8(o.capacities[c.channel])
	length := ch.sends - ch.receives
	switch {
	case ch.closed && c.send:
		t.r = recovered
		return true
	case ch.closed && length == 0:
		t.r = 0
		t.clock.join(ch.closing)
		return true
	}
	other, theirs := o.dequeue(w, communication{c.channel, !c.send})
	switch {
	case other >= 0 && capacity == 0:
		u := &w.threads[other]
		t.r, u.r = int8(theirs), 0
		if c.send {
			t.r, u.r = 0, int8(value)
		}
		t.clock.join(u.clock)
		u.clock = t.clock
	case c.send && length < capacity:
		ch.send(t, value, capacity)
		if other >= 0 {
			ch.receive(&w.threads[other], capacity)
		}
	case !c.send && length > 0:
		ch.receive(t, capacity)
		if other >= 0 {
			ch.send(&w.threads[other], theirs, capacity)
		}
	default:
		return false
	}
	return true
}

// The kth receive is synchronized before the completion of the k+Cth send.
func (ch *channel) send(t *syncThread, value int, capacity int8) {
	k := ch.sends % capacity
	ch.sends++
	ch.buffer[k], ch.sent[k], t.r = int8(value), t.clock, 0
	t.clock.join(ch.received[k])
}

// A send is synchronized before the completion of the corresponding receive.
func (ch *channel) receive(t *syncThread, capacity int8) {
	k := ch.receives % capacity
	ch.receives++
	t.r, ch.received[k] = ch.buffer[k], t.clock
	t.clock.join(ch.sent[k])
}

func (o *syncOracle) close(w *world, thread, channel int) {
	t, ch := &w.threads[thread], &w.channels[channel]
	if ch.closed {
		t.r = recovered
		return
	}
	o.access(w, thread, 2+channel, writes)
	ch.closed, ch.closing, t.r = true, t.clock, 0
	for _, send := range []bool{false, true} {
		for {
			other, _ := o.dequeue(w, communication{channel, send})
			if other < 0 {
				break
			}
			o.communicate(w, other, communication{channel, send}, 0)
		}
	}
}
