package counterexamples

import (
	"fmt"
	"maps"
	"slices"

	"github.com/linrefine/linrefine/counterexamples/internal/draw"
	"github.com/linrefine/linrefine/internal/report"
	"github.com/linrefine/linrefine/model/verdict"
)

// A timelineLayout gives the x of each event, observation and effect of a
// witness. Only their order has a meaning.
type timelineLayout struct {
	w     *verdict.Witness
	spans []*span

	// The layout: an x for each element of w.History, w.Trace and w.Linearization.
	event, observation, effect []float64
	cycle, right               float64 // where the repeated part starts, and where all ends

	// How far the layout has come, from left to right.
	cursor                      float64
	nextObservation, nextEffect int
	labelEnd                    map[int]float64 // by thread: where the label of its latest call ends
}

const (
	laneHeight       = 50
	barHeight        = 18
	minTimelineWidth = 400
	maxTimelineCalls = 40
)

func layOutTimeline(w *verdict.Witness) *timelineLayout {
	l := &timelineLayout{
		w: w, spans: spansOf(w), event: make([]float64, len(w.History)),
		observation: make([]float64, len(w.Trace)), labelEnd: map[int]float64{},
	}
	starts := map[int]*span{}
	for _, s := range l.spans {
		starts[s.start] = s
	}
	for i, e := range w.History {
		l.observeBefore(e.Step)
		l.enterCycle(e.Step)
		if e.Type == verdict.Invoke {
			l.cursor = max(l.cursor, l.labelEnd[e.Thread])
			l.event[i] = l.eventAt(e.Step)
			label := starts[i].label()
			l.labelEnd[e.Thread] = l.event[i] + label.Font.Width(label.Text)
			l.takeEffects(i)
			continue
		}
		l.cursor = max(l.cursor, l.labelEnd[e.Thread]-8)
		l.event[i] = l.eventAt(e.Step)
	}
	l.observeBefore(len(w.Steps))
	l.enterCycle(len(w.Steps))
	l.right = max(l.cursor+24, l.cycle+100)
	for _, end := range l.labelEnd {
		l.right = max(l.right, end)
	}
	l.stretch(max(minTimelineWidth/l.right, 1))
	return l
}

func (l *timelineLayout) stretch(factor float64) {
	for _, xs := range [][]float64{l.event, l.observation, l.effect} {
		for i := range xs {
			xs[i] *= factor
		}
	}
	l.cycle *= factor
	l.right *= factor
}

// advance takes room on the time axis, and returns its middle.
func (l *timelineLayout) advance(room float64) float64 {
	l.cursor += room
	return l.cursor - room/2
}

// eventAt places an event, at the same x as an observation made by the same step.
func (l *timelineLayout) eventAt(step int) float64 {
	observed := l.nextObservation
	l.observeBefore(step + 1)
	if observed < l.nextObservation {
		return l.observation[observed]
	}
	return l.advance(16)
}

func (l *timelineLayout) observeBefore(step int) {
	for ; l.nextObservation < len(l.w.Trace) && l.w.Trace[l.nextObservation].Step < step; l.nextObservation++ {
		l.enterCycle(l.w.Trace[l.nextObservation].Step)
		l.observation[l.nextObservation] = l.advance(markSize + 6)
	}
}

func (l *timelineLayout) enterCycle(step int) {
	if l.w.Cycle > 0 && l.cycle == 0 && step >= cycleStart(l.w) {
		for _, end := range l.labelEnd {
			l.cursor = max(l.cursor, end)
		}
		l.cycle = l.advance(14)
	}
}

// takeEffects places each effect as early as its call and the order allow,
// which is before its return if the order keeps the history's precedence.
func (l *timelineLayout) takeEffects(event int) {
	for ; l.nextEffect < len(l.w.Linearization) && l.w.Linearization[l.nextEffect].Call <= event; l.nextEffect++ {
		l.effect = append(l.effect, l.advance(markSize+6))
	}
}

// timeline draws a history with a lane for each thread and a bar for each call.
func timeline(w *verdict.Witness) *draw.Canvas {
	w, dropped := lastCalls(w, maxTimelineCalls)
	l := layOutTimeline(w)
	c := &draw.Canvas{}
	lanes := map[int]float64{}
	for _, e := range w.History {
		lanes[e.Thread] = 0
	}
	bottom := float64(len(lanes)) * laneHeight
	if w.Cycle > 0 {
		c.Shape(draw.Rounded, draw.Rect{X: l.cycle, Y: -20, W: l.right + 28 - l.cycle, H: bottom + 22}, draw.Undecided)
		c.Text(draw.Pt(l.cycle+8, -9), draw.Left, draw.Small.Strong().In(draw.Unsure), "repeats for ever")
	}
	for i, thread := range slices.Sorted(maps.Keys(lanes)) {
		y := float64(i)*laneHeight + 32
		lanes[thread] = y
		c.Text(draw.Pt(-12, y), draw.Right, draw.Body.Strong(), draw.Body.Fit(threadName(w, thread), 120))
		c.Line(draw.Style{Stroke: draw.Rule}, draw.Pt(-4, y), draw.Pt(l.right+20, y))
	}
	for _, s := range l.spans {
		l.drawBar(c, s, lanes[s.thread])
	}
	for i, o := range w.Trace {
		observationMark(c, draw.Pt(l.observation[i], lanes[o.Thread]), i, i == refusedObservation(w))
	}
	for i, x := range l.effect {
		effectMark(c, draw.Pt(x, lanes[w.History[w.Linearization[i].Call].Thread]), i)
	}
	c.Arrow(draw.Style{Stroke: draw.Muted}, draw.Pt(l.right-30, bottom+12), draw.Pt(l.right+20, bottom+12))
	c.Text(draw.Pt(l.right-36, bottom+12), draw.Right, draw.Small, "time")

	listOrders(c, w)
	c.Caption(draw.Body, w.Summary)
	if len(w.Steps) == 0 { // otherwise the schedule has them
		c.Caption(draw.Small, w.Notes...)
	}
	if dropped > 0 {
		c.Caption(draw.Body.Strong(), "The picture leaves out "+report.Plural(dropped, "earlier call")+".")
	}
	return c
}

// drawBar leaves the bar of a pending call open at the right.
func (l *timelineLayout) drawBar(c *draw.Canvas, s *span, y float64) {
	style := draw.Accented
	if s.fault != "" {
		style = draw.Failing
	}
	left, top, bottom := l.event[s.start], y-barHeight/2, y+barHeight/2
	if s.end >= 0 {
		c.Shape(draw.Square, draw.Rect{X: left, Y: top, W: l.event[s.end] - left, H: barHeight}, style)
	} else {
		c.Shape(draw.Square, draw.Rect{X: left, Y: top, W: l.right - left, H: barHeight}, draw.Style{Fill: style.Fill})
		c.Line(style, draw.Pt(left, top), draw.Pt(left, bottom))
		for _, edge := range []float64{top, bottom} {
			c.Line(style, draw.Pt(left-style.Width/2, edge), draw.Pt(l.right, edge))
			c.Line(draw.Style{Stroke: style.Stroke, Dashed: true}, draw.Pt(l.right+3, edge), draw.Pt(l.right+22, edge))
		}
	}
	label := s.label()
	c.Text(draw.Pt(left, top-11), draw.Left, label.Font, label.Text)
	if line := l.w.History[s.start].Line; line > 0 {
		c.Text(draw.Pt(left, bottom+7), draw.Left, draw.Font{Size: 7.5, Color: draw.Muted}, fmt.Sprint("line ", line))
	}
}
