package counterexamples

import (
	"slices"

	"github.com/linrefine/linrefine/counterexamples/internal/draw"
	"github.com/linrefine/linrefine/model/verdict"
)

// nothingReturns reports whether the witness breaks trace refinement or a
// constraint while all its calls are pending, so that linearizability has no complaint.
func nothingReturns(w *verdict.Witness) bool {
	kinds := []verdict.Kind{verdict.KindTrace, verdict.KindDeadlock, verdict.KindLivelock, verdict.KindStuck}
	isReturn := func(e verdict.Event) bool { return e.Type == verdict.Return }
	return slices.Contains(kinds, w.Kind) && !slices.ContainsFunc(w.History, isReturn)
}

// An orderList writes rows under a timeline, in columns.
type orderList struct {
	*draw.Canvas
	top, x, y, right float64
}

const (
	orderRowHeight = 22
	orderRows      = 8 // in a column
	orderText      = 380
)

func (l *orderList) newColumn() {
	if l.right > l.x {
		l.x = l.right + 26
	}
	l.y = l.top + orderRowHeight
}

func (l *orderList) heading(text string) {
	l.newColumn()
	l.right = l.Text(draw.Pt(l.x, l.top), draw.Left, draw.Body.Strong(), text).Right()
}

// row writes a row, and returns the place for its mark.
func (l *orderList) row(font draw.Font, text, aside string) draw.Point {
	if l.y > l.top+orderRows*orderRowHeight+1 {
		l.newColumn()
	}
	end := l.Text(draw.Pt(l.x+markSize+10, l.y), draw.Left, font, font.Fit(text, orderText)).Right()
	l.right = max(l.right, l.Text(draw.Pt(end+8, l.y), draw.Left, draw.Small, draw.Small.Fit(aside, orderText)).Right())
	l.y += orderRowHeight
	return draw.Pt(l.x+markSize/2+2, l.y-orderRowHeight)
}

// listOrders sets the linearization and the trace side by side under the
// lanes, where they also explain the two kinds of mark.
func listOrders(c *draw.Canvas, w *verdict.Witness) {
	bounds := c.Bounds()
	l := &orderList{Canvas: c, top: bounds.Bottom() + 14, x: bounds.X, right: bounds.X}
	l.linearization(w)
	if len(w.Trace) > 0 {
		l.trace(w)
	}
}

func (l *orderList) linearization(w *verdict.Witness) {
	switch {
	case len(w.Linearization) > 0 && w.Culprit != nil:
		l.heading("A linearization up to the failure")
	case len(w.Linearization) > 0:
		l.heading("A linearization")
	case w.Culprit != nil:
		l.heading("No linearization")
	case nothingReturns(w):
		l.heading("A linearization")
		l.row(draw.Body, "the empty one", "since no call has returned")
	}
	for i, effect := range w.Linearization {
		aside := ""
		if effect.Aborts {
			aside = "is undefined here, so anything may follow"
		} else if effect.State != "" {
			aside = "leaves state " + effect.State
		}
		effectMark(l.Canvas, l.row(draw.Body, outcome(w.History[effect.Call].Call, effect.Output), aside), i)
	}
	if w.Culprit == nil {
		return
	}
	culprit, bad := w.History[*w.Culprit], draw.Body.Strong().In(draw.Bad)
	l.Text(l.row(bad, outcome(culprit.Call, culprit.Output), "fits in no order"), draw.Centre, bad, "✗")
	lead := "allowed instead: "
	for _, allowed := range firstFew(w.Allowed, 4) {
		l.row(draw.Body.In(draw.Good), lead+allowed, "")
		lead = "or "
	}
}

func (l *orderList) trace(w *verdict.Witness) {
	l.heading("The trace, as observed")
	for i, o := range w.Trace {
		font, aside, refused := draw.Body, "", i == refusedObservation(w)
		switch {
		case refused && w.Kind == verdict.KindOverlap:
			font, aside = font.Strong().In(draw.Bad), "✗ never without overlap"
		case refused:
			font, aside = font.Strong().In(draw.Bad), "✗ not in the specification"
		case o.Step >= cycleStart(w):
			aside = "again and again"
		}
		observationMark(l.Canvas, l.row(font, o.String(), aside), i, refused)
	}
}
