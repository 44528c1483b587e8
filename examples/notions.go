package examples

// This file holds an example between each two neighbours in the lattice of notions.

import (
	"context"
	"slices"

	"github.com/linrefine/linrefine/compare"
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/model/lts"
	"github.com/linrefine/linrefine/model/verdict"
)

// notions returns the examples that tell the further notions apart.
func notions() []Example {
	const progress = "progress/progress.go"
	var (
		notStrong       = []verdict.Name{verdict.TraceRefinement, verdict.StrongLinearizability}
		notLinearizable = append(slices.Clip(notStrong), verdict.Linearizability)
		notLockFree     = []verdict.Name{verdict.TraceRefinement, verdict.WaitFreedom, verdict.LockFreedom}
	)
	return []Example{
		bounded(lacks("striped-counter", "linearizable, but not strongly", "stripedcounter/stripedcounter.go",
			notStrong...)),
		bounded(lacks("two-replicas", "sequentially and quiescently consistent, but not linearizable",
			"tworeplicas/tworeplicas.go", notLinearizable...)),
		bounded(lacks("stale-register", "sequentially consistent, but not quiescently", "staleregister/staleregister.go",
			append(slices.Clip(notLinearizable), verdict.QuiescentConsistency)...)),
		bounded(lacks("counting-network", "quiescently consistent, but not sequentially",
			"countingnetwork/countingnetwork.go",
			append(slices.Clip(notLinearizable), verdict.SequentialConsistency)...)),

		lacks("wait-free", "wait-free and strongly linearizable, but no trace refinement", progress,
			verdict.TraceRefinement),
		rung("LockFree",
			lacks("lock-free", "lock-free, but not wait-free", progress, verdict.TraceRefinement, verdict.WaitFreedom)),
		rung("ObstructionFree", lacks("obstruction-free", "obstruction-free, but not lock-free", progress, notLockFree...)),
		rung("Blocking", lacks("blocking", "free of hangs, but not obstruction-free", progress,
			append(slices.Clip(notLockFree), verdict.ObstructionFreedom)...)),
		rung("Hanging", lacks("hanging", "linearizable, with no progress at all", progress,
			append(slices.Clip(notLockFree), verdict.ObstructionFreedom, verdict.HangFreedom)...)),

		lacks("racy-register", "every notion holds, but it has a data race", "racyregister/racyregister.go",
			verdict.RaceFreedom),
	}
}

// lacks expects the given notions to fail, and all others to hold.
func lacks(name, title, file string, failing ...verdict.Name) Example {
	want := verdicts{verdict.RaceFreedom: verdict.Holds}
	for _, edge := range verdict.Lattice() {
		want[edge.Stronger], want[edge.Weaker] = verdict.Holds, verdict.Holds
	}
	for _, notion := range failing {
		want[notion] = verdict.Fails
	}
	if want[verdict.Linearizability] == verdict.Fails { // the search for them ends there
		delete(want, verdict.HangFreedom)
		delete(want, verdict.RaceFreedom)
	}
	return Example{Name: name, Title: title, File: file, Want: want}
}

// bounded expects nothing of wait-freedom, which needs unbounded calls.
func bounded(e Example) Example {
	delete(e.Want, verdict.WaitFreedom)
	return e
}

// rung chooses another type of the file than the marked one, with the same client.
func rung(impl string, e Example) Example {
	e.Options = []load.Option{load.Impl(impl)}
	return e
}

// CheckAllNotions is Check for every notion, whatever the example is about.
func (e Example) CheckAllNotions(ctx context.Context, m *lts.Model) (*verdict.Report, error) {
	return compare.Check(ctx, m, compare.Options{AllNotions: true})
}
