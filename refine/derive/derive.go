// Package derive argues that the methods of a model in Go are atomic for any
// number of threads, by the rules of Jonsson, "Using Refinement Calculus
// Techniques to Prove Linearizability": locality, cancellation, absorption, and
// atomicity refinement by commutation and by weak commutation.
//
// It first tries to establish the rules' premises from the text alone, which
// gives a proof. Otherwise it checks them on the states of a small client, which
// gives a derivation but no proof. The result says which it is.
package derive

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/lts"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/refine/derive/internal/movers"
)

// Options tune Check.
type Options struct {
	// Budget, if positive, lets premises be checked on smaller clients than the
	// model's: those of over four calls are left out once they have more states.
	Budget int
	// Refute, if not nil, is a bounded search for failures of linearizability,
	// such as lin.Check. A failure overrules a derivation. Its verdict joins the
	// report, unless it holds and an argument was found.
	Refute func(context.Context, *lts.Model) (*verdict.Report, error)
}

const method = "refinement rules"

// Check searches for a derivation of each method from its atomic version. The
// check Atomicity holds if it finds one and calls made one at a time meet the
// specification. Otherwise it is unknown, since the rules are incomplete.
func Check(ctx context.Context, m *lts.Model, options Options) (*verdict.Report, error) {
	code, ok := m.Impl.(goSystem)
	if !ok {
		return nil, &system.ModelError{
			Cause: "the refinement rules apply to methods in Go, which this model does not have",
			Hint:  "check it within bounds with lin or compare",
		}
	}
	meter := system.NewMeter(ctx, m.Settings)
	s := &search{model: m, code: code, meter: meter, budget: options.Budget}
	check := &verdict.Check{Verdict: verdict.Unknown, Reason: "the rules give no derivation"}
	proof, err := system.Settled(s.prove)
	if limit, ok := errors.AsType[*system.LimitError](err); ok {
		proof = &verdict.Proof{Obstacle: "The search did not finish: " + limit.Reason + "."}
		check.Reason = limit.Reason
	} else if err != nil {
		return nil, err
	}
	proof.Method = method
	check.Notes = system.AllNotes(m)

	report := verdict.NewReport(m)
	report.Proof = proof
	report.Checks[verdict.Atomicity] = check
	report.Stats.States = s.states
	if options.Refute != nil {
		bounded, err := options.Refute(ctx, m)
		if err != nil {
			return nil, err
		}
		if err := confront(report, bounded); err != nil {
			return nil, err
		}
	}
	if proof.Found {
		check.Verdict, check.Reason = verdict.Holds, ""
		proof.Assumptions = assumptions(m)
		if !proof.Conclusive() && s.unreached != "" {
			check.Notes = append(check.Notes, s.unreached)
		}
	}
	report.Stats.Seconds = meter.Elapsed().Seconds()
	return report, nil
}

// assumptions returns what every argument by the rules takes for granted.
func assumptions(m *system.Model) []string {
	var operations texts
	for _, op := range m.Operations {
		operations.add(op.Name)
	}
	all := []string{
		"Memory is sequentially consistent, which Go promises only of code without data races.",
		fmt.Sprintf("Once the object is made, nothing uses its memory but calls of %s.", operations),
	}
	if len(m.Settings.Spurious) > 0 {
		all = append(all, "A search for a failure may allow the spurious results. The rules make no use of them.")
	}
	return all
}

