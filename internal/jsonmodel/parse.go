// Package jsonmodel reads a specification and an implementation given in JSON as
// explicit state machines: named states, each with a value, and steps between them.
package jsonmodel

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/internal/system"
)

// version is the newest version of the file format.
const version = "1"

const shapeHint = `a machine file is {"spec": MACHINE, "impl": MACHINE}, where a MACHINE has "initial", ` +
	`"states" and "steps"`

// A machine is one side of a file.
type machine struct {
	name    string
	initial []int
	states  []state
}

type state struct {
	name   *value
	value  *value
	text   string // of the value
	aborts *value // its entry in "aborts", if it has one
	steps  []*step
}

type step struct {
	source   *value
	from, to int
	thread   *value
	call     *value
	ret      *value
	finitely bool
}

// Parse returns the model in a machine file. Of the settings, those of the
// client and of observation do not apply. Its errors are *system.ModelError.
func Parse(filename string, text []byte, settings system.Settings) (*system.Model, error) {
	f := newFile(filename, text)
	root, err := f.parse()
	if err != nil {
		return nil, err
	}
	if v := root.field("version"); v != nil && v.String() != version {
		return nil, f.errorAt(v.offset, "this linrefine reads version "+version,
			"unknown version %s of the machine format", v)
	}
	if err := f.object(root, "a machine file", []string{"spec", "impl"}, "version"); err != nil {
		return nil, err
	}
	spec, err := f.machine(root.field("spec"), "spec")
	if err != nil {
		return nil, err
	}
	impl, err := f.machine(root.field("impl"), "impl")
	if err != nil {
		return nil, err
	}
	return f.model(spec, impl, settings)
}

func (f *file) model(spec, impl *machine, settings system.Settings) (*system.Model, error) {
	m := &system.Model{
		SpecName: spec.name, ImplName: impl.name, Alphabet: &system.Alphabet{},
		Sources: map[string]string{f.name: string(f.text)},
	}
	sys, err := newSystem(f, impl, m.Alphabet)
	if err != nil {
		return nil, err
	}
	var finitely *system.Position
	if steps := spec.steps(func(s *step) bool { return s.finitely }); len(steps) > 0 {
		finitely = new(f.position(steps[0].source.offset))
	}
	if len(impl.steps(func(s *step) bool { return s.call != nil || s.ret != nil })) > 0 {
		if err := sys.addEvents(spec); err != nil {
			return nil, err
		}
		m.Impl, m.Domain, m.Spec = sys, sys.domain(), newSpec(spec, sys, finitely)
	} else {
		sys.observeValues()
	}
	m.Machines = &system.Machines{
		Spec: spec.literal(), Impl: impl.literal(), System: sys,
		Value: sys.valueAfter, Named: 1<<sys.unnamed() - 1, Finitely: finitely,
	}
	settings.Threads, settings.Ops, settings.Values = sys.Threads(), system.Unbounded, 0
	settings.Observe, settings.Client, settings.Spurious = system.ObserveMarks, "", nil
	settings.Abort = cmp.Or(settings.Abort, system.AbortCall)
	m.Settings = settings
	return m, nil
}

// steps returns the steps that pass a test, in the file's order.
func (m *machine) steps(test func(*step) bool) []*step {
	var steps []*step
	for _, state := range m.states {
		for _, s := range state.steps {
			if test(s) {
				steps = append(steps, s)
			}
		}
	}
	slices.SortFunc(steps, func(a, b *step) int { return a.source.offset - b.source.offset })
	return steps
}

func (m *machine) stutters(s *step) bool { return m.states[s.from].text == m.states[s.to].text }

func (m *machine) literal() *system.Machine {
	literal := &system.Machine{Initial: m.initial}
	for _, s := range m.states {
		state := system.MachineState{Name: s.name.text, Value: s.text, Aborts: s.aborts != nil}
		for _, step := range s.steps {
			state.Steps = append(state.Steps, system.MachineStep{To: step.to, Finitely: step.finitely})
		}
		literal.States = append(literal.States, state)
	}
	return literal
}

// want checks the kind of a value, unless it is missing.
func (f *file) want(v *value, what string, kinds ...jsonKind) error {
	if v == nil || slices.Contains(kinds, v.kind) {
		return nil
	}
	names := make([]string, len(kinds))
	for i, kind := range kinds {
		names[i] = string(kind)
	}
	return f.errorAt(v.offset, "docs/machines.md describes the format",
		"%s must be %s, not %s", what, strings.Join(names, " or "), v.kind)
}

