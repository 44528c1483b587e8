package main

// This file prints the table of the examples command, a row as each is checked.

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/linrefine/linrefine/examples"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
)

// An outcome is the verdicts of an example, computed or expected.
type outcome struct {
	verdicts map[verdict.Name]verdict.Verdict
	kinds    []string // in which trace refinement fails
}

type outcomeColumn struct {
	heading string
	width   int
	cell    func(outcome) string
}

var (
	comparisonColumns = []outcomeColumn{
		{"lin.", 6, yesOrNo(verdict.Linearizability)},
		{"refines", 14, refinesCell},
		{"broken", 8, brokenCell},
	}
	hazardColumns = []outcomeColumn{
		{"lin.", 6, yesOrNo(verdict.Linearizability)},
		{"no hang", 9, yesOrNo(verdict.HangFreedom)},
		{"no race", 9, yesOrNo(verdict.RaceFreedom)},
	}
)

func yesOrNo(name verdict.Name) func(outcome) string {
	words := map[verdict.Verdict]string{verdict.Holds: "yes", verdict.Fails: "no", verdict.Unknown: "?", "": "-"}
	return func(o outcome) string { return words[o.verdicts[name]] }
}

func refinesCell(o outcome) string {
	return strings.TrimSuffix(yesOrNo(verdict.TraceRefinement)(o)+": "+strings.Join(o.kinds, ","), ": ")
}

func brokenCell(o outcome) string {
	var broken []string
	for i, name := range []verdict.Name{verdict.Constraint1, verdict.Constraint2, verdict.Constraint3, verdict.Constraint4} {
		switch o.verdicts[name] {
		case verdict.Fails:
			broken = append(broken, strconv.Itoa(i+1))
		case verdict.Unknown:
			return "?"
		case "":
			return "-"
		}
	}
	return cmp.Or(strings.Join(broken, ","), "none")
}

type examplesTable struct {
	out    *console
	chosen []examples.Example

	rows, agreed int
	stats        verdict.Stats
}

const boundsWidth = len("bounds  ")

func (t *examplesTable) printRow(e examples.Example, r *verdict.Report) {
	columns := hazardColumns
	if e.Compares() {
		columns = comparisonColumns
	}
	alike := slices.DeleteFunc(slices.Clone(t.chosen), func(other examples.Example) bool { return other.Compares() != e.Compares() })
	nameWidth := max(longestName(alike), len("example")) + 2
	cells := func(text func(outcomeColumn) string) string {
		var line string
		for _, column := range columns {
			line += padRight(text(column)+" ", column.width)
		}
		return line
	}
	if t.rows == 0 || t.chosen[t.rows-1].Compares() != e.Compares() {
		if t.rows > 0 {
			t.out.Printf("\n")
		}
		headings := cells(func(c outcomeColumn) string { return c.heading })
		t.out.Printf("%s%s\n", padRight("", nameWidth+boundsWidth), t.out.styled(bold, padRight("computed", len(headings))+"expected"))
		t.out.Printf("%s\n", t.out.styled(bold, padRight("example", nameWidth)+padRight("bounds", boundsWidth)+headings+strings.TrimSpace(headings)))
	}

	computed, expected := outcome{verdicts: map[verdict.Name]verdict.Verdict{}}, outcome{verdicts: e.Want}
	for name, check := range r.Checks {
		if computed.verdicts[name] = check.Verdict; name == verdict.TraceRefinement {
			computed.kinds = kindsOf(check)
		}
	}
	for _, kind := range e.Kinds[verdict.TraceRefinement] {
		expected.kinds = append(expected.kinds, string(kind))
	}
	t.finishRow(padRight(e.Name, nameWidth)+padRight(shortBounds(r.Bounds)+" ", boundsWidth)+
		cells(func(c outcomeColumn) string { return c.cell(computed) })+
		cells(func(c outcomeColumn) string { return c.cell(expected) }), e, r)
}

// finishRow prints a row with the mark that says whether it is as expected, and counts it.
func (t *examplesTable) finishRow(row string, e examples.Example, r *verdict.Report) {
	agrees := agreement(e, r)
	mark := map[verdict.Verdict]string{
		verdict.Holds: t.out.styled(green, "✓"), verdict.Fails: t.out.styled(red, "✗"), verdict.Unknown: t.out.styled(yellow, "?"),
	}[agrees]
	t.out.Printf("%s%s\n", row, mark)
	t.explain(e, r, agrees)

	t.rows++
	t.stats.States += r.Stats.States
	t.stats.Seconds += r.Stats.Seconds
}

// explain says under a row why it is not as expected.
func (t *examplesTable) explain(e examples.Example, r *verdict.Report, agrees verdict.Verdict) {
	var lines []string
	switch agrees {
	case verdict.Holds:
		t.agreed++
	case verdict.Fails:
		lines = e.Mismatches(r)
	default:
		for _, name := range inPrintOrder(r.Checks) {
			if reason := r.Checks[name].Reason; reason != "" {
				lines = append(lines, reason)
			}
		}
	}
	for _, line := range distinct(lines) {
		t.out.Paragraph("    ", line)
	}
}

func shortBounds(b *verdict.Bounds) string {
	if b.Ops == system.Unbounded {
		return fmt.Sprintf("%d×any", b.Threads)
	}
	return fmt.Sprintf("%d×%d", b.Threads, b.Ops)
}

func (t *examplesTable) printFooter() {
	legend := "bounds: threads × calls of each; lin.: linearizable"
	sample := "lin " + t.chosen[0].Name
	if i := slices.IndexFunc(t.chosen, examples.Example.Compares); i >= 0 {
		legend += "; refines: trace refinement; broken: which of the four constraints that make the two notions agree"
		sample = "compare " + t.chosen[i].Name
	}
	t.out.Printf("\n")
	t.out.Paragraph("", legend+".")
	t.printTotals(sample)
}

// printTotals ends the table, and suggests a command that says more.
func (t *examplesTable) printTotals(sample string) {
	t.out.Printf("For the reasons and a witness, run 'linrefine %s'.\n\n", sample)
	t.out.Printf("%d of %d as expected; ", t.agreed, len(t.chosen))
	t.out.printStats(t.stats)
}
