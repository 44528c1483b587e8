package counterexamples

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/counterexamples/internal/draw"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
)

// A notion is a check as pictures name it.
type notion struct {
	check          verdict.Name
	title, meaning string
}

// notions is in the order in which checks are shown.
var notions = []notion{
	{verdict.Linearizability, "Linearizability", "each call seems to take effect at one moment between its call and its return"},
	{verdict.TraceRefinement, "Trace refinement", "whatever an observer can see, the specification can show too"},
	{verdict.Constraint1, "Constraint 1", "no new deadlock"},
	{verdict.Constraint2, "Constraint 2", "an observed call can still return"},
	{verdict.Constraint3, "Constraint 3", "overlapping calls add no new trace"},
	{verdict.Constraint4, "Constraint 4", "no livelock, and finite branching"},
	{verdict.Constraint3Literal, "Constraint 3 as printed", "a history without one of its pending calls is still a history"},
	{verdict.RaceFreedom, "Race freedom", "no two conflicting accesses are enabled together"},
	{verdict.HangFreedom, "Hang freedom", "some pending call can return whenever the specification would let one"},
	{verdict.StrongLinearizability, "Strong linearizability", "the order of effects never has to be revised"},
	{verdict.SequentialConsistency, "Sequential consistency", "some legal order keeps each thread's own order"},
	{verdict.QuiescentConsistency, "Quiescent consistency", "some legal order keeps the order of calls with a pause between them"},
	{verdict.WaitFreedom, "Wait-freedom", "every call that keeps stepping returns"},
	{verdict.LockFreedom, "Lock-freedom", "while threads keep stepping, some call returns"},
	{verdict.ObstructionFreedom, "Obstruction-freedom", "a call that runs alone returns"},
}

func notionOf(check verdict.Name) notion {
	for _, n := range notions {
		if n.check == check {
			return n
		}
	}
	return notion{check: check, title: capital(strings.ReplaceAll(string(check), "_", " "))}
}

// checksOf lists the report's checks: those of notions first, in its order.
func checksOf(r *verdict.Report) []verdict.Name {
	var names []verdict.Name
	for _, n := range notions {
		names = append(names, n.check)
	}
	for _, name := range slices.Sorted(maps.Keys(r.Checks)) {
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return slices.DeleteFunc(names, func(name verdict.Name) bool { return r.Checks[name] == nil })
}

var kindTitles = map[verdict.Kind]string{
	verdict.KindHistory:   "a return that no order explains",
	verdict.KindAbort:     "a panic",
	verdict.KindTrace:     "a trace that the specification lacks",
	verdict.KindDeadlock:  "a deadlock",
	verdict.KindLivelock:  "a livelock",
	verdict.KindInfinite:  "an infinite trace that the specification lacks",
	verdict.KindBranching: "an unbounded choice in the specification",
	verdict.KindStuck:     "an observed call that cannot return",
	verdict.KindOverlap:   "a trace that needs overlapping calls",
	verdict.KindHang:      "a hang",
	verdict.KindRace:      "a data race",

	verdict.KindOrder:      "results that no permitted order explains",
	verdict.KindBlocked:    "a blocked call",
	verdict.KindSpin:       "steps for ever, and no return",
	verdict.KindStarvation: "a call that starves",
}

// verdictLook returns a check's verdict in a sign and a word, and its style.
func verdictLook(c *verdict.Check) (string, draw.Style) {
	switch {
	case c == nil:
		return "not checked", draw.Style{Stroke: draw.Muted, Fill: draw.Paper, Dashed: true}
	case c.Verdict == verdict.Holds:
		return "✓ holds", draw.Holding
	case c.Verdict == verdict.Fails:
		return "✗ fails", draw.Failing
	}
	return "? unknown", draw.Undecided
}

// subject says what was checked against what.
func subject(r *verdict.Report) string {
	what := r.Impl
	if r.Recorded != nil && r.Recorded.File != "" {
		what = filepath.Base(r.Recorded.File)
	}
	return cmp.Or(what, "A history") + " against " + r.Spec
}

// scope says within which bounds and readings the verdicts hold.
func scope(r *verdict.Report) string {
	var parts []string
	if r.Bounds != nil {
		parts = append(parts, r.Bounds.String())
	}
	if r.Deepening != nil {
		parts = append(parts, "bounds raised step by step")
	}
	if r.Recorded != nil {
		parts = append(parts, plural(r.Recorded.Operations, "recorded call"))
	}
	if r.Observe == system.ObserveReturn {
		parts = append(parts, "observed at returns")
	} else if r.Observe == system.ObserveAuto {
		parts = append(parts, "observed at inferred points")
	}
	if r.Fair {
		parts = append(parts, "fair runs only")
	}
	if r.Abort != "" && r.Abort != system.AbortCall {
		parts = append(parts, "abort reading "+string(r.Abort))
	}
	return strings.Join(parts, "; ")
}

// subtitle joins the subject and the scope.
func subtitle(r *verdict.Report) string { return strings.TrimSuffix(subject(r)+"; "+scope(r), "; ") }

func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

func capital(text string) string {
	if text == "" || text[0] < 'a' || text[0] > 'z' {
		return text
	}
	return strings.ToUpper(text[:1]) + text[1:]
}

// place returns a position as file:line, without the directory.
func place(p system.Position) string {
	if p.File == "" {
		return ""
	}
	return system.Position{File: filepath.Base(p.File), Line: p.Line}.String()
}

// outcome writes a call with its output.
func outcome(call system.Call, output system.Output) string {
	return verdict.Observation{Call: call, Output: output}.String()
}

// firstFew keeps at most limit texts, the last of which then counts the rest.
func firstFew(texts []string, limit int) []string {
	if len(texts) <= limit {
		return texts
	}
	return append(slices.Clone(texts[:limit-1]), fmt.Sprintf("%d more", len(texts)-limit+1))
}
