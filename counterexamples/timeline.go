package counterexamples

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/counterexamples/internal/draw"
	"github.com/linrefine/linrefine/model/lts"
	"github.com/linrefine/linrefine/model/verdict"
)

// A span is a call of a witness, from its call event to its return if it has one.
type span struct {
	thread     int
	call       lts.Call
	output     lts.Output
	start, end int    // indices in History; end is -1 while it is pending
	fault      string // what is wrong with it, if it is the failure
}

// spansOf pairs the events of a history, and marks the calls that are at fault.
func spansOf(w *verdict.Witness) []*span {
	var spans []*span
	open := map[int]*span{}
	for i, e := range w.History {
		if e.Type == verdict.Invoke {
			open[e.Thread] = &span{thread: e.Thread, call: e.Call, start: i, end: -1}
			spans = append(spans, open[e.Thread])
		} else if s := open[e.Thread]; s != nil {
			s.end, s.output = i, e.Output
			if w.Culprit != nil && *w.Culprit == i {
				if s.fault = "has no linearization"; w.Kind == verdict.KindOrder {
					s.fault = "fits no order"
				}
			}
			delete(open, e.Thread)
		}
	}
	blame := func(thread int, fault string) {
		if s := open[thread]; s != nil {
			s.fault = fault
		}
	}
	for i, step := range w.Steps {
		switch {
		case step.Panicked:
			blame(step.Thread, "panics")
		case w.Kind == verdict.KindRace && i >= len(w.Steps)-2:
			blame(step.Thread, "races")
		case i >= cycleStart(w) && w.Kind != verdict.KindInfinite:
			if s := open[step.Thread]; s != nil && w.History[s.start].Step < cycleStart(w) && !returnsIn(w.Steps[cycleStart(w):], step.Thread) {
				s.fault = "runs for ever"
			}
		}
	}
	for _, b := range stopped(w) {
		blame(b.Thread, strings.TrimSuffix(stoppedWord(w)+" at "+place(b.Position), " at "))
	}
	return spans
}

func returnsIn(steps []verdict.Step, thread int) bool {
	return slices.ContainsFunc(steps, func(s verdict.Step) bool { return s.Thread == thread && s.Returned })
}

func (s *span) label() draw.Line {
	const widest = 300
	text := draw.Body.Fit(outcome(s.call, s.output), widest)
	switch {
	case s.fault != "":
		return draw.Line{Font: draw.Body.Strong().In(draw.Bad), Text: "✗ " + text + " " + s.fault}
	case s.end < 0:
		text += " (pending)"
	}
	return draw.Line{Font: draw.Body, Text: text}
}

// A timelineLayout gives the x of each event, observation and effect of a
// witness. Only their order has a meaning.
type timelineLayout struct {
	w                           *verdict.Witness
	spans                       []*span
	event, observation, effect  []float64
	cycle, right                float64         // where the repeated part starts, and where all ends
	labelEnd                    map[int]float64 // by thread: where the label of its latest call ends
	cursor                      float64
	nextObservation, nextEffect int
}

const (
	laneHeight       = 50
	barHeight        = 18
	minTimelineWidth = 400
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
	if l.observeBefore(step + 1); observed < l.nextObservation {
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

	listOrders(c, w, len(l.effect))
	c.Caption(draw.Body, w.Summary)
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

// nothingReturns reports whether every call is pending, and none ends in a panic.
func nothingReturns(w *verdict.Witness) bool {
	return w.Kind != verdict.KindRace && !slices.ContainsFunc(w.Steps, func(s verdict.Step) bool { return s.Panicked }) &&
		!slices.ContainsFunc(w.History, func(e verdict.Event) bool { return e.Type == verdict.Return })
}

// listOrders sets the linearization and the trace side by side under the
// lanes, where they also explain the two kinds of mark.
func listOrders(c *draw.Canvas, w *verdict.Witness, effects int) {
	const rowHeight, widest = 22, 340
	bounds := c.Bounds()
	x, top := bounds.X, bounds.Bottom()+14
	y, right := top, x
	heading := func(text string) {
		right = max(right, c.Text(draw.Pt(x, y), draw.Left, draw.Body.Strong(), text).Right())
		y += rowHeight
	}
	row := func(font draw.Font, text, aside string) {
		end := c.Text(draw.Pt(x+markSize+10, y), draw.Left, font, font.Fit(text, widest)).Right()
		right = max(right, c.Text(draw.Pt(end+8, y), draw.Left, draw.Small, draw.Small.Fit(aside, widest)).Right())
		y += rowHeight
	}
	if effects > 0 && w.Culprit != nil {
		heading("A linearization of what comes before the failure")
	} else if effects > 0 {
		heading("A linearization")
	} else if nothingReturns(w) {
		heading("A linearization")
		row(draw.Body, "the empty one", "since no call has returned")
	}
	for i, effect := range w.Linearization[:effects] {
		effectMark(c, draw.Pt(x+markSize/2+2, y), i)
		aside := ""
		if effect.Aborts {
			aside = "is undefined here, so anything may follow"
		} else if effect.State != "" {
			aside = "then " + effect.State
		}
		row(draw.Body, outcome(w.History[effect.Call].Call, effect.Output), aside)
	}
	if w.Culprit != nil {
		culprit := w.History[*w.Culprit]
		c.Text(draw.Pt(x+markSize/2+2, y), draw.Centre, draw.Body.Strong().In(draw.Bad), "✗")
		row(draw.Body.Strong().In(draw.Bad), outcome(culprit.Call, culprit.Output), "fits in no order")
		if len(w.Allowed) > 0 {
			row(draw.Body.In(draw.Good), "allowed instead: "+strings.Join(firstFew(w.Allowed, 6), "  or  "), "")
		}
	}
	if len(w.Trace) == 0 {
		return
	}
	if right > x {
		x, y = right+30, top
	}
	heading("The trace, as observed")
	for i, o := range w.Trace {
		refused := i == refusedObservation(w)
		observationMark(c, draw.Pt(x+markSize/2+2, y), i, refused)
		switch {
		case refused && w.Kind == verdict.KindOverlap:
			row(draw.Body.Strong().In(draw.Bad), o.String(), "✗ never without overlap")
		case refused:
			row(draw.Body.Strong().In(draw.Bad), o.String(), "✗ not in the specification")
		case o.Step >= cycleStart(w):
			row(draw.Body, o.String(), "again and again")
		default:
			row(draw.Body, o.String(), "")
		}
	}
}
