package counterexamples

import (
	"fmt"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/counterexamples/internal/draw"
	"github.com/linrefine/linrefine/model/verdict"
)

var constraints = []verdict.Name{verdict.Constraint1, verdict.Constraint2, verdict.Constraint3, verdict.Constraint4}

func compares(r *verdict.Report) bool {
	return r.Checks[verdict.Linearizability] != nil && r.Checks[verdict.TraceRefinement] != nil
}

func comparisonPictures(r *verdict.Report) []*picture {
	if !compares(r) {
		return nil
	}
	return []*picture{{name: "comparison", title: "How the notions compare", drawing: comparison(r)}}
}

// comparison draws the two notions, with Theorem 1 as an arrow from trace
// refinement, and Theorem 2 as an arrow back that the four constraints feed.
func comparison(r *verdict.Report) *draw.Canvas {
	const (
		width, notionWidth, notionHeight = 660.0, 224.0, 84.0
		gap, constraintHeight            = 14.0, 78.0
		constraintWidth                  = (width - 3*gap) / 4
		joinY, constraintY               = 150.0, 226.0
	)
	c := &draw.Canvas{}
	lin := draw.Rect{W: notionWidth, H: notionHeight}
	refinement := draw.Rect{X: width - notionWidth, W: notionWidth, H: notionHeight}
	join := draw.Around(draw.Pt(width/2, joinY), 44, 44)
	checkCard(c, lin, r, verdict.Linearizability, 14)
	checkCard(c, refinement, r, verdict.TraceRefinement, 14)

	middle := notionHeight / 2
	c.Arrow(premiseLine(r, verdict.TraceRefinement), draw.Pt(refinement.X, middle), draw.Pt(lin.Right()+1, middle))
	c.Text(draw.Pt(width/2, middle-12), draw.Centre, draw.Body.Strong(), "Theorem 1")
	status := theoremStatus(r, refinement.X-lin.Right()-20, verdict.TraceRefinement)
	c.Label(draw.Pt(width/2, middle+6), draw.Centre, status)

	c.Arrow(premiseLine(r, verdict.Linearizability),
		draw.Pt(lin.Centre().X, lin.Bottom()), draw.Pt(lin.Centre().X, joinY), draw.Pt(join.X, joinY))
	for i, name := range constraints {
		card := draw.Rect{X: float64(i) * (constraintWidth + gap), Y: constraintY, W: constraintWidth, H: constraintHeight}
		// The outer arrows turn higher up and the inner ones enter further in, so none cross.
		entry := draw.Pt(width/2+(float64(i)-1.5)*11, join.Bottom()+1)
		turn := constraintY - []float64{30, 16, 16, 30}[i]
		c.Arrow(premiseLine(r, name),
			draw.Pt(card.Centre().X, card.Y), draw.Pt(card.Centre().X, turn), draw.Pt(entry.X, turn), entry)
		checkCard(c, card, r, name, 12)
	}
	c.Card(join, draw.Plain, draw.Centre, draw.Body.Strong().Line("and"))

	premises := append([]verdict.Name{verdict.Linearizability}, constraints...)
	c.Arrow(premiseLine(r, premises...), draw.Pt(join.Right(), joinY),
		draw.Pt(refinement.Centre().X, joinY), draw.Pt(refinement.Centre().X, refinement.Bottom()+1))
	c.Text(draw.Pt(join.Right()+16, joinY-12), draw.Left, draw.Body.Strong(), "Theorem 2")
	c.Label(draw.Pt(join.Right()+16, joinY+6), draw.Left, theoremStatus(r, width-join.Right()-16, premises...))

	c.Caption(draw.Body, strings.Join(r.Explanation, " "))
	c.Heading(subject(r), scope(r))
	return c
}

// checkCard draws a check's name, meaning and verdict.
func checkCard(c *draw.Canvas, rect draw.Rect, r *verdict.Report, name verdict.Name, size float64) {
	check := r.Checks[name]
	word, style := verdictLook(check)
	if check != nil && check.Verdict == verdict.Fails {
		var kinds []string
		for _, w := range check.Witnesses {
			kinds = append(kinds, string(w.Kind))
		}
		if len(kinds) > 0 {
			word += ": " + strings.Join(slices.Compact(slices.Sorted(slices.Values(kinds))), ", ")
		}
	}
	room := rect.W - 2*draw.Padding
	verdictFont := draw.Body.Strong().In(style.Stroke)
	c.Card(rect, style, draw.Centre, slices.Concat(
		draw.Font{Size: size, Color: draw.Ink, Bold: true}.Line(titleOf(name)),
		draw.Small.In(draw.Ink).Wrap(definitionOf(name), room),
		verdictFont.Wrap(word, room),
	))
}

// premiseLine is solid if all the checks hold, and dashed otherwise.
func premiseLine(r *verdict.Report, names ...verdict.Name) draw.Style {
	switch r.Overall(names...) {
	case verdict.Holds:
		return draw.Style{Stroke: draw.Good, Width: 1.5}
	case verdict.Fails:
		return draw.Style{Stroke: draw.Bad, Width: 1.5, Dashed: true}
	}
	return draw.Style{Stroke: draw.Muted, Dashed: true}
}

// theoremStatus says whether a theorem with these premises applies.
func theoremStatus(r *verdict.Report, width float64, premises ...verdict.Name) draw.Label {
	var broken []string
	for _, name := range premises {
		if r.Overall(name) == verdict.Fails {
			broken = append(broken, titleOf(name))
		}
	}
	text := "does not apply: " + fmt.Sprint(len(broken), " premises fail")
	switch {
	case r.Overall(premises...) == verdict.Holds:
		text = "applies"
	case len(broken) == 0:
		text = "not known to apply"
	case len(premises) == 1:
		text = "does not apply: its premise fails"
	case len(broken) == 1:
		text = "does not apply: " + broken[0] + " fails"
	}
	return draw.Small.In(premiseLine(r, premises...).Stroke).Wrap(text, width)
}
