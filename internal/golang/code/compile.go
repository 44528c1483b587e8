package code

// This file compiles a function's frame and control flow.

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/linrefine/linrefine/internal/golang/source"
)

// A value is a run of registers.
type value struct {
	reg int32
	t   *Type
}

// none stands for no result.
var none = value{t: &Type{}}

func (v value) part(offset int32, t *Type) value { return value{v.reg + offset, t} }

// A flow is what one instruction writes and reads.
type flow struct {
	def  []value
	uses []value
}

// A compiler compiles one function.
type compiler struct {
	*Program

	// What is known before any code is emitted.
	evaluation source.Evaluation
	backEdges  map[[2]*ssa.BasicBlock]bool // the edges that close loops
	defers     value                       // the registers from Body.Defers on

	// What has been emitted.
	body   *Body
	kinds  []Kind // of each register
	flows  []flow // of each instruction
	values map[ssa.Value]value
	starts map[*ssa.BasicBlock]int32 // the first instruction of each block
	jumps  map[int32]*ssa.BasicBlock // the instructions whose K must become the start of a block

	// What unsafe code needs.
	addresses   map[ssa.Value]value    // see isAddress; a value with no type for any other uintptr
	lensOffsets map[ssa.Value]value    // see offsetIn
	headers     map[*ssa.Convert]value // see storeThrough

	// What the next instruction gets as its Pos and Ghost.
	pos   token.Pos
	ghost bool
}

func newCompiler(f *Func, name string) *compiler {
	return &compiler{
		Program: f.prog, body: &Body{Func: f, Name: name, Defers: -1},
		backEdges: map[[2]*ssa.BasicBlock]bool{},
		values:    map[ssa.Value]value{}, starts: map[*ssa.BasicBlock]int32{}, jumps: map[int32]*ssa.BasicBlock{},
		addresses: map[ssa.Value]value{}, lensOffsets: map[ssa.Value]value{}, headers: map[*ssa.Convert]value{},
	}
}

// compileFunction never fails: a function that cannot be compiled at all is one Refuse.
func compileFunction(f *Func) *Body {
	fn := f.prog.Source.Bodied(f.SSA)
	c := newCompiler(f, FuncName(fn))
	c.pos = fn.Pos()
	pkg := source.PackageOf(fn)
	c.body.Wrapper = pkg == nil
	if !c.body.Wrapper {
		c.body.User = c.Source.IsUser(pkg.Pkg) && c.Fset().PositionFor(fn.Pos(), false).Filename != ""
	} else if fn.Object() != nil {
		c.body.User = c.Source.IsUser(fn.Object().Pkg())
	}
	if why := attempt(func() { c.function(fn) }); why != "" {
		c.body.Code, c.flows, c.body.Defers = nil, nil, -1
		c.refuse(why)
	}
	c.finish()
	return c.body
}

// FuncName returns a function's name for people, such as Queue.Enqueue or time.Now.
func FuncName(fn *ssa.Function) string {
	if fn.Parent() != nil {
		return "a function literal in " + strings.TrimPrefix(FuncName(fn.Parent()), "a function literal in ")
	}
	path, receiver, name := source.Name(fn)
	if name == "" {
		return fn.Name()
	}
	if receiver != "" {
		name = receiver + "." + name
	}
	if !strings.HasPrefix(path, "linrefine/root/") {
		name = source.PackageOf(fn).Pkg.Name() + "." + name
	}
	return name
}

