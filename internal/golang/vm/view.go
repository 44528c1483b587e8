package vm

// This file describes a state for people: its variables and its heap as linked objects.

import (
	"fmt"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/linrefine/linrefine/internal/golang/code"
	"github.com/linrefine/linrefine/internal/system"
)

// maxShown is the most elements of an array that are shown.
const maxShown = 64

// A naming gives objects names that last for a run.
type naming struct {
	names  []string // by number in the present state
	counts map[string]int
}

// follow carries the names over to the next state.
func (n *naming) follow(origins []int32) {
	next := make([]string, len(origins))
	for id, origin := range origins {
		if int(origin) < len(n.names) {
			next[id] = n.names[origin]
		}
	}
	n.names = next
}

// A view is a decoded state, with a name for each variable in it.
type view struct {
	formatter
	naming *naming

	snapshot *system.Snapshot
	places   map[uint64]string // by address
	shared   []system.Variable // all that other threads can read, by full name
	queue    []uint64          // objects to describe
	queued   map[uint64]bool
	refs     []string
}

func (m *machine) view(n *naming) *view {
	v := &view{naming: n, snapshot: &system.Snapshot{}, places: map[uint64]string{}, queued: map[uint64]bool{}}
	v.formatter = formatter{machine: m, named: true, reference: v.reference}
	n.names = append(n.names, make([]string, max(0, len(m.objects)-len(n.names)))...)
	if t, address := m.rootValue(); address != 0 {
		v.queued[address>>32], v.places[address] = true, "the object"
		v.snapshot.Shared = v.variables("", "", t, address)
	} else {
		v.snapshot.Shared = []system.Variable{v.variable("the object", t, m.unbox([]uint64{m.image.rootTag, m.root}))}
	}
	for _, g := range v.userGlobals() {
		p := m.image.globals[g]
		v.queued[p>>32] = true
		v.snapshot.Shared = append(v.snapshot.Shared, v.variables("", g.Name(), m.layout(derefType(g.Type())), p)...)
	}
	v.shared = slices.Clone(v.snapshot.Shared)
	v.drain()
	for index, t := range m.threads {
		if t.status != idle {
			v.snapshot.Threads = append(v.snapshot.Threads, v.thread(index, t))
		}
	}
	v.drain()
	return v
}

// userGlobals returns the user's package variables that runs use and that are
// or point straight to something that changes.
func (v *view) userGlobals() []*ssa.Global {
	var globals []*ssa.Global
	for g, p := range v.image.globals {
		isUsers := g.Object() != nil && v.Program.Source.IsUser(g.Pkg.Pkg)
		if isUsers && (v.object(p).flags&constant == 0 || v.leadsToChange(p)) {
			globals = append(globals, g)
		}
	}
	slices.SortFunc(globals, func(a, b *ssa.Global) int { return int(a.Pos() - b.Pos()) })
	return globals
}

func (v *view) leadsToChange(p uint64) bool {
	kinds, words := v.object(p).shape.Words, v.contents(p)
	for i := range int32(len(words)) {
		if isPointer(kinds[int(i)%len(kinds)], words, i) && words[i] != 0 && v.object(words[i]).flags&constant == 0 {
			return true
		}
	}
	return false
}

// reference names what p points to, and sees to it that it is described.
func (v *view) reference(p uint64) string {
	id := p >> 32
	if id == v.root>>32 && p == v.root {
		return "self"
	}
	if place, ok := v.places[p]; ok && v.naming.names[id] == "" {
		return "&" + place
	}
	if v.naming.names[id] == "" {
		kind := "var"
		if elem := v.object(p).shape.Elem; elem != nil {
			if named, ok := types.Unalias(elem.Go).(*types.Named); ok {
				kind = named.Obj().Name()
			}
		}
		if v.naming.counts == nil {
			v.naming.counts = map[string]int{}
		}
		v.naming.counts[kind]++
		v.naming.names[id] = fmt.Sprint(kind, v.naming.counts[kind])
	}
	if !v.queued[id] {
		v.queued[id], v.queue = true, append(v.queue, id)
	}
	name := v.naming.names[id]
	v.refs = append(v.refs, name)
	if offsetOf(p) != 0 {
		return fmt.Sprintf("&%s+%d", name, offsetOf(p))
	}
	return name
}

// drain describes the queued objects, and those that they lead to.
func (v *view) drain() {
	for ; len(v.queue) > 0; v.queue = v.queue[1:] {
		p := v.queue[0] << 32
		o, name := *v.object(p), v.naming.names[v.queue[0]]
		described := system.Object{ID: name}
		if elem := o.shape.Elem; o.size == elem.Size() {
			described.Fields = v.variables(name, "", elem, p)
		} else if elem.Size() > 0 {
			described.Fields = v.elements(name, "", elem, o.size/elem.Size(), p)
		}
		v.snapshot.Heap = append(v.snapshot.Heap, described)
		for _, field := range described.Fields {
			field.Name = fullName(name, field.Name)
			if o.flags&published != 0 {
				v.shared = append(v.shared, field)
			}
		}
	}
}

