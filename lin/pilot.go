package lin

// This file searches small parts of a wide client before the whole.
//
// The states of a client with many operations grow with a high power of their
// number, yet most faults need only two or three calls, with equal arguments.
// Each run of a part is a run of the whole, so a failure found there stands.

import (
	"errors"
	"fmt"
	"slices"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/lin/internal/search"
	"github.com/linrefine/linrefine/model/verdict"
)

// A client is wide if it has at least so many operations and calls.
const (
	wideOperations = 4
	wideCalls      = 13
)

// A pilot is a part of a client.
type pilot struct {
	calls        int  // that the threads make together
	oneArguments bool // each operation has only its first choice of arguments
}

// pilots are in the order of their usual cost.
var pilots = []pilot{{2, true}, {3, true}, {2, false}, {3, false}, {4, true}}

func (p pilot) String() string {
	if p.oneArguments {
		return fmt.Sprintf("%d calls in all, with one choice of arguments for each operation", p.calls)
	}
	return fmt.Sprintf("%d calls in all", p.calls)
}

// withPilots runs check on the first part of m's client that is not linearizable, or else on m.
// If a limit ends that, the report has what the parts have shown.
func withPilots(
	m *system.Model, meter *system.Meter, check func(*system.Model) (*verdict.Report, error),
) (*verdict.Report, error) {
	var passed []pilot          // the largest parts that are linearizable
	var hazards *verdict.Report // on the first part with a hazard
	var states int64
	for _, p := range pilots {
		part := p.of(m)
		if part == nil {
			continue
		}
		outcome, err := explorePart(part, meter)
		if outcome.Found&search.NotLinearizable != 0 {
			return check(part)
		}
		states = max(states, outcome.States)
		_, limited := errors.AsType[*system.LimitError](err)
		if err == nil && outcome.Found != 0 && hazards == nil {
			hazards, err = check(part)
		}
		if limited {
			break // the whole meets the same limit, and reports it
		}
		if err != nil {
			return nil, err
		}
		passed = append(slices.DeleteFunc(passed, func(q pilot) bool { return q.within(p) }), p)
	}
	report, err := check(m)
	if err != nil || report.Overall(verdict.Linearizability) != verdict.Unknown {
		return report, err
	}
	report.Stats.States = max(report.Stats.States, states)
	main := report.Checks[verdict.Linearizability]
	for _, p := range passed {
		main.Notes = append(main.Notes, fmt.Sprintf("It holds for up to %v.", p))
	}
	if hazards != nil {
		for name, found := range hazards.Checks {
			if found.Verdict == verdict.Fails && report.Overall(name) != verdict.Fails {
				report.Checks[name] = found
			}
		}
	}
	return report, nil
}

func explorePart(part *system.Model, meter *system.Meter) (search.Outcome, error) {
	return system.Settled(func() (search.Outcome, error) {
		problem, err := search.NewProblem(part, meter, search.NotLinearizable|search.Hazards)
		if err != nil {
			return search.Outcome{}, err
		}
		return search.Explore(problem)
	})
}

// within reports whether each run of p is one of q.
func (p pilot) within(q pilot) bool { return p.calls <= q.calls && (p.oneArguments || !q.oneArguments) }

// of returns the model with only this part of its client. It returns nil if the
// client needs no pilots, or if the part is all of it or another pilot's.
func (p pilot) of(m *system.Model) *system.Model {
	client, ok := m.Impl.(system.Divisible)
	s := m.Settings
	if !ok || s.Scenario || s.NoReduce || s.Ops == system.Unbounded || p.calls > s.Threads*s.Ops {
		return nil
	}
	firsts := firstCalls(m.Alphabet, m.Domain)
	wide := len(firsts) >= wideOperations && len(m.Domain) >= wideCalls
	if !wide && !startsGoroutines(m) {
		return nil
	}
	narrows := len(firsts) < len(m.Domain)
	if p.oneArguments && !narrows || !p.oneArguments && p.calls == s.Threads*s.Ops {
		return nil
	}
	program, _ := client.Client()
	if p.oneArguments {
		program = slices.Clone(program)
		for thread, choices := range program {
			program[thread] = nil
			for _, calls := range choices {
				program[thread] = append(program[thread], firstCalls(m.Alphabet, calls))
			}
		}
	}
	part := *m
	part.Impl = client.Only([]system.Program{program}, p.calls)
	return &part
}

// startsGoroutines reports whether an object that is its own specification starts
// with goroutines, which make the states of even a narrow client many.
func startsGoroutines(m *system.Model) bool {
	spec, ok := m.Spec.(system.Restful)
	return ok && m.SelfSpec && spec.Rested() != nil
}

// firstCalls returns the first call of each operation.
func firstCalls(alphabet *system.Alphabet, calls []system.CallID) []system.CallID {
	var firsts []system.CallID
	seen := map[string]bool{}
	for _, call := range calls {
		if op := alphabet.Call(call).Op; !seen[op] {
			seen[op], firsts = true, append(firsts, call)
		}
	}
	return firsts
}