// confront adds what a bounded search found, and withdraws a derivation that it refutes.
func confront(report, bounded *verdict.Report) error {
	report.Stats.States += bounded.Stats.States
	proof, atomicity := report.Proof, report.Checks[verdict.Atomicity]
	if bounded.Overall(verdict.RaceFreedom) == verdict.Fails {
		atomicity.Notes = append(atomicity.Notes, "The model has a data race, which lin shows. "+
			"The rules take memory to be sequentially consistent, and Go does not promise that of racy code.")
	}
	lin := bounded.Checks[verdict.Linearizability]
	if proof.Found && lin.Verdict == verdict.Holds {
		// Beside an argument, a bounded "holds" could be taken for its conclusion.
		// Only what it relied on is kept, such as an abort of the specification.
		for _, note := range lin.Notes {
			if !slices.Contains(atomicity.Notes, note) {
				atomicity.Notes = append(atomicity.Notes, note)
			}
		}
		return nil
	}
	report.Checks[verdict.Linearizability] = lin
	switch {
	case !proof.Found:
	case lin.Verdict == verdict.Unknown:
		atomicity.Notes = append(atomicity.Notes,
			"The search by lin, which could overrule the argument, did not finish. Raise the limit, or lower the bounds.")
	case proof.Conclusive():
		return &system.Fault{What: "a proof of atomicity was found for a model that a bounded search refutes"}
	default:
		*proof = verdict.Proof{Method: method, Obstacle: "The premises of a derivation hold for a smaller client, " +
			"but the witness shows that one of them fails for this one."}
		atomicity.Reason = "a premise fails beyond the size at which it was checked"
	}
	return nil
}

// A goSystem is an implementation in Go, whose text can be read and whose client can be cut down.
type goSystem interface {
	system.Outlined
	system.Divisible
	system.TimeTeller
}

// A search looks for an argument for one model.
type search struct {
	model  *system.Model
	code   goSystem // model.Impl
	meter  *system.Meter
	budget int // see Options

	states    int64  // explored so far
	unreached string // a sentence on the code that the latest check of premises left out, or ""
}

// prove tries the text and then the states. Either way, the argument counts only
// if calls made one at a time meet the specification.
func (s *search) prove() (*verdict.Proof, error) {
	if s.code.TellsTime() {
		return &verdict.Proof{Obstacle: "The model can tell the time, and no rule covers the clock."}, nil
	}
	paths, whyNot, err := s.code.Outline()
	if err != nil {
		return nil, err
	}
	var proof *verdict.Proof
	if whyNot == "" {
		proof, whyNot = fromText(s.model, paths)
	}
	if proof == nil {
		proof, err = s.onStates()
		if err != nil || !proof.Found {
			return proof, err
		}
		proof.Steps = slices.Insert(proof.Steps, 0, verdict.ProofStep{
			Rule: "No proof from the text",
			Text: whyNot + ". So the premises below are checked on states.",
		})
	}
	further, obstacle, err := s.sequential()
	if err != nil || obstacle != "" {
		return &verdict.Proof{Obstacle: obstacle}, err
	}
	proof.Further = []verdict.Premise{further}
	return proof, nil
}

// onStates searches with larger and larger clients, until it fails or has spent the budget.
func (s *search) onStates() (proof *verdict.Proof, err error) {
	m := s.model
	if m.Settings.Threads < 2 {
		const obstacle = "With one thread no two steps meet, so no premise can be checked. Give it more with --threads."
		return &verdict.Proof{Obstacle: obstacle}, nil
	}
	program, symmetric := s.code.Client()
	for i, size := range sizes(program, symmetric) {
		problem := movers.Problem{
			System: s.code.Only(size.programs(program), 0), Alphabet: m.Alphabet, Meter: s.meter,
			Symmetric: symmetric && m.Impl.Threads() == m.Settings.Threads, // setup calls have a thread of their own
		}
		if i > 0 && !size.isSmall() {
			problem.Budget = s.budget
		}
		d, states, err := movers.Search(problem)
		s.states += int64(states)
		if outside, ok := errors.AsType[*movers.Outside](err); ok {
			return &verdict.Proof{Obstacle: wording{m}.outside(outside.Position, outside.What)}, nil
		} else if errors.Is(err, movers.ErrBudget) {
			return proof, nil // that of the size before
		} else if err != nil {
			return nil, err
		}
		s.unreached = unreached(m)
		proof = fromStates(m, d, size.describe(m.Settings))
		if !proof.Found {
			break
		}
	}
	return proof, nil
}
