package code

// This file holds the tables that compiled code refers to. They grow as runs
// reach new code, from any number of goroutines.

import (
	"fmt"
	"go/token"
	"go/types"
	"sync"
	"sync/atomic"

	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/types/typeutil"

	"github.com/linrefine/linrefine/internal/golang/source"
)

// A Program is the compiled part of a source program. It is safe for concurrent use.
type Program struct {
	Source *source.Program
	// RuntimeError and StringType are the types of the values of run-time panics.
	RuntimeError, StringType *Type
	// Exit and NilPanic are types that no program can name. As the type of a panic's value, they
	// stand for runtime.Goexit, and for panic(nil) where the module's Go version keeps it nil.
	Exit, NilPanic *Type

	coverage bool // see NewProgram

	// mu is held while code is compiled, and guards what finds the tables' entries.
	mu         sync.Mutex
	types      typeutil.Map
	funcBySSA  map[*ssa.Function]*Func
	shapeByKey map[shapeKey]*Shape
	stringIDs  map[string]uint64
	classes    int32 // how many have been given out: see Shape.Class

	// The tables give the numbers by which code and states refer to things.
	tags    table[*Type]
	shapes  table[*Shape]
	funcs   table[*Func]
	points  table[*Point]
	strings table[string]
	blocks  table[*ssa.BasicBlock]
}

// A table numbers its entries from 1. Adding needs the program's lock; reading does not.
type table[T any] struct{ entries atomic.Pointer[[]T] }

func (t *table[T]) add(entry T) uint32 {
	entries := make([]T, 1)
	if old := t.entries.Load(); old != nil {
		entries = *old
	}
	entries = append(entries, entry)
	t.entries.Store(&entries)
	return uint32(len(entries) - 1)
}

func (t *table[T]) at(id uint32) T { return (*t.entries.Load())[id] }

// NewProgram returns a program with nothing compiled yet. With coverage, code
// starts each basic block of the user's functions with a Cover instruction.
func NewProgram(src *source.Program, coverage bool) *Program {
	p := &Program{
		Source: src, coverage: coverage,
		funcBySSA: map[*ssa.Function]*Func{}, shapeByKey: map[shapeKey]*Shape{}, stringIDs: map[string]uint64{"": 0},
	}
	p.RuntimeError = p.tagged(src.SSA.ImportedPackage(source.PrimPath).Type("RuntimeError").Type())
	p.StringType = p.tagged(types.Typ[types.String])
	p.Exit, p.NilPanic = p.token("Goexit"), p.token("nil")
	p.intern("nil") // the table must exist before the empty string, number 0, is read
	return p
}

// token returns a new type of no size, with its Tag.
func (p *Program) token(name string) *Type {
	return p.tagged(types.NewNamed(types.NewTypeName(token.NoPos, nil, name, nil), types.NewStruct(nil, nil), nil))
}

// Covers reports whether the code has Cover instructions.
func (p *Program) Covers() bool { return p.coverage }

// A Func is a function, compiled when it is first called.
type Func struct {
	ID   uint32
	SSA  *ssa.Function // nil for the function that a go or defer statement calls through
	body atomic.Pointer[Body]
	prog *Program

	pun    *Func // what Program.Punned has given for it
	punned bool  // it is such a function
}

// A Body is a function's code. Its first registers are the parameters.
type Body struct {
	Func *Func
	Name string
	Code []Instr

	// The frame.
	Regs int32 // how many registers it has
	// Params is the number of words of parameters. The Captured variables follow.
	Params, Captured int32
	// Defers is the register with the list of deferred calls, or -1. The two
	// after it hold the frame's panic, which resumes at Landing.
	Defers, Landing int32
	// Iterators lists the registers that hold a map that is ranged over. Its iterator follows each.
	Iterators []int32

	User    bool  // it is outside the standard library and the stand-ins
	Wrapper bool  // it only passes a call on, so recover looks through it
	Vars    []Var // the user's local variables

	liveSets []uint64 // a registerSet for each instruction
}

// A Var says in which registers a local variable can be.
type Var struct {
	Name     string
	Reg      int32
	Type     *Type
	Indirect bool // the register holds its address
}

// Body returns the function's code.
func (f *Func) Body() *Body {
	if b := f.body.Load(); b != nil {
		return b
	}
	return f.compile()
}

