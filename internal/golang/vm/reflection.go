package vm

// This file answers the questions about types and variables. A ref is a prim.Ref:
// an interface value that holds a pointer, so two words, a tag and an address.

import (
	"go/types"
	"slices"

	"github.com/linrefine/linrefine/internal/golang/code"
	"github.com/linrefine/linrefine/internal/golang/source"
)

// reflected is what a machine remembers of the types that it has been asked about.
type reflected struct {
	pointers     map[types.Type]uint64
	descriptions map[uint64][]uint64
	digests      map[*code.Type]uint64
}

func (m *machine) reflect(in *code.Instr, args, result []uint64) stop {
	switch code.Question(in.K) {
	case code.AskTypeOf:
		result[0], result[1] = m.refTag(m.Program.TypeAt(args[0]).Go), 0
	case code.AskTypeAt:
		word, tag := args[0], uint64(uint32(args[0]))
		if tag == 0 || word != code.AddressMark|tag && word != code.ZeroBase|tag {
			return m.refuse("a use of something as the type of an interface value, which it is not")
		}
		result[0], result[1] = m.refTag(m.Program.TypeAt(tag).Go), 0
	case code.AskDescribe:
		tag := args[0]
		copy(result, cached(&m.reflected.descriptions, tag, func() []uint64 { return m.describeType(tag) }))
	case code.AskDescribeField:
		copy(result, m.describeField(m.referent(args[0]), int(args[2])))
	case code.AskAssignable:
		result[0] = boolWord(types.AssignableTo(m.referent(args[0]), m.referent(args[2])))
	case code.AskNew:
		return m.newVariable(m.referent(args[0]), result)
	case code.AskAt:
		if args[2] != 0 && !m.laidOutAs(args[2], m.layout(m.referent(args[0]))) {
			return m.refuse("a use of memory as a " + code.TypeName(m.referent(args[0])) + ", which it is not")
		}
		result[0], result[1] = args[0], args[2]
	case code.AskLoad:
		return m.loadVariable(in, m.layout(m.referent(args[0])), args[1], result)
	case code.AskLoadBytes:
		bytes, s := m.readBytes(in, args[1], int64(args[0]))
		if s != going {
			return s
		}
		return m.makeString(&result[0], string(bytes))
	case code.AskStore:
		t, words := m.layout(m.referent(args[0])), args[2:]
		if !types.IsInterface(t.Go) {
			words = m.unbox(words)
		}
		return m.writeVariable(in, t, args[1], words)
	case code.AskPart:
		return m.part(m.layout(m.referent(args[0])), args[1], args[2], result)
	case code.AskElement:
		elem := m.Program.TypeAt(args[0]).Go.Underlying().(*types.Slice).Elem()
		result[0], result[1] = m.refTag(elem), m.unbox(args)[0]+args[2]*uint64(m.layout(elem).Size())
	case code.AskExtent:
		slice, capacity := m.unbox(args), args[2]
		if capacity == 1 && m.object(slice[0]).flags&open != 0 {
			return m.reviseSlices()
		}
		result[0] = slice[1+capacity]
	case code.AskUnderlying:
		t := m.Program.TypeAt(args[0]).Go
		if code.IsUintptr(t) && code.IsAddress(args[1]) {
			return m.addressAsNumber()
		}
		result[0], result[1] = m.layout(widened(t)).Tag, args[1]
	case code.AskAddress:
		return m.addressIn(args, &result[0])
	case code.AskCloneMap:
		return m.cloneMap(in, args, result)
	case code.AskEntry:
		return m.copyEntry(args[1], int32(args[2]), result)
	}
	return going
}

// refTag returns the tag of a ref to a variable of type t.
func (m *machine) refTag(t types.Type) uint64 {
	return cached(&m.reflected.pointers, t, func() uint64 { return m.layout(types.NewPointer(t)).Tag })
}

// referent returns the type of the variable that a ref with the tag refers to.
func (m *machine) referent(tag uint64) types.Type {
	return m.Program.TypeAt(tag).Go.Underlying().(*types.Pointer).Elem()
}

// widened returns the underlying type, or for an integer the one of 64 bits, which has the same words.
func widened(t types.Type) types.Type {
	switch _, signed := code.Integer(t); {
	case !code.Is(t, types.IsInteger):
		return t.Underlying()
	case signed:
		return types.Typ[types.Int64]
	}
	return types.Typ[types.Uint64]
}

