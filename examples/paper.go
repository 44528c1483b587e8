package examples

import (
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/model/verdict"
)

var paper = []Example{
	differs(verdict.KindLivelock, verdict.Constraint4, Example{
		Name: "example1", Title: "a stack whose calls spin for ever", File: "example1/example1.go"}),
	differs(verdict.KindDeadlock, verdict.Constraint1, Example{
		Name: "example2", Title: "a stack whose calls wait for ever", File: "example2/example2.go"}),
	differs(verdict.KindTrace, verdict.Constraint2, Example{
		Name: "example3", Title: "a call that is observed, then blocks", File: "example3/example3.go"}),
	differs(verdict.KindTrace, verdict.Constraint3, Example{
		Name: "example4", Title: "Treiber's stack, observed at its returns", File: "example4/example4.go"}),
	agrees(Example{
		Name: "treiber-marks", Title: "Treiber's stack, observed at its linearization points",
		File: "treibermarks/treibermarks.go"}),
	differs(verdict.KindInfinite, verdict.Constraint4, Example{
		Name: "example5", Title: "a countdown that may never end", File: "example5/example5.go"}),
	differs(verdict.KindTrace, verdict.Constraint3, Example{
		Name: "example6", Title: "an effect seen before its cause returns", File: "example6/example6.go"}),
	differs(verdict.KindLivelock, verdict.Constraint4, Example{
		Name: "seqlock", Title: "seqlock under any scheduler", File: "seqlock/seqlock.go"}),
	agrees(Example{
		Name: "seqlock-fair", Title: "seqlock under a fair scheduler", File: "seqlock/seqlock.go",
		Options: []load.Option{{Name: "fair", Value: "true"}}}),
}

// agrees expects both notions and all four constraints to hold.
func agrees(e Example) Example {
	e.Want = map[verdict.Name]verdict.Verdict{
		verdict.Linearizability: verdict.Holds, verdict.TraceRefinement: verdict.Holds,
		verdict.Constraint1: verdict.Holds, verdict.Constraint2: verdict.Holds,
		verdict.Constraint3: verdict.Holds, verdict.Constraint4: verdict.Holds,
	}
	return e
}

// differs expects a linearizable model that fails trace refinement in one way
// and breaks one constraint.
func differs(kind verdict.Kind, broken verdict.Name, e Example) Example {
	e = agrees(e)
	e.Want[verdict.TraceRefinement], e.Want[broken] = verdict.Fails, verdict.Fails
	e.Kinds = map[verdict.Name][]verdict.Kind{verdict.TraceRefinement: {kind}}
	return e
}
