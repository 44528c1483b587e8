package vm

// This file holds what the machines of one object share.

import (
	"go/token"
	"go/types"
	"maps"
	"slices"
	"sync"

	"golang.org/x/tools/go/ssa"

	"github.com/linrefine/linrefine/internal/golang/code"
	"github.com/linrefine/linrefine/internal/system"
)

// A Config describes one side of a model.
type Config struct {
	Program  *code.Program
	Alphabet *system.Alphabet
	// New makes the object.
	New Expr
	// Methods holds the operations, by name.
	Methods map[string]*types.Func
	// Functions holds the code of the operations that are no methods of the object. Each takes it first.
	Functions map[string]*ssa.Function
	// Abstraction, if not nil, is the method that gives the state that the object stands for.
	Abstraction *types.Func
	// Exprs holds the arguments that are not literals, by their text.
	Exprs map[string]Expr
	// Threads is what model.Threads returns.
	Threads int
	// NoReduce keeps a specification from merging the steps of its goroutines.
	NoReduce bool
	// Clock is nil if the model cannot tell the time.
	Clock *Clock
	// Stages is the number of setup and final calls.
	Stages int
	// Sampling says what is tried for hashes and random numbers.
	Sampling Sampling
	// Comparison is shared by the two sides.
	Comparison *Comparison
	// Survey, if not nil, completes the error for unsupported Go.
	Survey *Survey
}

// An Expr is a function that returns, as an any, a pointer to a new variable of Type.
type Expr struct {
	Func *ssa.Function
	Type types.Type
}

// An Object is the part of a specification or an implementation that its machines share.
type Object struct {
	Config
	clients int // threads that make calls
	isSpec  bool
	notes   noteSet

	bootLock sync.Mutex // held while an image is built

	mu      sync.Mutex // guards the rest
	current *assumptions
	booted  *image // nil if a revision needs a new one
	siteIDs map[siteKey]system.Site
	sitePos []token.Pos              // by site
	reached map[*ssa.BasicBlock]bool // for coverage
}

func newObject(config Config, clients int, isSpec bool) *Object {
	o := &Object{
		Config: config, clients: clients, isSpec: isSpec,
		current: &assumptions{packages: map[*ssa.Package]bool{}},
		siteIDs: map[siteKey]system.Site{}, sitePos: []token.Pos{token.NoPos}, reached: map[*ssa.BasicBlock]bool{},
	}
	if !isSpec {
		o.Comparison.setImplementation(o)
	}
	return o
}

// caches spare a machine the locks of the tables that it shares.
type caches struct {
	plans           []*plan // by call
	methods         map[methodKey]*code.Func
	implementations map[implementsKey]bool
	layouts         map[types.Type]*code.Type
	casts           map[castKey]bool
	knownSites      map[siteKey]system.Site
	outputs         map[outputKey]system.OutputID
	fieldAccess     map[fieldKey]fieldAccess
	covered         map[uint32]bool
	draws           draws
	reflected       reflected
}

type methodKey struct {
	tag    uint64
	method *types.Func
}

type implementsKey struct {
	tag   uint64
	iface *code.Type
}

type castKey struct {
	shape *code.Shape
	word  int32
	to    *code.Type
}

func cached[K comparable, V any](cache *map[K]V, key K, compute func() V) V {
	v, ok := (*cache)[key]
	if !ok {
		v = compute()
		if *cache == nil {
			*cache = map[K]V{}
		}
		(*cache)[key] = v
	}
	return v
}

func (m *machine) method(tag uint64, method *types.Func) *code.Func {
	return cached(&m.methods, methodKey{tag, method}, func() *code.Func {
		return m.Program.Method(m.Program.TypeAt(tag).Go, method.Pkg(), method.Name())
	})
}

func (m *machine) implements(tag uint64, iface *code.Type) bool {
	return cached(&m.implementations, implementsKey{tag, iface}, func() bool {
		return types.Implements(m.Program.TypeAt(tag).Go, iface.Go.Underlying().(*types.Interface))
	})
}

// layout returns the layout of a type. One too large to have values has no words.
func (m *machine) layout(t types.Type) *code.Type {
	return cached(&m.layouts, t, func() *code.Type {
		if layout, err := m.Program.Type(t); err == nil {
			return layout
		}
		return &code.Type{Go: t}
	})
}

// A siteKey is an instruction under the site of its caller.
type siteKey struct {
	caller system.Site
	in     *code.Instr
}

func (m *machine) siteOf(t *thread) system.Site {
	site := system.Site(0)
	for i := range t.frames {
		f := &t.frames[i]
		site = m.siteUnder(site, &f.body.Code[f.pc], f.body.User)
	}
	return site
}

// siteUnder numbers a site. Its position is the innermost one in the user's code.
func (m *machine) siteUnder(caller system.Site, in *code.Instr, user bool) system.Site {
	key := siteKey{caller, in}
	if site, ok := m.knownSites[key]; ok {
		return site
	}
	return cached(&m.knownSites, key, func() system.Site {
		m.mu.Lock()
		defer m.mu.Unlock()
		return cached(&m.siteIDs, key, func() system.Site {
			pos := m.sitePos[caller]
			if user && in.Pos.IsValid() {
				pos = in.Pos
			}
			m.sitePos = append(m.sitePos, pos)
			return system.Site(len(m.sitePos) - 1)
		})
	})
}

// Position returns the source position of a site.
func (o *Object) Position(site system.Site) system.Position {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.position(o.sitePos[site])
}

// panicked reports a panic of t where there is no call to blame for it.
func (m *machine) panicked(what string, t *thread) stop {
	m.err = &system.ModelError{Position: m.Position(t.site), Cause: what + " ends in " + m.Program.StringAt(t.message)}
	return failed
}

func (m *machine) cover(block uint32) {
	if m.isSpec {
		return
	}
	cached(&m.covered, block, func() bool {
		m.mu.Lock()
		defer m.mu.Unlock()
		m.reached[m.Program.BlockAt(block)] = true
		return true
	})
}

// code returns the functions that the operations may come to run.
func (o *Object) code() []*ssa.Function {
	funcs, _ := o.Program.Source.Reach(o.operations(o.receiver())...)
	return funcs
}

// receiver returns the type whose methods the operations are.
func (o *Object) receiver() types.Type {
	if img, _, err := o.image(); err == nil {
		return o.Program.TypeAt(img.rootTag).Go
	}
	return o.declaredReceiver()
}

// declaredReceiver is the type whose methods the operations are, as far as the
// constructor's text tells. It may be an interface.
func (c Config) declaredReceiver() types.Type {
	if _, pointer := c.New.Type.Underlying().(*types.Pointer); pointer || types.IsInterface(c.New.Type) {
		return c.New.Type
	}
	return types.NewPointer(c.New.Type)
}

// operations returns the operations' functions, for a type of receiver.
func (c Config) operations(receiver types.Type) []*ssa.Function {
	var funcs []*ssa.Function
	for _, name := range slices.Sorted(maps.Keys(c.Methods)) {
		if c.Functions[name] != nil {
			funcs = append(funcs, c.Functions[name])
		} else if fn := c.Program.Method(receiver, c.Methods[name].Pkg(), name); fn != nil && fn.SSA != nil {
			funcs = append(funcs, fn.SSA)
		}
	}
	return funcs
}
