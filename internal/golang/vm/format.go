package vm

// This file writes values as text. Outputs are compared by that text.

import (
	"go/types"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/linrefine/linrefine/internal/golang/code"
	"github.com/linrefine/linrefine/internal/golang/source"
	"github.com/linrefine/linrefine/internal/system"
)

var (
	errorType   = types.Universe.Lookup("error").Type()
	errorMethod = errorType.Underlying().(*types.Interface).Method(0)
	anyType     = types.Universe.Lookup("any").Type()
)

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
	f := formatter{machine: m, runsCode: true, compared: true}
	m.sawChanging = false
	var output system.Output
	if observed {
		output = f.observed(p.results, slices.Clone(words))
	} else {
		output = f.results(p.results, slices.Clone(words))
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
	runsCode bool // it may call Error methods
	compared bool // equal text must mean equal values
	named    bool // fields have their names
	// reference, if not nil, names a pointer in place of writing what it points to.
	reference func(p uint64) string

	path       []uint64 // the pointers and maps being written
	followed   int      // since the path was last empty
	readMemory bool
	stop       stop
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
		if i < len(results) {
			t = results[i]
		}
		if value[0] == 0 {
			t = f.layout(anyType)
		} else if !types.IsInterface(t.Go) {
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

func (f *formatter) value(t *code.Type, words []uint64) string {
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
		return f.within(words[0], func() string { return f.list(elem, n, slices.Clone(f.at(words[0], n*elem.Size()))) })
	case *types.Map:
		f.reading(words[0], 1)
		return f.within(words[0], func() string { return f.mapping(words[0]) })
	case *types.Chan:
		f.reading(words[0], 1)
		return f.within(words[0], func() string { return f.channel(words[0]) })
	case *types.Signature:
		if words[0] != 0 && f.compared && f.stop == going {
			f.stop = f.fail("leave the operation out with --skip, or check a method that calls the function and returns what it gives",
				"%s returns a function, and functions cannot be compared", f.Alphabet.Call(f.t.call))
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

// dynamic writes an interface value. Its type is written too where the type is
// what it says: in an interface with methods, and for a struct with no fields.
func (f *formatter) dynamic(static *types.Interface, words []uint64) string {
	if words[0] == 0 {
		return "nil"
	}
	t := f.Program.TypeAt(words[0])
	f.readMemory = f.readMemory || words[0]&1 != 0
	if text, ok := f.errorText(t, f.unbox(words)); ok {
		return text
	}
	text := f.value(t, slices.Clone(f.unbox(words)))
	if text == "nil" { // an interface that holds a nil pointer is not nil
		return "(" + code.TypeName(t.Go) + ")(nil)"
	}
	named, ok := types.Unalias(t.Go).(*types.Named)
	if !ok {
		named, ok = types.Unalias(derefType(t.Go)).(*types.Named)
	}
	if !ok || !f.compared || static.NumMethods() == 0 && !isEmptyStruct(named) {
		return text
	}
	return named.Obj().Name() + "(" + text + ")"
}

func isEmptyStruct(t types.Type) bool {
	s, ok := t.Underlying().(*types.Struct)
	return ok && s.NumFields() == 0
}

// errorText writes a value whose type implements error by its message.
func (f *formatter) errorText(t *code.Type, words []uint64) (string, bool) {
	if !f.runsCode || f.stop != going || !f.implements(t.Tag, f.layout(errorType)) || t.Size() == 1 && t.Words[0] == code.Pointer && words[0] == 0 {
		return "", false
	}
	f.readMemory = true
	message, s := f.evaluate("the method Error of "+code.TypeName(t.Go), f.method(t.Tag, errorMethod), words)
	if f.stop = s; s != going {
		return "", true
	}
	return "error(" + strconv.Quote(f.Program.StringAt(message[0])) + ")", true
}

// maxFollowed bounds the text of a graph, which is written once for each path through it.
const maxFollowed = 1 << 16

// within writes what p refers to, unless that is being written already.
func (f *formatter) within(p uint64, write func() string) string {
	f.readMemory = f.readMemory || p != 0
	if i := slices.Index(f.path, p); i >= 0 && p != 0 {
		return "↑" + strconv.Itoa(len(f.path)-i)
	}
	if len(f.path) == 0 {
		f.followed = 0
	}
	if f.followed++; f.followed > maxFollowed && (f.runsCode || f.named) {
		if f.runsCode && f.stop == going {
			f.stop = f.fail("results are compared by value, along every path of pointers: add an operation that returns only the data, and leave this one out with --skip",
				"a result leads through more than %d pointers", maxFollowed)
		}
		return "…"
	}
	f.path = append(f.path, p)
	defer func() { f.path = f.path[:len(f.path)-1] }()
	return write()
}

func (f *formatter) pointer(p uint64, to *code.Type) string {
	switch {
	case p == 0:
		return "nil"
	case f.reference != nil:
		return f.reference(p)
	}
	f.reading(p, to.Size())
	return f.within(p, func() string { return "&" + f.value(to, slices.Clone(f.at(p, to.Size()))) })
}

// wrapped returns the one field of a type of package sync/atomic.
func wrapped(t *code.Type) (types.Type, bool) {
	if named, ok := types.Unalias(t.Go).(*types.Named); ok && named.Obj().Pkg() != nil && named.Obj().Pkg().Path() == "sync/atomic" {
		return named.Underlying().(*types.Struct).Field(0).Type(), true
	}
	return nil, false
}

func isMutex(t *code.Type) bool {
	s, ok := t.Go.Underlying().(*types.Struct)
	return ok && t.HasMutex && s.Field(0).Name() == "locked" && s.Field(0).Pkg().Path() == "sync"
}

func (f *formatter) structure(t *code.Type, s *types.Struct, words []uint64) string {
	if inner, ok := wrapped(t); ok {
		return f.value(f.layout(inner), words)
	}
	if isMutex(t) {
		return []string{"unlocked", "locked"}[words[0]]
	}
	var fields []string
	for i, offset := range t.Offsets {
		if offset < 0 {
			continue
		}
		text := f.value(f.layout(s.Field(i).Type()), words[offset:])
		if f.named {
			text = s.Field(i).Name() + ": " + text
		}
		fields = append(fields, text)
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

func (f *formatter) channel(p uint64) string {
	if p == 0 {
		return "nil"
	}
	header := slices.Clone(f.at(p, chanWords))
	text := "chan" + f.list(f.object(p).shape.Elem, int32(header[code.ChanLenWord]), slices.Clone(f.contents(header[code.ChanBufferWord])))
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
		s, ok := t.Go.Underlying().(*types.Struct)
		if pointer, isPointer := t.Go.Underlying().(*types.Pointer); isPointer && words[0] != 0 && words[0] != address {
			t, address = m.layout(pointer.Elem()), words[0]
			words = m.at(address, t.Size())
			continue
		}
		if !ok || s.NumFields() == 0 || t.Offsets[0] < 0 || s.NumFields() > 1 && s.Field(0).Pkg().Path() != source.SpecPath {
			break
		}
		if named, ok := types.Unalias(derefType(s.Field(0).Type())).(*types.Named); !ok || named.Obj().Pkg() == nil || named.Obj().Pkg().Path() != source.SpecPath {
			break
		}
		t = m.layout(s.Field(0).Type())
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

func derefType(t types.Type) types.Type {
	if pointer, ok := t.Underlying().(*types.Pointer); ok {
		return pointer.Elem()
	}
	return t
}
