// Package rdcss is the restricted double-compare single-swap of Harris, Fraser
// and Pratt ("A Practical Multi-Word Compare-and-Swap Operation").
//
// RDCSS changes a data word if both it and a control word are as expected. It
// first puts a descriptor of itself in the data word. Whoever meets the
// descriptor reads the control word and finishes the call on its behalf.
package rdcss

import "sync/atomic"

//linrefine:spec
type Spec struct{ control, data int32 }

func NewSpec() *Spec { return &Spec{1, 1} }

func (s *Spec) SetControl(v int32) { s.control = v }
func (s *Spec) Read() int32        { return s.data }

// CAS and RDCSS return the data word's previous value.
func (s *Spec) CAS(old, v int32) int32 { return s.RDCSS(s.control, old, v) }

func (s *Spec) RDCSS(control, old, v int32) int32 {
	previous := s.data
	if s.control == control && previous == old {
		s.data = v
	}
	return previous
}

type descriptor struct{ control, old, value int32 }

// A word is a value, or else the descriptor of an unfinished call.
type word struct {
	value   int32
	pending *descriptor
}

//linrefine:impl threads=2 ops=2
type Words struct {
	control atomic.Int32
	data    atomic.Value // a word
}

func NewWords() *Words {
	w := new(Words)
	w.control.Store(1)
	w.data.Store(word{value: 1})
	return w
}

func (w *Words) SetControl(v int32) { w.control.Store(v) }

func (w *Words) Read() int32 {
	for {
		now := w.data.Load().(word)
		if now.pending == nil {
			return now.value
		}
		w.complete(now.pending) // helping: finish another thread's RDCSS
	}
}

func (w *Words) CAS(old, v int32) int32 { return w.replace(old, word{value: v}) }

func (w *Words) RDCSS(control, old, v int32) int32 {
	d := &descriptor{control, old, v}
	previous := w.replace(old, word{pending: d})
	if previous == old {
		w.complete(d)
	}
	return previous
}

// replace is a compare-and-swap that returns the value it found. The paper has
// an instruction for that; Go's tells only whether it succeeded.
func (w *Words) replace(old int32, with word) int32 {
	for {
		if now := w.Read(); now != old || w.data.CompareAndSwap(word{value: old}, with) {
			return now
		}
	}
}

func (w *Words) complete(d *descriptor) {
	outcome := d.old
	if w.control.Load() == d.control {
		outcome = d.value
	}
	w.data.CompareAndSwap(word{pending: d}, word{value: outcome})
}

// Broken has no descriptor: the control word can change between its two steps.
type Broken struct{ *Words }

func NewBroken() *Broken { return &Broken{NewWords()} }

func (w *Broken) RDCSS(control, old, v int32) int32 {
	if w.control.Load() != control {
		return w.Read()
	}
	return w.CAS(old, v)
}
