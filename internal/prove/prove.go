// Package prove is the policy behind the command of that name. Given a model and
// the user's options, it chooses the bounds and the method of proof, and has lin
// search for a failure beside it.
//
// To add a method for models in Go, write a function of type method and list it
// in goMethods.
package prove

import (
	"context"
	"slices"
	"sync"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/lin"
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/refine/derive"
	"github.com/linrefine/linrefine/refine/pairs"
)

// A Request says what to prove.
type Request struct {
	// Model is the user's name for it, which says whether it IsSubOperations.
	Model string
	// Options are the model's options that the user gave.
	Options []load.Option
	// Load loads any other kind of model, under Options and then the extra ones.
	Load func(ctx context.Context, extra ...load.Option) (*system.Model, error)
	// Pairs applies to sub-operations. Options give it its threads, values and limits.
	Pairs pairs.Options
}

// Check looks for an argument for any number of threads. The report has a Proof.
func Check(ctx context.Context, request Request) (*verdict.Report, error) {
	if IsSubOperations(request.Model) {
		return byPairs(ctx, request)
	}
	s, err := prepare(ctx, request)
	if err != nil {
		return nil, err
	}
	return strongest(ctx, s, goMethods)
}

// Verdict sums up a report of Check. It holds only if an argument was found and
// no search beside it failed or was cut short.
func Verdict(r *verdict.Report) verdict.Verdict {
	names := []verdict.Name{verdict.Atomicity}
	for name := range r.Checks {
		names = append(names, name)
	}
	return r.Overall(names...)
}

// A subject is a model in Go, with what all methods share.
type subject struct {
	model *system.Model
	// budget, if positive, is the most states on which to check a premise.
	budget int
	// bounded returns lin's report on the model, which is computed once.
	bounded func() (*verdict.Report, error)
}

// A method argues about a subject. It must confront its result with subject.bounded.
type method func(context.Context, *subject) (*verdict.Report, error)

// goMethods are tried in this order.
var goMethods = []method{byRules}

// strongest tries methods until one gives a proof or a failure. Otherwise it
// returns the first report with a derivation, or else the first of all.
func strongest(ctx context.Context, s *subject, methods []method) (*verdict.Report, error) {
	var best *verdict.Report
	for _, try := range methods {
		r, err := try(ctx, s)
		if err != nil || r.Proof.Conclusive() || Verdict(r) == verdict.Fails {
			return r, err
		}
		if best == nil || r.Proof.Found && !best.Proof.Found {
			best = r
		}
	}
	return best, nil
}

func byRules(ctx context.Context, s *subject) (*verdict.Report, error) {
	refute := func(context.Context, *system.Model) (*verdict.Report, error) { return s.bounded() }
	return derive.Check(ctx, s.model, derive.Options{Budget: s.budget, Refute: refute})
}

// Unless the user gives bounds, premises are checked with three threads (two to
// commute, and one that is halfway through a call), on no more states than the budget.
const (
	premiseThreads = 3
	premiseBudget  = 300_000
)

// prepare loads the model at the bounds that it is to be checked at.
func prepare(ctx context.Context, request Request) (*subject, error) {
	m, err := request.Load(ctx)
	if err != nil {
		return nil, err
	}
	if m.Machines != nil {
		return nil, &system.ModelError{
			Position: system.Position{File: request.Model},
			Cause:    "prove argues for any number of threads, and a machine file lists the states of a fixed number",
			Hint:     "lin and compare decide it exactly",
		}
	}
	s := new(subject)
	extra := []load.Option{{Name: "coverage"}} // so that a derivation can name the code that it leaves out
	if !slices.ContainsFunc(request.Options, setsBounds) {
		s.budget = premiseBudget
		extra = append(extra, widened(m)...)
	}
	if s.model, err = request.Load(ctx, extra...); err != nil {
		return nil, err
	}
	s.bounded = sync.OnceValues(func() (*verdict.Report, error) { return lin.Check(ctx, s.model) })
	return s, nil
}

func setsBounds(o load.Option) bool {
	return o.Name == "threads" || o.Name == "ops" || o.Name == "scenario"
}

// widened returns the bounds that give the model premiseThreads threads and
// about as many calls in all, or nil if it has enough or its threads differ.
func widened(m *system.Model) []load.Option {
	divisible, ok := m.Impl.(system.Divisible)
	if !ok || m.Settings.Threads >= premiseThreads {
		return nil
	}
	if _, interchangeable := divisible.Client(); !interchangeable {
		return nil
	}
	ops := m.Settings.Ops
	if ops != system.Unbounded {
		ops = (ops*m.Settings.Threads + premiseThreads - 1) / premiseThreads
	}
	return []load.Option{load.Threads(premiseThreads), load.Ops(ops)}
}
