// Package verdict holds the results of checks as plain values. A Report is
// self-contained: its JSON is enough to print and draw it again.
package verdict

import (
	"encoding/json"
	"fmt"
	"strconv"
	"strings"

	"github.com/linrefine/linrefine/model/lts"
)

// Schema is the version of the JSON form of a Report.
const Schema = 1

// A Verdict is the answer of one check, within the stated bounds.
type Verdict string

// The three verdicts.
const (
	Holds   Verdict = "holds"
	Fails   Verdict = "fails"
	Unknown Verdict = "unknown" // a limit ended the search before any failure was found
)

// A Name is the key of a check in a Report.
type Name string

// The checks.
const (
	Linearizability       Name = "linearizability"
	TraceRefinement       Name = "trace_refinement"
	Constraint1           Name = "constraint1"
	Constraint2           Name = "constraint2"
	Constraint3           Name = "constraint3"
	Constraint4           Name = "constraint4"
	Constraint3Literal    Name = "constraint3_literal"
	RaceFreedom           Name = "race_freedom"
	HangFreedom           Name = "hang_freedom"
	LeakFreedom           Name = "leak_freedom"
	StrongLinearizability Name = "strong_linearizability"
	SequentialConsistency Name = "sequential_consistency"
	QuiescentConsistency  Name = "quiescent_consistency"
	LockFreedom           Name = "lock_freedom"
	ObstructionFreedom    Name = "obstruction_freedom"
	WaitFreedom           Name = "wait_freedom"
)

// A Report is the result of checking one model or one recorded history.
type Report struct {
	Schema int     `json:"schema"`
	Spec   string  `json:"spec"`
	Impl   string  `json:"impl,omitempty"`
	Bounds *Bounds `json:"bounds,omitempty"`

	Observe lts.ObserveMode  `json:"observe,omitempty"`
	Abort   lts.AbortReading `json:"abort,omitempty"`
	Fair    bool             `json:"fair,omitempty"`

	Checks map[Name]*Check `json:"checks"`
	// Explanation says in a few plain sentences why the checks agree or differ.
	Explanation []string `json:"explanation,omitempty"`
	Stats       Stats    `json:"stats"`

	// Coverage is set if it was asked for.
	Coverage *Coverage `json:"coverage,omitempty"`

	// Class, Simulation and Possibilities say why a model is linearizable.
	Class         Class          `json:"class,omitempty"`
	Simulation    *Simulation    `json:"simulation,omitempty"`
	Possibilities *Possibilities `json:"possibilities,omitempty"`

	// Deepening is set if the bounds were raised step by step.
	Deepening *Deepening `json:"deepening,omitempty"`

	// Proof is set by an argument for any number of threads.
	Proof *Proof `json:"proof,omitempty"`
	// Pairs is set beside it by the pair-wise checker.
	Pairs *Pairs `json:"pairs,omitempty"`

	// Recorded is set if the report is about a recorded history.
	Recorded *Recorded `json:"recorded,omitempty"`
	// Timeline is the whole recorded history, if it was asked for. It is too
	// large to be part of the JSON.
	Timeline *Timeline `json:"-"`
}

// NewReport returns a report on the model with no checks yet.
func NewReport(m *lts.Model) *Report {
	s := m.Settings
	r := &Report{
		Schema: Schema, Spec: m.SpecName, Impl: m.ImplName,
		Bounds: &Bounds{
			Threads: s.Threads, Ops: Ops(s.Ops), Values: s.Values, Ticks: s.Ticks, Jumps: s.Jumps, Client: s.Client,
		},
		Observe: s.Observe, Abort: s.Abort, Fair: s.Fair,
		Checks: map[Name]*Check{},
	}
	if m.Machines != nil { // it has no client and no marks
		r.Bounds, r.Observe = nil, ""
	}
	return r
}

// Overall combines the named checks: it fails if one does, and holds only if
// all are present and hold.
func (r *Report) Overall(names ...Name) Verdict {
	overall := Holds
	for _, name := range names {
		switch c := r.Checks[name]; {
		case c != nil && c.Verdict == Fails:
			return Fails
		case c == nil || c.Verdict != Holds:
			overall = Unknown
		}
	}
	return overall
}

// A Check is one verdict and its evidence.
type Check struct {
	Verdict   Verdict    `json:"verdict"`
	Reason    string     `json:"reason,omitempty"` // why it is unknown
	Notes     []string   `json:"notes,omitempty"`  // what the verdict relied on
	Witnesses []*Witness `json:"witnesses,omitempty"`
}

// Stats is what a check cost.
type Stats struct {
	States  int64   `json:"states"`
	Seconds float64 `json:"seconds"`
}

// Bounds say which client a verdict is about.
type Bounds struct {
	Threads int `json:"threads"`
	Ops     Ops `json:"ops"`
	Values  int `json:"values"`
	// Ticks is the most jumps of the clock, if the model can tell the time, and
	// Jumps lists how far each can go, as in "1.5s,8760h".
	Ticks  int    `json:"ticks,omitempty"`
	Jumps  string `json:"jumps,omitempty"`
	Client string `json:"client,omitempty"` // see lts.Settings.Client
}

// String returns the bounds in words.
func (b Bounds) String() string {
	calls := "up to " + count(int(b.Ops), "call")
	if b.Ops == lts.Unbounded {
		calls = "any number of calls"
	}
	if b.Threads != 1 {
		calls += " each"
	}
	text := fmt.Sprintf("%s, %s, values 1..%d", count(b.Threads, "thread"), calls, b.Values)
	if b.Ticks > 0 {
		lengths := strings.ReplaceAll(b.Jumps, ",", " or ")
		text += fmt.Sprintf(", up to %s of the clock by %s", count(b.Ticks, "jump"), lengths)
	}
	if b.Client != "" {
		text += ", " + b.Client
	}
	return text
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// Ops is the number of calls of a thread; in JSON, lts.Unbounded is "unbounded".
type Ops int

// MarshalJSON implements json.Marshaler.
func (o Ops) MarshalJSON() ([]byte, error) {
	if o == lts.Unbounded {
		return []byte(`"unbounded"`), nil
	}
	return strconv.AppendInt(nil, int64(o), 10), nil
}

// UnmarshalJSON implements json.Unmarshaler.
func (o *Ops) UnmarshalJSON(data []byte) error {
	if string(data) == `"unbounded"` {
		*o = lts.Unbounded
		return nil
	}
	return json.Unmarshal(data, (*int)(o))
}
