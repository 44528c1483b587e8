package report

// This file prints a report on a model, and the parts that other reports share with it.

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/internal/report/prose"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
)

// Options say how a report's witnesses are printed.
type Options struct {
	// OneTable prints the first witness in full, and only names the others. A report
	// on all the notions also prints in full those that are not against a constraint.
	OneTable bool
	// Reproduce, if not nil, says how the reader can run just the calls of a witness.
	Reproduce func(scenario string) string
}

// WithScenario returns an Options.Reproduce that adds --scenario to a command
// line, or nil if there is no command line.
func WithScenario(command []string) func(scenario string) string {
	if len(command) == 0 {
		return nil
	}
	return func(scenario string) string { return ShellJoin(command...) + " " + ShellJoin("--scenario", scenario) }
}

// Report prints the report of lin, refine or compare. Reports with more to say
// are made of the same parts: Heading, Verdicts, Witnesses and Stats.
func (p *Printer) Report(r *verdict.Report, o Options) {
	p.Heading(r)
	p.Printf("\n")
	p.Verdicts(r)
	if len(r.Explanation) > 0 {
		p.Printf("\n")
		p.Paragraph("", strings.Join(r.Explanation, " "))
	}
	p.deepening(r.Deepening)
	p.Witnesses(r, o)
	p.coverage(r.Coverage)
	p.Printf("\n")
	p.Stats(r.Stats)
}

// Heading says what was checked, and within which bounds.
func (p *Printer) Heading(r *verdict.Report) {
	spec := "the specification " + p.Name(r.Spec)
	if r.Spec == "self" {
		spec = "its own methods, run one at a time"
	}
	p.Printf("%s against %s\n", p.Name(subjectOf(r)), spec)
	if r.Bounds == nil {
		return
	}
	scope := []string{r.Bounds.String()}
	if r.Checks[verdict.TraceRefinement] != nil {
		scope = append(scope, Readings(r)...)
	}
	p.Paragraph("bounds: ", strings.Join(scope, "; "))
}

func subjectOf(r *verdict.Report) string {
	if r.Recorded != nil {
		return cmp.Or(r.Recorded.File, "the history")
	}
	return r.Impl
}

// Share prints the verdict of one shard, in a line.
func (p *Printer) Share(share string, r *verdict.Report, v verdict.Verdict) {
	p.Printf("shard %s of %s: %s for this share alone (%s states, %.1f s)\n",
		share, WithoutControls(subjectOf(r)), p.VerdictWord(v), Grouped(r.Stats.States), r.Stats.Seconds)
}

// Readings names the settings that change what a trace is, where they are not the default.
func Readings(r *verdict.Report) []string {
	var readings []string
	switch r.Observe {
	case system.ObserveReturn:
		readings = append(readings, "observed at returns")
	case system.ObserveAuto:
		readings = append(readings, "observed at inferred points")
	}
	if r.Fair {
		readings = append(readings, "fair scheduling")
	}
	if r.Abort != "" && r.Abort != system.AbortCall {
		readings = append(readings, "--abort "+string(r.Abort))
	}
	return readings
}

// Verdicts prints a line for each check, and then each different note once.
func (p *Printer) Verdicts(r *verdict.Report) {
	names := Checks(r)
	titleWidth, verdictWidth := 0, 0
	for _, name := range names {
		titleWidth = max(titleWidth, len(NotionOf(name).Title))
		word, _ := Headline(r, name)
		verdictWidth = max(verdictWidth, len(word))
	}
	var notes, reasons []string
	about := map[string][]string{} // the titles of the checks that have each note
	for _, name := range names {
		check, notion := r.Checks[name], NotionOf(name)
		word, text := Headline(r, name)
		if check.Verdict == verdict.Unknown && text != "" {
			if slices.Contains(reasons, text) {
				text = "for the same reason"
			}
			reasons = append(reasons, text)
		}
		lead := PadRight(notion.Title, titleWidth+2) + PadRight(p.VerdictWord(word), verdictWidth+2)
		p.Paragraph("  "+lead, text)
		for _, note := range check.Notes {
			notes = append(notes, note)
			about[note] = append(about[note], notion.Title)
		}
	}
	if len(notes) > 0 {
		p.Printf("\n")
	}
	for _, note := range Distinct(notes) {
		p.Paragraph("", "Note on "+prose.List(Distinct(about[note]), "and")+": "+note)
	}
}

// Headline returns the word and the text on a check's line. The word is the
// verdict, unless that would claim more than was shown.
func Headline(r *verdict.Report, name verdict.Name) (verdict.Verdict, string) {
	if text, ok := derivationLine(r, name); ok {
		return checked, text
	}
	check := r.Checks[name]
	return check.Verdict, meaning(NotionOf(name), check)
}

// meaning says what a check's verdict means, or why there is none.
func meaning(notion Notion, check *verdict.Check) string {
	kinds := kindsIn(check)
	switch {
	case check.Verdict == verdict.Holds:
		return notion.Holds
	case check.Verdict != verdict.Fails:
		return check.Reason
	case !notion.ByKind || len(kinds) == 0:
		return notion.Fails
	case len(kinds) == 1:
		return KindOf(check.Witnesses[0].Kind).Fails
	}
	return fmt.Sprintf("in %d ways: %s", len(kinds), prose.List(kinds, "and"))
}

// kindsIn names the different kinds of a check's witnesses.
func kindsIn(check *verdict.Check) []string {
	var kinds []string
	for _, w := range check.Witnesses {
		kinds = append(kinds, string(w.Kind))
	}
	return Distinct(kinds)
}

func (p *Printer) deepening(d *verdict.Deepening) {
	if d == nil {
		return
	}
	p.Printf("\n")
	if len(d.Finished) > 0 {
		p.Printf("The largest bounds finished, at which it is linearizable:\n")
	}
	for _, b := range d.Finished {
		b.Client = "" // the heading has it
		p.Printf("  %v\n", b)
	}
	p.Paragraph("Stopped: ", d.Stopped+".")
}

func (p *Printer) coverage(coverage *verdict.Coverage) {
	if coverage == nil {
		return
	}
	n := len(coverage.Unreached)
	switch {
	case n == 0:
		p.Printf("\nEvery line of the implementation was reached.\n")
	case coverage.Partial:
		p.Printf("\nThe search ended with %s not reached; a longer one may reach more:\n", Plural(n, "line"))
	default:
		p.Printf("\nNo run within the bounds reaches %s:\n", Plural(n, "line"))
	}
	for _, line := range coverage.Unreached {
		p.Printf("  %s\n", WithoutControls(line.Position.String()+": "+line.Source))
	}
}

// Stats prints what a check cost.
func (p *Printer) Stats(s verdict.Stats) {
	p.Printf("%s\n", p.Styled(Faint, fmt.Sprintf("%s in %.2f s", Plural(s.States, "state"), s.Seconds)))
}
