package report

// This file holds the one table of titles and wording. Text, pictures, pages and
// lintest all read it, so a new check or kind of witness needs only a row here.

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/model/verdict"
)

// A Notion is the wording of one check. All texts are in lower case.
type Notion struct {
	Check verdict.Name
	Title string

	// Definition says what the check asks, whatever its verdict. Pictures and pages
	// show it, or Holds if it is empty.
	Definition string
	// Holds and Fails say what each verdict means. They must fit on the verdict's line.
	Holds, Fails string
	// Accusation completes a sentence about a type that fails the check: "Queue can hang".
	// Only the checks of package lin need one.
	Accusation string

	// ByKind says that a failure is worded by the kinds of its witnesses, in place of Fails.
	ByKind bool
	// Constraint says that the check only explains why other checks agree or differ.
	Constraint bool
	// OnlyWhereRelevant says that a report has the check only if some run could break it.
	OnlyWhereRelevant bool
}

// notions is in the order in which checks are shown.
var notions = []Notion{{
	Check: verdict.Linearizability, Title: "linearizability",
	Definition: "each call seems to take effect at one moment between its call and its return",
	Holds:      "every call seems to take effect at one instant",
	Fails:      "some run has no sequential explanation",
	Accusation: "is not linearizable",
}, {
	Check: verdict.TraceRefinement, Title: "trace refinement", ByKind: true,
	Definition: "whatever an observer can see, the specification can show too",
	Holds:      "the specification has every observed trace",
	Fails:      "the specification lacks an observed trace",
}, {
	Check: verdict.Constraint1, Title: "constraint 1", Constraint: true,
	Definition: "no new deadlock",
	Holds:      "no deadlock that the specification lacks",
	Fails:      "it can deadlock where the specification goes on",
}, {
	Check: verdict.Constraint2, Title: "constraint 2", Constraint: true,
	Definition: "an observed call can still return",
	Holds:      "a call that was observed can return",
	Fails:      "a call is observed and then cannot return",
}, {
	Check: verdict.Constraint3, Title: "constraint 3", Constraint: true,
	Definition: "overlapping calls add no new trace",
	Holds:      "overlapping calls add no traces",
	Fails:      "overlapping calls add a trace",
}, {
	Check: verdict.Constraint4, Title: "constraint 4", Constraint: true, ByKind: true,
	Definition: "no livelock, and finite branching",
	Holds:      "no livelock and no infinite branching",
	Fails:      "there is a livelock or infinite branching",
}, {
	Check: verdict.Constraint3Literal, Title: "constraint 3, literal", Constraint: true,
	Definition: "a history without one of its pending calls is still a history",
	Holds:      "dropping a pending call leaves a history",
	Fails:      "a pending call affects other calls",
}, {
	Check: verdict.HangFreedom, Title: "hang freedom",
	Definition: "some pending call can return whenever the specification would let one",
	Holds:      "no call hangs where the specification would return",
	Fails:      "a call hangs where the specification would return",
	Accusation: "can hang",
}, {
	Check: verdict.RaceFreedom, Title: "race freedom",
	Definition: "happens-before orders every two conflicting accesses",
	Holds:      "no data race",
	Fails:      "two accesses conflict, and one is not atomic",
	Accusation: "has a data race",
}, {
	Check: verdict.LeakFreedom, Title: "leak freedom", OnlyWhereRelevant: true,
	Definition: "no goroutine that a call starts is left waiting for ever",
	Holds:      "no goroutine is left waiting for ever",
	Fails:      "a goroutine is left waiting for ever",
	Accusation: "can leak a goroutine",
}, {
	Check: verdict.StrongLinearizability, Title: "strong linearizability",
	Definition: "the order of effects never has to be revised",
	Holds:      "the order of calls never depends on the future",
	Fails:      "the order of calls depends on the future",
}, {
	Check: verdict.SequentialConsistency, Title: "sequential consistency",
	Definition: "some legal order keeps each thread's own order",
	Holds:      "some order explains each thread's own view",
	Fails:      "no order explains each thread's own view",
}, {
	Check: verdict.QuiescentConsistency, Title: "quiescent consistency",
	Definition: "some legal order keeps the order of calls with a pause between them",
	Holds:      "calls keep their order across idle moments",
	Fails:      "calls lose their order across an idle moment",
}, {
	Check: verdict.WaitFreedom, Title: "wait freedom",
	Holds: "every call that keeps stepping returns",
	Fails: "a call can step for ever, or block",
}, {
	Check: verdict.LockFreedom, Title: "lock freedom",
	Definition: "while threads keep stepping, some call returns",
	Holds:      "some call always returns",
	Fails:      "it can happen that no call returns",
}, {
	Check: verdict.ObstructionFreedom, Title: "obstruction freedom",
	Holds: "a call that runs alone returns",
	Fails: "a call that runs alone may not return",
}, {
	Check: verdict.FixedPoints, Title: "fixed points",
	Holds: "each call knows the step at which it takes effect",
	Fails: "some call cannot know when it takes effect",
}, {
	Check: verdict.ForwardSimulation, Title: "proof obligations",
	Holds: "every reachable step keeps the simulation",
	Fails: "a reachable step breaks the simulation",
}, {
	Check: verdict.BackwardSimulation, Title: "backward simulation",
	Holds: "the certificate proves linearizability",
	Fails: "the certificate proves nothing",
}, {
	Check: verdict.Atomicity, Title: "atomicity",
	Holds: "every run can be reordered so that calls do not overlap",
	Fails: "some run has no equivalent without overlap",
}, {
	Check: verdict.HistoryInclusion, Title: "history inclusion",
	Holds: "the other program, run concurrently, has every history",
	Fails: "the other program, run concurrently, lacks a history",
}}

