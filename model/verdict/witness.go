package verdict

import (
	"strings"

	"github.com/linrefine/linrefine/model/lts"
)

// A Kind is the way in which a witness breaks its check.
type Kind string

// The kinds of failure.
const (
	KindHistory   Kind = "history"   // a return leaves no linearization
	KindAbort     Kind = "abort"     // the implementation panics
	KindTrace     Kind = "trace"     // an observation that the specification cannot make
	KindDeadlock  Kind = "deadlock"  // pending calls, none of which can step
	KindLivelock  Kind = "livelock"  // steps for ever, with no further observation
	KindInfinite  Kind = "infinite"  // an infinite trace of which the specification has only the prefixes
	KindBranching Kind = "branching" // the specification uses model.Finitely
	KindStuck     Kind = "stuck"     // an observed call can no longer return
	KindOverlap   Kind = "overlap"   // a trace that needs overlapping calls
	KindHang      Kind = "hang"      // no pending call can return, though the specification would let one
	KindRace      Kind = "race"      // two conflicting accesses that happens-before does not order
	KindLeak      Kind = "leak"      // a goroutine is blocked on something that nothing else can reach
)

// A Witness is a run or a history that shows a failure.
type Witness struct {
	Kind    Kind     `json:"kind"`
	Summary string   `json:"summary,omitempty"` // what goes wrong, in a plain sentence
	Notes   []string `json:"notes,omitempty"`

	// Threads holds the name of each thread that the fields below number.
	Threads []string      `json:"threads,omitempty"`
	Trace   []Observation `json:"trace"`
	History []Event       `json:"history"`
	Steps   []Step        `json:"steps"` // empty for a recorded history
	// Cycle is the number of steps at the end that repeat for ever.
	Cycle int           `json:"cycle,omitempty"`
	Start *lts.Snapshot `json:"start,omitempty"`
	// Fork is the number of steps at the start that all the witnesses of a check share.
	Fork int `json:"fork,omitempty"`

	// Culprit is the index in History of the return that nothing explains.
	Culprit *int `json:"culprit,omitempty"`
	// Allowed is what the specification would have allowed in place of the
	// culprit's output or the last observation.
	Allowed []string `json:"allowed,omitempty"`
	// Linearization, if History has one, lists its calls in the order in which
	// they take effect. With a Culprit, it is one of the history before it.
	Linearization []Effect `json:"linearization,omitempty"`
	// SpecStates holds the specification's states after each prefix of Trace
	// that it has, the empty one first.
	SpecStates [][]string `json:"spec_states,omitempty"`
	// Blocked lists the threads that cannot go on at the end.
	Blocked []Blocked `json:"blocked,omitempty"`
	// Racing holds the indices in Steps of the two accesses of a data race.
	Racing []int `json:"racing,omitempty"`
	// Scenario is the --scenario under which the run can happen.
	Scenario string `json:"scenario,omitempty"`
	// Sources holds the text of the files that Steps refer to.
	Sources map[string]string `json:"sources,omitempty"`
}

// Size returns what a shortest witness has fewest of: its calls, and then its
// thread switches. A cycle is not counted.
func (w *Witness) Size() (calls, switches int) {
	for i, step := range w.Steps[:len(w.Steps)-w.Cycle] {
		if step.Called {
			calls++
		}
		if i > 0 && step.Thread != w.Steps[i-1].Thread {
			switches++
		}
	}
	return calls, switches
}

// An Observation is an element of a trace.
type Observation struct {
	lts.Call
	Output lts.Output `json:"output,omitempty"`
	Thread int        `json:"thread"`
	Step   int        `json:"step"` // index in Steps
	// Value is the new value of an explicit machine that has no calls.
	Value string `json:"value,omitempty"`
}

// String returns the observation as Push(1) or Pop() → 1.
func (o Observation) String() string {
	if o.Value != "" {
		return o.Value
	}
	if len(o.Output) == 0 {
		return o.Call.String()
	}
	return o.Call.String() + " → " + o.Output.String()
}

// An EventType tells a call from a return.
type EventType string

// The events of a history.
const (
	Invoke EventType = "call"
	Return EventType = "return"
)

// An Event is an element of a history. A return repeats its call.
type Event struct {
	Type   EventType `json:"type"`
	Thread int       `json:"thread"`
	lts.Call
	Output lts.Output `json:"output,omitempty"`
	Step   int        `json:"step"`           // index in Steps, if there are any
	Line   int        `json:"line,omitempty"` // in the file of a recorded history
}

