package counterexamples

import (
	"fmt"
	"strings"

	"github.com/linrefine/linrefine/counterexamples/internal/draw"
	"github.com/linrefine/linrefine/internal/report"
	"github.com/linrefine/linrefine/model/verdict"
)

// An evidence is a witness with the check that it breaks.
type evidence struct {
	*verdict.Witness
	report *verdict.Report
	check  verdict.Name
	name   string // unique in the report
}

func evidenceOf(r *verdict.Report) []evidence {
	var all []evidence
	for _, check := range report.Checks(r) {
		seen := map[verdict.Kind]int{}
		for _, w := range r.Checks[check].Witnesses {
			name := fmt.Sprintf("%s-%s", check, w.Kind)
			seen[w.Kind]++
			if seen[w.Kind] > 1 {
				name += fmt.Sprint(seen[w.Kind])
			}
			if check == verdict.Constraint3Literal { // it is about histories, and blames no observation
				history := *w
				history.Trace, w = nil, &history
			}
			all = append(all, evidence{w, r, check, name})
		}
	}
	return all
}

// pictures draws the witness in each way that its contents allow, the most
// telling first. A kind that is not known here still gets its timeline.
func (e evidence) pictures() []*picture {
	var pictures []*picture
	add := func(name, title string, c *draw.Canvas) {
		c.Heading(e.title(), subtitle(e.report))
		pictures = append(pictures, &picture{name: e.name + "-" + name, title: title, drawing: c, witness: e.name})
	}
	if e.check == verdict.TraceRefinement && len(e.Steps) > 0 {
		add("divergence", "Where the specification cannot follow", divergence(e.Witness))
	}
	if len(e.History) > 0 {
		add("timeline", "The history", timeline(e.Witness))
	}
	if len(e.Steps) > 0 {
		add("steps", "The run, step by step", schedule(e.Witness))
	}
	if len(pictures) == 0 {
		add("cause", "The cause", cause(e.Witness))
	}
	return pictures
}

func (e evidence) title() string {
	title := titleOf(e.check)
	if e.report.Checks[e.check].Verdict == verdict.Fails {
		title += " fails"
	}
	if kind := report.KindOf(e.Kind).Title; kind != "" && e.check != verdict.Constraint3Literal {
		title += ": " + kind
	}
	return title
}

// cause draws a witness that has no run, such as a line of the specification.
func cause(w *verdict.Witness) *draw.Canvas {
	const width = 440
	label := draw.Body.Strong().In(draw.Bad).Wrap("✗ "+capital(string(w.Kind)), width)
	for _, b := range w.Blocked {
		label = append(label, draw.Code.Wrap(place(b.Position)+"  "+b.Source, width)...)
	}
	label = append(label, draw.Body.Wrap(w.Summary, width)...)
	c := &draw.Canvas{}
	cardWidth, height := draw.CardSize(label)
	c.Card(draw.Rect{W: cardWidth, H: height + draw.Padding}, draw.Failing, draw.Left, label)
	c.Caption(draw.Small, w.Notes...)
	return c
}

func threadName(w *verdict.Witness, thread int) string {
	if thread >= 0 && thread < len(w.Threads) && w.Threads[thread] != "" {
		return w.Threads[thread]
	}
	return fmt.Sprint("T", thread)
}

// cycleStart returns the index of the first step that repeats, or len(w.Steps).
func cycleStart(w *verdict.Witness) int { return max(len(w.Steps)-w.Cycle, 0) }

// racing returns the indices in Steps of the two accesses of a race, or nil.
func racing(w *verdict.Witness) []int {
	switch {
	case w.Kind != verdict.KindRace || len(w.Steps) < 2:
		return nil
	case len(w.Racing) == 2:
		return w.Racing
	}
	return []int{len(w.Steps) - 2, len(w.Steps) - 1} // as in every report that has no Racing
}

// stopped returns the threads whose being blocked is the failure. In other
// kinds of witness a thread may happen to be waiting at the end.
func stopped(w *verdict.Witness) []verdict.Blocked {
	switch w.Kind {
	case verdict.KindHistory, verdict.KindTrace, verdict.KindAbort, verdict.KindRace,
		verdict.KindOverlap, verdict.KindInfinite, verdict.KindBranching:
		return nil
	}
	return w.Blocked
}

// stoppedWord says what is wrong with a stopped thread.
func stoppedWord(w *verdict.Witness) string {
	switch w.Kind {
	case verdict.KindStuck:
		return "is stuck"
	case verdict.KindLeak:
		return "is left waiting"
	}
	return "is blocked"
}

// stoppedText says which thread has stopped, and where.
func stoppedText(w *verdict.Witness, b verdict.Blocked) string {
	return strings.TrimSuffix(threadName(w, b.Thread)+" "+stoppedWord(w)+" at "+place(b.Position), " at ")
}

// refusedObservation returns the index in Trace of the observation that is the
// failure, or -1.
func refusedObservation(w *verdict.Witness) int {
	panics := len(w.Steps) > 0 && w.Steps[len(w.Steps)-1].Panicked
	if w.Kind == verdict.KindTrace || w.Kind == verdict.KindOverlap && !panics {
		return len(w.Trace) - 1
	}
	return -1
}

// observationMark draws the diamond that stands for an observation in every picture.
func observationMark(c *draw.Canvas, at draw.Point, index int, refused bool) {
	color := draw.Accent
	if refused {
		color = draw.Bad
	}
	letter := string(rune('a' + index%26))
	if index >= 26 {
		letter += fmt.Sprint(index / 26)
	}
	c.Shape(draw.Diamond, draw.Around(at, markSize+4, markSize+4), draw.Style{Fill: color})
	c.Text(at, draw.Centre, markFont.In(draw.Paper), letter)
}

// effectMark draws the numbered circle at which a call takes effect.
func effectMark(c *draw.Canvas, at draw.Point, index int) {
	number := fmt.Sprint(index + 1)
	circle := draw.Around(at, max(markSize, markFont.Width(number)+4), markSize)
	c.Shape(draw.Ellipse, circle, draw.Style{Stroke: draw.Good, Fill: draw.Paper, Width: 1.5})
	c.Text(at, draw.Centre, markFont.In(draw.Good), number)
}

const markSize = 16

var markFont = draw.Font{Size: 9, Bold: true}
