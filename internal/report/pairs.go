package report

// This file prints the report of the pair-wise checker up to its argument.

import (
	"fmt"
	"strings"

	"github.com/linrefine/linrefine/model/verdict"
)

func (p *Printer) pairs(r *verdict.Report) {
	found := r.Pairs
	p.Printf("%s, by %s\n", p.Name(r.Impl), r.Proof.Method)
	if found.Size != "" {
		p.Paragraph("enumerated: ", "up to "+found.Size)
	}
	p.Printf("\n")
	p.Verdicts(r)
	p.subOperations(found)
	p.pairTable(found)
	for _, refuted := range found.Refuted {
		p.Section("Refuted: " + refuted.Text)
		p.Paragraph("  ", fmt.Sprintf("%v: at the end of this run, %s.", refuted.Position, refuted.Why))
		p.sequence(found, refuted.Run)
	}
	for _, shown := range found.Sequences() {
		p.Section(shown.Title)
		p.sequence(found, shown.Sequence)
	}
}

func labelWidth(found *verdict.Pairs) int {
	width := 0
	for _, s := range found.SubOperations {
		width = max(width, VisibleWidth(s.Label))
	}
	return width
}

func (p *Printer) subOperations(found *verdict.Pairs) {
	p.Section("Sub-operations on shared state")
	operation, width := "", labelWidth(found)
	for _, s := range found.SubOperations {
		if s.Operation != operation {
			operation = s.Operation
			p.Printf("  %s\n", operation)
		}
		mark := "1 "
		if s.AnyThread {
			mark = "* "
		}
		p.Paragraph("    "+PadRight(s.Label, width+2)+mark, s.Text)
	}
}

func (p *Printer) pairTable(found *verdict.Pairs) {
	p.Section("Pairs")
	width := max(labelWidth(found), 2) + 1
	perBlock := max((p.Width-2)/width-1, 1)
	for from := 0; from < len(found.Table); from += perBlock {
		line := func(head string, cell func(column int) string) {
			text := "  " + PadRight(head, width)
			for column := from; column < min(from+perBlock, len(found.Table)); column++ {
				text += PadRight(cell(column), width)
			}
			p.Printf("%s\n", strings.TrimRight(text, " "))
		}
		line("", func(column int) string { return found.SubOperations[column].Label })
		for a, row := range found.Table {
			line(found.SubOperations[a].Label, func(column int) string { return row[column].Sign() })
		}
		p.Printf("\n")
	}
	p.Paragraph("  ", verdict.PairLegend)
	for _, remark := range found.Remarks() {
		p.Paragraph("  - ", remark)
	}
}

func (p *Printer) sequence(found *verdict.Pairs, seq *verdict.Sequence) {
	callWidth, width := 0, labelWidth(found)
	for _, call := range seq.Calls {
		callWidth = max(callWidth, VisibleWidth(p.Symbols(call)))
	}
	for i, step := range seq.Steps {
		s := found.SubOperations[step.SubOperation]
		call := PadRight(p.Symbols(seq.Calls[step.Call]), callWidth)
		p.Paragraph(fmt.Sprintf("  %2d. call %d  %s  %s", i+1, step.Call+1, call, PadRight(s.Label, width+2)), s.Text)
	}
	var stuck []string
	for _, pair := range seq.Stuck {
		stuck = append(stuck, fmt.Sprintf("%d and %d", pair[0]+1, pair[1]+1))
	}
	if len(stuck) > 0 {
		p.Paragraph("  cannot be swapped: ", strings.Join(stuck, "; "))
	}
}