func (f *Func) compile() *Body {
	f.prog.mu.Lock()
	defer f.prog.mu.Unlock()
	if f.body.Load() == nil {
		f.body.Store(compileFunction(f))
	}
	return f.body.Load()
}

// Func returns the Func of an SSA function.
func (p *Program) Func(f *ssa.Function) *Func {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.funcOf(f)
}

func (p *Program) funcOf(f *ssa.Function) *Func {
	if p.funcBySSA[f] == nil {
		p.funcBySSA[f] = p.newFunc(f)
	}
	return p.funcBySSA[f]
}

func (p *Program) newFunc(f *ssa.Function) *Func {
	fn := &Func{SSA: f, prog: p}
	fn.ID = p.funcs.add(fn)
	return fn
}

// Method returns the function that is the named method of t, or nil.
func (p *Program) Method(t types.Type, pkg *types.Package, name string) *Func {
	p.mu.Lock()
	defer p.mu.Unlock()
	selection := p.Source.SSA.MethodSets.MethodSet(t).Lookup(pkg, name)
	if selection == nil {
		return nil
	}
	return p.funcOf(p.Source.SSA.MethodValue(selection))
}

// Type returns the layout of a type, with its Tag set unless it is an interface.
func (p *Program) Type(t types.Type) (layout *Type, err error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if why := attempt(func() {
		layout = p.typeOf(t)
		if !types.IsInterface(t) {
			layout = p.tagged(t)
		}
	}); why != "" {
		return nil, fmt.Errorf("%s", why)
	}
	return layout, nil
}

// attempt runs f, and returns the refusal that ended it, if one did.
func attempt(f func()) (why refusal) {
	defer func() {
		if r := recover(); r != nil {
			refused, ok := r.(refusal)
			if !ok {
				panic(r)
			}
			why = refused
		}
	}()
	f()
	return ""
}

// Intern returns the number of a string. The empty string is 0.
func (p *Program) Intern(s string) uint64 {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.intern(s)
}

func (p *Program) intern(s string) uint64 {
	id, ok := p.stringIDs[s]
	if !ok {
		id = uint64(p.strings.add(s))
		p.stringIDs[s] = id
	}
	return id
}

// StringAt returns the string with the given number.
func (p *Program) StringAt(id uint64) string { return p.strings.at(uint32(id)) }

// TypeAt returns the type with the given Tag, which is not 0.
func (p *Program) TypeAt(tag uint64) *Type { return p.tags.at(uint32(tag >> 1)) }

// ShapeAt returns the shape with the given ID.
func (p *Program) ShapeAt(id uint32) *Shape { return p.shapes.at(id) }

// FuncAt returns the function with the given ID, which is not 0.
func (p *Program) FuncAt(id uint64) *Func { return p.funcs.at(uint32(id)) }

// PointAt returns the point with the given ID.
func (p *Program) PointAt(id uint32) *Point { return p.points.at(id) }

// BlockAt returns the block that a Cover instruction names.
func (p *Program) BlockAt(id uint32) *ssa.BasicBlock { return p.blocks.at(id) }

// Fset returns the file set of the program's positions.
func (p *Program) Fset() *token.FileSet { return p.Source.SSA.Fset }

// VariableShape returns the shape of variables and arrays of a type.
func (p *Program) VariableShape(t *Type) *Shape {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.shapeOf(Variable, nil, t)
}

// BoxShape returns the shape of copies, which never change, of values of a type.
func (p *Program) BoxShape(t *Type) *Shape {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.shapeOf(Boxed, nil, t)
}

// Frozen returns a shape that is like that of a variable, but for its Frozen.
func (p *Program) Frozen(s *Shape, words int32) *Shape {
	p.mu.Lock()
	defer p.mu.Unlock()
	key := shapeKey{s.Role, nil, s.Elem, words}
	if p.shapeByKey[key] == nil {
		twin := *s
		twin.Frozen = words
		twin.ID = p.shapes.add(&twin)
		p.shapeByKey[key] = &twin
	}
	return p.shapeByKey[key]
}

// Pinned returns the variable of package prim that lists the objects whose addresses are numbers.
func (p *Program) Pinned() *ssa.Global {
	return p.Source.SSA.ImportedPackage(source.PrimPath).Var("pinned")
}
