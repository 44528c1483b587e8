package movers

// This file checks the premises of cancellation and absorption. Beside each run
// through a stretch it follows a shadow: the run that the rule puts in its
// place, in which the other threads take the very same steps.

import "slices"

// An outcome is what the runs through a stretch say of a premise. A later one overrules an earlier.
type outcome uint8

const (
	neverRuns outcome = iota // no run completes the stretch
	holds
	fails
)

// A pair is a state and its shadow, after the thread has taken some steps of the stretch.
type pair struct {
	real, shadow state
	taken        int32
}

// A shadowing is a search through the pairs of one stretch, as one thread runs it.
type shadowing struct {
	*flow
	stretch Stretch
	thread  int
	seen    map[pair]struct{}
	work    []pair
	outcome outcome
}

func (w *shadowing) visit(p pair) {
	if _, ok := w.seen[p]; !ok {
		w.seen[p] = struct{}{}
		w.work = append(w.work, p)
	}
}

// judge records whether the premise holds of one run.
func (w *shadowing) judge(ok bool) {
	w.outcome = max(w.outcome, holds)
	if !ok {
		w.outcome = fails
	}
}

// follow visits every pair. It takes the other threads' steps, and leaves to
// own those of the thread that runs the stretch.
func (f *flow) follow(s Stretch, own func(w *shadowing, p pair)) (outcome, error) {
	w := &shadowing{flow: f, stretch: s}
	for _, thread := range f.movers {
		w.thread = thread
		w.seen = map[pair]struct{}{}
		for start := range state(f.len()) {
			if f.site(start, w.thread) != s[0].from {
				continue
			}
			own(w, pair{start, start, 0})
			for len(w.work) > 0 && w.outcome != fails {
				p := w.work[len(w.work)-1]
				w.work = w.work[:len(w.work)-1]
				own(w, p)
				w.others(p)
				if err := f.poll(); err != nil {
					return fails, err
				}
			}
			if w.outcome == fails {
				return fails, nil
			}
		}
	}
	return w.outcome, nil
}

// others takes each step of the other threads, in the run and in its shadow alike.
func (w *shadowing) others(p pair) {
	for t := range w.threads {
		if t == w.thread {
			continue
		}
		for i, e := range w.out(p.real, t) {
			if p.shadow == noState {
				w.visit(pair{e.to, noState, p.taken})
			} else if twins := w.out(p.shadow, t); i < len(twins) && twins[i].label == e.label {
				w.visit(pair{e.to, twins[i].to, p.taken})
			} else {
				w.judge(false)
			}
		}
	}
}

// advance calls then with each state after the stretch's next step.
func (w *shadowing) advance(p pair, then func(to state)) {
	for _, e := range w.out(p.real, w.thread) {
		if e.label == w.stretch[p.taken].id {
			then(e.to)
		}
	}
}

// cancels checks that a stretch writes nothing shared, and that what it changes
// in its thread is dead: if it is left out, the thread is in the same state by
// the end of its next stretch.
func (f *flow) cancels(s Stretch) (outcome, error) {
	return f.follow(s, func(w *shadowing, p pair) {
		if int(p.taken) < len(s) {
			w.advance(p, func(to state) {
				if int(p.taken) == len(s)-1 {
					w.judge(!s.last().Writes && f.next[s.last().to] != nil)
					if to == p.shadow {
						return
					}
				}
				w.visit(pair{to, p.shadow, p.taken + 1})
			})
			return
		}
		// The stretch is over. The thread goes on in both runs, until they meet.
		twins := w.out(p.shadow, w.thread)
		for i, e := range w.out(p.real, w.thread) {
			step := f.steps[e.label]
			switch {
			case i >= len(twins) || !step.inner():
				w.judge(false)
			case !f.steps[twins[i].label].inner() || step.Writes != f.steps[twins[i].label].Writes:
				w.judge(false)
			case e.to == twins[i].to:
			case f.cuts[step.to]:
				w.judge(false)
			default:
				w.visit(pair{e.to, twins[i].to, p.taken})
			}
		}
	})
}

// absorbs checks that whenever the stretch is completed, running it all at the
// instant of the anchor would have ended in the same state. That run may take
// another path of the group, as when a test that was true would by then be false.
func (f *flow) absorbs(s Stretch, anchor int, group []Stretch) (outcome, error) {
	paths := []Stretch{s}
	for _, other := range group {
		if other.last().to == s.last().to && other.last().Writes == s.last().Writes && !slices.Equal(other, s) {
			paths = append(paths, other)
		}
	}
	var ends []state
	return f.follow(s, func(w *shadowing, p pair) {
		w.advance(p, func(to state) {
			ends = append(ends[:0], p.shadow)
			if int(p.taken) == anchor {
				ends = ends[:0]
				for _, path := range paths {
					ends = f.run(ends, p.shadow, w.thread, path)
				}
				ends = append(ends, noState) // which matters only if the stretch is completed
			}
			if int(p.taken) == len(s)-1 {
				w.judge(slices.Contains(ends, to))
			} else {
				w.visit(pair{to, ends[0], p.taken + 1})
			}
		})
	})
}
