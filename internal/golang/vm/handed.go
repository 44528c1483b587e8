package vm

// This file decides which of the things that a call hands over through its
// arguments are part of its output.
//
// The loader may give a method a watcher: a function in Config.Functions that
// calls it, and returns its results followed by one for each watched parameter.
// That is what the callback was given, or what the argument holds at the end. It
// counts only if the text shows that the call keeps the argument to itself, so
// that no other thread has a part in it.

import (
	"cmp"
	"go/types"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/linrefine/linrefine/internal/golang/code"
	"github.com/linrefine/linrefine/internal/golang/source"
)

// WatchedResult returns the name of a watcher's result for the i-th parameter.
func WatchedResult(i int) string { return "linrefineWatched" + strconv.Itoa(i) }

// A watchedArgument is a result of a watcher that is part of the output.
type watchedArgument struct {
	name   string // of the parameter
	t      *code.Type
	offset int32 // among the words of the results
	record bool  // of a callback's calls
}

// withheld reports whether the watcher gives nil for the argument, as it does if the call reports failure.
func (w watchedArgument) withheld(results []uint64) bool { return !w.record && results[w.offset] == 0 }

// watcher returns a method's watcher, or nil.
func (m *machine) watcher(method *types.Func) *ssa.Function {
	fn := m.Functions[method.Name()]
	if fn == nil || fn.Signature.Results().Len() == method.Signature().Results().Len() {
		return nil
	}
	return fn
}

// An argument that is kept may be filled by another thread. These names, of a method or a parameter, suggest that.
var fillingName = regexp.MustCompile(`^(Try)?(Read|Get|Load|Next|Scan|Fill|Peek|Pop|Take|Dequeue|Drain|Rec(v|eive))` +
	`|^(out|dst|dest|into|reply|res|resp|result)$`)

// mayHandOver reports whether a method may give its caller something through a parameter.
func mayHandOver(method *types.Func, param *types.Var, fate source.Fate) bool {
	switch t := param.Type().Underlying().(type) {
	case *types.Signature:
		return t.Params().Len() > 0
	case *types.Chan:
		return t.Dir() != types.RecvOnly
	case *types.Interface:
		return slices.ContainsFunc(slices.Collect(t.Methods()), isSink)
	}
	filled := fillingName.MatchString(method.Name()) || fillingName.MatchString(param.Name())
	return fate.Written || fate.Kept && filled
}

func isCallback(t types.Type) bool {
	_, ok := t.Underlying().(*types.Signature)
	return ok
}

// isSink reports whether a method of an interface is there to be given something, as Write and Visit are.
func isSink(method *types.Func) bool {
	signature := method.Signature()
	return signature.Params().Len() > 0 && (signature.Results().Len() == 0 || sinkName.MatchString(method.Name()))
}

var sinkName = regexp.MustCompile(`^(Write|Visit|Send|Emit|Encode|Handle|Add|Put)`)

// watchArguments has the plan run the method's watcher if that is of use, and notes what stays unseen.
func (m *machine) watchArguments(p *plan) {
	params := p.method.Signature().Params()
	if p.fn == nil || p.fn.SSA == nil || len(p.fn.SSA.Params) != 1+params.Len() {
		return
	}
	var handed []int // the parameters through which the call may hand something over
	kept, keepsCallback := map[int]bool{}, false
	for i := range params.Len() {
		param := params.At(i)
		if len(p.argumentsFor(i)) == 0 || source.IsPlain(ArgumentType(p.method.Signature(), i)) {
			continue
		}
		fate := m.Program.Source.FateOf(p.fn.SSA.Params[1+i])
		kept[i] = fate.Kept
		if fate.Compared && slices.ContainsFunc(p.argumentsFor(i), isNewReference) {
			m.Comparison.omit(sharedArgument, p.method.Name())
		}
		if _, watched := m.watchedArgument(p.method, i); watched && isCallback(param.Type()) {
			keepsCallback = keepsCallback || fate.Kept
		}
		if mayHandOver(p.method, param, fate) {
			handed = append(handed, i)
		}
	}
	reached := func() []*ssa.Function {
		funcs, _ := m.Program.Source.Reach(p.fn.SSA)
		return funcs
	}
	// A kept callback would share the watcher's record, and model.Observe is given the results alone.
	mayWatch := len(handed) > 0 && !keepsCallback && !m.Program.Source.Mention("Observe", reached).IsValid()
	for _, i := range handed {
		w, watched := m.watchedArgument(p.method, i)
		switch {
		case watched && mayWatch && !kept[i]:
			p.watched, p.fn = append(p.watched, w), m.Program.Func(m.watcher(p.method))
		case isCallback(params.At(i).Type()):
			m.Comparison.omit(callbackArgument, p.method.Name())
		default:
			m.Comparison.omit(writtenArgument, p.method.Name())
		}
	}
}

// argumentsFor returns the arguments for the i-th parameter, which may be variadic.
func (p *plan) argumentsFor(i int) []argument {
	if i == len(p.args) {
		return p.rest
	}
	return p.args[i : i+1]
}

// isNewReference reports whether an argument seems to be a pointer or channel that is made for each call.
func isNewReference(arg argument) bool {
	switch arg.from.Go.Underlying().(type) {
	case *types.Pointer, *types.Chan:
		return strings.ContainsAny(arg.text, "({")
	}
	return false
}

// watchedArgument finds the result of the method's watcher for its i-th parameter.
func (m *machine) watchedArgument(method *types.Func, i int) (w watchedArgument, ok bool) {
	watcher := m.watcher(method)
	if watcher == nil {
		return w, false
	}
	param := method.Signature().Params().At(i)
	w.name, w.record = cmp.Or(param.Name(), "argument "+strconv.Itoa(i+1)), isCallback(param.Type())
	for result := range watcher.Signature.Results().Variables() {
		w.t = m.layout(result.Type())
		if result.Name() == WatchedResult(i) {
			return w, true
		}
		w.offset += w.t.Size()
	}
	return w, false
}
