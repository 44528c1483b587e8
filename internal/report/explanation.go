package report

// This file prints what explain finds.

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
)

// Explanation prints the report of explain: the class, the source with its points, and the obligations.
func (p *Printer) Explanation(r *verdict.Report) {
	p.Heading(r)
	p.Printf("\nclass: %s\n\n", p.Styled(Bold, string(r.Class)))
	p.Paragraph("", strings.Join(r.Explanation, " "))
	p.Printf("\n")
	p.Verdicts(r)
	if s := r.Simulation; s != nil {
		p.listing(s.Listing())
		p.obligations(s)
	}
	p.Witnesses(r, Options{})
	p.Printf("\n")
	p.Stats(r.Stats)
}

func (p *Printer) listing(excerpts []verdict.Excerpt) {
	statusWidth := 0
	for _, excerpt := range excerpts {
		for _, line := range excerpt.Lines {
			statusWidth = max(statusWidth, len(line.Status))
		}
	}
	for i, excerpt := range excerpts {
		p.Printf("\n")
		if i == 0 || excerpt.File != excerpts[i-1].File {
			title := p.Name(excerpt.File)
			if statusWidth > 0 {
				title += ", with the status before each step"
			}
			p.Printf("%s\n", title)
		}
		for _, line := range excerpt.Lines {
			margin := fmt.Sprintf("%5d  %s  ", line.Number, PadRight(line.Status, statusWidth))
			text := WithoutControls(line.Text)
			// Not through Printf, which would respell the user's symbols.
			fmt.Fprintln(p.Out, strings.TrimRight(p.Styled(Faint, margin)+text, " "))
			indent := strings.Repeat(" ", len(margin)+len(text)-len(strings.TrimLeft(text, " ")))
			for _, point := range line.Points {
				p.Paragraph(indent+p.Styled(Bold, p.Symbols("◆ ")), point.String())
			}
		}
	}
}

func (p *Printer) obligations(s *verdict.Simulation) {
	if len(s.Obligations) == 0 {
		return
	}
	points, relation := "the inferred points", "the computed relation"
	if s.Marked {
		points = "the model's marks"
	}
	if s.Abstraction != "" {
		relation = "the abstraction method " + WithoutControls(s.Abstraction)
	}
	p.Section("Obligations, for " + points + " and " + relation)
	for _, o := range s.Obligations {
		text := Plural(o.Cases, "case") + lineList(o.Lines)
		switch {
		case o.Verdict == verdict.Fails:
			text = "see the witness"
		case o.Verdict == verdict.Unknown:
			text = "the search ended at the failure"
		case o.Cases == 0:
			text = "no step falls under it"
		}
		p.Paragraph("  "+PadRight(o.Name, 20)+PadRight(p.VerdictWord(o.Verdict), 9), text)
	}
}

// lineList names lines after a count, with their files if there are several.
func lineList(lines []system.Position) string {
	if len(lines) == 0 {
		return ""
	}
	oneFile := !slices.ContainsFunc(lines, func(p system.Position) bool { return p.File != lines[0].File })
	var names []string
	for _, p := range lines {
		if oneFile {
			names = append(names, strconv.Itoa(p.Line))
		} else {
			names = append(names, p.String())
		}
	}
	if len(lines) == 1 {
		return " at line " + names[0]
	}
	return " at lines " + strings.Join(names, ", ")
}
