package vm

// This file writes values as text: for outputs (see outputs.go), for panics, and for people.

import (
	"go/types"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/linrefine/linrefine/internal/golang/code"
	"github.com/linrefine/linrefine/internal/golang/source"
)

var (
	errorType   = types.Universe.Lookup("error").Type()
	errorMethod = errorType.Underlying().(*types.Interface).Method(0)
	anyType     = types.Universe.Lookup("any").Type()
)

func (m *machine) panicMessage(value []uint64) (string, stop) {
	if t := m.Program.TypeAt(value[0]); t == m.Program.RuntimeError || t == m.Program.StringType {
		return m.Program.StringAt(value[1]), going
	}
	f := formatter{machine: m, runsCode: true}
	return f.value(m.layout(anyType), value), f.stop
}

// A formatter writes values.
type formatter struct {
	*machine

	// What the text is for.
	runsCode bool // it may call Error methods
	compared bool // it is an output, so equal text must mean equal values
	typed    bool // the type of a value in any interface counts
	named    bool // fields have their names
	// operation is the one whose output it is.
	operation string
	// reference, if not nil, names a pointer in place of writing what it points to.
	reference func(p uint64) string

	// Where it is in the value.
	place
	depth    int      // of calls of value
	path     []target // what is being written, outermost first
	followed int      // references, since the path was last empty

	// What it has met.
	readMemory bool
	stop       stop
}

// A target is what a pointer, slice, map, channel or closure refers to. The
// address alone does not tell a struct from its first field, or two slices apart.
type target struct {
	address uint64
	t       *code.Type
	length  int32
}

func (f *formatter) value(t *code.Type, words []uint64) string {
	f.depth++
	defer func() { f.depth-- }()
	switch u := t.Go.Underlying().(type) {
	case *types.Basic:
		return f.basic(t, words)
	case *types.Interface:
		return f.dynamic(u, words)
	case *types.Pointer:
		return f.pointer(words[0], f.layout(u.Elem()))
	case *types.Struct:
		return f.structure(t, u, words)
	case *types.Array:
		return f.list(f.layout(u.Elem()), int32(u.Len()), words)
	case *types.Slice:
		elem, n := f.layout(u.Elem()), int32(words[1])
		f.reading(words[0], n*elem.Size())
		return f.within(words[0], t, n, func() string {
			return f.list(elem, n, slices.Clone(f.at(words[0], n*elem.Size())))
		})
	case *types.Map:
		f.reading(words[0], 1)
		f.noteIdentity(words[0])
		return f.within(words[0], t, 0, func() string { return f.mapping(words[0]) })
	case *types.Chan:
		return f.within(words[0], t, 0, func() string { return f.channel(t, words[0]) })
	case *types.Signature:
		if words[0] != 0 && f.compared {
			return f.function(words)
		}
		if words[0] != 0 {
			return "func"
		}
	}
	return "nil"
}

func (f *formatter) basic(t *code.Type, words []uint64) string {
	word := words[0]
	switch _, signed := code.Integer(t.Go); {
	case t.Words[0] == code.Pointer && word != 0 && f.object(word).shape.Elem != nil && offsetOf(word) == 0:
		return f.pointer(word, f.object(word).shape.Elem)
	case t.Words[0] == code.Pointer:
		return f.pointer(word, &code.Type{Go: types.NewStruct(nil, nil)})
	case code.Is(t.Go, types.IsBoolean):
		return strconv.FormatBool(word != 0)
	case code.Is(t.Go, types.IsString):
		return strconv.Quote(f.Program.StringAt(word))
	case t.Go.Underlying() == types.Typ[types.Float32]:
		return strconv.FormatFloat(math.Float64frombits(word), 'g', -1, 32)
	case t.Words[0] == code.Float:
		return strconv.FormatFloat(math.Float64frombits(word), 'g', -1, 64)
	case signed:
		return strconv.FormatInt(int64(word), 10)
	}
	return strconv.FormatUint(word, 10)
}

