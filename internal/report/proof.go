package report

// This file prints an argument for any number of threads.

import (
	"fmt"

	"github.com/linrefine/linrefine/model/verdict"
)

// checked is shown in place of "holds" for an argument that is no proof.
const checked verdict.Verdict = "checked"

// derivationLine returns what stands beside checked, if the named check is the
// conclusion of a derivation that is no proof.
func derivationLine(r *verdict.Report, name verdict.Name) (text string, ok bool) {
	if name != verdict.Atomicity || r.Proof == nil || !r.Proof.Found || r.Proof.Conclusive() {
		return "", false
	}
	size, supplied := "", false
	for _, premise := range r.Proof.Premises {
		switch premise.Basis {
		case verdict.AllStates:
		case verdict.UpToSize:
			size = premise.Size
		default:
			supplied = true
		}
	}
	switch {
	case size == "":
		return "only if the premises that were supplied are true", true
	case supplied:
		return "only up to " + size + ", and if the premises that were supplied are true", true
	}
	return "only up to " + size, true
}

// Proof prints the whole of a report that has a Proof.
func (p *Printer) Proof(r *verdict.Report) {
	if r.Pairs != nil {
		p.pairs(r)
	} else {
		p.Heading(r)
		p.Printf("\n")
		p.Verdicts(r)
	}
	if r.Overall(verdict.Atomicity) != verdict.Fails {
		p.argument(r.Proof)
	}
	p.Witnesses(r, Options{})
	p.Printf("\n")
	p.Stats(r.Stats)
}

// argument prints the derivation, what blocks it, all that it rests on, and its
// standing. Each part starts with an empty line.
func (p *Printer) argument(proof *verdict.Proof) {
	p.derivation(proof.Steps)
	if proof.Obstacle != "" {
		p.Section("What blocks it")
		p.Paragraph("  ", proof.Obstacle)
	}
	p.premises("Premises", proof.Premises)
	p.premises("Further premises, for linearizability", proof.Further)
	if len(proof.Assumptions) > 0 {
		p.Section("Assumptions")
	}
	for _, assumption := range proof.Assumptions {
		p.Paragraph("  - ", assumption)
	}
	p.Printf("\n")
	p.Paragraph("", proof.Standing())
}

func (p *Printer) derivation(steps []verdict.ProofStep) {
	if len(steps) > 0 {
		p.Section("Derivation")
	}
	subject := ""
	for i, step := range steps {
		if step.Subject != subject && step.Subject != "" {
			p.Printf("  %s\n", WithoutControls(step.Subject))
		}
		subject = step.Subject
		p.Paragraph(fmt.Sprintf("  %3d. ", i+1), step.Rule+": "+step.Text)
		for _, line := range step.Listing {
			p.Printf("         %s\n", WithoutControls(line))
		}
	}
}

// premises prints premises under their grounds, the strongest first.
func (p *Printer) premises(title string, premises []verdict.Premise) {
	if len(premises) == 0 {
		return
	}
	p.Section(title)
	var grounds []string
	for _, basis := range []verdict.Basis{verdict.AllStates, verdict.UpToSize, verdict.Supplied} {
		for _, premise := range premises {
			if premise.Basis == basis {
				grounds = append(grounds, premise.Ground())
			}
		}
	}
	for _, ground := range Distinct(grounds) {
		p.Paragraph("  ", ground+":")
		for _, premise := range premises {
			if premise.Ground() == ground {
				p.Paragraph("    - ", premise.Text)
			}
		}
	}
}
