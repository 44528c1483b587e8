package main

// This file prints what explain finds.

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
)

func (c *console) printExplanation(r *verdict.Report) {
	c.printHeading(r)
	c.Printf("\nclass: %s\n\n", c.styled(bold, string(r.Class)))
	c.Paragraph("", strings.Join(r.Explanation, " "))
	c.Printf("\n")
	c.printVerdicts(r)
	if s := r.Simulation; s != nil {
		c.printListing(s.Listing())
		c.printObligations(s)
	}
	c.printWitnesses(r, printOptions{})
	c.Printf("\n")
	c.printStats(r.Stats)
}

func (c *console) printListing(excerpts []verdict.Excerpt) {
	statusWidth := 0
	for _, excerpt := range excerpts {
		for _, line := range excerpt.Lines {
			statusWidth = max(statusWidth, len(line.Status))
		}
	}
	for i, excerpt := range excerpts {
		if c.Printf("\n"); i == 0 || excerpt.File != excerpts[i-1].File {
			title := c.styled(bold, withoutControls(excerpt.File))
			if statusWidth > 0 {
				title += ", with the status before each step"
			}
			c.Printf("%s\n", title)
		}
		for _, line := range excerpt.Lines {
			margin := fmt.Sprintf("%5d  %s  ", line.Number, padRight(line.Status, statusWidth))
			text := withoutControls(line.Text)
			// Not through Printf, which would respell the user's symbols.
			fmt.Fprintln(c, strings.TrimRight(c.styled(faint, margin)+text, " "))
			indent := strings.Repeat(" ", len(margin)+len(text)-len(strings.TrimLeft(text, " ")))
			for _, p := range line.Points {
				c.Paragraph(indent+c.styled(bold, c.symbols("◆ ")), p.String())
			}
		}
	}
}

func (c *console) printObligations(s *verdict.Simulation) {
	if len(s.Obligations) == 0 {
		return
	}
	points, relation := "the inferred points", "the computed relation"
	if s.Marked {
		points = "the model's marks"
	}
	if s.Abstraction != "" {
		relation = "the abstraction method " + withoutControls(s.Abstraction)
	}
	c.Printf("\n%s\n", c.styled(bold, "Obligations, for "+points+" and "+relation))
	for _, o := range s.Obligations {
		text := plural(o.Cases, "case") + lineList(o.Lines)
		switch {
		case o.Verdict == verdict.Fails:
			text = "see the witness"
		case o.Verdict == verdict.Unknown:
			text = "the search ended at the failure"
		case o.Cases == 0:
			text = "no step falls under it"
		}
		c.Paragraph("  "+padRight(o.Name, 20)+padRight(c.verdictWord(o.Verdict), 9), text)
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
