package main

// This file prints a Report as text.

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/internal/report/prose"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
)

// A checkText says in plain words what each verdict of a check means.
type checkText struct {
	name                verdict.Name
	title, holds, fails string
}

// checkTexts is in the order of printing. Any other check follows, under its name.
var checkTexts = []checkText{
	{verdict.Linearizability, "linearizability", "every call seems to take effect at one instant", "some run has no sequential explanation"},
	{verdict.TraceRefinement, "trace refinement", "the specification has every observed trace", "the specification lacks an observed trace"},
	{verdict.Constraint1, "constraint 1", "no deadlock that the specification lacks", "it can deadlock where the specification goes on"},
	{verdict.Constraint2, "constraint 2", "a call that was observed can return", "a call is observed and then cannot return"},
	{verdict.Constraint3, "constraint 3", "overlapping calls add no traces", "overlapping calls add a trace"},
	{verdict.Constraint4, "constraint 4", "no livelock and no infinite branching", "there is a livelock or infinite branching"},
	{verdict.Constraint3Literal, "constraint 3, literal", "dropping a pending call leaves a history", "a pending call affects other calls"},
	{verdict.HangFreedom, "hang freedom", "no call hangs where the specification would return", "a call hangs where the specification would return"},
	{verdict.RaceFreedom, "race freedom", "no data race", "two accesses conflict, and one is not atomic"},
	{verdict.StrongLinearizability, "strong linearizability", "the order of calls never depends on the future", "the order of calls depends on the future"},
	{verdict.SequentialConsistency, "sequential consistency", "some order explains each thread's own view", "no order explains each thread's own view"},
	{verdict.QuiescentConsistency, "quiescent consistency", "calls keep their order across idle moments", "calls lose their order across an idle moment"},
	{verdict.WaitFreedom, "wait freedom", "every call that keeps stepping returns", "a call can step for ever, or block"},
	{verdict.LockFreedom, "lock freedom", "some call always returns", "it can happen that no call returns"},
	{verdict.ObstructionFreedom, "obstruction freedom", "a call that runs alone returns", "a call that runs alone may not return"},
}

// kindTexts words the failures of the two checks that can fail in several ways.
var kindTexts = map[verdict.Kind]string{
	verdict.KindTrace:     "it shows a trace that the specification lacks",
	verdict.KindAbort:     "it can panic where the specification does not",
	verdict.KindDeadlock:  "it can deadlock where the specification goes on",
	verdict.KindLivelock:  "it can livelock: run for ever with nothing observed",
	verdict.KindInfinite:  "it has an infinite trace that the specification lacks",
	verdict.KindBranching: "the specification branches infinitely",
}

func textOf(name verdict.Name) checkText {
	if i := slices.IndexFunc(checkTexts, func(t checkText) bool { return t.name == name }); i >= 0 {
		return checkTexts[i]
	}
	return checkText{name: name, title: strings.ReplaceAll(string(name), "_", " ")}
}

// inPrintOrder returns the checks that are the keys of a map.
func inPrintOrder[V any](checks map[verdict.Name]V) []verdict.Name {
	rank := func(name verdict.Name) uint { // -1, for no entry, comes last
		return uint(slices.IndexFunc(checkTexts, func(t checkText) bool { return t.name == name }))
	}
	return slices.SortedFunc(maps.Keys(checks), func(a, b verdict.Name) int {
		return cmp.Or(cmp.Compare(rank(a), rank(b)), cmp.Compare(a, b))
	})
}

// maxWitnessRows keeps a very long run from scrolling its verdict away.
const maxWitnessRows = 120

// printOptions say how much of a report to print.
type printOptions struct {
	// oneTable prints the first witness in full, and names the others. A report
	// on all the notions also prints those that are not against a constraint.
	oneTable bool
	// rerun is the command line that a witness's --scenario is added to, if any.
	rerun []string
}

// printReport prints the whole of a report. Commands with more to say can call
// its parts: printHeading, printVerdicts, printWitness and printStats.
func (c *console) printReport(r *verdict.Report, o printOptions) {
	c.printHeading(r)
	c.Printf("\n")
	c.printVerdicts(r)
	if len(r.Explanation) > 0 {
		c.Printf("\n")
		c.Paragraph("", strings.Join(r.Explanation, " "))
	}
	c.printDeepening(r.Deepening)
	c.printWitnesses(r, o)
	c.printCoverage(r.Coverage)
	c.Printf("\n")
	c.printStats(r.Stats)
}

