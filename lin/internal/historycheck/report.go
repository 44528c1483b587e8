package historycheck

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/linrefine/linrefine/lin/internal/span"
	"github.com/linrefine/linrefine/model/verdict"
)

func (q *inquiry) newReport(check *verdict.Check) *verdict.Report {
	slices.Sort(q.algorithms)
	about := &verdict.Recorded{
		File: q.File, Operations: len(q.Calls), Failed: q.Failed, Processes: q.Processes,
		Parts: len(q.Parts), Checked: len(q.parts), Algorithms: q.algorithms,
	}
	for _, c := range q.Calls {
		if c.Pending() {
			about.Pending++
		}
	}
	return &verdict.Report{
		Schema: verdict.Schema, Spec: q.Spec, Recorded: about,
		Checks: map[verdict.Name]*verdict.Check{verdict.Linearizability: check},
	}
}

// explain adds the witness of the first failure. It depends on the part and the
// culprit alone, and so not on which other parts were checked.
func (q *inquiry) explain(r *verdict.Report, check *verdict.Check) error {
	if q.VerdictOnly {
		return nil
	}
	object, culprit := q.Object(q.first.part), q.first.culprit
	prefix := span.Prefix(q.Parts[q.first.part], culprit.End+1)
	shortcuts := object.shortcuts()
	direct := q.first.direct || !q.NoReduce && shortcuts.Direct != nil && q.attempt(len(prefix), func() (span.Result, error) {
		return shortcuts.Direct(prefix, false, q.budget)
	}).Verdict != span.Undecided
	if r.Recorded.Algorithms = []string{generalSearch}; direct {
		r.Recorded.Algorithms[0] = shortcuts.Algorithm
	}
	r.Recorded.Unexplained = new(int(culprit.End))

	c, err := q.findCore(object, prefix, culprit)
	if err != nil {
		return err
	}
	w := q.witness(c.calls, culprit)
	w.Notes = q.coreNotes(c, len(prefix))
	if c.window == nil && c.reason != "" {
		q.addLinearization(w, object, c.calls, culprit)
	}
	var complete bool
	switch w.Allowed, complete = q.allowed(object, prefix, c.calls, culprit, direct); {
	case complete && len(w.Allowed) == 0 && q.first.first:
		w.Summary += " The specification would not have let it return at all."
	case !complete && len(w.Allowed) > 0:
		w.Notes = append(w.Notes, "Other results may have been allowed too.")
	case !complete:
		w.Notes = append(w.Notes, "The search for the results that were allowed was cut short.")
	}
	if shortcuts.Remarks != nil {
		w.Notes = append(w.Notes, shortcuts.Remarks(culprit)...)
	}
	check.Witnesses = []*verdict.Witness{w}

	if q.Timeline {
		for _, part := range q.parts {
			q.orders[part] = q.orderBefore(q.Object(part), q.Parts[part], culprit.End)
		}
		r.Timeline = q.timeline()
		r.Timeline.Culprit = new(q.indexOf(culprit))
		for _, call := range c.calls {
			r.Timeline.Core = append(r.Timeline.Core, q.indexOf(call))
		}
	}
	return nil
}

// indexOf returns the index of a call among all.
func (q *inquiry) indexOf(c span.Call) int {
	i, _ := slices.BinarySearchFunc(q.Calls, c.Start, func(c span.Call, start int32) int { return int(c.Start - start) })
	return i
}

func (q *inquiry) witness(calls []span.Call, culprit span.Call) *verdict.Witness {
	w := &verdict.Witness{Kind: verdict.KindHistory, Trace: []verdict.Observation{}, Steps: []verdict.Step{}}
	type placed struct {
		verdict.Event
		position int32
	}
	var events []placed
	var threads lanes
	for _, c := range calls {
		d := q.Describe(c.ID)
		thread := threads.take(d.Process, c)
		events = append(events, placed{verdict.Event{Type: verdict.Invoke, Thread: thread, Call: d.Call, Line: d.Line}, c.Start})
		if !c.Pending() {
			events = append(events, placed{verdict.Event{Type: verdict.Return, Thread: thread, Call: d.Call, Output: d.Output, Line: d.EndLine}, c.End})
		}
	}
	span.SortBy(events, func(e placed) int32 { return e.position })
	for _, e := range events {
		w.History = append(w.History, e.Event)
	}
	w.Threads, w.Culprit = threads.names, new(len(events)-1)

	d := q.Describe(culprit.ID)
	call := verdict.Observation{Call: d.Call, Output: d.Output}.String()
	w.Summary = "The first return that cannot be explained is " + shorten(call, 200)
	if !q.first.first || q.unchecked > 0 {
		w.Summary = "No order of the calls explains the history up to the return of " + shorten(call, 200)
	}
	if name := q.PartName(q.first.part); name != "" && !slices.Contains(d.Call.Args, name) {
		w.Summary += ", on key " + shorten(name, 60)
	}
	if d.Process != "" {
		w.Summary += ", by " + threads.names[w.History[*w.Culprit].Thread]
	}
	if d.EndLine > 0 {
		w.Summary += ", on line " + strconv.Itoa(d.EndLine)
	}
	if w.Summary += "."; !q.first.first || q.unchecked > 0 {
		w.Summary += " The search for an earlier failure was cut short."
	}
	return w
}

