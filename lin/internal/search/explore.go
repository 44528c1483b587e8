package search

// This file explores every pair, in layers by the number of calls made, and
// breadth first within a layer. The pairs with fewest calls and least overlap
// then come first, and they subsume most of the others.
//
// The workers take the frontier in rounds of two phases. First they all expand
// pairs and only read the table; then each adds the successors that belong to
// its own shards. So they need no locks, and can overlap their cache misses.

import (
	"fmt"
	"hash/maphash"
	"runtime"
	"slices"
	"sync/atomic"

	"github.com/linrefine/linrefine/internal/possible"
	"github.com/linrefine/linrefine/internal/system"
)

const (
	batch      = 32      // pairs that a worker takes at a time
	roundPairs = 2048    // for each worker; their successors should stay in its cache
	roundBytes = 8 << 20 // of successors, after which a worker takes no more pairs
)

// An exploration is what the workers of one search share.
type exploration struct {
	visited
	workers []*worker
	done    chan struct{} // a worker has finished its part of a phase

	frontier []reached
	found    atomic.Uint32 // the Findings so far
	calls    atomic.Uint64 // the CallFilter of the runs to them
	stop     atomic.Bool   // the search is to end early
	_        [64]byte      // taken changes often, so it has a cache line of its own
	taken    atomic.Int64  // how much of the frontier
}

// A reached pair is one that waits to be expanded.
type reached struct {
	id    pairID
	calls CallFilter // of the run that came to it
}

// A candidate is a successor that waits to be added. Its state is the next size
// bytes of its outbox.
type candidate struct {
	hash   uint64
	calls  CallFilter
	set    possible.Set
	size   uint32
	called bool
}

type outbox struct {
	candidates []candidate
	states     []byte
	_          [16]byte // fills a cache line
}

// A worker is one goroutine of an exploration. The padding keeps what it writes
// off the cache lines of other objects.
type worker struct {
	_ [64]byte
	*walker
	all   *exploration
	index int
	parts chan func(*worker) error // its part of each phase
	err   error                    // of the latest part

	// For expanding pairs.
	state    []byte
	outboxes []outbox // by the worker that is to add them
	sent     int      // bytes, in this round

	// For adding their successors.
	sameLayer, nextLayer []reached
	added                int64
	sink                 byte // keeps the reads of warm from being optimised away

	_ [64]byte
}

// Explore returns what there is to find. It stops at the first history that is
// not linearizable, or when it has found all that is wanted. With an error, it
// returns what it had found.
func Explore(p *Problem) (Outcome, error) {
	defer p.pollTable(p.Meter)()
	e := &exploration{visited: visited{seed: maphash.MakeSeed()}}
	count := p.Model.Settings.Workers
	if count <= 0 {
		count = runtime.GOMAXPROCS(0)
	}
	count = min(count, len(e.shards))
	e.done = make(chan struct{}, count)
	for index := range count {
		w := &worker{all: e, index: index, parts: make(chan func(*worker) error, 1)}
		e.workers = append(e.workers, w)
		if index > 0 {
			defer close(w.parts)
			go w.serve()
		}
	}
	// Each worker allocates on its own goroutine, or their scratch memory would
	// share cache lines. For the same reason only the first expands small frontiers.
	err := e.phase(true, func(w *worker) (err error) {
		w.outboxes, w.state = make([]outbox, count), make([]byte, 0, 1024)
		w.walker, err = p.walker(true)
		if err != nil {
			return err
		}
		if stepper, ok := w.stepper.(system.Metered); ok {
			stepper.SetMeter(p.Meter)
		}
		return nil
	})
	if err != nil {
		return Outcome{}, err
	}
	err = e.run(p.Meter)
	outcome := Outcome{
		Found: Findings(e.found.Load()), States: e.states(), Calls: CallFilter(e.calls.Load()),
		Waiting: p.waiting.sorted(), Doubtful: p.doubtful.sorted(), Timeless: p.timeless.sorted(),
		Unexplained: p.unexplained.Load(),
	}
	if h := e.workers[0].hazardous; h != nil {
		outcome.Closer, outcome.Goroutines = h.Closer(), h.StartsGoroutines()
	}
	return outcome, err
}

// run takes rounds until no pair is left to expand.
func (e *exploration) run(meter *system.Meter) error {
	first := e.workers[0]
	initial, err := first.stepper.Initial()
	if err != nil {
		return err
	}
	for _, state := range initial {
		first.send(state, first.Start, 0, true)
	}
	for parallel := false; ; {
		if err := e.phase(parallel, (*worker).addCandidates); err != nil {
			return err
		}
		if e.stop.Load() || !e.advance() {
			return nil
		}
		if err := meter.Check("linearizability", e.states()); err != nil {
			return err
		}
		// A round is no longer than the limit on states leaves room for.
		room := max(batch, meter.MaxStates()-e.states())
		from := int(e.taken.Load())
		end := min(len(e.frontier), from+int(min(int64(len(e.workers)*roundPairs), room)))
		parallel = end-from > 4*batch
		if err := e.phase(parallel, func(w *worker) error { return w.expandUpTo(end) }); err != nil {
			return err
		}
	}
}

func (e *exploration) states() (n int64) {
	for _, w := range e.workers {
		n += w.added
	}
	return n
}

