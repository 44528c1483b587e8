package vm

// This file finds data races.
//
// If threads learn of each other only along the edges of happens-before, the
// first race of a run can be reordered until its accesses are adjacent (Boehm and
// Adve, "Foundations of the C++ Concurrency Memory Model"). So every search
// compares the moves of each state, which costs no states.
//
// That misses two kinds of race: those of the constructor, which has run before
// the search starts, and those behind a step that calls machine.reveal. If a
// search meets either, Closer offers up to two more. docs/reductions.md has the
// whole argument.

import (
	"slices"
	"sync/atomic"

	"github.com/linrefine/linrefine/internal/system"
)

// sightings are the things that an object's runs have been seen to do.
type sightings struct {
	goroutines atomic.Bool
	revealing  atomic.Bool // see machine.reveal
	forgetting atomic.Bool // a thread has dropped its past, by prim.Forget
}

// raise sets a flag that all workers share, and writes its cache line only once.
func raise(flag *atomic.Bool) {
	if !flag.Load() {
		flag.Store(true)
	}
}

// A pass is one of the searches for races.
type pass uint8

const (
	firstPass       pass = iota // the search for linearizability
	constructorPass             // runs the constructor step by step, and makes no calls
	surveyPass                  // the same with the calls, and fills in the survey
	watchPass                   // the same, and watches each suspect access
)

// Closer implements system.Hazardous.
func (s *stepper) Closer() system.System {
	next := *s.system
	switch {
	case next.pass < surveyPass && s.m.image.seen.revealing.Load():
		next.pass, next.survey = surveyPass, &survey{classes: map[int32]usage{}}
	case next.pass == firstPass && s.m.image.concurrent:
		next.pass = constructorPass
	case next.pass == surveyPass && next.survey.hasSuspects():
		next.pass = watchPass
	default:
		return nil
	}
	return &next
}

// StartsGoroutines implements system.Hazardous.
func (s *stepper) StartsGoroutines() bool { return s.m.image.seen.goroutines.Load() }

// A threadAccess is an access by one of the moves of a state, or by an attempt that blocks.
type threadAccess struct {
	access
	by   system.Label
	twin bool // another idle thread could make it too
}

// collectAccesses keeps the accesses of m's run.
func (s *stepper) collectAccesses(m *machine, by system.Label) {
	for _, a := range m.accesses {
		s.accesses = append(s.accesses, threadAccess{access: a, by: by})
	}
}

// adjacentRaces appends the pairs of moves of the expanded state whose accesses conflict.
func (s *stepper) adjacentRaces(pairs [][2]system.Label) [][2]system.Label {
	for i, a := range s.accesses {
		if a.atomic {
			continue
		}
		for j, b := range s.accesses {
			if !b.atomic && j < i || !a.conflicts(b.access) {
				continue
			}
			pair := [2]system.Label{a.by, b.by}
			if pair[0].Thread == pair[1].Thread && a.twin {
				pair[1].Thread++
			}
			if a.write && !b.write {
				pair[0], pair[1] = pair[1], pair[0] // a read leaves the other step enabled
			}
			if pair[0].Thread != pair[1].Thread && s.concurrent(int(pair[0].Thread), int(pair[1].Thread)) {
				pairs = append(pairs, pair)
			}
		}
	}
	return pairs
}

// concurrent reports whether two threads can be in calls at once. Setup and final
// calls exclude those of the client's threads.
func (s *stepper) concurrent(a, b int) bool {
	return max(a, b) < s.threads || max(a, b) >= s.m.clients
}

// traceCall notes what happens before a call: the setup calls before those of the
// client's threads, and those before the final calls.
func (s *stepper) traceCall(index int) {
	m, main := s.m, s.threads
	switch {
	case m.Stages == 0:
	case index < main:
		m.tell(main, index)
	case index == main:
		for t := range main {
			m.tell(t, main)
		}
	}
}

// followWatch returns what m's run does to the watch of the source state. If that
// is a race, it is listed as a pair of the move with itself.
func (s *stepper) followWatch(m *machine, by system.Label) (watch, fate) {
	w := *s.watch
	w.carriers = slices.Clone(w.carriers)
	fate := w.follow(m.index, m.orderedEvents())
	if fate == raced {
		s.out.Races = append(s.out.Races, [2]system.Label{by, by})
	}
	return w, fate
}

// addWatched adds the moves of the watch pass for m's run. From a state with no
// watch, one move goes on without, and one starts a watch on each suspect access.
// A state with a watch is only there to find its race: its other futures are
// those of the state without.
func (s *stepper) addWatched(m *machine, by system.Label) {
	if s.watch != nil {
		if w, fate := s.followWatch(m, by); fate == kept && !by.Events.Has(system.Panicked) {
			s.addWith(m, by, w)
		}
		return
	}
	s.add(m, by)
	events := m.orderedEvents()
	for i, e := range events {
		if !e.suspect {
			continue
		}
		if w, fate := startWatch(m.index, events[i:]); fate == kept {
			s.addWith(m, by, w)
		}
	}
}

// addWith adds the move to m's state with a watch, unless that can find no race.
func (s *stepper) addWith(m *machine, by system.Label, w watch) {
	if s.active(m)&^w.knowers == 0 && !m.image.seen.forgetting.Load() {
		return
	}
	if s.symmetric {
		rank := slices.Clone(s.next)
		for t := range rank {
			rank[t] |= uint32(boolWord(w.knowers.has(t))) << 31
		}
		s.sorting = m.encode(s.sorting[:0], s.order, rank)
	}
	// Objects have their numbers in the new state only if nothing is sorted afterwards.
	start := len(s.out.Buffer)
	buf := m.encode(append(s.out.Buffer, make([]byte, s.ScriptBytes())...), s.order, nil)
	if !w.relocate(m.relocation()) {
		return
	}
	perm := s.putScripts(buf[start:])
	knowers := w.knowers >> s.threads << s.threads
	for t := range s.threads {
		knowers |= (w.knowers >> t & 1) << perm.Of(t)
	}
	w.knowers = knowers
	s.appendMove(m, system.Move{Label: by, Perm: perm}, appendWatch(buf, &w))
}

// active returns the threads of m that may still take steps.
func (s *stepper) active(m *machine) (active threadSet) {
	for i, t := range m.threads {
		mayCall := i < s.threads && s.next[i] != 0 || i == s.threads && s.m.stage < m.Stages
		if t.status != idle || mayCall {
			active |= 1 << i
		}
	}
	return active
}

// firstRace returns the indices of the first two steps of a run that race. It
// watches every access, so it rests neither on the survey nor on adjacency.
func firstRace(steps []exactStep) (first, second int, found bool) {
	type started struct {
		watch
		step int
	}
	var watches []started
	for i, step := range steps {
		thread := int(step.Thread)
		var left []started
		for _, w := range watches {
			switch w.follow(thread, step.events) {
			case raced:
				return w.step, i, true
			case kept:
				left = append(left, w)
			}
		}
		for j, e := range step.events {
			if e.kind != accessed {
				continue
			}
			if w, fate := startWatch(thread, step.events[j:]); fate == kept {
				left = append(left, started{w, i})
			}
		}
		watches = nil
		for _, w := range left {
			if w.relocate(step.relocation) {
				watches = append(watches, w)
			}
		}
	}
	return 0, 0, false
}
