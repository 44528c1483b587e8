package counterexamples

// This file draws why a model is linearizable: its points, or the run that forks.

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/counterexamples/internal/draw"
	"github.com/linrefine/linrefine/model/verdict"
)

func pointPictures(r *verdict.Report) []*picture {
	if r.Simulation == nil || len(r.Simulation.Points) == 0 {
		return nil
	}
	c := listing(r.Simulation.Listing())
	if len(r.Simulation.Lines) > 0 {
		c.Caption(draw.Small, "Beside each step is its call's status before it. "+
			"IDLE: not called. IN: has not taken effect. INOUT: may have. OUT: has taken effect.")
	}
	c.Heading("Where calls take effect: class "+string(r.Class), subtitle(r))
	return []*picture{{name: "points", title: "The linearization points", drawing: c}}
}

// listing draws source with a status before each step, and each point beside its line.
func listing(excerpts []verdict.Excerpt) *draw.Canvas {
	const widestCode, widestNote, gap = 520, 260, 10
	c, row := &draw.Canvas{}, draw.Code.Height()+2
	indent := func(text string) float64 {
		return draw.Code.Width(strings.Repeat("m", min(len(text)-len(strings.TrimLeft(text, " ")), 40)))
	}
	code := func(text string) string { return draw.Code.Fit(strings.TrimSpace(text), widestCode-indent(text)) }
	var statusWidth, codeWidth float64
	for _, excerpt := range excerpts {
		for _, line := range excerpt.Lines {
			statusWidth = max(statusWidth, draw.Small.Strong().Width(line.Status))
			codeWidth = max(codeWidth, indent(line.Text)+draw.Code.Width(code(line.Text)))
		}
	}
	left, y := statusWidth+2*gap, 0.0
	for i, excerpt := range excerpts {
		if i == 0 || excerpt.File != excerpts[i-1].File {
			c.Text(draw.Pt(left, y), draw.Left, draw.Small.Strong(), filepath.Base(excerpt.File))
			y += row + 4
		}
		for _, line := range excerpt.Lines {
			var note draw.Label
			style := draw.Holding
			for _, p := range line.Points {
				if p.Potential || p.Helper != "" {
					style = draw.Undecided
				}
				note = append(note, draw.Small.In(style.Stroke).Wrap("◆ "+p.String(), widestNote)...)
			}
			_, noteHeight := note.Size()
			if height := max(row, noteHeight+4); len(note) > 0 {
				y += (height - row) / 2
				band := draw.Rect{X: left - 4, Y: y - height/2, W: codeWidth + 2*gap + widestNote + 8, H: height}
				c.Shape(draw.Rounded, band, style)
				c.Label(draw.Pt(left+codeWidth+2*gap, y-noteHeight/2), draw.Left, note)
			}
			c.Text(draw.Pt(0, y), draw.Right, draw.Small, fmt.Sprint(line.Number))
			c.Text(draw.Pt(gap, y), draw.Left, draw.Small.Strong().In(draw.Accent), line.Status)
			c.Text(draw.Pt(left+indent(line.Text), y), draw.Left, draw.Code, code(line.Text))
			y += row + max(0, noteHeight+4-row)/2
		}
		y += row / 2
	}
	return c
}

func forkPictures(r *verdict.Report) []*picture {
	check := r.Checks[verdict.StrongLinearizability]
	noBranch := func(w *verdict.Witness) bool { return w.Kind != verdict.KindFork || w.Fork > len(w.Steps) }
	if check == nil || len(check.Witnesses) < 2 || slices.ContainsFunc(check.Witnesses, noBranch) {
		return nil
	}
	c := fork(check.Witnesses)
	c.Caption(draw.Body, "A forward simulation must settle the order of calls as the run goes. "+
		"At the fork it cannot know which way the run will go on, and no order suits every way.")
	c.Heading("The future decides the order of calls", subtitle(r))
	return []*picture{{name: "fork", title: "The run that forks", drawing: c}}
}

// fork draws the steps that the runs share, and under them each run's own, with the order that it needs.
func fork(runs []*verdict.Witness) *draw.Canvas {
	const mostRuns, gap, drop = 4, 24, 44
	runs = runs[:min(len(runs), mostRuns)]
	first := runs[0]
	shared := append(draw.Body.Strong().Line("The runs begin alike"), stepLines(first, 0, first.Fork)...)
	width, height := draw.CardSize(shared)
	c := &draw.Canvas{}
	c.Card(draw.Rect{X: -width / 2, W: width, H: height + draw.Padding}, draw.Accented, draw.Left, shared)
	top := height + draw.Padding

	branches, columnWidth, tallest := make([]draw.Label, len(runs)), 240.0, 0.0
	for i, w := range runs {
		title := draw.Body.Strong().Line(fmt.Sprint("Run ", i+1, " goes on"))
		branches[i] = append(title, stepLines(w, w.Fork, len(w.Steps))...)
		width, height := draw.CardSize(branches[i])
		columnWidth, tallest = max(columnWidth, width), max(tallest, height+draw.Padding)
	}
	for i, w := range runs {
		centre := (float64(i) - float64(len(runs)-1)/2) * (columnWidth + gap)
		_, height := draw.CardSize(branches[i])
		card := draw.Rect{X: centre - columnWidth/2, Y: top + drop, W: columnWidth, H: height + draw.Padding}
		c.Arrow(draw.Plain, draw.Pt(0, top), draw.Pt(0, top+drop/2), draw.Pt(centre, top+drop/2), draw.Pt(centre, card.Y-1))
		c.Card(card, draw.Plain, draw.Left, branches[i])

		order, style := orderLines(w, columnWidth-2*draw.Padding)
		_, height = draw.CardSize(order)
		below := draw.Rect{X: card.X, Y: card.Y + tallest + drop/2, W: columnWidth, H: height + draw.Padding}
		c.Arrow(draw.Plain, draw.Pt(centre, card.Bottom()), draw.Pt(centre, below.Y-1))
		c.Card(below, style, draw.Left, order)
	}
	return c
}

// stepLines writes steps one to a line, without the middle of a long stretch.
func stepLines(w *verdict.Witness, from, to int) (label draw.Label) {
	const most, widest = 40, 380
	for i := from; i < to; i++ {
		if i == from+most/2 && to-from > most {
			label = append(label, draw.Small.Line(fmt.Sprintf("… %d more steps …", to-from-most))...)
			i = to - most/2
		}
		step := w.Steps[i]
		font, text := draw.Body, fmt.Sprintf("%d. %s: %s", i+1, threadName(w, step.Thread), step.Action)
		if !step.Called && !step.Returned {
			font = font.In(draw.Muted)
			text += fmt.Sprintf(" (line %d)", step.Position.Line)
		}
		label = append(label, font.Line(font.Fit(text, widest))...)
	}
	return label
}

// orderLines lists a run's linearization, with the part that is settled by the fork in bold.
func orderLines(w *verdict.Witness, width float64) (draw.Label, draw.Style) {
	if len(w.Linearization) == 0 {
		return draw.Body.Strong().In(draw.Bad).Line("✗ It has no linearization"), draw.Failing
	}
	label, settled := draw.Body.In(draw.Good).Line("Its linearization"), w.Settled()
	for i, e := range w.Linearization {
		font, call, when := draw.Body, w.History[e.Call], ""
		if i < settled {
			font, when = font.Strong(), ", by the fork"
		}
		text := fmt.Sprintf("%d. %s %s%s", i+1, threadName(w, call.Thread), outcome(call.Call, e.Output), when)
		label = append(label, font.Wrap(text, width)...)
	}
	return label, draw.Holding
}
