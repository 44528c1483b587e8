package search

// This file finds witnesses, by Dijkstra's algorithm on one goroutine. Nothing
// in its order depends on how states, calls or sets happen to be numbered.

import (
	"container/heap"
	"errors"
	"slices"

	"github.com/linrefine/linrefine/internal/explore"
	"github.com/linrefine/linrefine/internal/possible"
	"github.com/linrefine/linrefine/internal/system"
)

// A cost counts calls, then thread switches, then moves.
type cost uint64

const (
	perMove   cost = 1
	perSwitch cost = 1 << 22
	perCall   cost = 1 << 44
)

// A route is a way to a pair, or with the set None a way to fail.
type route struct {
	cost          cost
	state, prefix uint32
	set           possible.Set
	parent, move  int32 // for an initial state, -1 and its index
	nextSettled   int32 // on the same state
	last          int8  // the thread that moved last, or -1
	started       int8  // threads below this one have made calls
}

// A Witness is a run that shows a finding.
type Witness struct {
	*system.Run
	Leaked  uint64 // a bit for each goroutine that is leaked at its end
	Endless bool   // the hang is a wait that the specification shares, but no further call could end
}

// A routeSearch is a heap of the routes that are not yet settled.
type routeSearch struct {
	*walker
	calls            CallFilter // that routes may make
	interchangeable  bool       // so threads may be taken into use in order
	states, prefixes explore.Store
	routes           []route
	queue            []int32
	settled          []int32 // by state: the latest settled route, plus one
}

func (s *routeSearch) Len() int      { return len(s.queue) }
func (s *routeSearch) Swap(i, j int) { s.queue[i], s.queue[j] = s.queue[j], s.queue[i] }
func (s *routeSearch) Push(any)      { s.queue = append(s.queue, int32(len(s.routes)-1)) }
func (s *routeSearch) Pop() any      { s.queue = s.queue[:len(s.queue)-1]; return nil }
func (s *routeSearch) Less(i, j int) bool {
	a, b := s.routes[s.queue[i]].cost, s.routes[s.queue[j]].cost
	return a < b || a == b && s.queue[i] < s.queue[j]
}

// A Scope narrows the search for witnesses.
type Scope struct {
	Calls     CallFilter // that a run may make
	MaxRoutes int        // if it is not 0, the search gives up with ErrTooWide after so many
	// OnlyWantedHangs skips the hangs that it might meet on its way. Judging them
	// runs every call of the client, which is slow if those are many.
	OnlyWantedHangs bool
}

// ErrTooWide says that Shortest has used up Scope.MaxRoutes.
var ErrTooWide = errors.New("too many runs are shorter than a witness")

// maxIdleHangWork bounds the states spent on looking for a hang that is not wanted.
// One pair can cost thousands, and the witness that is wanted must not wait for that.
const maxIdleHangWork = 5000

// Shortest returns a run for each of the wanted findings, with the fewest calls
// and then the fewest thread switches, and for any hazard that it meets sooner.
// With an error, it returns the runs that it had found.
func Shortest(p *Problem, meter *system.Meter, wanted Findings, scope Scope) (map[Findings]Witness, error) {
	defer p.pollTable(meter)()
	w, err := p.walker(false)
	if err != nil {
		return nil, err
	}
	w.meter = meter
	switch {
	case wanted&Hang != 0:
	case scope.OnlyWantedHangs:
		w.hangBudget = 0
	default:
		w.hangBudget = maxIdleHangWork
	}
	s := &routeSearch{walker: w, calls: scope.Calls}
	s.interchangeable = w.scripts != nil && w.scripts.Interchangeable()
	initial, err := w.stepper.Initial()
	for i, state := range initial {
		if err == nil {
			err = s.offer(route{set: p.Start, parent: -1, move: int32(i), last: -1}, state)
		}
	}
	runs, missing := map[Findings]Witness{}, p.Wanted
	for count := 1; err == nil && missing&wanted != 0; count++ {
		if len(s.queue) == 0 {
			return runs, &system.Fault{What: "a failure that the search found has no witness"}
		}
		if scope.MaxRoutes > 0 && len(s.routes) > scope.MaxRoutes {
			return runs, ErrTooWide
		}
		id := s.queue[0]
		heap.Pop(s)
		var found Findings
		found, err = s.settle(id, missing)
		for finding := NotLinearizable; finding <= Leak && err == nil; finding <<= 1 {
			if found&finding != 0 {
				missing &^= finding
				witness := Witness{Leaked: w.expansion.Leaked, Endless: w.endless}
				witness.Run, err = w.stepper.Replay(s.path(id, finding == Race))
				runs[finding] = witness
			}
		}
		if count%256 == 0 && err == nil {
			err = meter.Check("finding the shortest witness", 0)
		}
	}
	return runs, err
}

