package counterexamples

// This file draws the lattice of notions, with one model's verdicts on it.

import (
	"github.com/linrefine/linrefine/counterexamples/internal/draw"
	"github.com/linrefine/linrefine/model/verdict"
)

func latticePictures(r *verdict.Report) []*picture {
	if r.Checks[verdict.SequentialConsistency] == nil {
		return nil
	}
	return []*picture{{name: "lattice", title: "The lattice of notions", drawing: lattice(r)}}
}

// latticePlaces puts each notion below those that imply it.
var latticePlaces = []struct {
	name        verdict.Name
	column, row float64
}{
	{verdict.TraceRefinement, 0.5, 0},
	{verdict.StrongLinearizability, 0.5, 1},
	{verdict.Linearizability, 0.5, 2},
	{verdict.SequentialConsistency, 0, 3},
	{verdict.QuiescentConsistency, 1, 3},
	{verdict.WaitFreedom, 2, 0},
	{verdict.LockFreedom, 2, 1},
	{verdict.ObstructionFreedom, 2, 2},
	{verdict.HangFreedom, 2, 3},
	{verdict.RaceFreedom, 3, 0},
	{verdict.Constraint3Literal, 3, 1},
}

func lattice(r *verdict.Report) *draw.Canvas {
	const (
		cardWidth, cardHeight = 184.0, 88.0
		columnStep, rowStep   = cardWidth + 22, cardHeight + 32
	)
	c, cards := &draw.Canvas{}, map[verdict.Name]draw.Rect{}
	for _, group := range []struct {
		title  string
		column float64
	}{{"What calls return", 0.5}, {"Whether calls return", 2}, {"Outside the lattice", 3}} {
		top := draw.Pt(group.column*columnStep+cardWidth/2, -16)
		c.Text(top, draw.Centre, draw.Body.Strong().In(draw.Muted), group.title)
	}
	for _, place := range latticePlaces {
		if place.name == verdict.Constraint3Literal && r.Checks[place.name] == nil {
			continue
		}
		cards[place.name] = draw.Rect{X: place.column * columnStep, Y: place.row * rowStep, W: cardWidth, H: cardHeight}
		checkCard(c, cards[place.name], r, place.name, 12)
	}
	for _, edge := range verdict.Lattice() {
		from, to := cards[edge.Stronger], cards[edge.Weaker]
		x := (from.Centre().X + to.Centre().X) / 2
		c.Arrow(premiseLine(r, edge.Stronger), draw.Pt(x, from.Bottom()), draw.Pt(x, to.Y-1))
	}

	const legend = "An arrow leads from a notion to one that it implies, and is solid where the stronger one holds."
	captions := []string{legend}
	for _, place := range latticePlaces {
		if check := r.Checks[place.name]; check != nil && check.Reason != "" {
			captions = append(captions, titleOf(place.name)+" is unknown: "+check.Reason+".")
		}
	}
	c.Caption(draw.Small, captions...)
	c.Heading(subject(r), scope(r))
	return c
}