// function lays out the frame, in the order that Body gives, and compiles the blocks.
func (c *compiler) function(fn *ssa.Function) {
	var params []value
	if recv := fn.Signature.Recv(); recv != nil {
		params = append(params, c.temp(recv.Type()))
	}
	for param := range fn.Signature.Params().Variables() {
		params = append(params, c.temp(param.Type()))
	}
	c.body.Params = int32(len(c.kinds))
	if c.body.Func.punned {
		c.reinterpret(params)
	}
	if lower := c.intrinsic(fn); lower != nil {
		result := c.temp(fn.Signature.Results())
		lower(result, params)
		c.emit(Instr{Op: Return, Args: words(result)}, none, result)
		return
	}
	if len(fn.Blocks) == 0 {
		panic(c.bodiless(fn))
	}
	for i, param := range fn.Params {
		c.values[param] = params[i]
		c.name(param.Name(), params[i], false)
	}
	for _, captured := range fn.FreeVars {
		c.values[captured] = c.temp(captured.Type())
	}
	c.body.Captured = int32(len(c.kinds)) - c.body.Params
	if fn.Recover != nil {
		c.defers = c.words(Pointer, Tag, Payload)
		c.body.Defers = c.defers.reg
	}
	c.findBackEdges(fn.Blocks[0], map[*ssa.BasicBlock]bool{})
	c.evaluation = source.Evaluate(fn)
	for _, block := range fn.Blocks {
		c.block(block)
	}
	if fn.Recover != nil {
		c.body.Landing = c.runDefers()
		c.emit(Instr{Op: Rethrow}, none, c.defers)
		c.jump(Jump, fn.Recover)
	}
	for pc, block := range c.jumps {
		c.body.Code[pc].K = int64(c.starts[block])
	}
}

// bodiless says why a function without a body is refused.
func (c *compiler) bodiless(fn *ssa.Function) refusal {
	if why := c.Source.Unavailable(fn.Object()); why != "" {
		return refusal("a call of " + FuncName(fn) + " (" + why + ")")
	}
	path, _, _ := source.Name(fn)
	why := "it is assembly, or part of the standard library that is not interpreted"
	switch {
	case path == "reflect" || path == "internal/reflectlite":
		why = "that part of reflection is not supported"
	case path == "fmt" || path == "os" || path == "log" || path == "syscall" || strings.HasPrefix(path, "net"):
		why = "a model can do no I/O"
	}
	return refusal("a call of " + FuncName(fn) + " (" + why + ")")
}

// findBackEdges marks the edges that close loops; onPath is false for finished blocks.
func (c *compiler) findBackEdges(block *ssa.BasicBlock, onPath map[*ssa.BasicBlock]bool) {
	onPath[block] = true
	for _, next := range block.Succs {
		if active, seen := onPath[next]; active {
			c.backEdges[[2]*ssa.BasicBlock{block, next}] = true
		} else if !seen {
			c.findBackEdges(next, onPath)
		}
	}
	onPath[block] = false
}

func (c *compiler) block(block *ssa.BasicBlock) {
	c.starts[block] = c.here()
	if c.coverage && c.body.User && !c.body.Wrapper {
		c.emit(Instr{Op: Cover, K: int64(c.blocks.add(block))}, none)
	}
	// An instruction without a position takes that of the one before it, or
	// else of the block's first.
	c.pos = c.firstPos(block)
	for _, instr := range c.evaluation.Blocks[block.Index] {
		if _, phi := instr.(*ssa.Phi); instr.Pos().IsValid() && !phi {
			c.pos = instr.Pos()
		}
		c.ghost = c.Source.Ghost(c.pos)
		if why := attempt(func() { c.instruction(instr) }); why != "" {
			c.refuse(why)
		}
	}
	c.ghost = false
}

func (c *compiler) firstPos(block *ssa.BasicBlock) token.Pos {
	for _, instr := range block.Instrs {
		if _, phi := instr.(*ssa.Phi); instr.Pos().IsValid() && !phi {
			return instr.Pos()
		}
	}
	// A loop with an empty body has no instruction with a position.
	if syntax := block.Parent().Syntax(); syntax != nil && strings.HasPrefix(block.Comment, "for.") {
		found := token.NoPos
		ast.Inspect(syntax, func(n ast.Node) bool {
			if loop, ok := n.(*ast.ForStmt); ok && found == token.NoPos && len(loop.Body.List) == 0 && loop.End() > c.pos {
				found = loop.For
			}
			return found == token.NoPos
		})
		if found.IsValid() {
			return found
		}
	}
	return c.pos
}

func (c *compiler) refuse(why refusal) {
	c.emit(Instr{Op: Refuse, More: &More{Text: string(why)}}, none)
}