// advance gathers the next frontier if this one is used up, and reports whether there is one.
func (e *exploration) advance() bool {
	if int(e.taken.Load()) < len(e.frontier) {
		return true
	}
	e.frontier = e.frontier[:0]
	e.taken.Store(0)
	for _, w := range e.workers {
		e.gather(&w.sameLayer)
	}
	if len(e.frontier) == 0 {
		for _, w := range e.workers {
			e.gather(&w.nextLayer)
		}
	}
	return len(e.frontier) > 0
}

// gather moves a worker's pairs to the frontier.
func (e *exploration) gather(pairs *[]reached) {
	if len(e.frontier) == 0 {
		e.frontier, *pairs = *pairs, e.frontier // which spares a copy
		return
	}
	e.frontier, *pairs = append(e.frontier, *pairs...), (*pairs)[:0]
}

// phase has every worker do its part, at once or in turn.
func (e *exploration) phase(parallel bool, part func(*worker) error) (first error) {
	others := e.workers[1:]
	for i := 0; parallel && i < len(others); i++ {
		others[i].parts <- part
	}
	e.workers[0].do(part)
	for _, w := range others {
		if parallel {
			receive(e.done)
		} else {
			w.do(part)
		}
	}
	// After a revision, the other workers' errors and findings may be its effects.
	for _, w := range e.workers {
		if w.err == system.ErrRevised || first == nil {
			first = w.err
		}
	}
	return first
}

func (w *worker) serve() {
	for part := receive(w.parts); part != nil; part = receive(w.parts) {
		w.do(part)
		w.all.done <- struct{}{}
	}
}

// receive polls for a while before it sleeps, since a phase is too short to
// repay waking a thread.
func receive[T struct{} | func(*worker) error](c <-chan T) T {
	for i := 1; len(c) == 0 && i < 1<<19; i++ {
		if i%(1<<12) == 0 {
			runtime.Gosched()
		}
	}
	return <-c
}

func (w *worker) do(part func(*worker) error) {
	defer func() {
		if r := recover(); r != nil {
			w.err = &system.Fault{What: fmt.Sprint("the search panicked: ", r)}
		}
		if w.err != nil {
			w.all.stop.Store(true)
		}
	}()
	w.err = part(w)
}

func (w *worker) expandUpTo(end int) error {
	w.sent = 0
	for w.sent < roundBytes && !w.all.stop.Load() {
		from := w.all.taken.Load()
		to := min(from+batch, int64(end))
		if from >= to {
			break
		}
		if !w.all.taken.CompareAndSwap(from, to) {
			continue
		}
		for _, pair := range w.all.frontier[from:to] {
			if err := w.expand(pair); err != nil || w.all.stop.Load() {
				return err
			}
		}
		if err := w.meter.Interrupted(); err != nil {
			return err
		}
	}
	return nil
}

func (w *worker) expand(pair reached) error {
	var set possible.Set
	w.state, set = w.all.get(w.state[:0], pair.id, w.prefix)
	if set == subsumed {
		return nil
	}
	if err := w.stepper.Expand(w.state, &w.expansion); err != nil {
		return err
	}
	if w.suspicious() {
		found, err := w.hazards(w.state, set, ^Findings(w.all.found.Load()))
		if err != nil {
			return err
		}
		if found != 0 {
			w.report(found, pair.calls)
		}
	}
	for i := range w.expansion.Moves {
		move := &w.expansion.Moves[i]
		switch next, err := w.follow(set, move); {
		case err != nil:
			return err
		case next == possible.None:
			w.report(NotLinearizable, pair.calls.with(move))
			return nil
		case next != possible.All:
			w.send(move.Next, next, pair.calls.with(move), move.Events.Has(system.Called))
		}
	}
	return nil
}

// report adds to the findings, and ends the search if there is no point in more.
func (w *worker) report(found Findings, calls CallFilter) {
	w.all.calls.Or(uint64(calls))
	found |= Findings(w.all.found.Or(uint32(found)))
	if found&NotLinearizable != 0 || found == w.Wanted {
		w.all.stop.Store(true)
	}
}

// send puts a pair in the outbox for the worker that owns its shard.
func (w *worker) send(state []byte, set possible.Set, calls CallFilter, called bool) {
	hash := w.all.hash(state[w.prefix:])
	box := &w.outboxes[shardOf(hash)*uint64(len(w.outboxes))>>shardBits]
	box.candidates = append(box.candidates, candidate{hash, calls, set, uint32(len(state)), called})
	if cap(box.states)-len(box.states) < len(state) {
		// Doubling copies far less than append's own growth, which slows for large slices.
		box.states = slices.Grow(box.states, len(box.states)+len(state))
	}
	box.states = append(box.states, state...)
	w.sent += len(state)
}

func (w *worker) addCandidates() error {
	for _, sender := range w.all.workers {
		box := &sender.outboxes[w.index]
		states := box.states
		for some := range slices.Chunk(box.candidates, warmed) {
			w.sink += w.all.warm(some)
			for _, c := range some {
				id, err := w.all.add(w.walker, states[:c.size], c.hash, c.set)
				states = states[c.size:]
				switch {
				case err != nil:
					return err
				case id == 0:
					continue
				case c.called:
					w.nextLayer = append(w.nextLayer, reached{id, c.calls})
				default:
					w.sameLayer = append(w.sameLayer, reached{id, c.calls})
				}
				w.added++
			}
		}
		box.candidates, box.states = box.candidates[:0], box.states[:0]
	}
	return nil
}
