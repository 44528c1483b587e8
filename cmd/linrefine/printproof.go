package main

// This file prints a verdict.Proof as text.

import (
	"fmt"

	"github.com/linrefine/linrefine/model/verdict"
)

// printProof prints the derivation, what blocks it, its premises and its
// standing. Each part starts with an empty line.
func (c *console) printProof(p *verdict.Proof) {
	c.printDerivation(p.Steps)
	if p.Obstacle != "" {
		c.printSection("What blocks it")
		c.Paragraph("  ", p.Obstacle)
	}
	c.printPremises("Premises", p.Premises)
	c.printPremises("Further premises, for linearizability", p.Further)
	c.Printf("\n")
	c.Paragraph("", p.Standing())
}

func (c *console) printSection(title string) { c.Printf("\n%s\n", c.styled(bold, title)) }

func (c *console) printDerivation(steps []verdict.ProofStep) {
	if len(steps) > 0 {
		c.printSection("Derivation")
	}
	subject := ""
	for i, step := range steps {
		if step.Subject != subject && step.Subject != "" {
			c.Printf("  %s\n", withoutControls(step.Subject))
		}
		subject = step.Subject
		c.Paragraph(fmt.Sprintf("  %3d. ", i+1), step.Rule+": "+step.Text)
		for _, line := range step.Listing {
			c.Printf("         %s\n", withoutControls(line))
		}
	}
}

// printPremises prints the premises under their grounds, the strongest first.
func (c *console) printPremises(title string, premises []verdict.Premise) {
	if len(premises) == 0 {
		return
	}
	c.printSection(title)
	var grounds []string
	for _, basis := range []verdict.Basis{verdict.AllStates, verdict.UpToSize, verdict.Supplied} {
		for _, p := range premises {
			if p.Basis == basis {
				grounds = append(grounds, p.Ground())
			}
		}
	}
	for _, ground := range distinct(grounds) {
		c.Paragraph("  ", ground+":")
		for _, p := range premises {
			if p.Ground() == ground {
				c.Paragraph("    - ", p.Text)
			}
		}
	}
}