// An Effect is a call's place in a linearization.
type Effect struct {
	Call   int        `json:"call"` // index in History of its call event
	Output lts.Output `json:"output,omitempty"`
	State  string     `json:"state,omitempty"` // of the specification, after it
	// Aborts says that the call breaks its precondition there, which allows all
	// that follows. It is then the last effect, with no output or state.
	Aborts bool `json:"aborts,omitempty"`
}

// A Step is one step of one thread.
type Step struct {
	Thread   int          `json:"thread"`
	Position lts.Position `json:"position"`
	Source   string       `json:"source,omitempty"` // the line at Position, trimmed
	Action   string       `json:"action"`

	Called   bool `json:"called,omitempty"`
	Observed bool `json:"observed,omitempty"`
	Returned bool `json:"returned,omitempty"`
	Panicked bool `json:"panicked,omitempty"`

	Changes []lts.Change  `json:"changes,omitempty"`
	After   *lts.Snapshot `json:"after,omitempty"`
	// Possible describes the specification states that are still possible after it.
	Possible []string `json:"possible,omitempty"`
}

// Blocked is a thread that cannot go on, and where it is.
type Blocked struct {
	Thread   int          `json:"thread"`
	Position lts.Position `json:"position"`
	Source   string       `json:"source,omitempty"`
}

// NewWitness describes a run of the model. What concerns the specification is
// for the check to fill in.
func NewWitness(kind Kind, m *lts.Model, run *lts.Run) *Witness {
	w := &Witness{
		Kind: kind, Cycle: run.Cycle, Start: run.Start, Racing: run.Racing,
		Trace: []Observation{}, History: []Event{}, Steps: []Step{},
	}
	for i, s := range run.Steps {
		thread := int(s.Thread)
		w.nameThreads(m, thread)
		w.Steps = append(w.Steps, Step{
			Thread: thread, Position: s.Position, Source: w.sourceLine(m, s.Position), Action: s.Action,
			Called: s.Events.Has(lts.Called), Observed: s.Events.Has(lts.Observed),
			Returned: s.Events.Has(lts.Returned), Panicked: s.Events.Has(lts.Panicked),
			Changes: s.Changes, After: s.After,
		})
		if s.Note != "" {
			w.Notes = append(w.Notes, s.Note)
		}
		if s.Events.Has(lts.Called) {
			w.History = append(w.History, Event{Type: Invoke, Thread: thread, Call: m.Alphabet.Call(s.Call), Step: i})
		}
		if s.Events.Has(lts.Observed) {
			w.Trace = append(w.Trace, Observation{
				Call: m.Alphabet.Call(s.Call), Output: m.Alphabet.Output(s.Output), Thread: thread, Step: i,
			})
		}
		if s.Events.Has(lts.Returned) {
			w.History = append(w.History, Event{
				Type: Return, Thread: thread, Call: m.Alphabet.Call(s.Call), Output: m.Alphabet.Output(s.Output), Step: i,
			})
		}
	}
	if end := run.End(); end != nil {
		for _, t := range end.Threads {
			w.nameThreads(m, t.Thread)
			if t.Blocked {
				w.Blocked = append(w.Blocked, Blocked{t.Thread, t.Position, w.sourceLine(m, t.Position)})
			}
		}
	}
	if w.Cycle == 0 || !w.callsInCycle() {
		w.Scenario = w.scenario(m.Settings.Threads)
	}
	return w
}

func (w *Witness) nameThreads(m *lts.Model, last int) {
	for len(w.Threads) <= last {
		w.Threads = append(w.Threads, m.Observable().ThreadName(len(w.Threads)))
	}
}

// sourceLine returns the line at p, and keeps its file in w.Sources.
func (w *Witness) sourceLine(m *lts.Model, p lts.Position) string {
	text, ok := m.Sources[p.File]
	if !ok {
		return ""
	}
	if w.Sources == nil {
		w.Sources = map[string]string{}
	}
	w.Sources[p.File] = text
	number := 0
	for line := range strings.Lines(text) {
		number++
		if number == p.Line {
			return strings.TrimSpace(line)
		}
	}
	return ""
}

func (w *Witness) callsInCycle() bool {
	for _, s := range w.Steps[len(w.Steps)-w.Cycle:] {
		if s.Called {
			return true
		}
	}
	return false
}

// scenario lists the calls of the first threads, which leaves out setup and final calls.
func (w *Witness) scenario(threads int) string {
	var programs [][]string
	for _, e := range w.History {
		if e.Type != Invoke || e.Thread >= threads {
			continue
		}
		for len(programs) <= e.Thread {
			programs = append(programs, nil)
		}
		programs[e.Thread] = append(programs[e.Thread], e.Call.String())
	}
	parts := make([]string, len(programs))
	for i, calls := range programs {
		parts[i] = strings.Join(calls, "; ")
	}
	return strings.Join(parts, " | ")
}
