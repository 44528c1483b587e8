package vm

// This file decides what a call's output is. Outputs are compared as text.
//
// The text holds what the caller can see of the results, along every pointer,
// at the call's last access. It leaves out the state behind a handle: memory
// that is shared, that the operations change, and that the caller could read
// only by synchronizing, which would be a call of its own. docs/real-code.md
// gives the rule to users. The rule looks at types, at the text of the
// implementation and at whether an object is published, so it is the same for
// both sides and under every reduction.

import (
	"go/types"
	"slices"
	"strings"
	"sync"

	"github.com/linrefine/linrefine/internal/golang/code"
	"github.com/linrefine/linrefine/internal/golang/source"
	"github.com/linrefine/linrefine/internal/system"
)

// A Comparison is what the two sides of a model must agree on to write their outputs alike.
type Comparison struct {
	// SameCode says that the specification is the implementation, so functions can be told apart by name.
	SameCode bool
	// SameTypes holds the operations whose results have identical types on both
	// sides, so that the types of the values in interfaces can be compared.
	SameTypes map[string]bool

	// updates returns what the implementation changes. It is nil if the model has none.
	updates func() *source.Updates

	blindSpots
}

// setImplementation has the comparison learn from o's code, once a result first leads to shared memory.
func (c *Comparison) setImplementation(o *Object) {
	c.notes = &o.notes
	c.updates = sync.OnceValue(func() *source.Updates {
		return o.Program.Source.FindUpdates(o.New.Func, o.operations(o.receiver()))
	})
}

// An outputKey is a few words without pointers: a method's results, or the
// interface values that model.Observe is given for them.
type outputKey struct {
	plan     *plan
	observed bool
	size     int32
	words    [4]uint64
}

// outputOf returns the output of p's call, from its results or, if observed,
// from an interface value for each.
func (m *machine) outputOf(p *plan, observed bool, words []uint64) (system.OutputID, stop) {
	key := outputKey{plan: p, observed: observed, size: int32(len(words))}
	copy(key.words[:], words)
	if id, ok := m.outputs[key]; ok {
		return id, going
	}
	f := formatter{machine: m, runsCode: true, compared: true, operation: p.method.Name()}
	f.typed = m.Comparison.SameTypes[f.operation]
	m.sawChanging = false
	var output system.Output
	if observed {
		output = f.observed(p.results, slices.Clone(words))
	} else {
		output = f.returned(p, slices.Clone(words))
	}
	if f.stop == going && m.sawChanging && m.merging {
		f.stop = m.commit() // the output depends on the instant at which it is read
	}
	if f.stop != going {
		return 0, f.stop
	}
	id := m.Alphabet.OutputID(output)
	if !f.readMemory && int(key.size) <= len(key.words) {
		cached(&m.outputs, key, func() system.OutputID { return id })
	}
	return id, going
}

// returned writes a call's results, and after them what it has handed over through its arguments.
func (f *formatter) returned(p *plan, words []uint64) system.Output {
	output := f.results(p.results, words)
	for _, w := range p.watched {
		text := notCompared
		if w.withheld(words) {
			f.Comparison.omit(writtenOnFailure, f.operation)
		} else {
			text = f.value(w.t, words[w.offset:])
		}
		output = append(output, w.name+": "+text)
	}
	return output
}

func (f *formatter) results(results []*code.Type, words []uint64) (output system.Output) {
	for _, t := range results {
		output, words = append(output, f.value(t, words)), words[t.Size():]
	}
	return output
}

// observed writes interface values as they would be written as the results.
func (f *formatter) observed(results []*code.Type, words []uint64) (output system.Output) {
	for i := range len(words) / 2 {
		value, t := words[2*i:], f.layout(anyType)
		if i < len(results) && value[0] != 0 {
			t = results[i]
		}
		if !types.IsInterface(t.Go) {
			f.readMemory = f.readMemory || value[0]&1 != 0
			t, value = f.Program.TypeAt(value[0]), slices.Clone(f.unbox(value))
		}
		output = append(output, f.value(t, value))
	}
	return output
}

// reading notes that n words at p become part of the text.
func (f *formatter) reading(p uint64, n int32) {
	switch o := f.object(p); {
	case !f.compared || f.stop != going || n == 0:
	case o.flags&moved != 0:
		f.stop = f.reviseSlices()
	case o.flags&published != 0 && (o.shape.Role == code.Channel || !f.unchanging(o, p, n)):
		f.sawChanging = true
	}
}

// A place says how the caller comes by the value that is being written.
type place struct {
	// shared says that it is in a published object, behind a pointer.
	shared bool
	// opaque says that the caller has it through an interface with methods.
	opaque bool
	// guarded says that it is behind a lock, a private field or a closure.
	guarded bool
}

