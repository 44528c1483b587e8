package vm

// This file implements system.Introspective.

import (
	"encoding/binary"
	"go/types"
	"slices"

	"github.com/linrefine/linrefine/internal/golang/code"
	"github.com/linrefine/linrefine/internal/golang/source"
	"github.com/linrefine/linrefine/internal/system"
)

var _ system.Introspective = (*stepper)(nil)

// Places implements system.Introspective.
func (s *stepper) Places(buf []system.Site, state []byte) []system.Site {
	s.load(state)
	for _, t := range s.m.threads[:s.m.clients] {
		site := t.site
		if t.status == running {
			site = s.m.siteOf(t)
		}
		buf = append(buf, site)
	}
	return buf
}

// Local implements system.Introspective.
func (s *stepper) Local(buf, state []byte, index int) []byte {
	s.load(state)
	t, l := s.m.threads[index], localWriter{machine: s.m, buf: buf}
	l.numbers(uint64(t.status), uint64(t.call), uint64(t.site), uint64(t.output), uint64(len(t.frames)))
	for _, f := range t.frames {
		point, r, previous := f.body.Code[f.pc].Point, t.regs[f.base:], uint64(0)
		l.numbers(uint64(point.ID))
		for j, reg := range point.Live {
			l.word(point.Kinds[j], r[reg], previous)
			previous = r[reg]
		}
	}
	return l.buf
}

type localWriter struct {
	*machine
	buf []byte
	met []uint64 // objects, in the order of the first pointer to each
}

func (l *localWriter) numbers(numbers ...uint64) {
	for _, n := range numbers {
		l.buf = binary.AppendUvarint(l.buf, n)
	}
}

func (l *localWriter) word(kind code.Kind, word, previous uint64) {
	id := word >> 32
	if !isPointer(kind, []uint64{previous, word}, 1) || id < l.statics {
		l.numbers(0, word)
		return
	}
	if i := slices.Index(l.met, id); i >= 0 {
		l.numbers(1, uint64(i), uint64(offsetOf(word)))
		return
	}
	l.met = append(l.met, id)
	o := l.object(word)
	if o.flags&published != 0 {
		l.numbers(2, uint64(offsetOf(word)))
		return
	}
	l.numbers(3, uint64(offsetOf(word)), uint64(o.size))
	previous = 0
	for i, w := range l.contents(word) {
		l.word(o.shape.Words[i%len(o.shape.Words)], w, previous)
		previous = w
	}
}

// Callers implements system.Introspective.
func (s *stepper) Callers(site system.Site) (callers []system.Position) {
	o := s.m.Object
	o.mu.Lock()
	defer o.mu.Unlock()
	above := map[system.Site]system.Site{}
	for key, id := range o.siteIDs {
		above[id] = key.caller
	}
	for ; above[site] != 0; site = above[site] {
		if pos := o.sitePos[above[site]]; pos != o.sitePos[site] {
			callers = append(callers, o.position(pos))
		}
	}
	return callers
}

// Entry implements system.Introspective.
func (s *stepper) Entry(call system.CallID) system.Position {
	if method := s.m.Methods[s.m.Alphabet.Call(call).Op]; method != nil {
		return s.m.position(method.Pos())
	}
	return system.Position{}
}

// Abstraction implements system.Introspective.
func (s *stepper) Abstraction() string {
	if method := s.system.Config.Abstraction; method != nil {
		return method.Name()
	}
	return ""
}

// Abstract implements system.Introspective.
func (s *stepper) Abstract(state []byte) (string, error) {
	s.load(state)
	return s.m.abstract()
}

// SpecValue implements system.Introspective. Where the implementation is its own
// specification, the method is applied to both sides.
func (s *stepper) SpecValue(state system.SpecState) (string, error) {
	spec, ok := s.system.spec.(*Spec)
	if !ok {
		return s.system.spec.Describe(state), nil
	}
	spec.mu.Lock()
	defer spec.mu.Unlock()
	if state < spec.first {
		return "", system.ErrRevised
	}
	m := spec.machine
	m.decode(spec.states[state])
	if m.Config.Abstraction != s.system.Config.Abstraction {
		return m.content(m.Program.TypeAt(m.image.rootTag), m.unbox([]uint64{m.image.rootTag, m.root})), nil
	}
	text, err := m.abstract()
	if err == system.ErrRevised {
		if err := spec.refresh(); err != nil {
			return "", err
		}
	}
	return text, err
}

// abstract runs the abstraction method in the decoded state, as one step that is then undone.
func (m *machine) abstract() (string, error) {
	defer m.undo()
	method := m.Config.Abstraction
	m.move = move{t: &thread{status: running}, firstChoices: true, accesses: m.accesses[:0]}
	m.threadID, m.fuel = 0, maxFuel
	receiver := m.unbox([]uint64{m.image.rootTag, m.root})
	results, s := m.evaluate("the abstraction method "+method.Name(), m.method(m.image.rootTag, method), receiver)
	if s != going {
		return "", m.err
	}
	return m.content(m.layout(method.Signature().Results().At(0).Type()), results), nil
}

// content writes a value without what merely wraps it: pointers, interfaces,
// structs of one field, and the capacity of a built-in specification.
func (m *machine) content(t *code.Type, words []uint64) string {
	for range 16 { // a pointer may lead back to itself
		words = slices.Clone(words)
		switch u := t.Go.Underlying().(type) {
		case *types.Pointer:
			if words[0] != 0 {
				t = m.layout(u.Elem())
				words = m.at(words[0], t.Size())
				continue
			}
		case *types.Interface:
			if words[0] != 0 {
				t, words = m.Program.TypeAt(words[0]), m.unbox(words)
				continue
			}
		case *types.Struct:
			if u.NumFields() > 0 && t.Offsets[0] >= 0 && (u.NumFields() == 1 || u.Field(0).Pkg().Path() == source.SpecPath) {
				t = m.layout(u.Field(0).Type())
				continue
			}
		}
		break
	}
	return (&formatter{machine: m}).value(t, words)
}