// dominated reports whether a settled route does as well as r in every future.
func (s *routeSearch) dominated(r *route) (bool, error) {
	for id := s.settled[r.state]; id != 0; id = s.routes[id-1].nextSettled {
		old := &s.routes[id-1]
		// Going on from old may take one switch that r would not.
		if old.last != r.last && old.cost+perSwitch > r.cost {
			continue
		}
		yes, err := s.subsumes(s.prefixes.Bytes(old.prefix), old.set, s.prefixes.Bytes(r.prefix), r.set)
		if yes || err != nil {
			return yes, err
		}
	}
	return false, nil
}

// offer queues a route to a state, unless it is dominated.
func (s *routeSearch) offer(r route, state []byte) error {
	if r.set != possible.None {
		var fresh bool
		r.prefix, _ = s.prefixes.Add(state[:s.prefix])
		r.state, fresh = s.states.Add(state[s.prefix:])
		if fresh {
			s.settled = append(s.settled, 0)
		}
		if yes, err := s.dominated(&r); yes || err != nil {
			return err
		}
	}
	s.routes = append(s.routes, r)
	heap.Push(s, nil)
	return nil
}

// settle goes on from the cheapest route, and returns those of the missing findings that it is a witness of.
func (s *routeSearch) settle(id int32, missing Findings) (Findings, error) {
	r := s.routes[id]
	if r.set == possible.None {
		return missing & NotLinearizable, nil
	}
	if yes, err := s.dominated(&r); yes || err != nil {
		return 0, err
	}
	s.routes[id].nextSettled, s.settled[r.state] = s.settled[r.state], id+1
	state := slices.Concat(s.prefixes.Bytes(r.prefix), s.states.Bytes(r.state))
	if err := s.stepper.Expand(state, &s.expansion); err != nil {
		return 0, err
	}
	for i := range s.expansion.Moves {
		move := &s.expansion.Moves[i]
		if s.calls.with(move) != s.calls {
			continue
		}
		next := route{cost: r.cost + perMove, parent: id, move: int32(i), last: int8(move.Thread), started: r.started}
		if r.last >= 0 && next.last != r.last {
			next.cost += perSwitch
		}
		if move.Events.Has(system.Called) {
			next.cost += perCall
		}
		if int(move.Thread) < s.Model.Settings.Threads && s.interchangeable {
			if next.last > r.started {
				continue
			}
			next.started = max(r.started, next.last+1)
		}
		var err error
		if next.set, err = s.follow(r.set, move); err == nil && next.set != possible.All {
			err = s.offer(next, move.Next)
		}
		if err != nil {
			return 0, err
		}
	}
	return s.hazards(state, r.set, missing)
}

// path returns the moves of a route, and the race just found if that is asked for.
func (s *routeSearch) path(id int32, race bool) system.Path {
	var path system.Path
	if race {
		path.Race = s.race
	}
	for ; s.routes[id].parent >= 0; id = s.routes[id].parent {
		path.Moves = append(path.Moves, int(s.routes[id].move))
	}
	path.Initial = int(s.routes[id].move)
	slices.Reverse(path.Moves)
	return path
}
