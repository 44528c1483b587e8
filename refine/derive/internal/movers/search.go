package movers

import (
	"errors"

	"github.com/linrefine/linrefine/internal/system"
)

// A Derivation is the rules that apply. It is complete if it has no Obstacles.
type Derivation struct {
	Steps      []*Step // all that some run takes
	Cancelled  []Stretch
	Statements []*Statement // without calls and returns
	Obstacles  []Obstacle
}

// A Problem is a system whose steppers are system.Legible.
type Problem struct {
	System   system.System
	Alphabet *system.Alphabet
	Meter    *system.Meter
	// Symmetric says that whatever some thread can do in a run, thread 0 can in its place.
	Symmetric bool
	// Budget, if positive, is the most states to explore.
	Budget int
}

// ErrBudget says that the system has more states than the budget.
var ErrBudget = errors.New("the states are over the budget")

// Search looks for a derivation, and also returns the number of states that it
// explored. It can fail with ErrBudget or an *Outside.
func Search(p Problem) (d *Derivation, states int, err error) {
	sp, err := newSpace(p)
	if sp != nil {
		states = sp.len()
	}
	if err == nil {
		d, err = derive(sp)
	}
	return d, states, err
}

func derive(sp *space) (*Derivation, error) {
	if err := sp.findConflicts(); err != nil {
		return nil, err
	}
	f := newFlow(sp)
	if err := f.reduce(); err != nil {
		return nil, err
	}
	p, err := newProgram(f)
	if err != nil {
		return nil, err
	}
	if err := p.commute(); err != nil {
		return nil, err
	}
	d := &Derivation{Steps: sp.steps, Cancelled: f.cancelled}
	for _, s := range p.statements {
		if s.inner() {
			d.Statements = append(d.Statements, s)
		}
	}
	d.Obstacles, err = p.obstacles()
	return d, err
}
