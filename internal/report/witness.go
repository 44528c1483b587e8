package report

// This file prints witnesses.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/internal/report/prose"
	"github.com/linrefine/linrefine/model/verdict"
)

const (
	// maxWitnessRows keeps a very long run from scrolling its verdict away.
	maxWitnessRows = 120
	// witnessLabelWidth is that of the longest label under a witness's table.
	witnessLabelWidth = len("linearization  ")
)

// Witnesses prints the witnesses of all a report's checks, each after an empty line.
func (p *Printer) Witnesses(r *verdict.Report, o Options) {
	allNotions := r.Checks[verdict.SequentialConsistency] != nil
	var seen []*verdict.Witness
	var others []string
	for _, name := range Checks(r) {
		notion := NotionOf(name)
		inFull := !o.OneTable || allNotions && !notion.Constraint
		for _, w := range r.Checks[name].Witnesses {
			// A deadlock, say, is a witness of two checks.
			if slices.ContainsFunc(seen, func(s *verdict.Witness) bool { return sameFailure(s, w) }) {
				continue
			}
			if inFull || len(seen) == 0 {
				p.Printf("\n")
				p.Witness(name, w, o)
			} else {
				others = append(others, fmt.Sprintf("%s (%s)", notion.Title, w.Kind))
			}
			seen = append(seen, w)
		}
	}
	if len(others) > 0 {
		p.Paragraph("  "+PadRight("see also", witnessLabelWidth), "--all-witnesses, for "+strings.Join(others, ", "))
	}
}

// sameFailure reports whether two witnesses would read the same.
func sameFailure(a, b *verdict.Witness) bool {
	var whole verdict.TableOptions
	return a.Kind == b.Kind && a.Summary == b.Summary && a.Table(whole) == b.Table(whole)
}

// Witness prints a witness against the named check: what goes wrong, the run,
// and how to run just its calls.
func (p *Printer) Witness(name verdict.Name, w *verdict.Witness, o Options) {
	p.Printf("%s\n", p.Styled(Bold, fmt.Sprintf("Witness against %s (%s)", NotionOf(name).Title, w.Kind)))
	if w.Summary != "" {
		p.Paragraph("", w.Summary)
	}
	table := w.Table(verdict.TableOptions{Width: p.Width - 2, ASCII: p.ASCII, MaxRows: maxWitnessRows})
	if table != "" {
		p.Printf("\n")
	}
	for line := range strings.Lines(table) {
		p.Printf("  %s", line)
	}
	fields := fieldsOf(name, w)
	reproducible := w.Scenario != "" && o.Reproduce != nil
	if len(fields) > 0 || reproducible {
		p.Printf("\n")
	}
	for _, f := range fields {
		p.Paragraph("  "+PadRight(p.Symbols(f.label)+" ", witnessLabelWidth), f.text)
	}
	if reproducible {
		// Not wrapped or respelt, so that it can be pasted.
		fmt.Fprintf(p.Out, "  %s%s\n", PadRight("reproduce", witnessLabelWidth), o.Reproduce(w.Scenario))
	}
}

// A field is a labelled remark under a witness's table.
type field struct{ label, text string }

func fieldsOf(name verdict.Name, w *verdict.Witness) []field {
	var fields []field
	aboutTraces := w.Culprit == nil && !KindOf(w.Kind).Hazard && name != verdict.Linearizability
	if aboutTraces && len(w.Trace) > 0 {
		fields = append(fields, field{"trace ◆", traceText(w)})
	}
	if !repeatsSummary(w) {
		fields = append(fields, field{"allowed", strings.Join(w.Allowed, "  or  ")})
	}
	// A linearization that ends at an abort leaves out calls that returned, and is of no use.
	returned := (len(w.History) - len(prose.Pending(w)) + 1) / 2
	switch {
	case aboutTraces && w.Cycle == 0 && len(w.Linearization) >= returned:
		fields = append(fields, field{"linearization", linearizationText(w)})
	case len(w.Steps) == 0:
		fields = append(fields, field{"order until ✗", linearizationText(w)})
	}
	for _, note := range Distinct(w.Notes) {
		fields = append(fields, field{"note", note})
	}
	return slices.DeleteFunc(fields, func(f field) bool { return f.text == "" })
}

// repeatsSummary reports whether a list of what was allowed would only repeat
// the last words of the summary. If the wording changes, the list is printed twice.
func repeatsSummary(w *verdict.Witness) bool {
	endsWith := func(list string) bool { return strings.HasSuffix(w.Summary, " "+list+".") }
	return endsWith(strings.Join(w.Allowed, " or ")) ||
		len(w.Allowed) <= prose.MostListed && endsWith(prose.List(w.Allowed, "or"))
}

// traceText writes a witness's trace in the paper's notation.
func traceText(w *verdict.Witness) string {
	stem, cycle := prose.Split(w)
	switch {
	case len(cycle) > 0 && len(stem) == 0:
		return prose.Trace(cycle) + "^ω"
	case len(cycle) > 0:
		return prose.Trace(stem) + " " + prose.Trace(cycle) + "^ω"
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
