package main

// This file makes the refinement rules the prover of models in Go.

import (
	"context"
	"slices"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/lin"
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/refine/derive"
)

// Unless flags give the bounds, premises are checked with three threads (two to
// commute, and one that is halfway through a call), on no more states than the budget.
const (
	premiseThreads = 3
	premiseBudget  = 300_000
)

func init() { provers = append(provers, prover{setUp: setUpRules}) }

func setUpRules(c *proveCommand) func(context.Context, string) error {
	c.Long += `

For a model in Go it applies refinement rules: locality, cancellation,
absorption and commutation. Premises that the text does not settle are checked
on the states of a small client, or on all those within --threads and --ops if
either is given.`
	c.Example += "\n  linrefine prove treiber    # a proof\n  linrefine prove msqueue    # a derivation, with premises checked on states"
	return func(ctx context.Context, arg string) error {
		covering := load.Option{Name: "coverage"}
		m, err := c.model.load(ctx, arg, covering)
		if err != nil {
			return err
		}
		options := derive.Options{Refute: lin.Check}
		if !slices.ContainsFunc([]string{"threads", "ops", "scenario"}, c.Flags().Changed) {
			options.Budget = premiseBudget
			if wider := widened(m); wider != nil {
				if m, err = c.model.load(ctx, arg, append(wider, covering)...); err != nil {
					return err
				}
			}
		}
		if err := c.output.prepare(); err != nil {
			return err
		}
		r, err := derive.Check(ctx, m, options)
		if err != nil {
			return err
		}
		return c.finish(ctx, arg, r, func() {
			c.out.printHeading(r)
			c.out.Printf("\n")
			c.out.printVerdicts(r)
			c.out.printProof(r.Proof)
			c.out.printWitnesses(r, printOptions{})
			c.out.Printf("\n")
			c.out.printStats(r.Stats)
		})
	}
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
