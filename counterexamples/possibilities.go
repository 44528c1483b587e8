package counterexamples

// This file draws the possibilities of a history, and an observation tree.

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/linrefine/linrefine/counterexamples/internal/draw"
	"github.com/linrefine/linrefine/model/verdict"
)

func possibilityPictures(r *verdict.Report) []*picture {
	if r.Possibilities == nil || len(r.Possibilities.Stages) == 0 {
		return nil
	}
	stages := r.Possibilities.Stages
	c := possibilities(stages)
	c.Caption(draw.Small, "Each card is a state of the specification, above the pending calls that have taken effect. "+
		"A line leads to what the next event, and any further effects, make of it; "+
		"✗ marks one that the event rules out.")
	c.Heading("The possibilities of a history", subject(r))
	pictures := []*picture{{name: "possibilities", title: "The possibilities after each event", drawing: c}}
	if tree := r.Possibilities.Tree; tree != nil {
		g := observationTree(tree, stages[len(stages)-1].Possible)
		pictures = append(pictures, &picture{name: "observations", title: "The observation tree", drawing: g})
	}
	return pictures
}

// possibilities draws a row of cards for each of the last stages.
func possibilities(stages []verdict.Stage) *draw.Canvas {
	const mostRows, mostCards, widest, gap, drop = 16, 8, 190, 10, 34
	c, y := &draw.Canvas{}, 0.0
	var above []draw.Rect
	for i := max(0, len(stages)-mostRows); i < len(stages); i++ {
		stage, x, tallest := stages[i], 0.0, 24.0
		var cards []draw.Rect
		for j, p := range stage.Possible[:min(len(stage.Possible), mostCards)] {
			style, state := draw.Accented, p.State
			follows := func(q verdict.Possibility) bool { return slices.Contains(q.From, j) }
			if i == len(stages)-1 {
				style = draw.Holding
			} else if !slices.ContainsFunc(stages[i+1].Possible, follows) {
				style, state = draw.Style{Stroke: draw.Bad, Fill: draw.Paper, Dashed: true}, "✗ "+state
			}
			label := draw.Body.Line(draw.Body.Fit(state, widest))
			for _, effect := range firstFew(p.Effects, 4) {
				label = append(label, draw.Small.Line(draw.Small.Fit(effect, widest))...)
			}
			width, height := draw.CardSize(label)
			card := draw.Rect{X: x, Y: y, W: width, H: height}
			for _, from := range p.From {
				if from >= 0 && from < len(above) {
					foot := draw.Pt(above[from].Centre().X, above[from].Bottom())
					c.Line(draw.Style{Stroke: draw.Muted}, foot, draw.Pt(foot.X, y-drop), draw.Pt(card.Centre().X, y))
				}
			}
			c.Card(card, style, draw.Centre, label)
			cards = append(cards, card)
			x += width + gap
			tallest = max(tallest, height)
		}
		if hidden := len(stage.Possible) - len(cards); hidden > 0 {
			c.Text(draw.Pt(x, y+11), draw.Left, draw.Body, fmt.Sprintf("and %d more", hidden))
		} else if len(cards) == 0 {
			c.Text(draw.Pt(x, y+11), draw.Left, draw.Body.Strong().In(draw.Bad), "✗ none is left")
		}
		c.Text(draw.Pt(-16, y+11), draw.Right, draw.Body.Strong(), draw.Body.Fit(cmp.Or(stage.Event, "at the start"), 260))
		above, y = cards, y+tallest+drop
	}
	return c
}

func observationTree(root *verdict.Observed, possible []verdict.Possibility) *draw.Graph {
	const widest = 260
	heading := draw.Title.Line("The observation tree, with the possibilities that explain each branch")
	g := &draw.Graph{LeftToRight: true, Heading: heading}
	var add func(node *verdict.Observed) draw.Node
	add = func(node *verdict.Observed) draw.Node {
		font, style := draw.Small.In(draw.Ink), draw.Plain
		var label draw.Label
		switch {
		case node.Cut:
			label, style = font.Line("goes on …"), draw.Style{Stroke: draw.Muted, Fill: draw.Paper, Dashed: true}
		case node == root:
			label, style = font.Wrap(node.State, widest), draw.Accented
		case len(node.Children)+len(node.Explains) == 0:
			label, style = font.Line("✗ nothing explains this"), draw.Failing
		}
		for _, i := range node.Explains {
			if i >= 0 && i < len(possible) {
				label, style = append(label, font.Wrap("◆ "+possible[i].String(), widest)...), draw.Holding
			}
		}
		shape := draw.Rounded
		if len(label) == 0 {
			shape = draw.Ellipse
		}
		n := g.Node(shape, style, label)
		for _, child := range node.Children {
			arrow := draw.Style{Stroke: draw.Accent, Dashed: child.Pending}
			g.Edge(n, add(child), arrow, font.Line(font.Fit(child.Call, widest)))
		}
		return n
	}
	add(root)
	return g
}
