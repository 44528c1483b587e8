// Package points infers linearization points, and checks the forward simulation
// that they give.
//
// A choice of points is a set of classes of steps. A call takes effect at its
// first step in one of them, or else at its return. Whether a choice is right
// is a question of reachability, and each run that shows one to be wrong becomes
// clauses that the next choice must satisfy.
package points

import (
	"github.com/linrefine/linrefine/internal/explore"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/refine/simulation/internal/game"
)

// A Grain says how much of a step its class depends on. Each includes those before.
type Grain uint8

// The grains.
const (
	ByPlace  Grain = iota // the operation, the site, and whether it writes
	ByBranch              // where the thread goes on
	ByLocals              // the thread's local state, before and after
)

// A Class is a set of steps that a thread can tell from all others by itself.
// It means the same in every graph of a model.
type Class struct {
	Grain         Grain
	Op            string
	Site          system.Site
	Called, Wrote bool
	Next          system.Site
	Before, After string
}

// A classID numbers a Class in one Steps.
type classID int32

type classKey struct {
	coarser       classID
	first, second uint32
}

// Steps is the unmerged graph of an implementation, with its steps classified.
type Steps struct {
	*explore.Graph
	Model *system.Model
	// Inside is nil for an explicit machine, each of whose steps has a site of its own.
	Inside system.Introspective

	threads int

	// The classes met so far.
	classes []Class
	coarser []classID // by class; -1 for ByPlace
	byPlace map[Class]classID
	byKind  []classID // by explore.Edge.Kind: 1 + its class ByPlace
	finer   map[classKey]classID

	// What is known of each thread in each state, by state*threads + thread. 0 is not yet known.
	places   []system.Site // 1 + where it goes on
	locals   []uint32      // 1 + the number of its local state in texts
	promises []promise     // nil until all are known

	texts  explore.Store
	buffer []byte
}

// NewSteps classifies the steps of a graph that merges none.
func NewSteps(m *system.Model, g *explore.Graph) *Steps {
	inside, _ := g.Stepper.(system.Introspective)
	return &Steps{
		Graph: g, Model: m, Inside: inside, threads: m.Impl.Threads(),
		byPlace: map[Class]classID{}, finer: map[classKey]classID{},
	}
}

// grown returns s with at least n elements.
func grown[T any](s []T, n int) []T {
	if n > len(s) {
		s = append(s, make([]T, max(n-len(s), len(s)/2))...)
	}
	return s
}

// At returns where a client's thread goes on from a state, if that is known.
func (s *Steps) At(state explore.State, thread int) system.Site {
	if s.Inside == nil {
		return 0
	}
	s.places = grown(s.places, (int(state)+1)*s.threads)
	row := s.places[int(state)*s.threads:][:s.threads]
	if row[0] == 0 {
		for i := range s.Inside.Places(row[:0], s.Bytes(state)) {
			row[i]++
		}
	}
	return row[thread] - 1
}

func (s *Steps) local(state explore.State, thread int) uint32 {
	i := int(state)*s.threads + thread
	s.locals = grown(s.locals, i+1)
	if s.locals[i] == 0 {
		s.buffer = s.Inside.Local(s.buffer[:0], s.Bytes(state), thread)
		n, _ := s.texts.Add(s.buffer)
		s.locals[i] = n + 1
	}
	return s.locals[i] - 1
}

// CanBePoint reports whether a step is one of a call that goes on afterwards.
func (s *Steps) CanBePoint(e explore.Edge) bool {
	label := s.Label(e)
	return int(label.Thread) < s.threads && !label.Events.Has(system.Returned|system.Panicked)
}

// classOf returns the class of a step that can be a point.
func (s *Steps) classOf(from explore.State, e explore.Edge, grain Grain) classID {
	s.byKind = grown(s.byKind, int(e.Kind)+1)
	if s.byKind[e.Kind] == 0 {
		label := s.Label(e)
		c := Class{
			Op: s.Model.Alphabet.Call(label.Call).Op, Site: label.Site,
			Called: label.Events.Has(system.Called), Wrote: label.Events.Has(system.Wrote),
		}
		if _, known := s.byPlace[c]; !known {
			s.byPlace[c] = s.add(c, -1)
		}
		s.byKind[e.Kind] = s.byPlace[c] + 1
	}
	id := s.byKind[e.Kind] - 1
	if grain == ByPlace || s.Inside == nil {
		return id
	}
	mover := game.Mover(s.Graph, e)
	id = s.refine(classKey{id, uint32(s.At(e.To, mover)), 0})
	if grain == ByBranch {
		return id
	}
	return s.refine(classKey{id, s.local(from, int(s.Label(e).Thread)), s.local(e.To, mover)})
}

// ClassOf returns the finest class of a step that can be a point.
func (s *Steps) ClassOf(from explore.State, e explore.Edge) Class {
	return s.classes[s.classOf(from, e, ByLocals)]
}

// refine returns a class of the next grain.
func (s *Steps) refine(key classKey) classID {
	id, ok := s.finer[key]
	if !ok {
		c := s.classes[key.coarser]
		c.Grain++
		if c.Grain == ByBranch {
			c.Next = system.Site(key.first)
		} else {
			c.Before, c.After = string(s.texts.Bytes(key.first)), string(s.texts.Bytes(key.second))
		}
		id = s.add(c, key.coarser)
		s.finer[key] = id
	}
	return id
}

func (s *Steps) add(c Class, coarser classID) classID {
	s.classes, s.coarser = append(s.classes, c), append(s.coarser, coarser)
	return classID(len(s.classes) - 1)
}

// Position returns where a step is in the source. A call is at its method.
func (s *Steps) Position(label system.Label) system.Position {
	if label.Events.Has(system.Called) && s.Inside != nil {
		return s.Inside.Entry(label.Call)
	}
	return s.Stepper.Position(label.Site)
}

// A promise is what a pending call can go on to return: nothing, an output plus one, or several.
type promise uint32

const several = ^promise(0)

// Promise returns the output that a pending call returns in all the runs from a
// state in which it returns, and how many such outputs there are: 0, 1, or 2 for more.
func (s *Steps) Promise(state explore.State, thread int) (output system.OutputID, count int, err error) {
	if s.promises == nil {
		if err := s.ExpandAll(); err != nil {
			return 0, 0, err
		}
		s.promises = make([]promise, s.Len()*s.threads)
		for changed := true; changed; {
			changed = s.spreadPromises()
		}
	}
	switch p := s.promises[int(state)*s.threads+thread]; p {
	case 0:
		return 0, 0, nil
	case several:
		return 0, 2, nil
	default:
		return system.OutputID(p - 1), 1, nil
	}
}

// spreadPromises carries promises back over every edge, and reports whether any changed.
func (s *Steps) spreadPromises() (changed bool) {
	for from := s.Len() - 1; from >= 0; from-- {
		for _, e := range s.Edges(explore.State(from)) {
			label := s.Label(e)
			for thread, t := range s.Threads(explore.State(from)) {
				if !t.Pending || e.To == explore.End {
					continue
				}
				p, mine := s.promises[int(e.To)*s.threads+s.Perm(e).Of(thread)], &s.promises[from*s.threads+thread]
				if int(label.Thread) == thread && label.Events.Has(system.Returned) {
					p = promise(label.Output) + 1
				}
				if p != 0 && *mine != 0 && *mine != p {
					p = several
				}
				if p != 0 && *mine != p {
					*mine, changed = p, true
				}
			}
		}
	}
	return changed
}
