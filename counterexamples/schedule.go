package counterexamples

import (
	"fmt"
	"maps"
	"slices"

	"github.com/linrefine/linrefine/counterexamples/internal/draw"
	"github.com/linrefine/linrefine/model/verdict"
)

// A scheduleRow is a step, a stopped thread, or the place of steps left out.
type scheduleRow struct {
	step        int // index in Steps, or -1
	thread      int // -1 for steps left out
	observation int // index in Trace, or -1
	style       draw.Style
	label       draw.Label
	changes     draw.Label
	rect        draw.Rect
}

const (
	scheduleText = 330 // the widest text of a step
	// A longer run is drawn as its start and its end.
	scheduleHead, scheduleTail = 10, 70
)

// schedule draws a run from top to bottom, with a column for each thread. It
// marks the steps that repeat, race or panic, and the lines where threads block.
func schedule(w *verdict.Witness) *draw.Canvas {
	const gap, rowGap = 26, 5
	rows := scheduleRows(w)
	widths := map[int]float64{}
	for _, row := range rows {
		if width, _ := draw.CardSize(row.label); row.thread >= 0 {
			widths[row.thread] = max(widths[row.thread], width, 130)
		}
	}
	threads := slices.Sorted(maps.Keys(widths))
	lefts, right := map[int]float64{}, 0.0
	for _, thread := range threads {
		lefts[thread] = right
		right += widths[thread] + gap
	}
	y, cycle := 16.0, draw.Rect{X: -30, W: right + 24}
	for i, row := range rows {
		if w.Cycle > 0 && row.step >= cycleStart(w) && cycle.Y == 0 {
			cycle.Y = y + 2
			y += 24
		}
		if i > 0 && row.step < 0 && rows[i-1].step >= 0 {
			y += 12
		}
		_, height := draw.CardSize(row.label)
		_, changesHeight := row.changes.Size()
		row.rect = draw.Rect{X: lefts[row.thread], Y: y, W: widths[row.thread], H: height}
		y += max(height, changesHeight) + rowGap
		if row.step >= 0 {
			cycle.H = y + 2 - cycle.Y
		}
	}

	c := &draw.Canvas{}
	if w.Cycle > 0 {
		c.Shape(draw.Rounded, cycle, draw.Undecided)
		c.Text(draw.Pt(cycle.X+10, cycle.Y+11), draw.Left, draw.Small.Strong().In(draw.Unsure), "repeats for ever")
		back, low, high := cycle.X-24, cycle.Bottom()-12, cycle.Y+12
		c.Arrow(draw.Style{Stroke: draw.Unsure, Width: 2},
			draw.Pt(cycle.X, low), draw.Pt(back, low), draw.Pt(back, high), draw.Pt(cycle.X, high))
	}
	for _, thread := range threads {
		middle := lefts[thread] + widths[thread]/2
		c.Text(draw.Pt(middle, 0), draw.Centre, draw.Body.Strong(), draw.Body.Fit(threadName(w, thread), 120))
		c.Line(draw.Style{Stroke: draw.Rule}, draw.Pt(middle, 10), draw.Pt(middle, y))
	}
	if slices.ContainsFunc(rows, func(row *scheduleRow) bool { return len(row.changes) > 0 }) {
		c.Text(draw.Pt(right+4, 0), draw.Left, draw.Body.Strong(), "Shared memory")
	}
	for _, row := range rows {
		if row.thread < 0 {
			row.rect.W = right - gap
			c.Card(row.rect, row.style, draw.Centre, row.label)
			continue
		}
		c.Card(row.rect, row.style, draw.Left, row.label)
		c.Label(draw.Pt(right+4, row.rect.Y+draw.Padding/2), draw.Left, row.changes)
		if row.step >= 0 {
			c.Text(draw.Pt(-9, row.rect.Centre().Y), draw.Right, draw.Small, fmt.Sprint(row.step+1))
		}
		if row.observation >= 0 {
			at := draw.Pt(row.rect.Right()+6, row.rect.Centre().Y)
			observationMark(c, at, row.observation, row.observation == refusedObservation(w))
		}
	}
	// With steps between the accesses an arrow would cross those, so the two are only marked.
	if slices.Equal(racing(w), []int{len(w.Steps) - 2, len(w.Steps) - 1}) {
		linkRace(c, rows[len(rows)-2].rect, rows[len(rows)-1].rect)
	}
	c.Caption(draw.Body, w.Summary)
	c.Caption(draw.Small, w.Notes...)
	return c
}

