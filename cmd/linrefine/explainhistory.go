package main

// This file holds explain's --history and --tree.

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/refine/simulation"
)

func (c *explainCommand) runHistory(ctx context.Context, arg string) error {
	script, err := simulation.ParseScript(c.history)
	if err != nil {
		return err
	}
	// The history is the client: it starts from a new object, and a spare thread observes.
	var client []load.Option
	if !strings.EqualFold(filepath.Ext(arg), ".json") {
		client = []load.Option{{Name: "setup"}, {Name: "finally"}, {Name: "roles"}, {Name: "scenario"}, load.Ops(1), load.Threads(min(script.Threads()+1, system.MaxThreads))}
	}
	m, err := c.model.load(ctx, arg, client...)
	if err != nil {
		return err
	}
	if err := c.output.prepare(); err != nil {
		return err
	}
	r, err := simulation.Possibilities(ctx, m, script, simulation.TreeOptions{Wanted: c.tree, Observers: c.observers})
	if err != nil {
		return err
	}
	return cmp.Or(c.emit(ctx, arg, nil, r, c.out.printPossibilities), exitFor(r.Overall(verdict.Linearizability)))
}

func (c *console) printPossibilities(r *verdict.Report) {
	const mostListed = 40
	c.printHeading(r)
	c.Paragraph("", "A possibility is a state of the specification, with the pending calls that have taken effect.")
	stages := r.Possibilities.Stages
	for _, stage := range stages {
		count := fmt.Sprintf("%d possibilities", len(stage.Possible))
		if len(stage.Possible) == 1 {
			count = "1 possibility"
		}
		c.Printf("\n%s: %s\n", c.styled(bold, withoutControls(cmp.Or(stage.Event, "at the start"))), count)
		for i, p := range stage.Possible {
			if i == mostListed {
				c.Printf("  and %d more (--json lists all)\n", len(stage.Possible)-i)
				break
			}
			c.Paragraph("  ", p.String())
		}
	}
	if tree := r.Possibilities.Tree; tree != nil {
		c.Printf("\n%s\n", c.styled(bold, "Observation tree"))
		c.Paragraph("", "Each call runs alone to its return. Under each branch are the possibilities that explain it with the fewest effects.")
		c.printObserved(tree, "  ", stages[len(stages)-1].Possible)
	}
	c.Printf("\n")
	c.Paragraph("", strings.Join(r.Explanation, " "))
}

func (c *console) printObserved(node *verdict.Observed, indent string, possible []verdict.Possibility) {
	if node.Call == "" {
		c.Paragraph(indent+"from ", node.State)
	} else {
		c.Paragraph(indent, node.Call)
	}
	for _, child := range node.Children {
		c.printObserved(child, indent+"  ", possible)
	}
	for _, i := range node.Explains {
		c.Paragraph(indent+c.symbols("  ◆ "), possible[i].String())
	}
	if node.Cut {
		c.Printf("%s  … and more\n", indent)
	} else if len(node.Children)+len(node.Explains) == 0 {
		c.Printf("%s  ✗ no possibility explains this\n", indent)
	}
}
