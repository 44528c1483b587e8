package simulation

// This file sorts the steps of a forward simulation by obligation and by line.

import (
	"maps"
	"slices"

	"github.com/linrefine/linrefine/internal/possible"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/refine/simulation/internal/game"
	"github.com/linrefine/linrefine/refine/simulation/internal/points"
)

// The obligations of Section 3 of Derrick, Schellhorn and Wehrheim.
const (
	obligationInit            = "Init"
	obligationInvoke          = "Invoke"
	obligationBeforeSync      = "Before Sync"
	obligationAfterSync       = "After Sync"
	obligationReturnBefore    = "Return before sync"
	obligationReturnAfter     = "Return after sync"
	obligationNonInterference = "Non-interference"
)

var obligations = []string{
	obligationInit, obligationInvoke, obligationBeforeSync, obligationAfterSync,
	obligationReturnBefore, obligationReturnAfter, obligationNonInterference,
}

var statusNames = [...]string{possible.Idle: "IDLE", possible.In: "IN", possible.InOut: "INOUT", possible.Out: "OUT"}

// obligationOf returns the obligation that a step falls under, given its thread's
// status before it. A goroutine has no call to take effect, as if it were OUT.
func obligationOf(label system.Label, status possible.Status) string {
	switch returns := label.Events.Has(system.Returned); {
	case label.Events.Has(system.Called):
		return obligationInvoke
	case returns && status == possible.In:
		return obligationReturnBefore
	case returns:
		return obligationReturnAfter
	case status == possible.In || status == possible.InOut:
		return obligationBeforeSync
	}
	return obligationAfterSync
}

// A tallyKey is a kind of edge, and the status of its thread before it.
type tallyKey struct {
	kind   uint32
	status possible.Status
	// For INOUT, where the thread goes on if the step is no point.
	next system.Site
}

type tallyEntry struct {
	label         system.Label
	steps, others int64 // others counts the pending calls of other threads
}

// count adds a step to the tally.
func (p *proof) count(v points.Visit) {
	label := p.graph.Label(v.Edge)
	slot := p.level.Slot(v.State, int(label.Thread))
	key := tallyKey{kind: v.Edge.Kind, status: slot.Status}
	switch {
	case slot.Status != possible.InOut:
	case label.Events.Has(system.Returned) && label.Output != slot.Output:
		key.status = possible.In
	case v.Effect == points.None && p.steps.CanBePoint(v.Edge):
		key.next = p.steps.At(v.Edge.To, game.Mover(p.graph, v.Edge))
	}
	entry := p.tally[key]
	if entry == nil {
		entry = &tallyEntry{label: label}
		p.tally[key] = entry
	}
	entry.steps++
	for thread, other := range p.level.Slots(v.State) {
		if thread != int(label.Thread) && other.Status != possible.Idle {
			entry.others++
		}
	}
}

// stillPotential returns the sites from which a call can return on the strength
// of a potential point. At the others it has in effect gone back to IN.
func (p *proof) stillPotential() map[system.Site]bool {
	live := map[system.Site]bool{}
	for changed := true; changed; {
		changed = false
		for key, entry := range p.tally {
			goesOn := entry.label.Events.Has(system.Returned) || key.next != 0 && live[key.next] || p.steps.Inside == nil
			if key.status == possible.InOut && goesOn && !live[entry.label.Site] {
				live[entry.label.Site], changed = true, true
			}
		}
	}
	return live
}

// conclude fills in the obligations and the lines, and returns the verdict. The
// search ends at the first obligation that is broken, which leaves the others open.
func (p *proof) conclude(broken string, w *verdict.Witness) *verdict.Check {
	cases := map[string]int64{obligationInit: int64(len(p.graph.Initial()))}
	lines := map[string][]system.Position{} // by obligation
	statuses := map[system.Position][len(statusNames)]bool{}
	live := p.stillPotential()
	for key, entry := range p.tally {
		if key.status == possible.InOut && !live[entry.label.Site] {
			key.status = possible.In
		}
		name, at := obligationOf(entry.label, key.status), p.steps.Position(entry.label)
		cases[name] += entry.steps
		cases[obligationNonInterference] += entry.others
		at.Column = 0
		if at.Line == 0 {
			continue
		}
		lines[name] = append(lines[name], at)
		if int(entry.label.Thread) < p.level.Threads {
			seen := statuses[at]
			seen[key.status] = true
			statuses[at] = seen
		}
	}
	p.Obligations, p.Lines = nil, nil
	for _, name := range obligations {
		slices.SortFunc(lines[name], points.ComparePositions)
		o := verdict.Obligation{Name: name, Verdict: verdict.Holds, Cases: cases[name], Lines: slices.Compact(lines[name])}
		if name == broken {
			o.Verdict = verdict.Fails
		} else if broken != "" && name != obligationInit {
			o.Verdict = verdict.Unknown
		}
		p.Obligations = append(p.Obligations, o)
	}
	if broken != "" {
		return &verdict.Check{Verdict: verdict.Fails, Witnesses: []*verdict.Witness{w}}
	}
	for _, at := range slices.SortedFunc(maps.Keys(statuses), points.ComparePositions) {
		line := verdict.LineStatus{Position: at}
		for status, seen := range statuses[at] {
			if seen {
				line.Status = append(line.Status, statusNames[status])
			}
		}
		p.Lines = append(p.Lines, line)
	}
	return &verdict.Check{Verdict: verdict.Holds}
}
