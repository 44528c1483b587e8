package system

import "fmt"

// A Path picks an initial state and then a move of each state in turn, by index.
type Path struct {
	Initial int
	Moves   []int
	// Cycle is the number of moves at the end of Moves that lead back to the
	// state before them, and repeat for ever. It is 0 for a finite path.
	Cycle int
	// Race, if it is one of the last state's Races, ends the run with the second
	// of the two accesses. It needs a stepper without symmetry.
	Race *[2]Label
}

// A Run is a run of the unreduced system, described for people.
type Run struct {
	Start *Snapshot
	Steps []RunStep
	// Cycle is the number of steps at the end that repeat for ever.
	Cycle int
	// Racing holds the indices in Steps of the two accesses, if the path had a Race.
	Racing []int
}

// End returns the state after the last step.
func (r *Run) End() *Snapshot {
	if len(r.Steps) == 0 {
		return r.Start
	}
	return r.Steps[len(r.Steps)-1].After
}

// A RunStep is one step of a Run.
type RunStep struct {
	Label
	Move     int // the index in Path.Moves of the move that it is part of
	Position Position
	Action   string // what it does, such as "read s.head" or "CAS s.head fails"
	Changes  []Change
	Note     string // something about it that may surprise
	After    *Snapshot
}

// A Change is a shared variable that a step gave a new value.
type Change struct {
	Name string `json:"name"`
	From string `json:"from"`
	To   string `json:"to"`
}

// A Snapshot is a state, described for people.
type Snapshot struct {
	Shared  []Variable   `json:"shared,omitempty"` // the object's fields and package variables
	Heap    []Object     `json:"heap,omitempty"`   // what those and the locals point to
	Threads []ThreadView `json:"threads,omitempty"`
}

// A Variable is a named value. Refs lists the IDs of the objects that it points to.
type Variable struct {
	Name  string   `json:"name"`
	Value string   `json:"value"`
	Refs  []string `json:"refs,omitempty"`
}

// An Object is a heap object. In a Run it keeps its ID, such as "node1".
type Object struct {
	ID     string     `json:"id"`
	Fields []Variable `json:"fields,omitempty"`
}

// A ThreadView is a thread that is in a call, or a running goroutine.
type ThreadView struct {
	Thread   int        `json:"thread"`
	Position Position   `json:"position"` // of its next step
	Blocked  bool       `json:"blocked,omitempty"`
	Locals   []Variable `json:"locals,omitempty"` // the live ones
}

// A Position is a place in a model's files. Line and Column count from 1; 0 is unknown.
type Position struct {
	File   string `json:"file,omitempty"`
	Line   int    `json:"line,omitempty"`
	Column int    `json:"column,omitempty"`
}

// String returns file:line:column, without the parts that are unknown.
func (p Position) String() string {
	switch {
	case p.Line == 0:
		return p.File
	case p.Column == 0:
		return fmt.Sprintf("%s:%d", p.File, p.Line)
	}
	return fmt.Sprintf("%s:%d:%d", p.File, p.Line, p.Column)
}
