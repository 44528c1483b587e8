package counterexamples

import (
	"slices"
	"strings"

	"github.com/linrefine/linrefine/counterexamples/internal/draw"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
)

// A span is a call of a witness, from its call event to its return if it has one.
type span struct {
	thread     int
	call       system.Call
	output     system.Output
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
				s.fault = "has no linearization"
				if w.Kind == verdict.KindOrder {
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
		case slices.Contains(racing(w), i):
			blame(step.Thread, "races")
		case i >= cycleStart(w) && w.Kind != verdict.KindInfinite:
			s, cycle := open[step.Thread], cycleStart(w)
			if s != nil && w.History[s.start].Step < cycle && !returnsIn(w.Steps[cycle:], step.Thread) {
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

// lastCalls returns a witness with only the latest calls and those at fault,
// and the number of calls that it left out.
func lastCalls(w *verdict.Witness, limit int) (*verdict.Witness, int) {
	spans := spansOf(w)
	if len(spans) <= limit {
		return w, 0
	}
	kept := make([]bool, len(w.History))
	for i, s := range spans {
		kept[s.start] = i >= len(spans)-limit || s.fault != ""
		if s.end >= 0 {
			kept[s.end] = kept[s.start]
		}
	}
	short := *w
	short.History, short.Linearization, short.Trace = nil, nil, nil
	index, firstStep, dropped := map[int]int{}, map[int]int{}, 0
	for i, e := range w.History {
		switch {
		case kept[i]:
			index[i] = len(short.History)
			short.History = append(short.History, e)
			if _, ok := firstStep[e.Thread]; !ok {
				firstStep[e.Thread] = e.Step
			}
		case e.Type == verdict.Invoke:
			dropped++
		}
	}
	if w.Culprit != nil {
		short.Culprit = new(index[*w.Culprit])
	}
	for _, effect := range w.Linearization {
		if kept[effect.Call] {
			effect.Call = index[effect.Call]
			short.Linearization = append(short.Linearization, effect)
		}
	}
	for _, o := range w.Trace {
		if first, ok := firstStep[o.Thread]; ok && o.Step >= first {
			short.Trace = append(short.Trace, o)
		}
	}
	return &short, dropped
}