// dynamic writes an interface value. In an output its type is written too where
// the type is what it says: in an interface with methods, and for a struct with
// no fields. If both sides have the same types, all but the predeclared ones are.
func (f *formatter) dynamic(static *types.Interface, words []uint64) string {
	if words[0] == 0 {
		return "nil"
	}
	t := f.Program.TypeAt(words[0])
	f.readMemory = f.readMemory || words[0]&1 != 0
	if text, ok := f.errorText(t, f.unbox(words)); ok {
		return text
	}
	outer := f.place
	f.shared, f.opaque = false, f.opaque || static.NumMethods() > 0
	text := f.value(t, slices.Clone(f.unbox(words)))
	f.place = outer
	_, predeclared := types.Unalias(t.Go).(*types.Basic)
	named, ok := types.Unalias(t.Go).(*types.Named)
	if !ok {
		named, ok = types.Unalias(derefType(t.Go)).(*types.Named)
	}
	switch {
	case text == "nil": // an interface that holds a nil pointer is not nil
		return "(" + code.TypeName(t.Go) + ")(nil)"
	case !f.compared:
	case ok && (f.typed || static.NumMethods() > 0 || isEmptyStruct(named)):
		return named.Obj().Name() + "(" + text + ")"
	case f.typed && !predeclared:
		return code.TypeName(t.Go) + "(" + text + ")"
	}
	return text
}

func isEmptyStruct(t types.Type) bool {
	s, ok := t.Underlying().(*types.Struct)
	return ok && s.NumFields() == 0
}

// errorText writes a value whose type implements error by its message.
func (f *formatter) errorText(t *code.Type, words []uint64) (string, bool) {
	nilPointer := t.Size() == 1 && t.Words[0] == code.Pointer && words[0] == 0
	if !f.runsCode || f.stop != going || nilPointer || !f.implements(t.Tag, f.layout(errorType)) {
		return "", false
	}
	f.readMemory = true
	message, s := f.evaluate("the method Error of "+code.TypeName(t.Go), f.method(t.Tag, errorMethod), words)
	if s != going {
		f.stop = s
		return "", true
	}
	return "error(" + strconv.Quote(f.Program.StringAt(message[0])) + ")", true
}

// maxFollowed bounds the text of a graph, which is written once for each path through it.
const maxFollowed = 1 << 16

// within writes the n elements that p, of type t, refers to, unless they are being written already.
func (f *formatter) within(p uint64, t *code.Type, n int32, write func() string) string {
	f.readMemory = f.readMemory || p != 0
	r := target{p, t, n}
	if i := slices.Index(f.path, r); i >= 0 && p != 0 {
		return "↑" + strconv.Itoa(len(f.path)-i)
	}
	if len(f.path) == 0 {
		f.followed = 0
	}
	f.followed++
	if f.followed > maxFollowed && (f.runsCode || f.named) {
		if f.runsCode && f.stop == going {
			hint := "results are compared by value, along every path of pointers: " +
				"add an operation that returns only the data, and leave this one out with --skip"
			f.stop = f.fail(hint, "a result leads through more than %d pointers", maxFollowed)
		}
		return "…"
	}
	outer := f.place
	f.path, f.shared = append(f.path, r), false
	text := write()
	f.path, f.place = f.path[:len(f.path)-1], outer
	return text
}

func (f *formatter) pointer(p uint64, to *code.Type) string {
	if p == 0 {
		return "nil"
	}
	if f.reference != nil {
		return f.reference(p)
	}
	return f.within(p, to, 1, func() string {
		if root, address := f.rootValue(); f.compared && p == address && to == root {
			return "the object" // whose state is what the operations are there to show
		}
		f.noteIdentity(p)
		if _, atomic := wrapped(to); atomic && f.isSynchronizedState(p, to.Go) {
			return "&" + f.leaveOut(to.Go, "")
		}
		f.reading(p, to.Size())
		f.shared = f.isShared(p)
		return "&" + f.value(to, slices.Clone(f.at(p, to.Size())))
	})
}

// wrapped returns the type of the field that holds the value, for a type of package sync/atomic.
func wrapped(t *code.Type) (types.Type, bool) {
	named, ok := types.Unalias(t.Go).(*types.Named)
	if !ok || named.Obj().Pkg() == nil || named.Obj().Pkg().Path() != "sync/atomic" {
		return nil, false
	}
	if field, _, _ := types.LookupFieldOrMethod(named, true, named.Obj().Pkg(), "v"); field != nil {
		return field.Type(), true
	}
	return nil, false
}

// isMutex reports whether t is the struct that holds a mutex's word, and no struct around it.
func isMutex(t *code.Type) bool {
	s, ok := t.Go.Underlying().(*types.Struct)
	return ok && slices.Contains(t.Words, code.Mutex) &&
		s.Field(0).Name() == "locked" && s.Field(0).Pkg().Path() == "sync"
}

