package main

// This file prints the report of the pair-wise checker as text.

import (
	"fmt"
	"strings"

	"github.com/linrefine/linrefine/model/verdict"
)

func (c *console) printPairsReport(r *verdict.Report) {
	p := r.Pairs
	c.Printf("%s, by %s\n", c.styled(bold, withoutControls(r.Impl)), r.Proof.Method)
	if p.Size != "" {
		c.Paragraph("enumerated: ", "up to "+p.Size)
	}
	c.Printf("\n")
	c.printVerdicts(r)
	c.printSubOperations(p)
	c.printPairTable(p)
	for _, refuted := range p.Refuted {
		c.printSection("Refuted: " + refuted.Text)
		c.Paragraph("  ", fmt.Sprintf("%v: at the end of this run, %s.", refuted.Position, refuted.Why))
		c.printSequence(p, refuted.Run)
	}
	for _, shown := range p.Sequences() {
		c.printSection(shown.Title)
		c.printSequence(p, shown.Sequence)
	}
	if r.Overall(verdict.Atomicity) == verdict.Fails {
		c.printWitnesses(r, printOptions{})
	} else {
		c.printProof(r.Proof)
	}
	c.Printf("\n")
	c.printStats(r.Stats)
}

func labelWidth(p *verdict.Pairs) int {
	width := 0
	for _, s := range p.SubOperations {
		width = max(width, visibleWidth(s.Label))
	}
	return width
}

func (c *console) printSubOperations(p *verdict.Pairs) {
	c.printSection("Sub-operations on shared state")
	operation, width := "", labelWidth(p)
	for _, s := range p.SubOperations {
		if s.Operation != operation {
			operation = s.Operation
			c.Printf("  %s\n", operation)
		}
		mark := "1 "
		if s.AnyThread {
			mark = "* "
		}
		c.Paragraph("    "+padRight(s.Label, width+2)+mark, s.Text)
	}
}

func (c *console) printPairTable(p *verdict.Pairs) {
	c.printSection("Pairs")
	width := max(labelWidth(p), 2) + 1
	perBlock := max((c.width-2)/width-1, 1)
	for from := 0; from < len(p.Table); from += perBlock {
		line := func(head string, cell func(column int) string) {
			text := "  " + padRight(head, width)
			for column := from; column < min(from+perBlock, len(p.Table)); column++ {
				text += padRight(cell(column), width)
			}
			c.Printf("%s\n", strings.TrimRight(text, " "))
		}
		line("", func(column int) string { return p.SubOperations[column].Label })
		for a, row := range p.Table {
			line(p.SubOperations[a].Label, func(column int) string { return row[column].Sign() })
		}
		c.Printf("\n")
	}
	c.Paragraph("  ", verdict.PairLegend)
	for _, remark := range p.Remarks() {
		c.Paragraph("  - ", remark)
	}
}

func (c *console) printSequence(p *verdict.Pairs, seq *verdict.Sequence) {
	callWidth, width := 0, labelWidth(p)
	for _, call := range seq.Calls {
		callWidth = max(callWidth, visibleWidth(c.symbols(call)))
	}
	for i, step := range seq.Steps {
		s := p.SubOperations[step.SubOperation]
		call := padRight(c.symbols(seq.Calls[step.Call]), callWidth)
		c.Paragraph(fmt.Sprintf("  %2d. call %d  %s  %s", i+1, step.Call+1, call, padRight(s.Label, width+2)), s.Text)
	}
	var stuck []string
	for _, pair := range seq.Stuck {
		stuck = append(stuck, fmt.Sprintf("%d and %d", pair[0]+1, pair[1]+1))
	}
	if len(stuck) > 0 {
		c.Paragraph("  cannot be swapped: ", strings.Join(stuck, "; "))
	}
}
