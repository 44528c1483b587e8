package simulation

// This file follows one history through the intermediate level.

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/internal/possible"
	"github.com/linrefine/linrefine/internal/report/prose"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/lts"
	"github.com/linrefine/linrefine/model/verdict"
)

// TreeOptions ask for the observation tree of Section 5 of Schellhorn, Derrick and Wehrheim.
type TreeOptions struct {
	Wanted bool
	// Observers names the operations that new calls are of. By default they are
	// those with results and no parameters, or else all with results.
	Observers []string
}

// Possibilities lists the possibilities after each event of a history. The
// report's linearizability is that of this history. For a tree the
// implementation must have a run with the history, and no setup calls.
func Possibilities(ctx context.Context, m *lts.Model, script *Script, tree TreeOptions) (*verdict.Report, error) {
	if err := needHistories(m); err != nil {
		return nil, err
	}
	if err := script.check(m); err != nil {
		return nil, err
	}
	meter := system.NewMeter(ctx, m.Settings)
	return system.Settled(func() (*verdict.Report, error) {
		h := &history{model: m, level: possible.NewLevel(m, m.Spec, m.Impl.Threads()), meter: meter}
		r := verdict.NewReport(m)
		r.Bounds, r.Observe, r.Possibilities = nil, "", &h.Possibilities
		if err := h.follow(script); err != nil {
			return nil, err
		}
		check := &verdict.Check{Verdict: verdict.Holds}
		conclusion := "The history is linearizable, since a possibility is left."
		if slices.Contains(h.last, possible.Anything) {
			check.Notes = []string{prose.ReliesOnAbort +
				"anything is allowed once a call may have taken effect where it is undefined."}
		}
		if len(h.last) == 0 {
			check.Verdict, conclusion = verdict.Fails, "The history is not linearizable, since no possibility is left."
		} else if tree.Wanted {
			if err := h.growTree(script, tree.Observers); err != nil {
				return nil, err
			}
		}
		r.Checks[verdict.Linearizability], r.Explanation = check, append([]string{conclusion}, check.Notes...)
		r.Stats.Seconds = meter.Elapsed().Seconds()
		return r, nil
	})
}

// A history is the list of possibilities, as far as the events have been followed.
type history struct {
	verdict.Possibilities
	model *system.Model
	level *possible.Level
	meter *system.Meter
	last  []possible.State // the possibilities of the last stage
}

func (h *history) follow(script *Script) (err error) {
	if h.last, err = h.level.Initial(); err != nil {
		return err
	}
	h.Stages = []verdict.Stage{{Possible: h.describe(h.last)}}
	for _, it := range script.items {
		if it.events == 0 || len(h.last) == 0 {
			continue
		}
		event, text := h.event(it)
		next, err := h.level.After(h.last, event)
		if err != nil {
			return err
		}
		stage := verdict.Stage{Event: text, Possible: h.describe(next)}
		if err := h.link(stage.Possible, next, event); err != nil {
			return err
		}
		h.Stages, h.last = append(h.Stages, stage), next
	}
	return nil
}

func (h *history) event(it item) (system.Label, string) {
	alphabet, name := h.model.Alphabet, h.model.Impl.ThreadName(it.thread)
	event := system.Label{Thread: uint8(it.thread), Call: alphabet.CallID(it.call), Events: it.events}
	if it.events == system.Called {
		return event, fmt.Sprintf("%s calls %s", name, it.call)
	}
	// The typed results are text. Unless some possibility has them, they stand for an output that none has.
	event.Output = alphabet.OutputID(system.Output{it.output, "which no call gives"})
	for _, s := range h.last {
		slot := h.level.Slot(s, it.thread)
		if slot.Status == possible.Out && it.returns(alphabet.Output(slot.Output)) {
			event.Output = slot.Output
		}
	}
	return event, strings.TrimSpace(fmt.Sprintf("%s's %s returns %s", name, it.call, it.output))
}

// link says where each possibility after an event comes from: by the event alone
// if it can, and otherwise by the fewest Lin steps after it.
func (h *history) link(described []verdict.Possibility, next []possible.State, event system.Label) error {
	index := map[possible.State]int{}
	for i, s := range next {
		index[s] = i
	}
	for from, s := range h.last {
		to, ok := h.level.Ret(s, int(event.Thread), event.Output)
		if event.Events == system.Called {
			to, ok = h.level.Inv(s, int(event.Thread), event.Call), true
		}
		if len(next) == 1 && next[0] == possible.Anything {
			to = possible.Anything
		}
		if ok {
			described[index[to]].From = append(described[index[to]].From, from)
		}
	}
	for i, s := range next { // each comes after one that leads to it
		for thread := range h.level.Threads {
			lins, _, err := h.level.Lin(s, thread)
			if err != nil {
				return err
			}
			for _, to := range lins {
				if p := &described[index[to]]; p.From == nil {
					p.From = described[i].From
				}
			}
		}
	}
	return h.meter.Check("listing", int64(len(next)))
}

func (h *history) describe(set []possible.State) []verdict.Possibility {
	described := []verdict.Possibility{}
	for _, s := range set {
		if s == possible.Anything {
			const anything = "anything: a call may have aborted the specification"
			described = append(described, verdict.Possibility{State: anything})
			continue
		}
		p := verdict.Possibility{State: h.model.Spec.Describe(h.level.SpecState(s))}
		for thread, slot := range h.level.Slots(s) {
			if slot.Status == possible.Out {
				p.Effects = append(p.Effects, h.outcome(thread, slot.Call, slot.Output))
			}
		}
		described = append(described, p)
	}
	return described
}

func (h *history) outcome(thread int, call system.CallID, output system.OutputID) string {
	m := h.model
	effect := verdict.Observation{Call: m.Alphabet.Call(call), Output: m.Alphabet.Output(output)}
	return m.Impl.ThreadName(thread) + " " + effect.String()
}

// explains returns the last stage's possibilities that the events can follow,
// less those that only add effects to another.
func (h *history) explains(events []system.Label) (indices []int, err error) {
	implied := map[possible.State]bool{}
	var survivors []int
	for i, s := range h.last {
		if implied[s] {
			continue
		}
		closure, err := h.level.Closure(s)
		set := closure
		for j := 0; j < len(events) && err == nil; j++ {
			set, err = h.level.After(set, events[j])
		}
		if err != nil {
			return nil, err
		}
		if len(set) > 0 {
			survivors = append(survivors, i)
			for _, later := range closure[1:] {
				implied[later] = true
			}
		}
	}
	return slices.DeleteFunc(survivors, func(i int) bool { return implied[h.last[i]] }), nil
}
