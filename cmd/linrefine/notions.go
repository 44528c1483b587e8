package main

// This file prints the matrix of examples --all-notions, a row as each is checked.

import (
	"context"
	"strings"

	"github.com/linrefine/linrefine/examples"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
)

const allNotionsUsage = "add strong linearizability, sequential and quiescent consistency, and the progress conditions"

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

type matrixColumn struct {
	heading string
	name    verdict.Name
}

const (
	matrixCellWidth = 5
	matrixGroupGap  = "  "
)

type rowPrinter interface {
	printRow(examples.Example, *verdict.Report)
	printFooter()
}

// method returns how the examples are to be checked and printed.
func (c *examplesCommand) method(chosen []examples.Example) (func(examples.Example, context.Context, *system.Model) (*verdict.Report, error), rowPrinter) {
	table := &examplesTable{out: c.out, chosen: chosen}
	if c.allNotions {
		return examples.Example.CheckAllNotions, notionsMatrix{table}
	}
	return examples.Example.Check, table
}

// A notionsMatrix prints other rows for an examplesTable, and keeps its counts.
type notionsMatrix struct{ *examplesTable }

func (t notionsMatrix) printRow(e examples.Example, r *verdict.Report) {
	nameWidth := max(longestName(t.chosen), len("example")) + 2
	if t.rows == 0 {
		groups := padRight("", nameWidth+boundsWidth)
		for _, group := range matrixGroups {
			groups += padRight(group.heading, matrixCellWidth*len(group.columns)) + matrixGroupGap
		}
		headings := padRight("example", nameWidth) + padRight("bounds", boundsWidth) + matrixCells(func(c matrixColumn) string { return c.heading })
		t.out.Printf("%s\n%s\n", t.out.styled(bold, strings.TrimRight(groups, " ")), t.out.styled(bold, strings.TrimRight(headings, " ")))
	}
	cells := matrixCells(func(c matrixColumn) string {
		switch r.Overall(c.name) {
		case verdict.Holds:
			return t.out.styled(green, "yes")
		case verdict.Fails:
			return t.out.styled(red, "no")
		}
		return t.out.styled(yellow, "?")
	})
	t.finishRow(padRight(e.Name, nameWidth)+padRight(shortBounds(r.Bounds)+" ", boundsWidth)+cells, e, r)
}

func matrixCells(text func(matrixColumn) string) (line string) {
	for _, group := range matrixGroups {
		for _, column := range group.columns {
			line += padRight(text(column), matrixCellWidth)
		}
		line += matrixGroupGap
	}
	return line
}

func (t notionsMatrix) printFooter() {
	legend := []string{"bounds: threads × calls of each"}
	for _, group := range matrixGroups {
		for _, column := range group.columns {
			legend = append(legend, column.heading+": "+textOf(column.name).Title)
		}
	}
	t.out.Printf("\n")
	t.out.Paragraph("", strings.Join(legend, "; ")+". A ? is unknown: wait freedom needs unbounded calls, and the search for hangs and races ends at the first wrong result. The last column says whether the example's expected verdicts came out.")
	t.printTotals("compare " + t.chosen[0].Name + " --all-notions")
}
