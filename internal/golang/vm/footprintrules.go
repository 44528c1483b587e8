package vm

// This file says what each SSA instruction adds to a footprint.

import (
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/linrefine/linrefine/internal/golang/source"
)

// readingPrimitives lists the functions of package prim that write nothing which
// they are given, and give back only what that leads to. The others count as unseen code.
var readingPrimitives = []string{
	"SameType", "Comparable", "Format", "TypeOf", "Describe", "DescribeField", "Assignable",
	"At", "Load", "Part", "Element", "Extent", "Underlying", "Address",
	"LoadBytes", "CloneMap", "Entry", "TypeAtNumber", "TypeAtPointer",
	"draw", "seed", "hash", // they write only the machine's own record, which any value serves for
}

// round applies every rule once.
func (p *footprint) round() {
	for i := 0; i < len(p.funcs); i++ {
		fn := p.funcs[i]
		for _, block := range fn.Blocks {
			for _, instr := range block.Instrs {
				p.apply(p.activities[fn], instr)
			}
		}
		if p.lasting[fn] {
			for callee := range p.activities[fn].callees {
				p.last(callee)
			}
		}
	}
	unseen := &activity{callees: map[*ssa.Function]bool{}}
	for _, n := range p.escaped.AppendTo(nil) {
		p.expose(unseen, n)
	}
	for callee := range unseen.callees {
		p.last(callee)
	}
}

func (p *footprint) reach(fn *ssa.Function) *activity {
	if p.activities[fn] == nil {
		p.activities[fn] = &activity{callees: map[*ssa.Function]bool{}}
		p.funcs = append(p.funcs, fn)
		p.grew = true
	}
	return p.activities[fn]
}

func (p *footprint) last(fn *ssa.Function) {
	if !p.lasting[fn] {
		p.lasting[fn] = true
		p.grew = true
	}
}

// expose applies all that unseen code can do with a referent.
func (p *footprint) expose(unseen *activity, n int) {
	callBack := func(fn *ssa.Function) {
		args := make([]*referents, fn.Signature.Params().Len()+1) // one more, for a receiver
		for i := range args {
			args[i] = only(outside)
		}
		p.add(&p.escaped, p.call(unseen, fn, args))
	}
	switch r := p.referents[n]; {
	case r.fn != nil:
		callBack(r.fn)
	case r.dynamic != nil:
		for _, method := range p.m.Program.Source.Methods(r.dynamic) {
			if method != nil && token.IsExported(method.Name()) {
				callBack(method)
			}
		}
	case !p.isConstant(n):
		p.add(&p.escaped, p.load(unseen, only(n)))
		p.store(only(n), only(outside))
	}
}

// valueOf returns what a value may refer to. The caller must not change it.
func (p *footprint) valueOf(v ssa.Value) *referents {
	switch v := v.(type) {
	case *ssa.Global:
		if v.Pkg.Pkg.Path() == source.ClockPath {
			// A timer changes nothing that others can see of the clock, which calls its function.
			return only(outside)
		}
		return only(p.number(referent{global: p.m.variableFor(v)}))
	case *ssa.Function:
		return only(p.number(referent{fn: v}))
	case *ssa.FreeVar:
		return setIn(p.captures, v)
	}
	return setIn(p.values, v)
}

func (p *footprint) assign(v ssa.Value, from *referents) {
	if !from.IsEmpty() && p.canRefer(v.Type()) {
		p.add(setIn(p.values, v), from)
	}
}

func (p *footprint) allocate(v ssa.Value) { p.assign(v, only(p.number(referent{site: v}))) }

func (p *footprint) load(a *activity, from *referents) *referents {
	loaded := new(referents)
	for _, n := range from.AppendTo(nil) {
		if p.isMemory(n) {
			a.reads.Insert(n)
			loaded.UnionWith(p.heldBy(n))
			loaded.UnionWith(setIn(p.stored, n))
		}
	}
	return loaded
}

func (p *footprint) store(to, value *referents) {
	for _, n := range to.AppendTo(nil) {
		switch {
		case n == outside:
			p.add(&p.escaped, value)
		case p.isMemory(n) && !p.isConstant(n):
			p.writes.Insert(n)
			p.add(setIn(p.stored, n), value)
		}
	}
}

// exchange is an operation that may both read and write, such as a receive or a swap.
func (p *footprint) exchange(a *activity, at, value *referents) *referents {
	p.store(at, value)
	return p.load(a, at)
}

func (p *footprint) apply(a *activity, instr ssa.Instruction) {
	nothing := new(referents)
	switch in := instr.(type) {
	case *ssa.Alloc, *ssa.MakeSlice, *ssa.MakeMap, *ssa.MakeChan:
		p.allocate(in.(ssa.Value))
	case *ssa.MakeInterface:
		p.assign(in, p.valueOf(in.X))
		p.assign(in, only(p.number(referent{dynamic: in.X.Type()})))
	case *ssa.MakeClosure:
		p.assign(in, p.valueOf(in.Fn))
		for i, binding := range in.Bindings {
			p.add(setIn(p.captures, in.Fn.(*ssa.Function).FreeVars[i]), p.valueOf(binding))
		}
	case *ssa.UnOp:
		if in.Op == token.ARROW {
			p.assign(in, p.exchange(a, p.valueOf(in.X), nothing))
		} else {
			p.assign(in, p.narrow(p.load(a, p.valueOf(in.X)), in.Type()))
		}
	case *ssa.Lookup:
		p.assign(in, p.load(a, p.valueOf(in.X)))
	case *ssa.Next:
		p.assign(in, p.load(a, p.valueOf(in.Iter)))
	case *ssa.Store:
		p.store(p.valueOf(in.Addr), p.valueOf(in.Val))
	case *ssa.MapUpdate:
		p.store(p.valueOf(in.Map), p.valueOf(in.Key))
		p.store(p.valueOf(in.Map), p.valueOf(in.Value))
	case *ssa.Send:
		p.store(p.valueOf(in.Chan), p.valueOf(in.X))
	case *ssa.Select:
		for _, state := range in.States {
			p.assign(in, p.exchange(a, p.valueOf(state.Chan), p.valueOf(state.Send)))
		}
	case *ssa.Convert:
		p.convert(a, in)
	case *ssa.Return:
		for _, result := range in.Results {
			p.add(&a.results, p.valueOf(result))
		}
	case *ssa.Panic:
		p.add(&p.panics, p.valueOf(in.X))
	case *ssa.Go:
		started := &activity{callees: map[*ssa.Function]bool{}}
		p.callSite(started, in)
		for callee := range started.callees {
			p.last(callee)
		}
	case ssa.CallInstruction:
		result := p.callSite(a, in)
		if call := in.Value(); call != nil {
			p.assign(call, result)
		}
	case ssa.Value: // it picks out or passes on its operands
		for _, operand := range instr.Operands(nil) {
			p.assign(in, p.valueOf(*operand))
		}
	}
}

