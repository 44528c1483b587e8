package historycheck

// This file writes the report, and the witness of a failure.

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
	monitored := ck.first.monitored || ck.monitorApplies(shortcuts, prefix)
	r.Recorded.Algorithms = []string{generalSearch}
	if monitored {
		r.Recorded.Algorithms = []string{shortcuts.Algorithm}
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
	w.Allowed, complete = ck.allowed(object, prefix, c.calls, culprit, monitored)
	switch {
	case complete && len(w.Allowed) == 0 && ck.first.earliest:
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

func (ck *checker) monitorApplies(shortcuts *Shortcuts, h []span.Call) bool {
	if ck.NoReduce || shortcuts.Monitor == nil {
		return false
	}
	result := ck.attempt(len(h), func() (span.Result, error) { return shortcuts.Monitor(h, false, ck.budget) })
	return result.Verdict != span.Undecided
}

// indexOf returns the index of a call among all.
func (ck *checker) indexOf(c span.Call) int {
	i, _ := slices.BinarySearchFunc(ck.Calls, c.Start, func(c span.Call, t int32) int { return int(c.Start - t) })
	return i
}

// witness shows the calls of a core, which ends with the return of the culprit.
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
		e := verdict.Event{Type: verdict.Invoke, Thread: threads.take(d.Process, c), Call: d.Call, Line: d.Line}
		events = append(events, placed{e, c.Start})
		if !c.Pending() {
			e.Type, e.Output, e.Line = verdict.Return, d.Output, d.EndLine
			events = append(events, placed{e, c.End})
		}
	}
	span.SortBy(events, func(e placed) int32 { return e.position })
	for _, e := range events {
		w.History = append(w.History, e.Event)
	}
	w.Threads, w.Culprit = threads.names, new(len(events)-1)
	w.Summary = ck.summary(culprit, threads.names[w.History[*w.Culprit].Thread])
	return w
}

func (ck *checker) summary(culprit span.Call, thread string) string {
	d := ck.Describe(culprit.ID)
	call := shorten(verdict.Observation{Call: d.Call, Output: d.Output}.String(), 200)
	if name := ck.PartName(ck.first.part); name != "" && !slices.Contains(d.Call.Args, name) {
		call += ", on key " + shorten(name, 60)
	}
	if d.Process != "" {
		call += ", by " + thread
	}
	if d.EndLine > 0 {
		call += ", on line " + strconv.Itoa(d.EndLine)
	}
	if ck.first.earliest && ck.unchecked == 0 {
		return "The first return that cannot be explained is " + call + "."
	}
	return "No order of the calls explains the history up to the return of " + call +
		". The search for an earlier failure was cut short."
}

// coreNotes says why the core proves the failure of a part that has so many calls up to the culprit.
func (ck *checker) coreNotes(c *core, calls int) (notes []string) {
	subject := fmt.Sprintf("These %d calls prove", len(c.calls))
	if len(c.calls) == 1 {
		subject = "This one call proves"
	}
	switch {
	case c.reason == "":
		const note = "This is only an excerpt: no small set of calls was found that proves the failure by itself."
		return []string{note}
	case c.window != nil:
		const note = "%s the failure. At best, the calls that take effect earlier leave the object %s; " +
			"from then on, %s."
		notes = append(notes, fmt.Sprintf(note, subject, ck.startsOf(c), c.reason))
	case len(c.calls) < calls:
		notes = append(notes, fmt.Sprintf("%s the failure: %s.", subject, c.reason))
	}
	if c.early {
		notes = append(notes, "These calls conflict before the marked return. "+
			"Until then, calls that were open could still have resolved that; they went on to return other values.")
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
	usedUp := func(call span.Call) bool { return call.Pending() && c.window.over[call.ID] }
	if slices.ContainsFunc(ck.Parts[ck.first.part], usedUp) {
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
		index := slices.IndexFunc(calls, func(other span.Call) bool { return other.ID == c.ID })
		w.Linearization[i] = verdict.Effect{Call: invocations[index], State: shorten(state, stateWidth)}
		if !c.Pending() {
			w.Linearization[i].Output = ck.Describe(c.ID).Output
		} else if outputs := object.outputsIn(order, c); len(outputs) > 0 {
			w.Linearization[i].Output = outputs[0]
		}
	})
}