func fullName(owner, name string) string {
	if owner == "" || name == "" || name[0] == '[' {
		return owner + name
	}
	return owner + "." + name
}

// variables lists the variable at p, or its fields and elements.
func (v *view) variables(owner, name string, t *code.Type, p uint64) []system.Variable {
	words := v.at(p, t.Size())
	_, atomic := wrapped(t)
	switch u := t.Go.Underlying().(type) {
	case *types.Struct:
		if atomic || isMutex(t) {
			break
		}
		var fields []system.Variable
		for i, offset := range t.Offsets {
			if offset >= 0 {
				field, layout := fullName(name, u.Field(i).Name()), v.layout(u.Field(i).Type())
				fields = append(fields, v.variables(owner, field, layout, p+uint64(offset))...)
			}
		}
		return fields
	case *types.Array:
		return v.elements(owner, name, v.layout(u.Elem()), int32(u.Len()), p)
	case *types.Slice:
		v.places[p] = fullName(owner, name)
		if elem := v.layout(u.Elem()); elem.Size() > 0 && !v.queued[words[0]>>32] && words[0] != 0 {
			v.queued[words[0]>>32] = true
			for i := words[1]; i < min(words[2], maxShown); i++ {
				v.places[words[0]+i*uint64(elem.Size())] = fmt.Sprintf("%s[%d]", fullName(owner, name), i)
			}
			return v.elements(owner, name, elem, int32(words[1]), words[0])
		}
	case *types.Map, *types.Chan:
		v.places[words[0]] = fullName(owner, name)
	}
	if name == "" {
		name = "value"
	}
	if t.Size() > 0 {
		v.places[p] = fullName(owner, name)
	}
	return []system.Variable{v.variable(name, t, words)}
}

// elements lists an array: as one variable if its elements are simple.
func (v *view) elements(owner, name string, elem *code.Type, n int32, p uint64) []system.Variable {
	var all []system.Variable
	for i := range min(n, maxShown) {
		all = append(all, v.variables(owner, fmt.Sprintf("%s[%d]", name, i), elem, p+uint64(i*elem.Size()))...)
	}
	if len(all) != int(min(n, maxShown)) || n > 0 && v.hasFields(elem) {
		return all
	}
	whole := system.Variable{Name: name}
	var values []string
	for _, element := range all {
		values, whole.Refs = append(values, element.Value), append(whole.Refs, element.Refs...)
	}
	if n > maxShown {
		values = append(values, "…")
	}
	whole.Value = "[" + strings.Join(values, ", ") + "]"
	if name == "" {
		whole.Name = "items"
	}
	return []system.Variable{whole}
}

// hasFields reports whether variables lists a value of the type, or its elements, field by field.
func (v *view) hasFields(t *code.Type) bool {
	switch u := t.Go.Underlying().(type) {
	case *types.Struct:
		_, atomic := wrapped(t)
		return !atomic && !isMutex(t)
	case *types.Array:
		return v.hasFields(v.layout(u.Elem()))
	}
	return false
}

func (v *view) variable(name string, t *code.Type, words []uint64) system.Variable {
	v.refs = nil
	return system.Variable{Name: name, Value: v.value(t, words), Refs: v.refs}
}

func (v *view) thread(index int, t *thread) system.ThreadView {
	described := system.ThreadView{Thread: index, Position: v.Position(t.site)}
	if t.status == running {
		described.Position = v.position(userPos(t))
	}
	for _, f := range t.frames {
		live, r := f.body.Code[f.pc].Point.Live, t.regs[f.base:]
		for _, local := range f.body.Vars {
			size, words := local.Type.Size(), r[local.Reg:]
			if size == 0 || !slices.Contains(live, local.Reg) || !slices.Contains(live, local.Reg+size-1) ||
				slices.ContainsFunc(described.Locals, func(known system.Variable) bool { return known.Name == local.Name }) {
				continue
			}
			layout := local.Type
			if local.Indirect {
				if words[0] == 0 {
					continue
				}
				layout = v.layout(derefType(layout.Go))
				if _, known := v.places[words[0]]; !known {
					v.places[words[0]] = local.Name
				}
				words = v.at(words[0], layout.Size())
			}
			if variable := v.variable(local.Name, layout, words); variable.Value != "self" {
				described.Locals = append(described.Locals, variable)
			}
		}
	}
	return described
}

// place names the variable at p.
func (v *view) place(p uint64) string {
	if name, ok := v.places[p]; ok {
		return name
	}
	if o := v.object(p); o.shape.Role == code.Variable && o.flags&constant == 0 {
		v.reference(p &^ (1<<32 - 1))
		v.drain()
	}
	for g, address := range v.image.globals {
		if address>>32 == p>>32 {
			return g.Name()
		}
	}
	if name, ok := v.places[p]; ok {
		return name
	}
	byRole := map[code.Role]string{code.Variable: "a variable", code.Map: "a map", code.Channel: "a channel"}
	return byRole[v.object(p).shape.Role]
}