// A KindWording is the wording of one kind of witness.
type KindWording struct {
	Title string // a noun phrase, for the heading of a picture
	Fails string // for the verdict's line of a notion that is worded ByKind
	// Hazard says that the witness is about the state in which it ends, so that
	// its observations and its linearization are beside the point.
	Hazard bool
}

var kinds = map[verdict.Kind]KindWording{
	verdict.KindHistory: {Title: "a return that no order explains"},
	verdict.KindAbort:   {Title: "a panic", Fails: "it can panic where the specification does not"},
	verdict.KindTrace: {
		Title: "a trace that the specification lacks",
		Fails: "it shows a trace that the specification lacks",
	},
	verdict.KindDeadlock: {Title: "a deadlock", Fails: "it can deadlock where the specification goes on"},
	verdict.KindLivelock: {Title: "a livelock", Fails: "it can livelock: run for ever with nothing observed"},
	verdict.KindInfinite: {
		Title: "an infinite trace that the specification lacks",
		Fails: "it has an infinite trace that the specification lacks",
	},
	verdict.KindBranching: {
		Title: "an unbounded choice in the specification",
		Fails: "the specification branches infinitely",
	},
	verdict.KindStuck:      {Title: "an observed call that cannot return"},
	verdict.KindOverlap:    {Title: "a trace that needs overlapping calls"},
	verdict.KindHang:       {Title: "a hang", Hazard: true},
	verdict.KindRace:       {Title: "a data race", Hazard: true},
	verdict.KindLeak:       {Title: "a leaked goroutine", Hazard: true},
	verdict.KindOrder:      {Title: "results that no permitted order explains"},
	verdict.KindBlocked:    {Title: "a blocked call"},
	verdict.KindSpin:       {Title: "steps for ever, and no return"},
	verdict.KindStarvation: {Title: "a call that starves"},
	verdict.KindFork:       {Title: "one of the runs that need different orders"},
	verdict.KindHelped:     {Title: "a call takes effect at another thread's step"},
	verdict.KindShared:     {Title: "shared state decides"},
	verdict.KindObligation: {Title: "a step that breaks an obligation"},
}

// NotionOf returns the wording of a check. One that has no row, as in a report
// from a later version, gets its key as a title.
func NotionOf(check verdict.Name) Notion {
	if i := rank(check); i < len(notions) {
		return notions[i]
	}
	return Notion{Check: check, Title: strings.ReplaceAll(string(check), "_", " ")}
}

// KindOf returns the wording of a kind of witness, which is empty if it has no row.
func KindOf(kind verdict.Kind) KindWording { return kinds[kind] }

// rank returns the index of a check's row, or len(notions) if it has none.
func rank(check verdict.Name) int {
	if i := slices.IndexFunc(notions, func(n Notion) bool { return n.Check == check }); i >= 0 {
		return i
	}
	return len(notions)
}

// Checks returns the names of a report's checks, in the order in which they are shown.
func Checks(r *verdict.Report) []verdict.Name {
	names := slices.SortedFunc(maps.Keys(r.Checks), func(a, b verdict.Name) int {
		return cmp.Or(cmp.Compare(rank(a), rank(b)), cmp.Compare(a, b))
	})
	return slices.DeleteFunc(names, func(name verdict.Name) bool { return r.Checks[name] == nil })
}
