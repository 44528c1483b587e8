package counterexamples

import (
	"fmt"

	"github.com/linrefine/linrefine/counterexamples/internal/draw"
	"github.com/linrefine/linrefine/internal/report"
	"github.com/linrefine/linrefine/model/verdict"
)

// A stage is the steps of a run up to and including one observation, or those
// after the last. The specification takes one step for each, or fails to.
type stage struct {
	first, last int // indices in Steps; last < first if there are none
	observation int // index in Trace, or -1
}

func stagesOf(w *verdict.Witness) []stage {
	var stages []stage
	next := 0
	for i, o := range w.Trace {
		stages = append(stages, stage{next, o.Step, i})
		next = o.Step + 1
	}
	if w.Kind != verdict.KindTrace || len(stages) == 0 {
		stages = append(stages, stage{next, len(w.Steps) - 1, -1})
	}
	return stages
}

const (
	maxStages     = 8  // earlier ones are left out
	maxStageSteps = 14 // the middle of a longer stage is left out
	stageText     = 230
	implY, specY  = 0.0, 96.0
)

// divergence draws the implementation's run above the specification's, in a
// column for each observation, up to where the specification cannot follow.
func divergence(w *verdict.Witness) *draw.Canvas {
	c := &draw.Canvas{}
	c.Text(draw.Pt(-14, implY), draw.Right, draw.Body.Strong(), "Implementation")
	c.Text(draw.Pt(-14, specY), draw.Right, draw.Body.Strong(), "Specification")
	stages := stagesOf(w)
	skipped := max(len(stages)-maxStages, 0)
	if skipped > 0 {
		c.Text(draw.Pt(-14, (implY+specY)/2), draw.Right, draw.Small, "after "+report.Plural(skipped, "observation"))
	}
	state := specStateCard(c, w, skipped, 0)
	from := draw.Pt(0, implY)
	cycle := from // the first step that repeats
	for i := skipped; i < len(stages); i++ {
		s := stages[i]
		steps := stageLabel(w, s)
		stepsWidth, stepsHeight := steps.Size()
		event := stageEvent(w, s)
		eventWidth := event.Font.Width(event.Text)
		mark := draw.Pt(max(from.X+max(stepsWidth, 40)+24, state.Right()+eventWidth/2+18), implY)

		c.Label(draw.Pt(mark.X-stepsWidth, implY-16-stepsHeight), draw.Left, steps)
		dots := drawStutter(c, w, s, from, mark)
		if first := cycleStart(w); s.first <= first && first <= s.last {
			cycle = dots[max(len(dots)-1-(s.last-first), 0)]
		}
		fails := i == len(stages)-1
		if fails && w.Cycle > 0 {
			c.Arrow(draw.Style{Stroke: draw.Unsure, Width: 1.5},
				draw.Pt(mark.X-16, implY), draw.Pt(mark.X-16, implY+30), draw.Pt(cycle.X, implY+30), cycle)
		}
		link := draw.Style{Stroke: draw.Accent, Dashed: true}
		if fails {
			link.Stroke = draw.Bad
		}
		c.Line(link, draw.Pt(mark.X, implY+10), draw.Pt(mark.X, specY-26))
		c.Text(draw.Pt(mark.X, specY-15), draw.Centre, event.Font, event.Text)
		if s.observation >= 0 {
			observationMark(c, mark, s.observation, fails)
		} else {
			c.Card(draw.Around(mark, 20, 20), draw.Failing, draw.Centre, draw.Body.Strong().In(draw.Bad).Line("✗"))
		}
		end := draw.Pt(mark.X+eventWidth/2+18, specY)
		if fails {
			drawRefusal(c, w, state, end)
			break
		}
		c.Arrow(draw.Style{Stroke: draw.Ink, Width: 1.3}, draw.Pt(state.Right(), specY), end)
		state = specStateCard(c, w, i+1, end.X)
		from = draw.Pt(mark.X+10, implY)
	}
	c.Caption(draw.Body, w.Summary)
	c.Caption(draw.Small, "Faded steps stutter: an observer sees only the diamonds. "+
		"Boxes are the specification's states.")
	return c
}

// drawStutter draws the run through a stage, with a faded dot for each step that
// is not observed. It returns a point just under each step's mark.
func drawStutter(c *draw.Canvas, w *verdict.Witness, s stage, from, to draw.Point) (under []draw.Point) {
	faded := draw.Style{Stroke: draw.Rule, Fill: draw.Paper, Width: 1.5}
	c.Line(faded, from, to)
	endsAtMark := s.observation >= 0 || w.Kind == verdict.KindAbort
	count := s.last - s.first + 1
	if endsAtMark {
		count--
	}
	count = min(count, maxStageSteps)
	for i := range count {
		x := from.X + (to.X-10-from.X)*float64(i+1)/float64(count+1)
		c.Shape(draw.Ellipse, draw.Around(draw.Pt(x, implY), 7, 7), faded)
		under = append(under, draw.Pt(x, implY+4))
	}
	if endsAtMark {
		under = append(under, draw.Pt(to.X, implY+11))
	}
	return under
}

