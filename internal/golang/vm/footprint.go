package vm

// This file finds what an initializer that is not run might read and write, so
// that no verdict rests on its absence.
//
// It is a points-to analysis by inclusion (Andersen, "Program Analysis and
// Specialization for the C Programming Language") that starts from the real heap
// of the image. It ignores the order of statements, and tells objects apart, but
// their fields only by type. Code that cannot be seen is taken to write all that it is
// given, and to call every function and method among that, then or later.

import (
	"go/types"
	"slices"

	"golang.org/x/tools/container/intsets"
	"golang.org/x/tools/go/ssa"

	"github.com/linrefine/linrefine/internal/golang/code"
)

// A referent is something that a value can refer to. One field is set.
type referent struct {
	global  *ssa.Global
	object  uint64    // the number of an object of the image that is no package variable
	site    ssa.Value // all that this instruction would allocate
	fn      *ssa.Function
	dynamic types.Type // of an interface value
}

// A referents value is a set of their numbers.
type referents = intsets.Sparse

// outside is the number of all that unseen code holds.
const outside = 0

// A flow is what the footprints of one image share.
type flow struct {
	m          *machine
	footprints []*footprint
	untyped    bool // the user's code imports unsafe, so a pointer's type says nothing

	referents []referent
	numbers   map[referent]int
	stored    map[int]*referents // what the omitted initializers may put in memory
	captures  map[*ssa.FreeVar]*referents
	grew      bool // some set has, in this round

	// What settle has learnt of the image as it is now.
	variables map[uint64]*ssa.Global // by the number of their object
	held      map[int]*referents     // what memory refers to
	referrers map[uint64][]uint64    // the objects that point to each

	hasPointers map[types.Type]bool
}

func newFlow(m *machine) *flow {
	return &flow{
		m: m, referents: []referent{outside: {}}, numbers: map[referent]int{},
		stored: map[int]*referents{}, captures: map[*ssa.FreeVar]*referents{}, hasPointers: map[types.Type]bool{},
		untyped: slices.ContainsFunc(m.Program.Source.User, importsUnsafe),
	}
}

// A footprint is what one initializer, and all that it calls and starts, may do.
type footprint struct {
	*flow
	root *ssa.Function

	funcs      []*ssa.Function
	activities map[*ssa.Function]*activity
	values     map[ssa.Value]*referents
	panics     referents
	escaped    referents // given to unseen code

	writes referents
	// lasting holds the functions that may run after the initializer has returned.
	lasting map[*ssa.Function]bool
	// saw holds the contents of the image's memory that it reads, as of the latest settle.
	saw map[int][]uint64
}

// An activity is the part of a footprint that is one function's.
type activity struct {
	reads, results referents
	callees        map[*ssa.Function]bool
}

// footprintOf adds an initializer. Its footprint is empty until settle.
func (f *flow) footprintOf(root *ssa.Function) *footprint {
	p := &footprint{
		flow: f, root: root, activities: map[*ssa.Function]*activity{}, values: map[ssa.Value]*referents{},
		lasting: map[*ssa.Function]bool{},
	}
	p.reach(f.m.Program.Source.Bodied(root))
	f.footprints = append(f.footprints, p)
	return p
}

// settle brings the newest footprint up to date with the image, and those that linger.
func (f *flow) settle() {
	f.variables, f.held, f.referrers = map[uint64]*ssa.Global{}, map[int]*referents{}, nil
	for g, p := range f.m.image.globals {
		f.variables[p>>32] = g
	}
	active := slices.DeleteFunc(slices.Clone(f.footprints), func(p *footprint) bool {
		return p.saw != nil && !p.lingers()
	})
	f.grew = true
	for f.grew {
		f.grew = false
		for _, p := range active {
			p.round()
		}
	}
	for _, p := range active {
		p.saw = map[int][]uint64{}
		for _, a := range p.activities {
			for _, n := range a.reads.AppendTo(nil) {
				p.saw[n] = slices.Clone(f.wordsOf(n))
			}
		}
	}
}

// lingers reports whether the initializer may leave code to run later.
func (p *footprint) lingers() bool { return len(p.lasting) > 0 }

// isStale reports whether memory that it reads has changed since it was settled.
func (p *footprint) isStale() bool {
	for n, was := range p.saw {
		now := p.wordsOf(n)
		if was == nil { // a variable that was not yet allocated
			was = make([]uint64, len(now))
		}
		if !slices.Equal(was, now) {
			return true
		}
	}
	return false
}

// watches reports whether the code that it leaves to run later may read the object at address.
func (p *footprint) watches(address uint64, globals map[*ssa.Global]uint64) bool {
	target := referent{object: address >> 32}
	for g, at := range globals {
		if at>>32 == address>>32 {
			target = referent{global: g}
		}
	}
	n, known := p.numbers[target]
	for fn := range p.lasting {
		if known && p.activities[fn].reads.Has(n) {
			return true
		}
	}
	return false
}

