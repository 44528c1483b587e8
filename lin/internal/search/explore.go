package search

// This file explores every pair, in layers by the number of calls made, and
// breadth first within a layer. The pairs with fewest calls and least overlap
// then come first, and they subsume most of the others.

import (
	"fmt"
	"hash/maphash"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/linrefine/linrefine/lin/internal/possible"
	"github.com/linrefine/linrefine/model/lts"
)

// batch is the number of pairs that a worker takes at a time.
const batch = 128

type exploration struct {
	visited
	frontier []pairID
	taken    atomic.Int64 // of the frontier
	states   atomic.Int64
	found    atomic.Uint32
	stop     atomic.Bool
}

type worker struct {
	*walker
	*exploration
	sameLayer, nextLayer []pairID
	state                []byte
	hashes               []uint64
	sink                 byte // keeps the reads of warm from being optimised away
	added                int64
	err                  error
}

// Explore returns what there is to find, and the number of pairs stored. It
// stops at the first history that is not linearizable. With an error, it
// returns what it had found.
func Explore(p *Problem) (Findings, int64, error) {
	e := &exploration{visited: visited{seed: maphash.MakeSeed()}}
	count := p.Model.Settings.Workers
	if count <= 0 {
		count = runtime.GOMAXPROCS(0)
	}
	e.alone = count == 1
	workers := make([]*worker, count)
	for i := range workers {
		w, err := p.walker(true)
		if err != nil {
			return 0, 0, err
		}
		workers[i] = &worker{walker: w, exploration: e}
	}
	err := workers[0].seed()
	for err == nil && !e.stop.Load() && e.advance(workers) {
		err = e.expandFrontier(workers)
	}
	return Findings(e.found.Load()), e.states.Load(), err
}

func (w *worker) seed() error {
	states, err := w.stepper.Initial()
	for _, state := range states {
		if err == nil {
			err = w.visit(state, w.hash(state[w.prefix:]), w.Start, &w.nextLayer)
		}
	}
	return err
}

// advance gathers the next frontier, and reports whether there is one.
func (e *exploration) advance(workers []*worker) bool {
	e.frontier = e.frontier[:0]
	e.taken.Store(0)
	for _, w := range workers {
		e.frontier, w.sameLayer = append(e.frontier, w.sameLayer...), w.sameLayer[:0]
	}
	if len(e.frontier) == 0 {
		for _, w := range workers {
			e.frontier, w.nextLayer = append(e.frontier, w.nextLayer...), w.nextLayer[:0]
		}
	}
	return len(e.frontier) > 0
}

func (e *exploration) expandFrontier(workers []*worker) error {
	workers = workers[:min(len(workers), 1+len(e.frontier)/batch)]
	var group sync.WaitGroup
	for _, w := range workers[1:] {
		group.Go(w.work)
	}
	workers[0].work()
	group.Wait()
	// After a revision, the other workers' errors and findings may be its effects.
	var first error
	for _, w := range workers {
		if w.err == lts.ErrRevised || first == nil {
			first = w.err
		}
	}
	return first
}

func (w *worker) work() {
	defer func() {
		if r := recover(); r != nil {
			w.err = &lts.Fault{What: fmt.Sprint("the search panicked: ", r)}
		}
		if w.err != nil {
			w.stop.Store(true)
		}
	}()
	for w.err == nil && !w.stop.Load() {
		from := int(w.taken.Add(batch)) - batch
		if from >= len(w.frontier) {
			return
		}
		for _, id := range w.frontier[from:min(from+batch, len(w.frontier))] {
			if w.err = w.expand(id); w.err != nil || w.stop.Load() {
				break
			}
		}
		if states := w.states.Add(w.added); w.err == nil && !w.stop.Load() {
			w.err = w.Meter.Check("linearizability", states)
		}
		w.added = 0
	}
}

func (w *worker) expand(id pairID) error {
	var set possible.Set
	if w.state, set = w.get(w.state[:0], id, w.prefix); set == subsumed {
		return nil
	}
	if err := w.stepper.Expand(w.state, &w.expansion); err != nil {
		return err
	}
	if len(w.expansion.Races) > 0 || w.expansion.MayHang {
		found, err := w.hazards(w.state, set, ^Findings(w.found.Load()))
		if err != nil {
			return err
		}
		if found != 0 {
			w.found.Or(uint32(found))
		}
	}
	w.hashes = w.hashes[:0]
	for i := range w.expansion.Moves {
		next := w.expansion.Moves[i].Next
		w.hashes = append(w.hashes, w.hash(next[min(w.prefix, len(next)):]))
	}
	if w.alone {
		w.sink += w.warm(w.hashes)
	}
	for i := range w.expansion.Moves {
		move := &w.expansion.Moves[i]
		next, err := w.follow(set, move)
		switch {
		case err != nil || next == possible.All:
		case next == possible.None:
			w.found.Or(uint32(NotLinearizable))
			w.stop.Store(true)
			return nil
		case move.Events.Has(lts.Called):
			err = w.visit(move.Next, w.hashes[i], next, &w.nextLayer)
		default:
			err = w.visit(move.Next, w.hashes[i], next, &w.sameLayer)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (w *worker) visit(state []byte, hash uint64, set possible.Set, queue *[]pairID) error {
	id, err := w.add(w.walker, state, hash, set)
	if id != 0 {
		*queue = append(*queue, id)
		w.added++
	}
	return err
}
