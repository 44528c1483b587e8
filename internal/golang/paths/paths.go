// Package paths lists the paths through an object's operations, with the
// shared accesses on each, from the SSA form alone. What it says of them holds
// in every state; code for which it cannot be sure is refused.
//
// Calls are inlined and both ways of every branch are taken. A loop is entered
// with unknown values for the variables that it changes, so one round stands
// for all. Values are terms, and equal terms are equal values on one path.
//
// This is a second reading of Go, beside that of the machine. So that it cannot
// fall out of step, it goes by lists of what it knows: instructions in walk.go
// and guarded.go, and library functions in library.go. Whatever the machine
// learns later is refused here until someone adds it to those lists.
package paths

import (
	"cmp"
	"fmt"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/linrefine/linrefine/internal/golang/source"
	"github.com/linrefine/linrefine/internal/system"
)

// An Operation is a method, and the function that a call of it runs.
type Operation struct {
	Method *types.Func
	Body   *ssa.Function
}

// InSourceOrder compares methods by where they are declared.
func InSourceOrder(a, b *types.Func) int { return cmp.Compare(a.Pos(), b.Pos()) }

// A refusal is what a walk panics with when it meets code that it cannot outline.
type refusal string

// Paths returns the paths of the operations, or why there are none. The
// constructor and the arguments are functions that give the values of expressions.
func Paths(
	src *source.Program, constructor *ssa.Function, arguments []*ssa.Function, operations []Operation,
) (paths []system.CodePath, whyNot string) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case refusal:
			paths, whyNot = nil, string(r)
		default:
			panic(r)
		}
	}()
	w := &walker{src: src, written: map[string]bool{}, evaluations: map[*ssa.Function]source.Evaluation{}}
	w.checkImports()
	// The first pass finds the fields that are written, and the second relies on them.
	for _, op := range operations {
		w.operation(op)
	}
	w.checkSetup(constructor, arguments)
	w.knowsWrites = true
	for _, op := range operations {
		paths = append(paths, w.operation(op)...)
	}
	return paths, ""
}

func (w *walker) operation(op Operation) []system.CodePath {
	signature := op.Body.Signature
	if holds(signature.Results(), isReference) {
		w.refuse(op.Method.Pos(), op.Method.Name()+" returns a value that may lead to shared memory")
	}
	w.ends, w.fuel = nil, maxInstructions
	w.entered, w.values = map[string]bool{}, map[valueKey]term{}
	name := "it"
	if declared := op.Method.Signature().Recv(); declared != nil {
		name = cmp.Or(declared.Name(), name)
	}
	receiver := term{origin: fixed, root: "receiver", name: name, safe: true}
	w.enter(&frame{pos: op.Method.Pos()}, op.Body, []term{receiver}, nil, func(t trail, _ []term) {
		w.ends = append(w.ends, end{trail: t, loop: -1})
	})

	var paths []system.CodePath
	for _, e := range w.ends {
		path := system.CodePath{Op: op.Method.Name(), Entry: w.position(op.Method.Pos()), Panics: e.panics, Round: -1}
		for i, event := range e.trail {
			if i == e.loop {
				path.Round, path.Restores = len(path.Steps), e.keepsVariables && w.leavesDeadFields(e)
			}
			if event.kind == shared {
				path.Steps = append(path.Steps, event.step)
			}
		}
		paths = append(paths, path)
	}
	return paths
}

// leavesDeadFields reports whether all that a round writes in older unshared
// objects is written again, on every path from the loop's head, before it can be read.
func (w *walker) leavesDeadFields(round end) bool {
	head := round.trail[round.loop]
	for _, write := range round.trail[round.loop:] {
		if write.kind != privateWrite || round.trail.last(allocation, write.at.root) > round.loop {
			continue
		}
		for _, e := range w.ends {
			if from := e.trail.last(loopHead, head.key); from >= 0 && !e.overwrites(from, write.at) {
				return false
			}
		}
	}
	return true
}

// overwrites reports whether, from an index on, the path cannot see what is at an
// unshared address. A read through an unknown pointer might see it, and so might
// another thread after any shared write.
func (e end) overwrites(from int, at term) bool {
	for _, event := range e.trail[from:] {
		accesses := event.kind == shared && event.step.Kind != system.MayPanic
		switch {
		case event.kind == privateWrite && event.at == at && at.exact():
			return true
		case event.kind == privateRead && event.at.overlaps(at):
			return false
		case accesses && (event.step.Writes || event.at.origin != fixed):
			return false
		}
	}
	return e.loop < 0 || e.loop >= from // an outer loop's next round might read it
}

func (w *walker) position(pos token.Pos) system.Position { return source.Position(w.src.SSA.Fset, pos) }

func (w *walker) refuse(pos token.Pos, what string) {
	at := w.position(pos)
	at.Column = 0
	panic(refusal(fmt.Sprintf("%s (%s)", what, at)))
}
