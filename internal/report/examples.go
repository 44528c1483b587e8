package report

// This file prints the table of the examples command, a row as each is checked.

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
)

// An Expectation is what an example should give.
type Expectation struct {
	Name string
	Want map[verdict.Name]verdict.Verdict
	// Kinds holds, for some of the checks that fail, every kind of witness expected.
	Kinds map[verdict.Name][]verdict.Kind
	// Mismatches says, a line each, where a report differs from all this.
	Mismatches func(*verdict.Report) []string
}

// compares reports whether the example is about trace refinement.
func (e Expectation) compares() bool { return e.Want[verdict.TraceRefinement] != "" }

// Agreement says whether a report is the expected one. That is unknown if a limit
// came first and nothing decided so far is unexpected.
func (e Expectation) Agreement(r *verdict.Report) verdict.Verdict {
	if len(e.Mismatches(r)) == 0 {
		return verdict.Holds
	}
	agreement := verdict.Fails // if every verdict is as expected, the kinds of witness differ
	for name, want := range e.Want {
		switch check := r.Checks[name]; {
		case check != nil && check.Verdict == verdict.Unknown:
			agreement = verdict.Unknown
		case check == nil || check.Verdict != want:
			return verdict.Fails
		}
	}
	return agreement
}

// An ExamplesTable sets the verdicts computed for some examples beside those
// expected. Call Row with the report on each example in turn, and then Footer.
type ExamplesTable struct {
	Printer  *Printer
	Examples []Expectation
	// Matrix prints a column for every notion in place of the expected verdicts.
	Matrix bool

	// The totals of the rows so far.
	rows, agreed int
	stats        verdict.Stats
}

// Row prints the next example's row, and under it why it is not as expected, if it is not.
func (t *ExamplesTable) Row(r *verdict.Report) {
	p, e := t.Printer, t.Examples[t.rows]
	var row string
	if t.Matrix {
		row = t.matrixRow(e, r)
	} else {
		row = t.comparisonRow(e, r)
	}
	var mark string
	var why []string
	agreement := e.Agreement(r)
	switch agreement {
	case verdict.Holds:
		mark = "✓"
		t.agreed++
	case verdict.Fails:
		mark, why = "✗", e.Mismatches(r)
	default:
		mark = "?"
		for _, name := range Checks(r) {
			why = append(why, r.Checks[name].Reason)
		}
	}
	p.Printf("%s%s\n", row, p.Styled(colourOf(agreement), mark))
	for _, line := range Distinct(why) {
		if line != "" {
			p.Paragraph("    ", line)
		}
	}
	t.rows++
	t.stats.States += r.Stats.States
	t.stats.Seconds += r.Stats.Seconds
}

// Footer explains the columns, suggests a command that says more, and gives the totals.
func (t *ExamplesTable) Footer() {
	legend, sample := "lin.: linearizable.", "lin "+t.Examples[0].Name
	if t.Matrix {
		legend, sample = matrixLegend(), "compare "+t.Examples[0].Name+" --all-notions"
	} else if i := slices.IndexFunc(t.Examples, Expectation.compares); i >= 0 {
		legend = "lin.: linearizable; refines: trace refinement; " +
			"broken: which of the four constraints that make the two notions agree."
		sample = "compare " + t.Examples[i].Name
	}
	p := t.Printer
	p.Printf("\n")
	p.Paragraph("", "bounds: threads × calls of each; "+legend)
	p.Printf("For the reasons and a witness, run 'linrefine %s'.\n\n", sample)
	p.Printf("%d of %d as expected; ", t.agreed, len(t.Examples))
	p.Stats(t.stats)
}

// stub returns the first two cells of a row among those of the given examples.
func stub(among []Expectation, name, bounds string) string {
	width := len("example")
	for _, e := range among {
		width = max(width, len(e.Name))
	}
	return PadRight(name, width+2) + PadRight(bounds+" ", len("bounds  "))
}

func shortBounds(b *verdict.Bounds) string {
	if b.Ops == system.Unbounded {
		return fmt.Sprintf("%d×any", b.Threads)
	}
	return fmt.Sprintf("%d×%d", b.Threads, b.Ops)
}

// comparisonRow returns an example's computed and expected cells. It first prints
// their headings, unless the row before had the same.
func (t *ExamplesTable) comparisonRow(e Expectation, r *verdict.Report) string {
	columns := hazardColumns
	if e.compares() {
		columns = refinementColumns
	}
	alike := slices.DeleteFunc(slices.Clone(t.Examples), func(other Expectation) bool {
		return other.compares() != e.compares()
	})
	if t.rows == 0 || t.Examples[t.rows-1].compares() != e.compares() {
		t.comparisonHeadings(alike, columns)
	}

	computed := outcome{verdicts: map[verdict.Name]verdict.Verdict{}}
	for name, check := range r.Checks {
		computed.verdicts[name] = check.Verdict
		if name == verdict.TraceRefinement {
			computed.kinds = kindsIn(check)
		}
	}
	expected := outcome{verdicts: e.Want}
	for _, kind := range e.Kinds[verdict.TraceRefinement] {
		expected.kinds = append(expected.kinds, string(kind))
	}
	row := stub(alike, e.Name, shortBounds(r.Bounds))
	for _, o := range []outcome{computed, expected} {
		for _, column := range columns {
			row += PadRight(column.cell(o)+" ", column.width)
		}
	}
	return row
}

func (t *ExamplesTable) comparisonHeadings(among []Expectation, columns []outcomeColumn) {
	p := t.Printer
	if t.rows > 0 {
		p.Printf("\n")
	}
	var headings string
	for _, column := range columns {
		headings += PadRight(column.heading, column.width)
	}
	p.Printf("%s%s\n", stub(among, "", ""), p.Styled(Bold, PadRight("computed", len(headings))+"expected"))
	p.Printf("%s\n", p.Styled(Bold, stub(among, "example", "bounds")+headings+strings.TrimSpace(headings)))
}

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
	refinementColumns = []outcomeColumn{
		{"lin.", 6, verdictCell(verdict.Linearizability)},
		{"refines", 14, refinesCell},
		{"broken", 8, brokenCell},
	}
	hazardColumns = []outcomeColumn{
		{"lin.", 6, verdictCell(verdict.Linearizability)},
		{"no hang", 9, verdictCell(verdict.HangFreedom)},
		{"no race", 9, verdictCell(verdict.RaceFreedom)},
	}
)

// yesOrNo has the short form of each verdict, and of none.
var yesOrNo = map[verdict.Verdict]string{verdict.Holds: "yes", verdict.Fails: "no", verdict.Unknown: "?", "": "-"}

func verdictCell(name verdict.Name) func(outcome) string {
	return func(o outcome) string { return yesOrNo[o.verdicts[name]] }
}

func refinesCell(o outcome) string {
	cell := yesOrNo[o.verdicts[verdict.TraceRefinement]]
	if len(o.kinds) > 0 {
		cell += ": " + strings.Join(o.kinds, ",")
	}
	return cell
}

func brokenCell(o outcome) string {
	constraints := []verdict.Name{verdict.Constraint1, verdict.Constraint2, verdict.Constraint3, verdict.Constraint4}
	var broken []string
	for i, name := range constraints {
		switch v := o.verdicts[name]; v {
		case verdict.Holds:
		case verdict.Fails:
			broken = append(broken, strconv.Itoa(i+1))
		default:
			return yesOrNo[v]
		}
	}
	return cmp.Or(strings.Join(broken, ","), "none")
}