// stageLabel lists the steps of a stage, with those that stutter faded.
func stageLabel(w *verdict.Witness, s stage) draw.Label {
	var label draw.Label
	for i := s.first; i <= s.last; i++ {
		if hidden := s.last - s.first + 1 - maxStageSteps; i == s.first+3 && hidden > 1 {
			label = append(label, draw.Small.Line(fmt.Sprintf("… %d steps …", hidden))...)
			i += hidden
		}
		font := draw.Small
		if w.Cycle > 0 && i == cycleStart(w) {
			label = append(label, font.Strong().In(draw.Unsure).Line("from here, for ever:")...)
		}
		step := w.Steps[i]
		if step.Observed || step.Panicked {
			font = font.Strong().In(draw.Ink)
		}
		text := font.Fit(threadName(w, step.Thread)+"  "+step.Action, stageText)
		if step.Position.Line > 0 && !step.Called {
			text += fmt.Sprintf("  (line %d)", step.Position.Line)
		}
		label = append(label, font.Line(text)...)
	}
	if s.observation < 0 {
		for _, b := range stopped(w) {
			font := draw.Small.Strong().In(draw.Bad)
			label = append(label, font.Line(font.Fit(stoppedText(w, b), stageText))...)
		}
	}
	return label
}

// stageEvent names what the specification is asked to match.
func stageEvent(w *verdict.Witness, s stage) draw.Line {
	font := draw.Body.Strong().In(draw.Bad)
	if s.observation >= 0 {
		if s.observation != refusedObservation(w) {
			font = draw.Body
		}
		return draw.Line{Font: font, Text: font.Fit(w.Trace[s.observation].String(), stageText)}
	}
	text, known := map[verdict.Kind]string{
		verdict.KindDeadlock: "stop for good",
		verdict.KindLivelock: "stutter for ever",
		verdict.KindInfinite: "repeat for ever",
		verdict.KindAbort:    "abort",
	}[w.Kind]
	if !known {
		text = string(w.Kind)
	}
	return draw.Line{Font: font, Text: text}
}

// specStateCard draws the specification's states after a number of observations.
func specStateCard(c *draw.Canvas, w *verdict.Witness, observations int, left float64) draw.Rect {
	var label draw.Label
	if observations < len(w.SpecStates) {
		for _, state := range firstFew(w.SpecStates[observations], 3) {
			label = append(label, draw.Code.Line(draw.Code.Fit(state, stageText))...)
		}
	}
	width, height := draw.CardSize(label)
	height = max(height, 18)
	rect := draw.Rect{X: left, Y: specY - height/2, W: max(width, 18), H: height}
	c.Card(rect, draw.Plain, draw.Centre, label)
	return rect
}

// drawRefusal draws the step that the specification lacks, and those that it has instead.
func drawRefusal(c *draw.Canvas, w *verdict.Witness, state draw.Rect, end draw.Point) {
	c.Arrow(draw.Style{Stroke: draw.Bad, Width: 1.5, Dashed: true}, draw.Pt(state.Right(), specY), end)
	label := draw.Body.Strong().In(draw.Bad).Line("✗ cannot follow")
	width, height := draw.CardSize(label)
	c.Card(draw.Rect{X: end.X + 1, Y: specY - height/2 - 2, W: width, H: height + 4}, draw.Failing, draw.Centre, label)

	y, left := state.Bottom()+42, state.Right()+30
	switch {
	case len(w.Allowed) > 0:
		c.Text(draw.Pt(left, y-21), draw.Left, draw.Small.In(draw.Good), "it would allow")
	case w.Kind == verdict.KindTrace:
		c.Text(draw.Pt(left, y-21), draw.Left, draw.Small, "it has no such step from here")
	case w.Kind == verdict.KindInfinite:
		c.Text(draw.Pt(left, y-21), draw.Left, draw.Small, "it allows only finitely many rounds")
	}
	for _, allowed := range firstFew(w.Allowed, 5) {
		label := draw.Body.In(draw.Good).Line("✓ " + draw.Body.Fit(allowed, 2*stageText))
		width, height := draw.CardSize(label)
		c.Arrow(draw.Style{Stroke: draw.Good, Width: 1.3},
			draw.Pt(state.Centre().X, state.Bottom()), draw.Pt(state.Centre().X, y), draw.Pt(left, y))
		c.Card(draw.Rect{X: left, Y: y - height/2, W: width, H: height}, draw.Holding, draw.Centre, label)
		y += height + 6
	}
}