// coreNotes says why the core proves the failure of a part that has so many calls up to the culprit.
func (q *inquiry) coreNotes(c *core, calls int) (notes []string) {
	subject := fmt.Sprintf("These %d calls prove", len(c.calls))
	if len(c.calls) == 1 {
		subject = "This one call proves"
	}
	switch {
	case c.reason == "":
		return []string{"This is only an excerpt: no small set of calls was found that proves the failure by itself."}
	case c.window != nil:
		notes = append(notes, fmt.Sprintf("%s the failure. At best, the calls that take effect earlier leave the object %s; from then on, %s.", subject, q.startsOf(c), c.reason))
	case len(c.calls) < calls:
		notes = append(notes, fmt.Sprintf("%s the failure: %s.", subject, c.reason))
	}
	if c.early {
		notes = append(notes, "These calls conflict before the marked return. Until then, calls that were open could still have resolved that; they went on to return other values.")
	}
	return notes
}

// startsOf says in words where the window of a core starts.
func (q *inquiry) startsOf(c *core) string {
	const mostShown = 6
	var starts []string
	for _, start := range c.window.starts {
		var included []string
		for _, call := range c.calls {
			if slices.Contains(start.Over, call.ID) {
				included = append(included, shorten(q.Describe(call.ID).Call.String(), 40))
			}
		}
		text := "as " + shorten(start.State, 80)
		if len(included) > 0 {
			text += " (if they include " + strings.Join(included, " and ") + ")"
		}
		if !slices.Contains(starts, text) {
			starts = append(starts, text)
		}
	}
	if more := len(starts) - mostShown; more > 1 {
		starts = append(starts[:mostShown], fmt.Sprintf("in %d other ways", more))
	}
	text := strings.Join(starts, ", or ")
	if slices.ContainsFunc(q.Parts[q.first.part], func(call span.Call) bool { return call.Pending() && c.window.over[call.ID] }) {
		text += ", and use up calls whose outcome is unknown"
	}
	return text
}

// addLinearization adds an order of the core as it stood before the culprit returned.
func (q *inquiry) addLinearization(w *verdict.Witness, object Object, calls []span.Call, culprit span.Call) {
	var invocations []int // in w.History, of each of calls
	for i, e := range w.History {
		if e.Type == verdict.Invoke {
			invocations = append(invocations, i)
		}
	}
	order := q.orderBefore(object, calls, culprit.End)
	if len(order) == 0 {
		return
	}
	w.Linearization = make([]verdict.Effect, len(order))
	object.replay(order, func(i int, state string) {
		c := order[i]
		w.Linearization[i] = verdict.Effect{Call: invocations[slices.IndexFunc(calls, func(other span.Call) bool { return other.ID == c.ID })], State: shorten(state, stateWidth)}
		if !c.Pending() {
			w.Linearization[i].Output = q.Describe(c.ID).Output
		} else if outputs := object.outputsIn(order, c); len(outputs) > 0 {
			w.Linearization[i].Output = outputs[0]
		}
	})
}

func (q *inquiry) showLinearization(r *verdict.Report) {
	if q.orders == nil {
		return
	}
	t := q.timeline()
	if q.Timeline {
		r.Timeline = t
	}
	if q.Linearization {
		r.Recorded.Threads = t.Threads
		for _, i := range t.Linearization {
			r.Recorded.Linearization = append(r.Recorded.Linearization, t.Calls[i])
		}
	}
}

const stateWidth = 120

// timeline describes every call, and merges the parts' linearizations.
func (q *inquiry) timeline() *verdict.Timeline {
	t := &verdict.Timeline{Calls: make([]verdict.TimelineCall, len(q.Calls)), Linearization: []int{}}
	var threads lanes
	for i, c := range q.Calls {
		d := q.Describe(c.ID)
		call := verdict.TimelineCall{Thread: threads.take(d.Process, c), Call: d.Call.String(), Start: int(c.Start), End: -1, Line: d.Line}
		if !c.Pending() {
			call.End, call.EndLine, call.Output = int(c.End), d.EndLine, strings.Join(d.Output, ", ")
		}
		t.Calls[i] = call
	}
	t.Threads = threads.names

	// A call can take effect just after the latest start of any call up to it in its part's order.
	type point struct{ time, call int32 }
	var points []point
	for part, order := range q.orders {
		if name := q.PartName(part); name != "" {
			for _, c := range q.Parts[part] {
				t.Calls[q.indexOf(c)].Part = name
			}
		}
		first, time := len(points), int32(0)
		for _, c := range order {
			time = max(time, c.Start)
			points = append(points, point{time, int32(q.indexOf(c))})
		}
		if len(order) > 0 {
			q.Object(part).replay(order, func(i int, state string) { t.Calls[points[first+i].call].State = shorten(state, stateWidth) })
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
	names     []string
	ends      []int32
	byProcess map[string][]int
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
	l.names, l.ends = append(l.names, name), append(l.ends, c.End)
	return len(l.names) - 1
}
