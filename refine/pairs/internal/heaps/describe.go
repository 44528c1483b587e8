package heaps

// This file describes runs for people.

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/refine/pairs/internal/lang"
)

// An Event is a step of a run.
type Event struct {
	Step    *lang.Step
	Serial  int // numbers its call, from 0; snapshots have it in place of a thread
	Call    system.Call
	Output  system.Output // if the step is the call's last
	Changes []system.Change

	Before, After *system.Snapshot
}

func (m *Machine) describe(end *node) []Event {
	var path []*node
	for n := end; n.parent != nil; n = n.parent {
		path = append(path, n)
	}
	var run []Event
	v := &viewer{m, map[value]string{}, map[string]int{}}
	before, calls := v.snapshot(m.initial), map[int]system.Call{}
	for _, n := range slices.Backward(path) {
		c := n.move.to.calls[n.move.call]
		if isFirst(c.done) {
			calls[c.serial] = system.Call{Op: c.method.Name, Args: numerals(n.move.args)}
		}
		e := Event{
			Step: c.done, Serial: c.serial, Call: calls[c.serial], Output: numerals(results(n.move.to, c)),
			Before: before, After: v.snapshot(n.state),
		}
		old := variablesOf(before, c)
		for _, now := range variablesOf(e.After, c) {
			i := slices.IndexFunc(old, func(v system.Variable) bool { return v.Name == now.Name })
			if i < 0 {
				e.Changes = append(e.Changes, system.Change{Name: now.Name, To: now.Value})
			} else if old[i].Value != now.Value {
				e.Changes = append(e.Changes, system.Change{Name: now.Name, From: old[i].Value, To: now.Value})
			}
		}
		run, before = append(run, e), e.After
	}
	return run
}

// variablesOf lists what a step of the call can change.
func variablesOf(s *system.Snapshot, c call) []system.Variable {
	var all []system.Variable
	for _, t := range s.Threads {
		if t.Thread == c.serial {
			all = append(all, t.Locals...)
		}
	}
	all = append(all, s.Shared...)
	for _, object := range s.Heap {
		for _, f := range object.Fields {
			all = append(all, system.Variable{Name: object.ID + "." + f.Name, Value: f.Value})
		}
	}
	return all
}

func results(s *state, c call) []value {
	var values []value
	for _, slot := range c.done.Results {
		values = append(values, s.locals(c)[slot])
	}
	return values
}

func numerals(values []value) []string {
	var texts []string
	for _, v := range values {
		texts = append(texts, strconv.FormatInt(int64(v), 10))
	}
	return texts
}

// A viewer names the objects of one run, in the order in which it meets them.
type viewer struct {
	*Machine
	names  map[value]string
	counts map[string]int // by type
}

func (w *viewer) snapshot(s *state) *system.Snapshot {
	var nodes []value
	variable := func(v lang.Var, x value) system.Variable {
		shown := system.Variable{Name: v.Name, Value: w.show(v.Type, x)}
		if v.Type != nil && x != 0 {
			shown.Refs = []string{shown.Value}
			if !slices.Contains(nodes, x) {
				nodes = append(nodes, x)
			}
		}
		return shown
	}
	view := new(system.Snapshot)
	for slot, v := range w.spec.Shared {
		view.Shared = append(view.Shared, variable(v, s.memory[slot]))
	}
	for _, e := range s.elements {
		array := w.spec.Arrays[e.array]
		array.Name += "[" + w.show(nil, e.index) + "]"
		view.Shared = append(view.Shared, variable(array, e.value))
	}
	for _, c := range s.calls {
		thread := system.ThreadView{Thread: c.serial, Position: c.done.Next[0].Position}
		for slot, v := range c.method.Locals {
			if slot >= c.method.Params && v.Name != "" && c.done.Bound[slot] {
				thread.Locals = append(thread.Locals, variable(v, s.locals(c)[slot]))
			}
		}
		view.Threads = append(view.Threads, thread)
	}
	for i := 0; i < len(nodes); i++ {
		object, words := system.Object{ID: w.names[nodes[i]]}, s.memory[nodes[i]-firstReference:]
		for _, f := range w.spec.Structs[words[0]].Fields {
			object.Fields = append(object.Fields, variable(f.Var, words[1+f.Offset]))
		}
		view.Heap = append(view.Heap, object)
	}
	return view
}

func (w *viewer) show(typ *lang.Struct, v value) string {
	switch {
	case v == 0 && typ != nil:
		return "NULL"
	case !v.isReference():
		return strconv.FormatInt(int64(v), 10)
	case w.names[v] == "":
		kind := "ID"
		if typ != nil {
			kind = typ.Name
		}
		w.counts[kind]++
		w.names[v] = fmt.Sprint(kind, w.counts[kind])
	}
	return w.names[v]
}
