package report

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/linrefine/linrefine/model/verdict"
)

// This file prints the possibilities of a scripted history.

// Possibilities prints the report of explain --history.
func (p *Printer) Possibilities(r *verdict.Report) {
	const mostListed = 40
	p.Heading(r)
	p.Paragraph("", "A possibility is a state of the specification, with the pending calls that have taken effect.")
	stages := r.Possibilities.Stages
	for _, stage := range stages {
		count := fmt.Sprintf("%d possibilities", len(stage.Possible))
		if len(stage.Possible) == 1 {
			count = "1 possibility"
		}
		p.Printf("\n%s: %s\n", p.Name(cmp.Or(stage.Event, "at the start")), count)
		for i, possibility := range stage.Possible {
			if i == mostListed {
				p.Printf("  and %d more (--json lists all)\n", len(stage.Possible)-i)
				break
			}
			p.Paragraph("  ", possibility.String())
		}
	}
	if tree := r.Possibilities.Tree; tree != nil {
		p.Section("Observation tree")
		p.Paragraph("", "Each call runs alone to its return. "+
			"Under each branch are the possibilities that explain it with the fewest effects.")
		p.observed(tree, "  ", stages[len(stages)-1].Possible)
	}
	p.Printf("\n")
	p.Paragraph("", strings.Join(r.Explanation, " "))
}

func (p *Printer) observed(node *verdict.Observed, indent string, possible []verdict.Possibility) {
	if node.Call == "" {
		p.Paragraph(indent+"from ", node.State)
	} else {
		p.Paragraph(indent, node.Call)
	}
	for _, child := range node.Children {
		p.observed(child, indent+"  ", possible)
	}
	for _, i := range node.Explains {
		p.Paragraph(indent+p.Symbols("  ◆ "), possible[i].String())
	}
	if node.Cut {
		p.Printf("%s  … and more\n", indent)
	} else if len(node.Children)+len(node.Explains) == 0 {
		p.Printf("%s  ✗ no possibility explains this\n", indent)
	}
}