func (f *formatter) structure(t *code.Type, s *types.Struct, words []uint64) string {
	if inner, ok := wrapped(t); ok {
		for i := range s.NumFields() {
			if s.Field(i).Name() == "v" {
				words = words[t.Offsets[i]:]
			}
		}
		box, boxed := inner.(*types.Pointer)
		if boxed && types.IsInterface(box.Elem()) && words[0] != 0 && t.Go.String() == "sync/atomic.Value" {
			inner, words = box.Elem(), slices.Clone(f.at(words[0], 2)) // a box never changes
			f.readMemory = true
		}
		return f.value(f.layout(inner), words)
	}
	if f.compared && source.IsLock(t.Go) {
		return "{}"
	}
	if isMutex(t) {
		return []string{"unlocked", "locked"}[words[0]]
	}
	var fields []string
	for i, offset := range t.Offsets {
		switch field := s.Field(i); {
		case offset < 0, f.compared && source.IsLock(field.Type()):
		case f.compared:
			fields = append(fields, f.field(t, i, words[offset:]))
		case f.named:
			fields = append(fields, field.Name()+": "+f.value(f.layout(field.Type()), words[offset:]))
		default:
			fields = append(fields, f.value(f.layout(field.Type()), words[offset:]))
		}
	}
	return "{" + strings.Join(fields, ", ") + "}"
}

func (f *formatter) list(elem *code.Type, n int32, words []uint64) string {
	var items []string
	for i := range n {
		if f.named && i == maxShown {
			items = append(items, "…")
			break
		}
		items = append(items, f.value(elem, words[i*elem.Size():]))
	}
	return "[" + strings.Join(items, ", ") + "]"
}

func (f *formatter) mapping(p uint64) string {
	var items []string
	for i := range f.entries(p) {
		shape, entry := f.object(p).shape, slices.Clone(f.entry(p, i))
		items = append(items, f.value(shape.Key, entry)+": "+f.value(shape.Elem, entry[shape.Key.Size():]))
	}
	slices.Sort(items)
	return "{" + strings.Join(items, ", ") + "}"
}

func (f *formatter) channel(t *code.Type, p uint64) string {
	if p == 0 {
		return "nil"
	}
	f.noteIdentity(p)
	if f.isSynchronizedState(p, t.Go) {
		return "chan " + f.leaveOut(t.Go, "")
	}
	f.reading(p, 1)
	header := slices.Clone(f.at(p, chanWords))
	buffer := slices.Clone(f.contents(header[code.ChanBufferWord]))
	text := "chan" + f.list(f.object(p).shape.Elem, int32(header[code.ChanLenWord]), buffer)
	if f.chanState(p) == code.ChanClosed {
		text += " closed"
	}
	return text
}

// rootValue returns the object: what the root points to, or else the root itself.
func (m *machine) rootValue() (t *code.Type, address uint64) {
	t = m.Program.TypeAt(m.image.rootTag)
	if pointer, ok := t.Go.Underlying().(*types.Pointer); ok && m.root != 0 {
		return m.layout(pointer.Elem()), m.root
	}
	return t, 0
}

// summary writes the object on one line, leaving out the adapter and the capacity of a built-in specification.
func (m *machine) summary() string {
	t, address := m.rootValue()
	words := m.unbox([]uint64{m.image.rootTag, m.root})
	if address != 0 {
		words = m.at(address, t.Size())
	}
	for {
		if pointer, ok := t.Go.Underlying().(*types.Pointer); ok && words[0] != 0 && words[0] != address {
			t, address = m.layout(pointer.Elem()), words[0]
			words = m.at(address, t.Size())
			continue
		}
		inner, ok := builtinInside(t)
		if !ok {
			break
		}
		t = m.layout(inner)
	}
	text := (&formatter{machine: m, named: true}).value(t, words)
	if _, ok := t.Go.Underlying().(*types.Struct); ok && len(text) > 2 && text[0] == '{' {
		text = text[1 : len(text)-1]
	}
	if runes := []rune(text); len(runes) > 200 {
		text = string(runes[:199]) + "…"
	}
	return text
}

// builtinInside returns the type of the first field of an adapter, or of a
// built-in specification, if that field is a built-in specification too.
func builtinInside(t *code.Type) (types.Type, bool) {
	isBuiltin := func(object types.Object) bool { return object.Pkg() != nil && object.Pkg().Path() == source.SpecPath }
	s, ok := t.Go.Underlying().(*types.Struct)
	if !ok || s.NumFields() == 0 || t.Offsets[0] < 0 || s.NumFields() > 1 && !isBuiltin(s.Field(0)) {
		return nil, false
	}
	named, ok := types.Unalias(derefType(s.Field(0).Type())).(*types.Named)
	return s.Field(0).Type(), ok && isBuiltin(named.Obj())
}

func derefType(t types.Type) types.Type {
	if pointer, ok := t.Underlying().(*types.Pointer); ok {
		return pointer.Elem()
	}
	return t
}