// edge emits the assignments to the successor's φ-nodes and the jump to it.
func (c *compiler) edge(from *ssa.BasicBlock, successor int) {
	to := from.Succs[successor]
	index := slices.Index(to.Preds, from)
	if successor == 1 && from.Succs[0] == to { // both branches lead there, so it is listed twice
		index += 1 + slices.Index(to.Preds[index+1:], from)
	}
	var pairs []int32
	var moved flow
	for _, instr := range to.Instrs {
		if phi, ok := instr.(*ssa.Phi); ok {
			dst, src := c.value(phi), c.value(phi.Edges[index])
			for i := range dst.t.Size() {
				pairs = append(pairs, dst.reg+i, src.reg+i)
			}
			moved.def, moved.uses = append(moved.def, dst), append(moved.uses, src)
		}
	}
	if len(pairs) > 0 {
		pc := c.emit(Instr{Op: Moves, Args: pairs}, none)
		c.flows[pc] = moved
	}
	op := Jump
	if c.backEdges[[2]*ssa.BasicBlock{from, to}] {
		op = Loop
	}
	c.jump(op, to)
}

func (c *compiler) jump(op Op, to *ssa.BasicBlock) {
	pc := c.emit(Instr{Op: op}, none)
	c.jumps[pc] = to
}

func (c *compiler) branch(instr *ssa.If) {
	cond := c.value(instr.Cond)
	pc := c.emit(Instr{Op: JumpIf, A: cond.reg, K: int64(c.here() + 1), N: c.here() + 1}, none, cond)
	c.edge(instr.Block(), 0)
	c.body.Code[pc].N = c.here()
	c.edge(instr.Block(), 1)
}

func (c *compiler) here() int32 { return int32(len(c.body.Code)) }

// emit appends an instruction that writes def and reads uses, and returns its index.
func (c *compiler) emit(in Instr, def value, uses ...value) int32 {
	in.Pos, in.Ghost = c.pos, c.ghost
	c.body.Code = append(c.body.Code, in)
	c.flows = append(c.flows, flow{[]value{def}, uses})
	return c.here() - 1
}

// op emits an instruction whose registers A, B, C and D are def and uses, in order.
func (c *compiler) op(in Instr, def value, uses ...value) value {
	in.A = def.reg
	for i, reg := range []*int32{&in.B, &in.C, &in.D}[:len(uses)] {
		*reg = uses[i].reg
	}
	c.emit(in, def, uses...)
	return def
}

// temp, words and registers each return new registers: for a Go type, for some kinds of word, or for a layout.
func (c *compiler) temp(t types.Type) value { return c.registers(c.typeOf(t)) }

func (c *compiler) words(kinds ...Kind) value { return c.registers(&Type{Words: kinds}) }

func (c *compiler) registers(t *Type) value {
	v := value{int32(len(c.kinds)), t}
	c.kinds = append(c.kinds, t.Words...)
	return v
}

// number returns a register that has just been set to k.
func (c *compiler) number(k int64) value {
	return c.op(Instr{Op: Const, K: k}, c.temp(types.Typ[types.Int]))
}

// name records that a value is a local variable of the user, or its address, for witnesses to show.
func (c *compiler) name(name string, v value, indirect bool) {
	variable := Var{name, v.reg, v.t, indirect}
	if c.body.User && !c.body.Wrapper && name != "" && name != "_" && !slices.Contains(c.body.Vars, variable) {
		c.body.Vars = append(c.body.Vars, variable)
	}
}

// words returns a register for each word of the values.
func words(values ...value) []int32 {
	var regs []int32
	for _, v := range values {
		for i := range v.t.Size() {
			regs = append(regs, v.reg+i)
		}
	}
	return regs
}

// finish shortens jumps to jumps, finds the points, and checks the code.
func (c *compiler) finish() {
	code := c.body.Code
	final := func(pc int32) int32 {
		for code[pc].Op == Jump { // every cycle has a Loop
			pc = int32(code[pc].K)
		}
		return pc
	}
	for i := range code {
		if in := &code[i]; in.Op == JumpIf {
			in.K, in.N = int64(final(int32(in.K))), final(in.N)
		}
	}
	c.body.Regs = max(int32(len(c.kinds)), 1)
	c.mustBeSane(c.checkCode())
	c.findPoints()
	c.mustBeSane(c.checkLiveness())
}