// describeType returns the words of a prim.TypeInfo.
func (m *machine) describeType(tag uint64) []uint64 {
	t := m.referent(tag)
	var length, elem, key, methods uint64
	switch u := t.Underlying().(type) {
	case *types.Array:
		length = uint64(u.Len())
	case *types.Struct:
		length = uint64(u.NumFields())
	case *types.Map:
		key = m.refTag(u.Key())
	}
	if container, ok := t.Underlying().(interface{ Elem() types.Type }); ok {
		elem = m.refTag(container.Elem())
	}
	for method := range types.NewMethodSet(t).Methods() {
		methods += boolWord(method.Obj().Exported() || types.IsInterface(t))
	}
	name, pkgPath := code.ReflectName(t)
	intern := m.Program.Intern
	return []uint64{
		uint64(code.ReflectKind(t)), uint64(source.Sizes.Sizeof(t)), uint64(source.Sizes.Alignof(t)),
		length, methods, boolWord(types.Comparable(t)),
		intern(code.ReflectString(t)), intern(name), intern(pkgPath),
		m.refTag(t), 0, elem, 0, key, 0,
	}
}

// describeField returns the words of a prim.FieldInfo.
func (m *machine) describeField(t types.Type, i int) []uint64 {
	s := t.Underlying().(*types.Struct)
	field, pkgPath := s.Field(i), ""
	if !field.Exported() {
		pkgPath = source.ImportPath(field.Pkg())
	}
	offsets := source.Sizes.Offsetsof(slices.Collect(s.Fields()))
	intern := m.Program.Intern
	return []uint64{
		intern(field.Name()), intern(pkgPath), intern(s.Tag(i)),
		uint64(offsets[i]), boolWord(field.Embedded()), m.refTag(field.Type()), 0,
	}
}

// newVariable sets ref to a new variable, as the built-in new does.
func (m *machine) newVariable(t types.Type, ref []uint64) stop {
	ref[0] = m.refTag(t)
	if source.Sizes.Sizeof(t) == 0 {
		ref[1] = code.ZeroBase
		return going
	}
	elem, count := t, uint64(1)
	if array, ok := t.Underlying().(*types.Array); ok {
		elem, count = array.Elem(), uint64(array.Len())
	}
	return m.allocate(&ref[1], m.Program.VariableShape(m.layout(elem)), count)
}

// loadVariable reads the variable of type t at p into an interface value.
func (m *machine) loadVariable(in *code.Instr, t *code.Type, p uint64, value []uint64) stop {
	if p == 0 {
		return m.nilPanic()
	}
	if t.Size() > 0 && m.object(p).flags != 0 {
		if s := m.read(in, p, t.Size()); s != going {
			return s
		}
	}
	if words := m.at(p, t.Size()); types.IsInterface(t.Go) {
		copy(value, words)
	} else {
		value[0], value[1] = t.Tag, m.box(t, words)
	}
	return going
}

func (m *machine) writeVariable(in *code.Instr, t *code.Type, p uint64, words []uint64) stop {
	if t.Size() == 0 {
		return going
	}
	if s := m.modify(in, p, t.Size()); s != going {
		return s
	}
	m.write(p, words[:t.Size()]...)
	return going
}

// part sets ref to field or element i of the variable of type t at p.
func (m *machine) part(t *code.Type, p, i uint64, ref []uint64) stop {
	if array, ok := t.Go.Underlying().(*types.Array); ok {
		ref[0], ref[1] = m.refTag(array.Elem()), p+i*uint64(m.layout(array.Elem()).Size())
		return going
	}
	field := t.Go.Underlying().(*types.Struct).Field(int(i))
	if t.Offsets[i] < 0 { // padding has no room; it is not exported, so nothing can set it
		return m.newVariable(field.Type(), ref)
	}
	if code.IsUintptr(field.Type()) && t.Words[t.Offsets[i]] == code.Pointer {
		return m.refuse("reflection on the Data of a " + code.TypeName(t.Go))
	}
	ref[0], ref[1] = m.refTag(field.Type()), p+uint64(t.Offsets[i])
	return going
}

// addressIn gives the pointer that an interface value starts with.
func (m *machine) addressIn(value []uint64, address *uint64) stop {
	word := m.unbox(value)[0]
	switch {
	case m.Program.TypeAt(value[0]).Words[0] == code.FuncID:
		word = boolWord(word != 0) * code.ZeroBase
	case m.object(word).flags&moved != 0:
		return m.reviseSlices()
	}
	*address = word
	return going
}

func (m *machine) cloneMap(in *code.Instr, value, clone []uint64) stop {
	p := value[1]
	if s := m.read(in, p, 1); s != going {
		return s
	}
	clone[0], clone[1] = value[0], m.allocWith(m.object(p).shape, m.contents(p))
	return m.roomy()
}

// copyEntry sets two refs to copies of the key and the value of entry i of the map at p.
func (m *machine) copyEntry(p uint64, i int32, refs []uint64) stop {
	clear(refs[:4])
	if i >= m.entries(p) {
		return going
	}
	shape, words := m.object(p).shape, slices.Clone(m.entry(p, i))
	for _, t := range []*code.Type{shape.Key, shape.Elem} {
		if s := m.newVariable(t.Go, refs); s != going {
			return s
		}
		m.write(refs[1], words[:t.Size()]...)
		refs, words = refs[2:], words[t.Size():]
	}
	return going
}
