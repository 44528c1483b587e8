package counterexamples

// This file draws the evidence of the pair-wise checker: its table, and its
// sequences of sub-operations.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/counterexamples/internal/draw"
	"github.com/linrefine/linrefine/model/verdict"
)

func pairsPictures(r *verdict.Report) []*picture {
	if r.Pairs == nil {
		return nil
	}
	pictures := []*picture{{name: "pairs", title: "The pairs of sub-operations", drawing: pairTable(r)}}
	add := func(name, title, caption string, seq *verdict.Sequence) {
		c := sequenceLanes(r.Pairs, seq)
		c.Caption(draw.Body, caption)
		c.Heading(title, r.Impl)
		pictures = append(pictures, &picture{name: name, title: title, drawing: c})
	}
	for i, refuted := range r.Pairs.Refuted {
		caption := fmt.Sprintf("%s: at the end of this run, %s.", place(refuted.Position), refuted.Why)
		add(fmt.Sprint("refuted", i+1), "Refuted: "+refuted.Text, caption, refuted.Run)
	}
	for _, s := range r.Pairs.Sequences() {
		caption := ""
		if len(s.Stuck) > 0 {
			caption = "An arrow joins two steps that cannot be swapped. " +
				"Together the arrows lead from a call back to itself, so its steps cannot be brought together."
		}
		add(s.Name, s.Title, caption, s.Sequence)
	}
	return pictures
}

// pairTable draws a row for each sub-operation, with its text and its pairs.
func pairTable(r *verdict.Report) *draw.Canvas {
	const rowHeight, textRoom, gap = 22.0, 330.0, 12.0
	p, c := r.Pairs, &draw.Canvas{}
	label := draw.Body.Strong()
	cellWidth, textWidth, nameWidth := 26.0, 0.0, 0.0
	for _, s := range p.SubOperations {
		cellWidth = max(cellWidth, label.Width(s.Label)+6)
		textWidth = min(max(textWidth, draw.Code.Width(s.Text)), textRoom)
		nameWidth = max(nameWidth, draw.Small.Width(s.Operation))
	}
	textX := -cellWidth - gap - textWidth
	for a, s := range p.SubOperations {
		y := float64(a) * rowHeight
		middle := y + rowHeight/2
		c.Text(draw.Pt((float64(a)+0.5)*cellWidth, -rowHeight/2), draw.Centre, label, s.Label)
		if a == 0 || s.Operation != p.SubOperations[a-1].Operation {
			c.Line(draw.Style{Stroke: draw.Rule}, draw.Pt(textX-gap-nameWidth, y), draw.Pt(-4, y))
			c.Text(draw.Pt(textX-gap-nameWidth, middle), draw.Left, draw.Small, s.Operation)
		}
		c.Text(draw.Pt(textX, middle), draw.Left, draw.Code, draw.Code.Fit(s.Text, textRoom))
		c.Text(draw.Pt(-cellWidth/2, middle), draw.Centre, label, s.Label)
		for b, cell := range p.Table[a] {
			rect := draw.Rect{X: float64(b)*cellWidth + 1, Y: y + 1, W: cellWidth - 2, H: rowHeight - 2}
			style, font := pairLook(cell)
			c.Shape(draw.Square, rect, style)
			c.Text(rect.Centre(), draw.Centre, font, cell.Sign())
		}
	}
	c.Caption(draw.Small, verdict.PairLegend, strings.Join(firstFew(p.Remarks(), 12), "; "))
	if r.Overall(verdict.Atomicity) != verdict.Fails {
		c.Caption(draw.Body, r.Proof.Obstacle, r.Proof.Standing())
	}
	for _, premise := range slices.Concat(r.Proof.Premises, r.Proof.Further) {
		if premise.Basis != verdict.AllStates {
			c.Caption(draw.Small, capital(premise.Ground())+": "+premise.Text)
		}
	}
	size := "nothing enumerated"
	if p.Size != "" {
		size = "enumerated up to " + p.Size
	}
	c.Heading("The pairs of "+r.Impl, size)
	return c
}

func pairLook(cell verdict.PairCell) (draw.Style, draw.Font) {
	style, font := draw.Style{Stroke: draw.Rule, Fill: draw.Paper}, draw.Body.In(draw.Muted)
	switch {
	case cell.Relation == verdict.Reversible:
		style.Fill, font = draw.GoodTint, draw.Body.In(draw.Good)
	case cell.Relation == verdict.Orderable && cell.Boundary:
		style.Fill = draw.Band
	case cell.Relation == verdict.Orderable:
		style.Fill, font = draw.BadTint, draw.Body.Strong().In(draw.Bad)
	}
	if cell.Basis == verdict.UpToSize || cell.Basis == verdict.Supplied {
		style.Stroke, style.Dashed = draw.Unsure, true
	}
	return style, font
}

// sequenceLanes draws a column for each call, with time running down.
func sequenceLanes(p *verdict.Pairs, seq *verdict.Sequence) *draw.Canvas {
	const width, gutter, gap = 190.0, 34.0, 8.0
	c := &draw.Canvas{}
	cards, labels := make([]draw.Rect, len(seq.Steps)), make([]draw.Label, len(seq.Steps))
	y := 24.0
	for i, step := range seq.Steps {
		s := p.SubOperations[step.SubOperation]
		labels[i] = draw.Code.Wrap(s.Label+": "+s.Text, width-2*draw.Padding)
		_, height := draw.CardSize(labels[i])
		cards[i] = draw.Rect{X: float64(step.Call) * (width + gutter), Y: y, W: width, H: height + 4}
		y = cards[i].Bottom() + gap
	}
	for i, call := range seq.Calls {
		x := float64(i) * (width + gutter)
		c.Shape(draw.Square, draw.Rect{X: x - 4, Y: -4, W: width + 8, H: y + 4}, draw.Style{Fill: draw.Band})
		title := draw.Body.Strong().Fit(fmt.Sprintf("call %d: %s", i+1, call), width)
		c.Text(draw.Pt(x+width/2, 9), draw.Centre, draw.Body.Strong(), title)
	}
	for i, card := range cards {
		style := draw.Plain
		if slices.ContainsFunc(seq.Stuck, func(pair [2]int) bool { return pair[0] == i || pair[1] == i }) {
			style = draw.Style{Stroke: draw.Bad, Fill: draw.BadTint, Width: 1.5}
		}
		c.Text(draw.Pt(-14, card.Centre().Y), draw.Right, draw.Small, fmt.Sprint(i+1))
		c.Card(card, style, draw.Left, labels[i])
	}
	// A row holds one card, and a gutter none, so an arrow crosses no card. It
	// leaves below a card's middle and arrives above it.
	for i, pair := range seq.Stuck {
		from, to := cards[pair[0]], cards[pair[1]]
		shift := 12 + float64(i%3)*5
		start, turn, end := from.Right(), from.Right()+shift, to.X-1
		if to.X < from.X {
			start, turn, end = from.X, from.X-shift, to.Right()+1
		}
		fromY, toY := from.Centre().Y+4, to.Centre().Y-4
		c.Arrow(draw.Style{Stroke: draw.Bad, Width: 1.5},
			draw.Pt(start, fromY), draw.Pt(turn, fromY), draw.Pt(turn, toY), draw.Pt(end, toY))
	}
	return c
}
