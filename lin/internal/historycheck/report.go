package historycheck

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/linrefine/linrefine/lin/internal/span"
	"github.com/linrefine/linrefine/model/verdict"
)

func (ck *checker) newReport(check *verdict.Check) *verdict.Report {
	slices.Sort(ck.algorithms)
	about := &verdict.Recorded{
		File: ck.File, Operations: len(ck.Calls), Failed: ck.Failed, Processes: ck.Processes,
		Parts: len(ck.Parts), Checked: len(ck.parts), Algorithms: ck.algorithms,
	}
	for _, c := range ck.Calls {
		if c.Pending() {
			about.Pending++
		}
	}
	return &verdict.Report{
		Schema: verdict.Schema, Spec: ck.Spec, Recorded: about,
		Checks: map[verdict.Name]*verdict.Check{verdict.Linearizability: check},
	}
}

// explain adds the witness of the first failure. It depends on the part and the
// culprit alone, and so not on which other parts were checked.
func (ck *checker) explain(r *verdict.Report, check *verdict.Check) error {
	if ck.VerdictOnly {
		return nil
	}
	object, culprit := ck.Object(ck.first.part), ck.first.culprit
	prefix := span.Prefix(ck.Parts[ck.first.part], culprit.End+1)
	shortcuts := object.shortcuts()
	monitor := ck.first.monitor || !ck.NoReduce && shortcuts.Monitor != nil && ck.attempt(len(prefix), func() (span.Result, error) {
		return shortcuts.Monitor(prefix, false, ck.budget)
	}).Verdict != span.Undecided
	if r.Recorded.Algorithms = []string{generalSearch}; monitor {
		r.Recorded.Algorithms[0] = shortcuts.Algorithm
	}
	r.Recorded.Unexplained = new(int(culprit.End))

	c, err := ck.findCore(object, prefix, culprit)
	if err != nil {
		return err
	}
	w := ck.witness(c.calls, culprit)
	w.Notes = ck.coreNotes(c, len(prefix))
	if c.window == nil && c.reason != "" {
		ck.addLinearization(w, object, c.calls, culprit)
	}
	var complete bool
	switch w.Allowed, complete = ck.allowed(object, prefix, c.calls, culprit, monitor); {
	case complete && len(w.Allowed) == 0 && ck.first.first:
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

	if ck.Timeline {
		for _, part := range ck.parts {
			ck.orders[part] = ck.orderBefore(ck.Object(part), ck.Parts[part], culprit.End)
		}
		r.Timeline = ck.timeline()
		r.Timeline.Culprit = new(ck.indexOf(culprit))
		for _, call := range c.calls {
			r.Timeline.Core = append(r.Timeline.Core, ck.indexOf(call))
		}
	}
	return nil
}

// indexOf returns the index of a call among all.
func (ck *checker) indexOf(c span.Call) int {
	i, _ := slices.BinarySearchFunc(ck.Calls, c.Start, func(c span.Call, start int32) int { return int(c.Start - start) })
	return i
}

func (ck *checker) witness(calls []span.Call, culprit span.Call) *verdict.Witness {
	w := &verdict.Witness{Kind: verdict.KindHistory, Trace: []verdict.Observation{}, Steps: []verdict.Step{}}
	type placed struct {
		verdict.Event
		position int32
	}
	var events []placed
	var threads lanes
	for _, c := range calls {
		d := ck.Describe(c.ID)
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

	d := ck.Describe(culprit.ID)
	call := verdict.Observation{Call: d.Call, Output: d.Output}.String()
	w.Summary = "The first return that cannot be explained is " + shorten(call, 200)
	if !ck.first.first || ck.unchecked > 0 {
		w.Summary = "No order of the calls explains the history up to the return of " + shorten(call, 200)
	}
	if name := ck.PartName(ck.first.part); name != "" && !slices.Contains(d.Call.Args, name) {
		w.Summary += ", on key " + shorten(name, 60)
	}
	if d.Process != "" {
		w.Summary += ", by " + threads.names[w.History[*w.Culprit].Thread]
	}
	if d.EndLine > 0 {
		w.Summary += ", on line " + strconv.Itoa(d.EndLine)
	}
	if w.Summary += "."; !ck.first.first || ck.unchecked > 0 {
		w.Summary += " The search for an earlier failure was cut short."
	}
	return w
}

// coreNotes says why the core proves the failure of a part that has so many calls up to the culprit.
func (ck *checker) coreNotes(c *core, calls int) (notes []string) {
	subject := fmt.Sprintf("These %d calls prove", len(c.calls))
	if len(c.calls) == 1 {
		subject = "This one call proves"
	}
	switch {
	case c.reason == "":
		return []string{"This is only an excerpt: no small set of calls was found that proves the failure by itself."}
	case c.window != nil:
		notes = append(notes, fmt.Sprintf("%s the failure. At best, the calls that take effect earlier leave the object %s; from then on, %s.", subject, ck.startsOf(c), c.reason))
	case len(c.calls) < calls:
		notes = append(notes, fmt.Sprintf("%s the failure: %s.", subject, c.reason))
	}
	if c.early {
		notes = append(notes, "These calls conflict before the marked return. Until then, calls that were open could still have resolved that; they went on to return other values.")
	}
	return notes
}

// startsOf says in words where the window of a core starts.
func (ck *checker) startsOf(c *core) string {
	const mostShown = 6
	var starts []string
	for _, start := range c.window.starts {
		var included []string
		for _, call := range c.calls {
			if slices.Contains(start.Over, call.ID) {
				included = append(included, shorten(ck.Describe(call.ID).Call.String(), 40))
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
	if slices.ContainsFunc(ck.Parts[ck.first.part], func(call span.Call) bool { return call.Pending() && c.window.over[call.ID] }) {
		text += ", and use up calls whose outcome is unknown"
	}
	return text
}

// addLinearization adds an order of the core as it stood before the culprit returned.
func (ck *checker) addLinearization(w *verdict.Witness, object Object, calls []span.Call, culprit span.Call) {
	var invocations []int // in w.History, of each of calls
	for i, e := range w.History {
		if e.Type == verdict.Invoke {
			invocations = append(invocations, i)
		}
	}
	order := ck.orderBefore(object, calls, culprit.End)
	if len(order) == 0 {
		return
	}
	w.Linearization = make([]verdict.Effect, len(order))
	object.replay(order, func(i int, state string) {
		c := order[i]
		w.Linearization[i] = verdict.Effect{Call: invocations[slices.IndexFunc(calls, func(other span.Call) bool { return other.ID == c.ID })], State: shorten(state, stateWidth)}
		if !c.Pending() {
			w.Linearization[i].Output = ck.Describe(c.ID).Output
		} else if outputs := object.outputsIn(order, c); len(outputs) > 0 {
			w.Linearization[i].Output = outputs[0]
		}
	})
}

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

const stateWidth = 120

// timeline describes every call, and merges the parts' linearizations.
func (ck *checker) timeline() *verdict.Timeline {
	t := &verdict.Timeline{Calls: make([]verdict.TimelineCall, len(ck.Calls)), Linearization: []int{}}
	var threads lanes
	for i, c := range ck.Calls {
		d := ck.Describe(c.ID)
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
			ck.Object(part).replay(order, func(i int, state string) { t.Calls[points[first+i].call].State = shorten(state, stateWidth) })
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