func (p *footprint) convert(a *activity, in *ssa.Convert) {
	_, fromSlice := in.X.Type().Underlying().(*types.Slice)
	_, toSlice := in.Type().Underlying().(*types.Slice)
	switch from, to := p.canRefer(in.X.Type()), p.canRefer(in.Type()); {
	case fromSlice: // to a string
		p.load(a, p.valueOf(in.X))
	case toSlice:
		p.allocate(in)
	case from && to:
		p.assign(in, p.valueOf(in.X))
	case from: // to a uintptr, which is not followed
		p.add(&p.escaped, p.valueOf(in.X))
	case to:
		p.assign(in, only(outside))
	}
}

// callSite applies a call of any kind, and returns what its results may refer to.
func (p *footprint) callSite(a *activity, site ssa.CallInstruction) *referents {
	common := site.Common()
	var args []*referents
	for _, arg := range common.Args {
		args = append(args, p.valueOf(arg))
	}
	if builtin, ok := common.Value.(*ssa.Builtin); ok {
		return p.builtin(a, builtin.Name(), site, args)
	}
	if fn, ok := common.Value.(*ssa.Function); ok {
		if isLoggersLock(site.Parent(), fn) {
			return new(referents)
		}
		return p.call(a, fn, args)
	}
	target := p.valueOf(common.Value)
	if common.IsInvoke() {
		args = append([]*referents{target}, args...)
	}
	results := new(referents)
	for _, n := range target.AppendTo(nil) {
		switch r := p.referents[n]; {
		case n == outside && common.IsInvoke():
			results.UnionWith(p.callUnseen(args[1:])) // the receiver is outside already
		case n == outside:
			results.UnionWith(p.callUnseen(args))
		case common.IsInvoke() && r.dynamic != nil:
			program := p.m.Program.Source.SSA
			method := program.MethodSets.MethodSet(r.dynamic).Lookup(common.Method.Pkg(), common.Method.Name())
			if method != nil && types.Identical(method.Type(), common.Signature()) {
				args[0] = p.narrow(target, r.dynamic)
				results.UnionWith(p.call(a, program.MethodValue(method), args))
			}
		case !common.IsInvoke() && r.fn != nil && r.fn.Signature.Params().Len() == len(args):
			results.UnionWith(p.call(a, r.fn, args))
		}
	}
	return results
}

// isLoggersLock reports whether a call is of a logger's own mutex. Logging leaves
// that as it was, so it does not make a shared logger unknown.
func isLoggersLock(caller, callee *ssa.Function) bool {
	from, _, _ := source.Name(caller)
	path, receiver, _ := source.Name(callee)
	return from == "log" && path == "sync" && receiver == "Mutex"
}

func (p *footprint) builtin(a *activity, name string, site ssa.CallInstruction, args []*referents) *referents {
	result := union(args)
	switch name {
	case "append", "copy":
		if call := site.Value(); call != nil && name == "append" {
			result = union([]*referents{args[0], only(p.number(referent{site: call}))})
			p.store(result, p.load(a, union(args)))
		} else {
			p.store(args[0], p.load(a, union(args[1:])))
		}
	case "delete", "clear", "close":
		p.store(args[0], new(referents))
	case "panic":
		p.add(&p.panics, args[0])
	case "recover":
		return &p.panics
	default:
		p.load(a, result)
	}
	return result
}

// call applies a call of fn, and returns what its results may refer to.
func (p *footprint) call(a *activity, fn *ssa.Function, args []*referents) *referents {
	fn = p.m.Program.Source.Bodied(fn)
	path, receiver, name := source.Name(fn)
	isAtomic := path == "sync/atomic" && receiver != "Value" && len(args) > 0
	switch {
	case isAtomic && strings.HasPrefix(name, "Load"):
		return p.load(a, args[0])
	case isAtomic, path == "sync" && receiver == "Mutex" && len(fn.Blocks) == 0:
		return p.exchange(a, args[0], union(args[1:]))
	case path == source.PrimPath && slices.Contains(readingPrimitives, name):
		return union(append(args, p.load(a, union(args))))
	case len(fn.Blocks) == 0:
		return p.callUnseen(args)
	}
	callee := p.reach(fn)
	a.callees[fn] = true
	for i, param := range fn.Params {
		p.assign(param, args[i])
	}
	return &callee.results
}

func (p *footprint) callUnseen(args []*referents) *referents {
	p.add(&p.escaped, union(args))
	return only(outside)
}

func union(sets []*referents) *referents {
	all := new(referents)
	for _, set := range sets {
		all.UnionWith(set)
	}
	return all
}