// object checks that v is an object with the required keys, and no others but
// the optional ones and "comment".
func (f *file) object(v *value, what string, required []string, optional ...string) error {
	if err := f.want(v, what, kindObject); err != nil {
		return err
	}
	known := slices.Concat(required, optional, []string{"comment"})
	for _, key := range v.keys {
		if !slices.Contains(known, key.text) {
			return f.errorAt(key.offset, "its keys are "+strings.Join(known, ", "),
				"%s has an unknown key %q", what, key.text)
		}
	}
	for _, key := range required {
		if v.field(key) == nil {
			return f.errorAt(v.offset, "it needs "+strings.Join(required, ", "), "%s has no %q", what, key)
		}
	}
	return nil
}

// optional returns a field, or nil if it is missing or null.
func (v *value) optional(key string) *value {
	if v == nil {
		return nil
	}
	if field := v.field(key); field != nil && field.kind != kindNull {
		return field
	}
	return nil
}

// members returns the items of an array that may be missing.
func (v *value) members() []*value {
	if v == nil {
		return nil
	}
	return v.items
}

// A side is a machine that is being read.
type side struct {
	*file
	*machine
	key     string
	numbers map[string]int
}

func (f *file) machine(v *value, key string) (*machine, error) {
	if err := f.object(v, fmt.Sprintf("%q", key), []string{"initial", "states"}, "steps", "aborts", "name"); err != nil {
		return nil, err
	}
	initial, states := v.field("initial"), v.field("states")
	steps, aborts, name := v.optional("steps"), v.optional("aborts"), v.optional("name")
	if err := cmp.Or(
		f.want(initial, `"initial"`, kindArray), f.want(states, `"states"`, kindObject),
		f.want(steps, `"steps"`, kindArray), f.want(aborts, `"aborts"`, kindArray), f.want(name, `"name"`, kindString),
	); err != nil {
		return nil, err
	}
	if len(initial.items) == 0 {
		return nil, f.errorAt(initial.offset, "name at least one state", "%q has no initial state", key)
	}
	s := side{f, &machine{name: strings.ToUpper(key[:1]) + key[1:]}, key, map[string]int{}}
	if name != nil && name.text != "" {
		s.machine.name = name.text
	}
	for i, name := range states.keys {
		s.numbers[name.text] = i
		s.states = append(s.states, state{name: name, value: states.items[i], text: states.items[i].String()})
	}
	for _, name := range initial.items {
		number, err := s.state(name)
		if err != nil {
			return nil, err
		}
		s.initial = append(s.initial, number)
	}
	for _, name := range aborts.members() {
		number, err := s.state(name)
		if err != nil {
			return nil, err
		}
		s.states[number].aborts = name
	}
	for _, v := range steps.members() {
		if err := s.addStep(v); err != nil {
			return nil, err
		}
	}
	return s.machine, nil
}

func (s side) state(name *value) (int, error) {
	if err := s.want(name, "the name of a state", kindString); err != nil {
		return 0, err
	}
	number, ok := s.numbers[name.text]
	if !ok {
		hint := `add it to "states"`
		if n := len(s.numbers); n > 0 && n <= 12 {
			hint += ", or name one of " + strings.Join(slices.Sorted(maps.Keys(s.numbers)), ", ")
		}
		return 0, s.errorAt(name.offset, hint, "%q has no state %q", s.key, name.text)
	}
	return number, nil
}

func (s side) addStep(v *value) (err error) {
	optional := []string{"thread", "finitely"}
	if s.key == "impl" {
		optional = []string{"thread", "call", "return"}
	}
	if err := s.object(v, fmt.Sprintf("a step of %q", s.key), []string{"from", "to"}, optional...); err != nil {
		return err
	}
	finitely := v.optional("finitely")
	st := &step{
		source: v, thread: v.optional("thread"), call: v.optional("call"), ret: v.optional("return"),
		finitely: finitely.String() == "true",
	}
	if st.from, err = s.state(v.field("from")); err != nil {
		return err
	}
	if st.to, err = s.state(v.field("to")); err != nil {
		return err
	}
	err = cmp.Or(s.want(finitely, `"finitely"`, kindBool), s.want(st.thread, `"thread"`, kindNumber, kindString))
	if err == nil && st.call != nil {
		err = cmp.Or(s.object(st.call, `"call"`, nil, "op", "in"), s.want(st.call.optional("op"), `"op"`, kindString))
	}
	if err == nil && st.ret != nil {
		err = s.object(st.ret, `"return"`, nil, "out")
	}
	s.states[st.from].steps = append(s.states[st.from].steps, st)
	return err
}
