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
	"strings"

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
	fewMethods   bool // only the first few operations are called
	noJumps      bool // the clock, if there is one, stands still
}

// fewOperations is how many those are.
const fewOperations = 3

// pilots are in the order of their usual cost.
var pilots = []pilot{
	{calls: 2, oneArguments: true, fewMethods: true, noJumps: true},
	{calls: 2, oneArguments: true, noJumps: true},
	{calls: 2, oneArguments: true},
	{calls: 3, oneArguments: true},
	{calls: 2},
	{calls: 3},
	{calls: 4, oneArguments: true},
}

// describe says which runs of m's client the part has.
func (p pilot) describe(m *system.Model) string {
	text := fmt.Sprintf("%d calls in all", p.calls)
	if p.fewMethods {
		var names []string
		for _, call := range p.domain(m) {
			names = append(names, m.Alphabet.Call(call).Op)
		}
		text += " of --methods " + strings.Join(names, ",")
	}
	if p.oneArguments {
		text += ", with one choice of arguments for each operation"
	}
	if p.noJumps && m.Settings.Ticks > 0 {
		text += ", and no jump of the clock"
	}
	return text
}

// domain returns the first call of each operation that the part has.
func (p pilot) domain(m *system.Model) []system.CallID {
	firsts := firstCalls(m.Alphabet, m.Domain)
	if p.fewMethods {
		return firsts[:min(len(firsts), fewOperations)]
	}
	return firsts
}

// withPilots reports on the first part of m's client that is not linearizable, or else on m.
// If a limit ends that, the report has what the parts have shown.
func withPilots(m *system.Model, meter *system.Meter, wanted search.Findings) (*verdict.Report, error) {
	known := &partialResult{model: m, hazards: map[search.Findings]*verdict.Check{}}
	defer known.stopAdvising()
	for _, p := range pilots {
		part := p.of(m)
		if part == nil {
			continue
		}
		known.startAdvising()
		report, err := system.Settled(func() (*verdict.Report, error) {
			return p.search(part, meter, wanted, known)
		})
		if _, limited := errors.AsType[*system.LimitError](err); limited {
			break // the whole meets the same limit, and reports it
		}
		if report != nil || err != nil {
			return report, err
		}
		known.pass(p)
	}
	report, err := system.Settled(func() (*verdict.Report, error) {
		problem, err := search.NewProblem(m, meter, wanted)
		if err != nil {
			return nil, err
		}
		outcome, err := search.Explore(problem)
		return decide(problem, outcome, err)
	})
	if err == nil && report.Overall(verdict.Linearizability) == verdict.Unknown {
		known.addTo(report)
	}
	return report, err
}

// search returns a report if the part is not linearizable. It adds any new hazards to known.
func (p pilot) search(
	part *system.Model, meter *system.Meter, wanted search.Findings, known *partialResult,
) (*verdict.Report, error) {
	problem, err := search.NewProblem(part, meter, wanted)
	if err != nil {
		return nil, err
	}
	problem.NoJumps = p.noJumps
	outcome, err := search.Explore(problem)
	if outcome.Found&search.NotLinearizable != 0 {
		return decide(problem, outcome, err)
	}
	known.states = max(known.states, outcome.States)
	if _, limited := errors.AsType[*system.LimitError](err); err != nil && !limited {
		return nil, err
	}
	fresh := outcome.Found
	for finding := range known.hazards {
		fresh &^= finding
	}
	hazards, witnessErr := showFailures(problem, fresh, outcome.Calls)
	if witnessErr != nil {
		return nil, witnessErr
	}
	known.addHazards(hazards)
	return nil, err
}

// within reports whether each run of p is one of q.
func (p pilot) within(q pilot) bool {
	return p.calls <= q.calls && (p.oneArguments || !q.oneArguments) &&
		(p.fewMethods || !q.fewMethods) && (p.noJumps || !q.noJumps)
}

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
	if p.fewMethods && (s.Roles || len(firsts) <= 2*fewOperations) {
		return nil
	}
	if p.noJumps && !p.fewMethods && s.Ticks == 0 {
		return nil
	}
	domain := p.domain(m)
	narrows := len(domain) < len(m.Domain) || p.noJumps && s.Ticks > 0
	if p.oneArguments && !narrows || !p.oneArguments && p.calls == s.Threads*s.Ops {
		return nil
	}
	program, _ := client.Client()
	if p.oneArguments {
		program = slices.Clone(program)
		for thread, choices := range program {
			program[thread] = nil
			for _, calls := range choices {
				kept := firstCalls(m.Alphabet, calls)
				if p.fewMethods {
					kept = slices.DeleteFunc(kept, func(c system.CallID) bool { return !slices.Contains(domain, c) })
				}
				program[thread] = append(program[thread], kept)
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
