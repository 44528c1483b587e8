package report

// This file prints the rows of an ExamplesTable as a matrix of examples against notions.

import (
	"strings"

	"github.com/linrefine/linrefine/model/verdict"
)

type matrixColumn struct {
	heading string
	check   verdict.Name
}

// matrixGroups holds the columns. Within a group the stronger notion comes first.
var matrixGroups = []struct {
	heading string
	columns []matrixColumn
}{
	{"results", []matrixColumn{
		{"ref", verdict.TraceRefinement}, {"str", verdict.StrongLinearizability}, {"lin", verdict.Linearizability},
		{"seq", verdict.SequentialConsistency}, {"qui", verdict.QuiescentConsistency},
	}},
	{"freedom", []matrixColumn{
		{"wait", verdict.WaitFreedom}, {"lock", verdict.LockFreedom}, {"obst", verdict.ObstructionFreedom},
		{"hang", verdict.HangFreedom}, {"race", verdict.RaceFreedom},
	}},
}

const (
	matrixCellWidth = 5
	matrixGroupGap  = "  "
)

// matrixRow returns an example's cells. Before the first row it prints the headings.
func (t *ExamplesTable) matrixRow(e Expectation, r *verdict.Report) string {
	p := t.Printer
	if t.rows == 0 {
		groups := stub(t.Examples, "", "")
		for _, group := range matrixGroups {
			groups += PadRight(group.heading, matrixCellWidth*len(group.columns)) + matrixGroupGap
		}
		headings := stub(t.Examples, "example", "bounds") + matrixCells(func(c matrixColumn) string { return c.heading })
		p.Printf("%s\n", p.Styled(Bold, strings.TrimRight(groups, " ")))
		p.Printf("%s\n", p.Styled(Bold, strings.TrimRight(headings, " ")))
	}
	return stub(t.Examples, e.Name, shortBounds(r.Bounds)) + matrixCells(func(c matrixColumn) string {
		v := r.Overall(c.check)
		return p.Styled(colourOf(v), yesOrNo[v])
	})
}

func matrixCells(text func(matrixColumn) string) string {
	var line string
	for _, group := range matrixGroups {
		for _, column := range group.columns {
			line += PadRight(text(column), matrixCellWidth)
		}
		line += matrixGroupGap
	}
	return line
}

func matrixLegend() string {
	var legend []string
	for _, group := range matrixGroups {
		for _, column := range group.columns {
			legend = append(legend, column.heading+": "+NotionOf(column.check).Title)
		}
	}
	return strings.Join(legend, "; ") + ". A ? is unknown: wait freedom needs unbounded calls, and the search " +
		"for hangs and races ends at the first wrong result. The last column says whether the example's " +
		"expected verdicts came out."
}