// printHeading says what was checked, and within which bounds.
func (c *console) printHeading(r *verdict.Report) {
	subject := r.Impl
	if r.Recorded != nil {
		subject = cmp.Or(r.Recorded.File, "the history")
	}
	spec := "the specification " + c.styled(bold, withoutControls(r.Spec))
	if r.Spec == "self" {
		spec = "its own methods, run one at a time"
	}
	c.Printf("%s against %s\n", c.styled(bold, withoutControls(subject)), spec)
	if r.Bounds == nil {
		return
	}
	scope := []string{r.Bounds.String()}
	if r.Checks[verdict.TraceRefinement] != nil {
		switch r.Observe {
		case system.ObserveReturn:
			scope = append(scope, "observed at returns")
		case system.ObserveAuto:
			scope = append(scope, "observed at inferred points")
		}
		if r.Fair {
			scope = append(scope, "fair scheduling")
		}
		if r.Abort != "" && r.Abort != system.AbortCall {
			scope = append(scope, "--abort "+string(r.Abort))
		}
	}
	c.Paragraph("bounds: ", strings.Join(scope, "; "))
}

// printVerdicts prints a line for each check, and then each different note once.
func (c *console) printVerdicts(r *verdict.Report) {
	names := inPrintOrder(r.Checks)
	titleWidth, verdictWidth := 0, 0
	for _, name := range names {
		titleWidth = max(titleWidth, len(textOf(name).title))
		verdictWidth = max(verdictWidth, len(r.Checks[name].Verdict))
	}
	var notes, reasons []string
	about := map[string][]string{}
	for _, name := range names {
		check, title := r.Checks[name], textOf(name).title
		text := meaning(name, check)
		if check.Verdict == verdict.Unknown && text != "" {
			if slices.Contains(reasons, text) {
				text = "for the same reason"
			}
			reasons = append(reasons, text)
		}
		c.Paragraph("  "+padRight(title, titleWidth+2)+padRight(c.verdictWord(check.Verdict), verdictWidth+2), text)
		for _, note := range check.Notes {
			notes, about[note] = append(notes, note), append(about[note], title)
		}
	}
	if len(notes) > 0 {
		c.Printf("\n")
	}
	for _, note := range distinct(notes) {
		c.Paragraph("", "Note on "+prose.List(distinct(about[note]), "and")+": "+note)
	}
}

// meaning says what a check's verdict means, or why there is none.
func meaning(name verdict.Name, check *verdict.Check) string {
	kinds := kindsOf(check)
	switch {
	case check.Verdict == verdict.Holds:
		return textOf(name).holds
	case check.Verdict != verdict.Fails:
		return check.Reason
	case name != verdict.TraceRefinement && name != verdict.Constraint4 || len(kinds) == 0:
		return textOf(name).fails
	case len(kinds) == 1:
		return kindTexts[verdict.Kind(kinds[0])]
	}
	return fmt.Sprintf("in %d ways: %s", len(kinds), prose.List(kinds, "and"))
}

func (c *console) printDeepening(d *verdict.Deepening) {
	if d == nil {
		return
	}
	c.Printf("\n")
	if len(d.Finished) > 0 {
		c.Printf("The largest bounds finished, at which it is linearizable:\n")
	}
	for _, b := range d.Finished {
		b.Client = "" // the heading has it
		c.Printf("  %v\n", b)
	}
	c.Paragraph("Stopped: ", d.Stopped+".")
}

func kindsOf(check *verdict.Check) []string {
	var kinds []string
	for _, w := range check.Witnesses {
		kinds = append(kinds, string(w.Kind))
	}
	return distinct(kinds)
}

// distinct drops repeats, and keeps the order.
func distinct(texts []string) []string {
	var kept []string
	for _, text := range texts {
		if !slices.Contains(kept, text) {
			kept = append(kept, text)
		}
	}
	return kept
}

