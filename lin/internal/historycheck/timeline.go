package historycheck

// This file shows a whole history, with its linearization.

import (
	"slices"
	"strconv"
	"strings"

	"github.com/linrefine/linrefine/lin/internal/span"
	"github.com/linrefine/linrefine/model/verdict"
)

// showLinearization adds what the options ask for to a report that holds.
func (ck *checker) showLinearization(r *verdict.Report) {
	if ck.orders == nil {
		return
	}
	t := ck.timeline()
	if ck.Timeline {
		r.Timeline = t
	}
	if ck.Linearization {
		r.Recorded.Threads = t.Threads
		for _, i := range t.Linearization {
			r.Recorded.Linearization = append(r.Recorded.Linearization, t.Calls[i])
		}
	}
}

// stateWidth is the most bytes that are shown of a state.
const stateWidth = 120

// timeline describes every call, and merges the parts' linearizations.
func (ck *checker) timeline() *verdict.Timeline {
	t := &verdict.Timeline{Calls: make([]verdict.TimelineCall, len(ck.Calls)), Linearization: []int{}}
	var threads lanes
	for i, c := range ck.Calls {
		d := ck.Describe(c.ID)
		call := verdict.TimelineCall{Call: d.Call.String(), Start: int(c.Start), End: -1, Line: d.Line}
		call.Thread = threads.take(d.Process, c)
		if !c.Pending() {
			call.End, call.EndLine, call.Output = int(c.End), d.EndLine, strings.Join(d.Output, ", ")
		}
		t.Calls[i] = call
	}
	t.Threads = threads.names

	// A call can take effect just after the latest start of any call up to it in its part's order.
	type point struct{ time, call int32 }
	var points []point
	for part, order := range ck.orders {
		if name := ck.PartName(part); name != "" {
			for _, c := range ck.Parts[part] {
				t.Calls[ck.indexOf(c)].Part = name
			}
		}
		first, time := len(points), int32(0)
		for _, c := range order {
			time = max(time, c.Start)
			points = append(points, point{time, int32(ck.indexOf(c))})
		}
		if len(order) > 0 {
			ck.Object(part).replay(order, func(i int, state string) {
				t.Calls[points[first+i].call].State = shorten(state, stateWidth)
			})
		}
	}
	span.SortBy(points, func(p point) int32 { return p.time })
	for _, p := range points {
		t.Linearization = append(t.Linearization, int(p.call))
	}
	return t
}

// shorten cuts the middle out of a long text.
func shorten(text string, width int) string {
	if len(text) <= width {
		return text
	}
	return strings.ToValidUTF8(text[:width/2], "") + "…" + strings.ToValidUTF8(text[len(text)-width/2:], "")
}

// lanes gives each call a thread on which no other is open. A process needs a
// second one if it goes on after an unknown outcome, or its calls touch in time.
type lanes struct {
	names     []string         // by lane
	ends      []int32          // by lane, the end of its latest call
	byProcess map[string][]int // its lanes
}

// take must be given calls in order of start.
func (l *lanes) take(process string, c span.Call) int {
	own := l.byProcess[process]
	for _, lane := range slices.Backward(own) {
		if l.ends[lane] < c.Start {
			l.ends[lane] = c.End
			return lane
		}
	}
	name := process
	switch _, err := strconv.Atoi(process); {
	case process == "":
		name = "T" + strconv.Itoa(len(l.names))
	case err == nil:
		name = "P" + process
	}
	if len(own) > 0 && process != "" {
		name += "/" + strconv.Itoa(len(own)+1)
	}
	if l.byProcess == nil {
		l.byProcess = map[string][]int{}
	}
	l.byProcess[process] = append(own, len(l.names))
	l.names = append(l.names, name)
	l.ends = append(l.ends, c.End)
	return len(l.names) - 1
}
