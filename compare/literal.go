package compare

// This file decides Constraint 3's formula as the paper prints it: a history
// without one of its pending invocations is a history too.

import (
	"fmt"
	"slices"

	"github.com/linrefine/linrefine/histories"
	"github.com/linrefine/linrefine/internal/explore"
	"github.com/linrefine/linrefine/internal/report/prose"
	"github.com/linrefine/linrefine/internal/sets"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/refine"
)

// A reading holds, as states of the set of histories, where a history leads
// (the last entry) and where it leads without each thread's pending invocation.
type reading [system.MaxThreads + 2]int

const (
	whole = len(reading{}) - 1
	idle  = -2 // the entry of a thread that is in no call; -1 is that of no history
)

// A dropper is a monitor that reads a history both whole and with each pending invocation dropped.
type dropper struct {
	model    *system.Model
	set      *sets.Set // the implementation's histories, as a deterministic automaton
	readings []reading // by mark
	marks    map[reading]explore.Mark
}

func printedFormula(m *system.Model, meter *system.Meter) (*refine.Result, error) {
	set, err := histories.Unfold(m, sets.Query{}, meter)
	if err != nil {
		return nil, err
	}
	g, err := explore.NewGraph(m.Impl, system.StepOptions{NoMarks: true}, meter)
	if err != nil {
		return nil, err
	}
	d := &dropper{model: m, set: set, marks: map[reading]explore.Mark{}}
	start := reading(append(slices.Repeat([]int{idle}, whole), 0))
	step := func(mark explore.Mark, _ explore.State, e explore.Edge) (explore.Mark, error) {
		return d.follow(mark, histories.History{}.After(g.Label(e)))
	}
	p := explore.NewProduct(g, d.mark(start), step)
	route, found, err := p.PathTo(func(n explore.Node) bool { return p.Mark(n)&explore.Final != 0 })
	if !found {
		return &refine.Result{Stopped: p.Stopped()}, err
	}
	run, err := g.Stepper.Replay(route.Path())
	if err != nil {
		return nil, err
	}
	w := verdict.NewWitness(verdict.KindOverlap, m, run)
	w.Summary = fmt.Sprintf("%s has not returned, and without its invocation this is no history of %s.",
		prose.Actor(w, int(p.Mark(route.End)&^explore.Final)), m.ImplName)
	return &refine.Result{Witnesses: []*verdict.Witness{w}}, nil
}

// follow returns the mark after some events, which is Final with a thread if its call cannot be dropped.
func (d *dropper) follow(mark explore.Mark, events histories.History) (explore.Mark, error) {
	if len(events) == 0 {
		return mark, nil
	}
	r := d.readings[mark]
	for _, e := range events {
		letter, before := e.Format(d.model), r[whole]
		for i, state := range r {
			if state >= 0 {
				var err error
				if r[i], err = d.set.Next(state, letter); err != nil {
					return 0, err
				}
			}
		}
		r[e.Thread] = before // where the history leads without this invocation
		if e.Response {
			r[e.Thread] = idle
		}
	}
	if thread := slices.Index(r[:whole], -1); thread >= 0 {
		return explore.Final | explore.Mark(thread), nil
	}
	return d.mark(r), nil
}

func (d *dropper) mark(r reading) explore.Mark {
	mark, ok := d.marks[r]
	if !ok {
		mark = explore.Mark(len(d.readings))
		d.marks[r] = mark
		d.readings = append(d.readings, r)
	}
	return mark
}
