package vm

// This file holds the pointers of package unsafe.
//
// A pointer is an object and a word in it, so it can move only within its object, and
// only to where a cell starts. A cast to a type whose cells lie where the memory's do
// gives the same pointer. Any other view that outlives one access, such as a string over
// bytes, is a copy that bytes.go converts. Both the copy and its original are then
// frozen: a write to one would have to show in the other, and is refused.

import (
	"fmt"
	"go/types"
	"slices"

	"github.com/linrefine/linrefine/internal/golang/code"
	"github.com/linrefine/linrefine/internal/system"
)

func (m *machine) unsafeOp(in *code.Instr, r []uint64) stop {
	p := r[in.B]
	switch in.Op {
	case code.Cast:
		return m.cast(in, p, &r[in.A])
	case code.Displace:
		return m.displace(p, int64(r[in.C]), &r[in.A])
	case code.SliceOver:
		r[in.A+1], r[in.A+2] = r[in.C], r[in.C]
		return m.sliceOver(p, r[in.C], in.Type, &r[in.A])
	case code.StringOver:
		return m.stringOver(p, r[in.C], &r[in.A])
	case code.StringData:
		r[in.A] = m.stringData(p)
	}
	return going
}

// mayAlias reports whether two pointers into different objects could be equal in compiled Go.
func (m *machine) mayAlias(p, q uint64) bool {
	if p>>32 == q>>32 || p == 0 || q == 0 {
		return false
	}
	a, b := m.object(p).shape, m.object(q).shape
	return a.Frozen > 0 && b.Frozen > 0 && (a.Role == code.Boxed || b.Role == code.Boxed)
}

// pointsIntoCopy reports whether a value that is compared as a whole holds a pointer for which mayAlias can be true.
func (m *machine) pointsIntoCopy(t *code.Type, words []uint64) bool {
	for i, kind := range t.Words {
		if kind == code.Pointer && words[i] != 0 && m.object(words[i]).shape.Role == code.Boxed {
			return true
		}
		holdsPointers := kind == code.Payload && words[i-1]&1 != 0
		if holdsPointers && m.pointsIntoCopy(m.Program.TypeAt(words[i-1]), m.unbox(words[i-1:])) {
			return true
		}
	}
	return false
}

func (m *machine) hiddenIdentity() stop {
	return m.refuse("a comparison of the addresses of immutable or reinterpreted data (each view is a copy here)")
}

func (m *machine) cast(in *code.Instr, p uint64, result *uint64) stop {
	if p == 0 || m.laidOutAs(p, in.Type) {
		*result = p
		return going
	}
	from, s := m.span(p, 0, in.Type.Bytes)
	if s == going {
		s = m.freeze(from)
	}
	if s != going {
		return s
	}
	return m.convertedCopy(from, in.Type, result)
}

func (m *machine) displace(p uint64, bytes int64, result *uint64) stop {
	if bytes == 0 {
		*result = p
		return going
	}
	if p == 0 {
		return m.refuse("a conversion of a number to a pointer (a uintptr does not keep its object in place or alive)")
	}
	if o := m.object(p); hasCells(o) {
		target := o.shape.Elem.CellOfWord(offsetOf(p)).Byte + bytes
		if 0 <= target && target <= bytesOf(o) {
			cell, ok := o.shape.Elem.CellOfByte(target)
			if !ok || cell.Byte != target {
				return m.refuse("a pointer into padding or into the middle of a value (memory has no bytes here)")
			}
			*result = p>>32<<32 + uint64(cell.Word)
			return going
		}
	}
	return m.outOfBounds()
}

func (m *machine) outOfBounds() stop {
	return m.refuse("an unsafe pointer that leaves its object (what lies beside an object is not known)")
}

// hasCells reports whether an object holds Go values, so that unsafe pointers can move in it.
func hasCells(o *object) bool {
	return (o.shape.Role == code.Variable || o.shape.Role == code.Boxed) && o.size > 0
}

func bytesOf(o *object) int64 { return int64(o.size/o.shape.Elem.Size()) * o.shape.Elem.Bytes }

// sliceOver sets result to the start of n elements at p, or of a copy if those are laid out otherwise.
func (m *machine) sliceOver(p, n uint64, elem *code.Type, result *uint64) stop {
	if s := m.checkRun("unsafe.Slice", p, n, elem); s != going {
		return s
	}
	*result = p
	if n == 0 || elem.Size() == 0 {
		return going
	}
	from, s := m.span(p, 0, int64(n)*elem.Bytes)
	if s != going {
		return s
	}
	inPlace := true
	for i := int64(0); inPlace && i < int64(n); i++ {
		q := p + uint64(i)*uint64(elem.Size())
		inPlace = m.laidOutAs(q, elem) && from.elem.CellOfWord(offsetOf(q)).Byte == from.start+i*elem.Bytes
	}
	if inPlace {
		return going
	}
	if s := m.freeze(from); s != going {
		return s
	}
	return m.convertedCopy(from, elem, result)
}

func (m *machine) stringOver(p, n uint64, result *uint64) stop {
	if s := m.checkRun("unsafe.String", p, n, m.byteType()); s != going {
		return s
	}
	*result = 0
	if n == 0 {
		return going
	}
	from, s := m.span(p, 0, int64(n))
	if s != going {
		return s
	}
	text, s := m.bytesAt(from, 0, int64(n))
	if s == going {
		s = m.freeze(from)
	}
	if s != going {
		return s
	}
	return m.makeString(result, string(text))
}

