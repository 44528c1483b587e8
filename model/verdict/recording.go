package verdict

// A Recorded value says which recorded history a Report is about, and how it
// was checked.
type Recorded struct {
	File       string `json:"file,omitempty"`
	Operations int    `json:"operations"`        // calls that did not fail
	Pending    int    `json:"pending,omitempty"` // of those, calls whose outcome is unknown
	Failed     int    `json:"failed,omitempty"`  // calls that had no effect, and were left out
	Processes  int    `json:"processes"`
	Parts      int    `json:"parts"` // keys or elements that were checked on their own
	// Checked is the number of the parts that this report is about.
	Checked int `json:"checked"`
	// Unexplained is the place among all events, from 0, of the witness's culprit.
	Unexplained *int `json:"unexplained,omitempty"`
	// Linearization lists the calls that take effect, in order, if that was asked for.
	Linearization []TimelineCall `json:"linearization,omitempty"`
	// Threads names the threads that Linearization numbers.
	Threads []string `json:"threads,omitempty"`
	// Algorithms names the decision procedures that were used.
	Algorithms []string `json:"algorithms,omitempty"`
}

// A Timeline is the whole of a recorded history, where a Witness holds only
// the few calls that prove a failure.
type Timeline struct {
	Threads []string `json:"threads"`
	// Calls is in order of invocation. Calls that failed are left out.
	Calls []TimelineCall `json:"calls"`
	// Linearization lists indices of Calls in an order in which they can take
	// effect. It covers the whole history if that is linearizable, and otherwise
	// as much as is known to be explained, at most the history before Culprit.
	Linearization []int `json:"linearization"`
	// Culprit is the index in Calls of the first call whose return nothing explains.
	Culprit *int `json:"culprit,omitempty"`
	// Core holds the indices in Calls of the witness's calls, in order.
	Core []int `json:"core,omitempty"`
}

// A TimelineCall is one call of a Timeline.
type TimelineCall struct {
	Thread int    `json:"thread"`
	Call   string `json:"call"`             // such as write(1)
	Output string `json:"output,omitempty"` // empty if there is none, or it is unknown
	Part   string `json:"part,omitempty"`   // its key or element, if the history was split
	// Start and End are the places of its two events among all events, from 0.
	// End is -1 if the outcome is unknown: the call stays open for ever.
	Start int `json:"start"`
	End   int `json:"end"`
	// Line and EndLine are those of the two events in the file, or 0.
	Line    int `json:"line,omitempty"`
	EndLine int `json:"end_line,omitempty"`
	// State describes the state of its part after it, if it is in the
	// Linearization. Long states are cut short.
	State string `json:"state,omitempty"`
}