func (c *console) printWitnesses(r *verdict.Report, o printOptions) {
	var shown []*verdict.Witness
	var others []string
	for _, name := range inPrintOrder(r.Checks) {
		for _, w := range r.Checks[name].Witnesses {
			// A deadlock, say, is a witness of two checks.
			if slices.ContainsFunc(shown, func(s *verdict.Witness) bool { return sameFailure(s, w) }) {
				continue
			}
			asked := r.Checks[verdict.SequentialConsistency] != nil && !strings.HasPrefix(string(name), "constraint")
			if shown = append(shown, w); o.oneTable && len(shown) > 1 && !asked {
				others = append(others, fmt.Sprintf("%s (%s)", textOf(name).title, w.Kind))
				continue
			}
			c.Printf("\n")
			c.printWitness(name, w, o.rerun)
		}
	}
	if len(others) > 0 {
		c.Paragraph("  "+padRight("see also", witnessLabelWidth), "--all-witnesses, for "+strings.Join(others, ", "))
	}
}

func sameFailure(a, b *verdict.Witness) bool {
	return a.Kind == b.Kind && a.Summary == b.Summary && a.Table(verdict.TableOptions{}) == b.Table(verdict.TableOptions{})
}

const witnessLabelWidth = len("linearization  ")

// printWitness prints a witness of the named check: what goes wrong, the run,
// and the command that runs just its calls.
func (c *console) printWitness(name verdict.Name, w *verdict.Witness, rerun []string) {
	c.Printf("%s\n", c.styled(bold, fmt.Sprintf("Witness against %s (%s)", textOf(name).title, w.Kind)))
	if w.Summary != "" {
		c.Paragraph("", w.Summary)
	}
	if table := w.Table(verdict.TableOptions{Width: c.width - 2, ASCII: c.ascii, MaxRows: maxWitnessRows}); table != "" {
		c.Printf("\n")
		for line := range strings.Lines(table) {
			c.Printf("  %s", line)
		}
	}
	gap := "\n"
	field := func(label, text string) {
		if text != "" {
			c.Printf("%s", gap)
			c.Paragraph("  "+padRight(c.symbols(label)+" ", witnessLabelWidth), text)
			gap = ""
		}
	}
	aboutTraces := w.Culprit == nil && w.Kind != verdict.KindHang && w.Kind != verdict.KindRace && name != verdict.Linearizability
	if aboutTraces && len(w.Trace) > 0 {
		field("trace ◆", traceText(w))
	}
	if slices.ContainsFunc(w.Allowed, func(allowed string) bool { return !strings.Contains(w.Summary, allowed) }) {
		field("allowed", strings.Join(w.Allowed, "  or  "))
	}
	switch {
	case aboutTraces && w.Cycle == 0 && 2*len(w.Linearization) >= len(w.History)-len(prose.Pending(w)):
		// One that ends at an abort explains too few of the calls to be of use.
		field("linearization", linearizationText(w))
	case len(w.Steps) == 0:
		field("order until ✗", linearizationText(w))
	}
	for _, note := range distinct(w.Notes) {
		field("note", note)
	}
	if w.Scenario != "" && rerun != nil {
		// Not wrapped or respelt, so that it can be pasted.
		fmt.Fprintf(c, "%s  %s%s\n", gap, padRight("reproduce", witnessLabelWidth), shellJoin(append(slices.Clone(rerun), "--scenario", w.Scenario)...))
	}
}

// traceText writes a witness's trace in the paper's notation.
func traceText(w *verdict.Witness) string {
	switch stem, cycle := prose.Split(w); {
	case len(cycle) > 0:
		return strings.TrimPrefix(prose.Trace(stem)+" "+prose.Trace(cycle)+"^ω", "⟨⟩ ")
	case w.Cycle > 0:
		return prose.Trace(stem) + ", then steps for ever with no observation"
	}
	return prose.Trace(w.Trace)
}

func linearizationText(w *verdict.Witness) string {
	var calls []string
	for _, e := range w.Linearization {
		calls = append(calls, verdict.Observation{Call: w.History[e.Call].Call, Output: e.Output}.String())
	}
	return strings.Join(calls, "; ")
}

func (c *console) printStats(s verdict.Stats) {
	c.Printf("%s\n", c.styled(faint, fmt.Sprintf("%s in %.2f s", plural(s.States, "state"), s.Seconds)))
}