// variablesReaching returns the package variables that p may write, or that lead to memory which it may.
func (f *flow) variablesReaching(p *footprint) []*ssa.Global {
	var globals []*ssa.Global
	var work []uint64
	for _, n := range p.writes.AppendTo(nil) {
		if id := f.objectOf(n); id != 0 {
			work = append(work, id)
		} else if g := f.referents[n].global; g != nil {
			globals = append(globals, g)
		}
	}
	f.findReferrers()
	seen := map[uint64]bool{}
	for ; len(work) > 0; work = work[1:] {
		id := work[0]
		if seen[id] {
			continue
		}
		seen[id] = true
		if g := f.variables[id]; g != nil {
			globals = append(globals, g)
		}
		work = append(work, f.referrers[id]...)
	}
	return globals
}

// findReferrers inverts the pointers of the image. Those that have been made since
// settle do not matter: no initializer that ran could get at what is unknown.
func (f *flow) findReferrers() {
	if f.referrers != nil {
		return
	}
	f.referrers = map[uint64][]uint64{}
	for id := uint64(1); id < uint64(len(f.m.objects)); id++ {
		f.eachWord(id, func(kind code.Kind, words []uint64, i int32) {
			if isPointer(kind, words, i) {
				f.referrers[words[i]>>32] = append(f.referrers[words[i]>>32], id)
			}
		})
	}
}

// eachWord visits the words of an object that are not zero, and do not point to a variable of no size.
func (f *flow) eachWord(id uint64, visit func(kind code.Kind, words []uint64, i int32)) {
	kinds, words := f.m.objects[id].shape.Words, f.m.contents(id<<32)
	for i, word := range words {
		if word != 0 && word != code.ZeroBase {
			visit(kinds[i%len(kinds)], words, int32(i))
		}
	}
}

func (f *flow) number(r referent) int {
	n, ok := f.numbers[r]
	if !ok {
		n = len(f.referents)
		f.numbers[r] = n
		f.referents = append(f.referents, r)
	}
	return n
}

// objectOf returns the object of the image that a referent is, or 0.
func (f *flow) objectOf(n int) uint64 {
	if g := f.referents[n].global; g != nil {
		return f.m.image.globals[g] >> 32
	}
	return f.referents[n].object
}

func (f *flow) wordsOf(n int) []uint64 {
	if id := f.objectOf(n); id != 0 {
		return f.m.contents(id << 32)
	}
	return nil
}

func (f *flow) isMemory(n int) bool { return f.referents[n].fn == nil && f.referents[n].dynamic == nil }

// heldBy returns what the image's memory at a referent refers to.
func (f *flow) heldBy(n int) *referents {
	if f.held[n] != nil {
		return f.held[n]
	}
	held := new(referents)
	f.held[n] = held
	g := f.referents[n].global
	hasNoValue := g != nil && (!f.m.isInitialized(g.Pkg) || f.m.Program.Source.Unavailable(g.Object()) != "")
	if n == outside || hasNoValue {
		held.Insert(outside)
	} else if id := f.objectOf(n); id != 0 {
		f.scan(id, held)
	}
	return held
}

// scan adds what an object refers to. In SSA an interface's box and a channel's
// buffer are no objects of their own, so it looks through them.
func (f *flow) scan(id uint64, into *referents) {
	f.eachWord(id, func(kind code.Kind, words []uint64, i int32) {
		switch target := words[i] >> 32; {
		case kind == code.Tag:
			into.Insert(f.number(referent{dynamic: f.m.Program.TypeAt(words[i]).Go}))
		case kind == code.FuncID:
			fn := f.m.Program.FuncAt(words[i]).SSA
			into.Insert(f.number(referent{fn: fn}))
			if record := words[i+1] >> 32; record != 0 {
				captured := new(referents)
				f.scan(record, captured)
				for _, free := range fn.FreeVars {
					f.add(setIn(f.captures, free), captured)
				}
			}
		case !isPointer(kind, words, i):
		case f.variables[target] != nil:
			into.Insert(f.number(referent{global: f.variables[target]}))
		default:
			switch f.m.objects[target].shape.Role {
			case code.Record: // it belongs to the function before it
			case code.Boxed, code.Buffer:
				f.scan(target, into)
			default:
				into.Insert(f.number(referent{object: target}))
			}
		}
	})
}

// isConstant reports whether a referent is an error of package errors, which nothing can change.
func (f *flow) isConstant(n int) bool {
	id := f.referents[n].object
	if id == 0 || f.m.objects[id].shape.Elem == nil {
		return false
	}
	return types.TypeString(f.m.objects[id].shape.Elem.Go, nil) == "errors.errorString"
}

func (f *flow) add(to, from *referents) {
	if !from.SubsetOf(to) {
		to.UnionWith(from)
		f.grew = true
	}
}

func setIn[K comparable](sets map[K]*referents, key K) *referents {
	if sets[key] == nil {
		sets[key] = new(referents)
	}
	return sets[key]
}

func only(n int) *referents {
	set := new(referents)
	set.Insert(n)
	return set
}

// canRefer reports whether values of a type can refer to anything.
func (f *flow) canRefer(t types.Type) bool {
	if known, ok := f.hasPointers[t]; ok {
		return known
	}
	can := true
	switch u := t.Underlying().(type) {
	case *types.Basic:
		can = u.Kind() == types.UnsafePointer
	case *types.Array:
		can = f.canRefer(u.Elem())
	case *types.Struct:
		can = slices.ContainsFunc(slices.Collect(u.Fields()), func(v *types.Var) bool { return f.canRefer(v.Type()) })
	}
	f.hasPointers[t] = can
	return can
}
