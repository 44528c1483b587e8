package lin

// This file keeps what the pilots have shown, and tells a user who is left waiting.

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/lin/internal/search"
	"github.com/linrefine/linrefine/model/verdict"
)

// adviceDelay is how long a check with pilots runs before it gives advice.
// It is a variable so that tests can lower it.
var adviceDelay = 5 * time.Second

// A partialResult is what is known of a model from parts of its client.
type partialResult struct {
	model  *system.Model
	states int64       // of the largest search
	timer  *time.Timer // for the advice; nil until a pilot starts

	// The timer reads these on another goroutine, so mu guards their changes.
	mu      sync.Mutex
	passed  []pilot // the largest parts that are linearizable
	hazards map[search.Findings]*verdict.Check
	over    bool // the check has ended
}

func (r *partialResult) pass(p pilot) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.passed = append(slices.DeleteFunc(r.passed, func(q pilot) bool { return q.within(p) }), p)
}

// addHazards keeps the first check of each kind.
func (r *partialResult) addHazards(checks map[search.Findings]*verdict.Check) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for finding, check := range checks {
		if r.hazards[finding] == nil {
			r.hazards[finding] = check
		}
	}
}

func (r *partialResult) startAdvising() {
	if r.timer == nil {
		r.timer = time.AfterFunc(adviceDelay, r.advise)
	}
}

// stopAdvising returns once no more advice can come.
func (r *partialResult) stopAdvising() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.over = true
	if r.timer != nil {
		r.timer.Stop()
	}
}

func (r *partialResult) advise() {
	r.mu.Lock()
	defer r.mu.Unlock()
	progress := r.model.Settings.Limits.Progress
	if r.over || progress == nil {
		return
	}
	lines := []string{"Still searching. Ctrl-C stops and reports what is known."}
	for _, p := range r.passed {
		lines = append(lines, fmt.Sprintf("It is linearizable for up to %s.", p.describe(r.model)))
	}
	for finding := search.Race; finding <= search.Leak; finding <<= 1 {
		if r.hazards[finding] != nil {
			name := strings.ReplaceAll(string(findingNames[finding]), "_", " ")
			lines = append(lines, fmt.Sprintf("The check of %s fails.", name))
		}
	}
	lines = append(lines, r.smallerClients())
	progress(system.Progress{Advice: strings.Join(lines, "\n  ")})
}

// smallerClients names the flags that would shorten the search.
func (r *partialResult) smallerClients() string {
	s := r.model.Settings
	var flags []string
	if s.Ops > 1 {
		flags = append(flags, "--ops 1")
	}
	if s.Values > 1 {
		flags = append(flags, "--values 1")
	}
	if s.Ticks > 0 {
		flags = append(flags, "--ticks 0")
	}
	flags = append(flags, "a few --methods")
	return "For a verdict sooner, narrow the client: " + strings.Join(flags, ", ") + "."
}

// addTo adds it to a report whose own search was ended by a limit.
func (r *partialResult) addTo(report *verdict.Report) {
	report.Stats.States = max(report.Stats.States, r.states)
	main := report.Checks[verdict.Linearizability]
	for _, p := range r.passed {
		main.Notes = append(main.Notes, fmt.Sprintf("It holds for up to %s.", p.describe(r.model)))
	}
	if r.timer != nil {
		main.Notes = append(main.Notes, r.smallerClients())
	}
	for finding, check := range r.hazards {
		if name := findingNames[finding]; report.Overall(name) != verdict.Fails {
			report.Checks[name] = check
		}
	}
}