// isShared reports whether p leads to memory of which a part may be left out of an output.
func (f *formatter) isShared(p uint64) bool {
	return f.compared && f.Comparison.updates != nil && f.object(p).flags&published != 0
}

// noteIdentity notes that the object at p is written by its value, if another call could return it too.
func (f *formatter) noteIdentity(p uint64) {
	if f.isShared(p) && f.object(p).flags&constant == 0 {
		f.Comparison.omit(identity, f.operation)
	}
}

// notCompared stands for a part of an output that is left out.
const notCompared = "_"

// leaveOut returns the text for the field of a type, or for all of its value if field is "".
// The note names a type of the standard library, but not its fields.
func (f *formatter) leaveOut(t types.Type, field string) string {
	name := code.TypeName(t)
	if named, ok := types.Unalias(t).(*types.Named); ok {
		name, _, _ = strings.Cut(name, "[")
		if pkg := named.Obj().Pkg(); field != "" && !f.Program.Source.IsUser(pkg) {
			name, field = "values of package "+pkg.Name(), ""
		}
	}
	f.Comparison.omit(changingState, strings.TrimSuffix(name+"."+field, "."))
	return notCompared
}

// field writes the i-th field of a struct in an output.
func (f *formatter) field(t *code.Type, i int, words []uint64) string {
	s := t.Go.Underlying().(*types.Struct)
	if f.Comparison.updates != nil {
		defer func(outer place) { f.place = outer }(f.place)
		access := cached(&f.fieldAccess, fieldKey{t, i, f.opaque}, func() fieldAccess { return f.accessTo(t.Go, i) })
		if f.shared && f.isState(source.FieldOf(t.Go, i), access) {
			return f.leaveOut(t.Go, s.Field(i).Name())
		}
		f.guarded = f.guarded || access != openField
	}
	return f.value(f.layout(s.Field(i).Type()), words)
}

type fieldKey struct {
	t      *code.Type
	index  int
	opaque bool
}

// A fieldAccess says how a caller that has a struct can read one of its fields.
type fieldAccess uint8

const (
	openField    fieldAccess = iota // directly, or through a method that takes no lock
	lockedField                     // the struct has a lock or a channel of its own
	privateField                    // not at all, or only through a method that takes a lock
)

func (f *formatter) accessTo(t types.Type, i int) fieldAccess {
	s := t.Underlying().(*types.Struct)
	for field := range s.Fields() {
		if source.Synchronizes(field.Type()) {
			return lockedField
		}
	}
	// Only its own package can have a type that is not exported, and that sees every field.
	named, ok := types.Unalias(t).(*types.Named)
	foreign := ok && named.Obj().Exported() || f.opaque
	if !foreign || s.Field(i).Exported() || f.Program.Source.Accessible(t, i) {
		return openField
	}
	return privateField
}

// isState reports whether a field of a shared struct is state behind a handle.
// A private field that the operations never read can be there only for the caller.
func (f *formatter) isState(field source.Field, access fieldAccess) bool {
	switch updates := f.Comparison.updates(); {
	case updates.ChangesAtomically(field):
		return true
	case !updates.Changes(field):
		return false
	case f.guarded, access == lockedField:
		return true
	default:
		return access == privateField && updates.Reads(field)
	}
}

// isSynchronizedState reports whether p leads to a shared channel or atomic, of type t, that changes.
func (f *formatter) isSynchronizedState(p uint64, t types.Type) bool {
	return f.isShared(p) && f.Comparison.updates().ChangesContents(t)
}

// function writes a function value in an output: by its code and what it has
// captured if both sides run the same code, and otherwise not at all.
func (f *formatter) function(words []uint64) string {
	fn := f.Program.FuncAt(words[0]).SSA
	if !f.Comparison.SameCode || fn == nil {
		if f.depth == 1 && f.stop == going {
			hint := "leave the operation out with --skip, " +
				"or check a method that calls the function and returns what it gives"
			f.stop = f.fail(hint, "%s returns a function, and functions cannot be compared with a specification's",
				f.Alphabet.Call(f.t.call))
		}
		f.notes.add("Functions inside results are compared only with nil.")
		return "func"
	}
	defer func(outer place) { f.place = outer }(f.place)
	f.place = place{guarded: true}
	f.Comparison.omit(returnedFunction, f.operation)
	text := "func " + fn.Name()
	if len(fn.FreeVars) == 0 {
		return text
	}
	return f.within(words[1], nil, 0, func() string {
		var captured []*code.Type
		for _, v := range fn.FreeVars {
			captured = append(captured, f.layout(v.Type()))
		}
		return text + "{" + f.results(captured, slices.Clone(f.contents(words[1]))).String() + "}"
	})
}
