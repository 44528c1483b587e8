package verdict

// This file holds the reasons why a model is linearizable.

import (
	"slices"
	"strings"

	"github.com/linrefine/linrefine/model/lts"
)

// A Class says what it takes to tell when a model's calls take effect.
type Class string

// The classes.
const (
	ClassFixed   Class = "fixed"   // a step of the call's own, known by its place and its local state
	ClassHelped  Class = "helped"  // the run so far: another thread's step, or shared state
	ClassFuture  Class = "future"  // the rest of the run: there is no forward simulation
	ClassNone    Class = "none"    // it is not linearizable
	ClassUnknown Class = "unknown" // a limit ended the search
)

// The checks behind a Class.
const (
	FixedPoints        Name = "fixed_points"
	ForwardSimulation  Name = "forward_simulation" // the obligations of Simulation
	BackwardSimulation Name = "backward_simulation"
)

// The kinds of their witnesses.
const (
	KindFork       Kind = "fork"       // one of several runs that begin alike and need different orders
	KindHelped     Kind = "helped"     // a call takes effect at another thread's step
	KindShared     Kind = "shared"     // shared state decides whether a call takes effect at a step
	KindObligation Kind = "obligation" // the last step breaks an obligation of forward simulation
)

// Settled returns how many effects of the Linearization come before the Fork:
// all up to the last whose call has returned by then.
func (w *Witness) Settled() (n int) {
	for i, e := range w.Linearization {
		beforeFork := func(later Event) bool { return later.Thread == w.History[e.Call].Thread && later.Step < w.Fork }
		if slices.ContainsFunc(w.History[e.Call+1:], beforeFork) {
			n = i + 1
		}
	}
	return n
}

// A Simulation says where calls take effect, and how that is proved.
type Simulation struct {
	Points []Point `json:"points,omitempty"`
	// Marked says that Obligations and Lines are about the model's own marks, not Points.
	Marked bool `json:"marked,omitempty"`
	// Abstraction names the method that gives the relation, if that is not computed.
	Abstraction string            `json:"abstraction,omitempty"`
	Obligations []Obligation      `json:"obligations,omitempty"`
	Lines       []LineStatus      `json:"lines,omitempty"`
	Sources     map[string]string `json:"sources,omitempty"`
}

// A Point is a step at which calls of an operation take effect.
type Point struct {
	Op       string       `json:"op"`
	Position lts.Position `json:"position"`
	// Condition, such as "when top == nil", is empty if they always do.
	Condition string `json:"condition,omitempty"`
	// Potential says that the effect changes nothing, and that a later point overrides it.
	Potential bool `json:"potential,omitempty"`
	// Helper, if not empty, is the operation of the other thread whose step it is.
	Helper string `json:"helper,omitempty"`
}

// String says what happens at the point, without its position.
func (p Point) String() string {
	text := p.Op + " takes effect"
	if p.Potential {
		text = p.Op + " may take effect"
	}
	if p.Helper != "" {
		text = "another thread's " + text + " at this step of " + p.Helper
	}
	if p.Condition != "" {
		text += " " + p.Condition
	}
	if p.Potential {
		text += ", if that changes nothing and it goes on to return that result"
	}
	return text
}

// An Obligation is a condition of forward simulation, under its name in the paper.
type Obligation struct {
	Name    string         `json:"name"`
	Verdict Verdict        `json:"verdict"`
	Cases   int64          `json:"cases"` // how often it was checked
	Lines   []lts.Position `json:"lines,omitempty"`
}

// A LineStatus is a line of source at which a thread steps.
type LineStatus struct {
	Position lts.Position `json:"position"`
	// Status lists which of IDLE, IN, INOUT and OUT a thread can be before a step there.
	Status []string `json:"status"`
}

// Possibilities follows a history through the intermediate level.
type Possibilities struct {
	// Stages has an entry for the empty history and one for each event, up to
	// the first that leaves no possibility.
	Stages []Stage `json:"stages"`
	// Tree, if it was asked for, is the observation tree after the history.
	Tree *Observed `json:"tree,omitempty"`
}

// A Stage is a prefix of a history.
type Stage struct {
	Event    string        `json:"event,omitempty"` // its last
	Possible []Possibility `json:"possible"`
}

// A Possibility is a state of the specification, and the pending calls that have taken effect.
type Possibility struct {
	State string `json:"state"`
	// Effects are written like "T0 Pop() → 1".
	Effects []string `json:"effects,omitempty"`
	// From lists the possibilities of the stage before that lead to it, by index.
	From []int `json:"from,omitempty"`
}

// String returns the state and then the effects.
func (p Possibility) String() string {
	if len(p.Effects) == 0 {
		return p.State
	}
	return p.State + ", with " + strings.Join(p.Effects, " and ")
}

// An Observed is a node of an observation tree: a state of the implementation
// that calls have reached by each running alone to its return.
type Observed struct {
	Call     string      `json:"call,omitempty"`    // that led here; none at the root
	Pending  bool        `json:"pending,omitempty"` // it was pending at the root
	State    string      `json:"state,omitempty"`   // empty if the call changed nothing
	Children []*Observed `json:"children,omitempty"`
	// Explains, at a leaf, lists the root's possibilities that can be followed by
	// the branch and have the fewest effects, by index in the last stage.
	Explains []int `json:"explains,omitempty"`
	// Cut says that the tree was too large to go on from here.
	Cut bool `json:"cut,omitempty"`
}
