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
	// such as lin.Check. Its verdict joins the report, and overrules a derivation.
	Refute func(context.Context, *lts.Model) (*verdict.Report, error)
}

const method = "refinement rules"

// Check searches for a derivation of each method from its atomic version. The
// check Atomicity holds if it finds one and calls made one at a time meet the
// specification. Otherwise it is unknown, since the rules are incomplete.
func Check(ctx context.Context, m *lts.Model, options Options) (*verdict.Report, error) {
	if _, ok := m.Impl.(system.Outlined); !ok {
		return nil, &system.ModelError{Cause: "the refinement rules apply to methods in Go, which this model does not have", Hint: "check it within bounds with lin or compare"}
	}
	meter := system.NewMeter(ctx, m.Settings)
	s := &search{model: m, meter: meter, budget: options.Budget}
	proof, err := system.Settled(s.prove)
	check := &verdict.Check{Verdict: verdict.Unknown, Reason: "the rules give no derivation"}
	if limit := (*system.LimitError)(nil); errors.As(err, &limit) {
		proof, check.Reason = &verdict.Proof{Obstacle: "The search did not finish: " + limit.Reason + "."}, limit.Reason
	} else if err != nil {
		return nil, err
	}
	report := verdict.NewReport(m)
	proof.Method, check.Notes = method, m.Notes
	report.Proof, report.Checks[verdict.Atomicity], report.Stats.States = proof, check, s.states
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
		if check.Verdict, check.Reason = verdict.Holds, ""; !proof.Conclusive() {
			check.Notes = append(check.Notes, "This rests on premises that were checked only up to "+s.size+"."+s.unreached)
		}
	}
	report.Stats.Seconds = meter.Elapsed().Seconds()
	return report, nil
}

// confront adds what a bounded search found.
func confront(report, bounded *verdict.Report) error {
	report.Stats.States += bounded.Stats.States
	proof, atomicity, lin := report.Proof, report.Checks[verdict.Atomicity], bounded.Checks[verdict.Linearizability]
	if bounded.Overall(verdict.RaceFreedom) == verdict.Fails {
		atomicity.Notes = append(atomicity.Notes, "The model has a data race, which lin shows. The rules take memory to be sequentially consistent, and Go does not promise that of racy code.")
	}
	if lin.Verdict == verdict.Fails || !proof.Found && lin.Verdict == verdict.Holds {
		report.Checks[verdict.Linearizability] = lin
	}
	switch {
	case lin.Verdict != verdict.Fails:
	case proof.Conclusive():
		return &system.Fault{What: "a proof of atomicity was found for a model that a bounded search refutes"}
	case proof.Found:
		*proof = verdict.Proof{Method: method, Obstacle: "The premises of a derivation hold for a smaller client, but the witness shows that one of them fails for this one."}
		atomicity.Reason = "a premise fails beyond the size at which it was checked"
	}
	return nil
}

type search struct {
	model  *system.Model
	meter  *system.Meter
	budget int

	states int64
	// The size at which premises were last checked, and a sentence on the code that it left out.
	size, unreached string
}

func (s *search) prove() (*verdict.Proof, error) {
	paths, whyNot, err := s.model.Impl.(system.Outlined).Outline()
	if err != nil {
		return nil, err
	}
	var proof *verdict.Proof
	if whyNot == "" {
		proof, whyNot = fromText(s.model, paths)
	}
	if proof == nil {
		if proof, err = s.onStates(); err != nil || !proof.Found {
			return proof, err
		}
		proof.Steps = slices.Insert(proof.Steps, 0, verdict.ProofStep{Rule: "No proof from the text", Text: whyNot + ". So the premises below are checked on states."})
	}
	further, obstacle, err := s.sequential()
	if err != nil || obstacle != "" {
		return &verdict.Proof{Obstacle: obstacle}, err
	}
	proof.Further = further
	return proof, nil
}

// onStates searches with larger and larger clients, until it fails or has spent the budget.
func (s *search) onStates() (proof *verdict.Proof, err error) {
	m, system := s.model, s.model.Impl.(system.Divisible)
	if m.Settings.Threads < 2 {
		return &verdict.Proof{Obstacle: "With one thread no two steps meet, so no premise can be checked. Give it more with --threads."}, nil
	}
	program, symmetric := system.Client()
	for i, size := range sizes(program, symmetric) {
		problem := movers.Problem{
			System: system.Only(size.programs(program), 0), Alphabet: m.Alphabet, Meter: s.meter,
			Symmetric: symmetric && m.Impl.Threads() == m.Settings.Threads, // setup calls have a thread of their own
		}
		if i > 0 && !size.isSmall() {
			problem.Budget = s.budget
		}
		d, states, err := movers.Search(problem)
		s.states += int64(states)
		var outside *movers.Outside
		switch {
		case errors.Is(err, movers.ErrBudget):
			return proof, nil
		case errors.As(err, &outside):
			return &verdict.Proof{Obstacle: fmt.Sprintf("At %s %s, which no rule covers.", wording{m}.line(outside.Position), outside.What)}, nil
		case err != nil:
			return nil, err
		}
		s.size, s.unreached = size.describe(m.Settings), unreached(m)
		if proof = fromStates(m, d, s.size); !proof.Found {
			break
		}
	}
	return proof, nil
}