// linkRace joins the two accesses of a race, the first of which is higher up.
func linkRace(c *draw.Canvas, first, second draw.Rect) {
	side := second.X
	if second.X < first.X {
		side = second.Right()
	}
	line := draw.Style{Stroke: draw.Bad, Width: 2}
	corner := draw.Pt(first.Centre().X, second.Centre().Y)
	c.Arrow(line, draw.Pt(corner.X, first.Bottom()), corner, draw.Pt(side, corner.Y))
	c.Text(draw.Pt(corner.X, second.Bottom()+14), draw.Centre, draw.Small.Strong().In(draw.Bad), "either can come first")
}

func scheduleRows(w *verdict.Witness) []*scheduleRow {
	observations := map[int]int{}
	for i, o := range w.Trace {
		observations[o.Step] = i
	}
	var rows []*scheduleRow
	for i := 0; i < len(w.Steps); i++ {
		if hidden := len(w.Steps) - scheduleHead - scheduleTail; i == scheduleHead && hidden > 1 {
			label := draw.Small.Line(fmt.Sprintf("… %d steps …", hidden))
			rows = append(rows, &scheduleRow{step: -1, thread: -1, style: draw.Faded, label: label})
			i += hidden
		}
		observation, observed := observations[i]
		if !observed {
			observation = -1
		}
		rows = append(rows, stepRow(w, i, observation))
	}
	for _, b := range stopped(w) {
		label := draw.Body.Strong().In(draw.Bad).Wrap("✗ "+stoppedText(w, b), scheduleText)
		label = append(label, draw.Code.Wrap(b.Source, scheduleText)...)
		rows = append(rows, &scheduleRow{step: -1, thread: b.Thread, observation: -1, style: draw.Failing, label: label})
	}
	return rows
}

func stepRow(w *verdict.Witness, index, observation int) *scheduleRow {
	step := w.Steps[index]
	row := &scheduleRow{step: index, thread: step.Thread, observation: observation, style: draw.Faded}
	font, text := draw.Body, step.Action
	if step.Called || step.Returned {
		font, row.style = font.Strong(), draw.Accented
	}
	if faultyStep(w, index) {
		font, text, row.style = draw.Body.Strong().In(draw.Bad), "✗ "+text, draw.Failing
	}
	row.label = font.Wrap(font.Fit(text, 3*scheduleText), scheduleText)
	if step.Source != "" {
		source := draw.Code.In(draw.Muted)
		line := fmt.Sprintf("%d: %s", step.Position.Line, step.Source)
		row.label = append(row.label, source.Line(source.Fit(line, scheduleText))...)
	}
	if observation >= 0 {
		font := draw.Small.Strong().In(draw.Accent)
		row.label = append(row.label, font.Line(font.Fit("observed: "+w.Trace[observation].String(), scheduleText))...)
	}
	var changes []string
	for _, change := range step.Changes {
		changes = append(changes, fmt.Sprintf("%s: %s → %s", change.Name, change.From, change.To))
	}
	for _, text := range firstFew(changes, 4) {
		row.changes = append(row.changes, draw.Code.Line(draw.Code.Fit(text, scheduleText))...)
	}
	return row
}

// faultyStep reports whether the step is itself the failure.
func faultyStep(w *verdict.Witness, index int) bool {
	if refused := refusedObservation(w); refused >= 0 && w.Trace[refused].Step == index {
		return true
	}
	return w.Steps[index].Panicked ||
		w.Culprit != nil && w.History[*w.Culprit].Step == index ||
		slices.Contains(racing(w), index)
}
