package traces

// An Automaton is a labelled graph as a plain value, for drawing or export:
// the trace automaton of one side of a model, or its state graph.
type Automaton struct {
	Name    string           `json:"name"`    // of the specification or implementation
	Initial []int            `json:"initial"` // indices into States
	States  []AutomatonState `json:"states"`
	Edges   []AutomatonEdge  `json:"edges"`
}

// An AutomatonState is a state, with the ways in which a trace can end there.
type AutomatonState struct {
	Label     string `json:"label,omitempty"`     // what the object holds, if that is known
	Stops     bool   `json:"stops,omitempty"`     // with no call left waiting
	Deadlocks bool   `json:"deadlocks,omitempty"` // with calls that cannot go on
	Diverges  bool   `json:"diverges,omitempty"`  // by stuttering for ever
	Aborts    bool   `json:"aborts,omitempty"`
	Forbidden bool   `json:"forbidden,omitempty"` // in a difference: the specification lacks the last observation
	Cut       bool   `json:"cut,omitempty"`       // its edges lie beyond the depth asked for
}

// An AutomatonEdge is an observation or, in a state graph, any step.
type AutomatonEdge struct {
	From     int    `json:"from"`
	To       int    `json:"to"`
	Label    string `json:"label,omitempty"`    // empty for a stuttering step
	Finitely bool   `json:"finitely,omitempty"` // it needs model.Finitely to return true
}