// checkRun panics as the named function does if p and n cannot be a slice or a string.
func (m *machine) checkRun(name string, p, n uint64, elem *code.Type) stop {
	switch {
	case int64(n) < 0:
		return m.runtimePanic(fmt.Sprintf("runtime error: %s: len out of range", name))
	case p == 0 && n > 0:
		return m.runtimePanic(fmt.Sprintf("runtime error: %s: ptr is nil and len is not zero", name))
	case tooLarge(n, elem):
		return m.outOfBounds()
	}
	return going
}

func (m *machine) byteType() *code.Type { return m.layout(types.Typ[types.Byte]) }

// stringData returns a pointer to a copy of a string's bytes.
func (m *machine) stringData(id uint64) uint64 {
	text := m.Program.StringAt(id)
	if text == "" {
		return 0
	}
	p := m.alloc(m.Program.BoxShape(m.byteType()), int32(len(text)))
	for i := range len(text) {
		m.contents(p)[i] = uint64(text[i])
	}
	return p
}

// freeze forbids writes to an object, up to the end of a span that is being copied. Making the
// copy needs no step: a write that could race with it can also come after it, and is refused there.
func (m *machine) freeze(copied span) stop {
	o, end := m.object(copied.pointer), offsetOf(copied.pointer)+copied.words
	switch {
	case end <= o.shape.Frozen || o.flags&constant != 0:
		return going
	case copied.pointer>>32 < m.statics: // a state does not hold the shapes of these
		return m.frozen()
	case o.flags&published != 0:
		m.events |= system.Wrote
	}
	m.change(copied.pointer).shape = m.Program.Frozen(o.shape, end)
	return going
}

// frozen refuses a write to a word below its object's Shape.Frozen.
func (m *machine) frozen() stop {
	return m.refuse("a write to memory that unsafe code also sees as a string, or with another layout " +
		"(such a view is a copy here)")
}

// laidOutAs reports whether the cells of a t at p would be cells of the memory, and of like types.
func (m *machine) laidOutAs(p uint64, t *code.Type) bool {
	o := m.object(p)
	if t.Size() == 0 {
		return true
	}
	if !hasCells(o) || offsetOf(p)+t.Size() > o.size {
		return false
	}
	word := wordOf(o, p)
	if o.shape.Elem == t && word == 0 {
		return true
	}
	return cached(&m.casts, castKey{o.shape, word, t}, func() bool {
		return m.likeness().overlays(t, o.shape.Elem, word)
	})
}

// A likeness decides whether values of two types can stand for each other, word for word.
type likeness struct {
	*machine
	assumed map[[2]types.Type]bool // the pairs that are being compared, since types can be recursive
}

func (m *machine) likeness() likeness { return likeness{m, map[[2]types.Type]bool{}} }

// overlays reports whether a t matches an array of elem from the given word on.
func (l likeness) overlays(t, elem *code.Type, word int32) bool {
	start := elem.CellOfWord(word).Byte
	for _, cell := range t.Cells() {
		under := elem.CellOfWord(word + cell.Word)
		if under.Word != word+cell.Word || under.Byte != start+cell.Byte || !l.cells(cell.Type, under.Type) {
			return false
		}
	}
	return true
}

func (l likeness) values(a, b types.Type) bool {
	pair := [2]types.Type{a, b}
	if l.assumed[pair] || types.IdenticalIgnoreTags(a.Underlying(), b.Underlying()) {
		return true
	}
	l.assumed[pair] = true
	x, y := l.layout(a), l.layout(b)
	return x.Bytes == y.Bytes && x.Size() == y.Size() && x.Size() > 0 && l.overlays(x, y, 0)
}

func (l likeness) cells(a, b *code.Type) bool {
	switch {
	case a == b:
		return true
	case a == nil || b == nil || a.Bytes != b.Bytes || (a.Words[0] == code.Mutex) != (b.Words[0] == code.Mutex):
		return false
	case types.IdenticalIgnoreTags(a.Go.Underlying(), b.Go.Underlying()):
		return true
	}
	switch x := a.Go.Underlying().(type) {
	case *types.Pointer:
		y, ok := b.Go.Underlying().(*types.Pointer)
		return ok && l.values(x.Elem(), y.Elem()) || code.IsPointer(b.Go) && !ok
	case *types.Slice:
		y, ok := b.Go.Underlying().(*types.Slice)
		return ok && l.values(x.Elem(), y.Elem())
	case *types.Signature:
		y, ok := b.Go.Underlying().(*types.Signature)
		return ok && l.signatures(x, y, false)
	}
	// A word holds a shorter integer extended by its sign, and a uintptr may be an opaque address.
	isWhole := func(t *code.Type) bool {
		return t.Bytes == 8 && code.Is(t.Go, types.IsInteger|types.IsFloat) && !code.IsUintptr(t.Go)
	}
	return isWhole(a) && isWhole(b) || code.IsPointer(a.Go) && code.IsPointer(b.Go)
}

// signatures reports whether a function of one signature can be called as one of the other. If it is
// punned, its integer parameters need only be of the right size: see code.Program.Punned.
func (l likeness) signatures(a, b *types.Signature, punned bool) bool {
	alike := func(x, y *types.Var) bool { // floats and integers are passed in different registers
		return l.values(x.Type(), y.Type()) && slices.Equal(l.layout(x.Type()).Words, l.layout(y.Type()).Words)
	}
	passable := func(x, y *types.Var) bool {
		integers := code.Is(x.Type(), types.IsInteger) && code.Is(y.Type(), types.IsInteger)
		return punned && integers && l.layout(x.Type()).Bytes == l.layout(y.Type()).Bytes || alike(x, y)
	}
	list := func(t *types.Tuple) []*types.Var { return slices.Collect(t.Variables()) }
	return slices.EqualFunc(list(a.Params()), list(b.Params()), passable) &&
		slices.EqualFunc(list(a.Results()), list(b.Results()), alike)
}
