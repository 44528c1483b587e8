package load

// This file reads --spurious.

import (
	"fmt"
	"go/token"
	"go/types"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/linrefine/linrefine/internal/golang/vm"
	"github.com/linrefine/linrefine/internal/system"
)

// A spuriousResult is one --spurious: an operation, and a pattern for its results.
type spuriousResult struct {
	op      string
	pattern system.Output
	// computed holds, by position, the functions that give the results whose text only a run can tell.
	computed map[int]*types.Func
}

// readSpurious reads METHOD=RESULTS. A result is _ for any, a Go expression, or the text that a witness shows.
func (s *side) readSpurious(text string) (spuriousResult, error) {
	name, list, _ := strings.Cut(text, "=")
	method, err := s.operation("spurious", strings.TrimSpace(name))
	if err != nil {
		return spuriousResult{}, err
	}
	r := spuriousResult{op: method.Name(), pattern: splitList(list, ','), computed: map[int]*types.Func{}}
	results := method.Signature().Results()
	if len(r.pattern) != results.Len() {
		return r, usage(`write all its results, as in --spurious 'Offer=false,nil' or 'TryAdd=_,ErrBusy'`,
			"--spurious: %s has %d results, not %d", r.op, results.Len(), len(r.pattern))
	}
	for i, expr := range r.pattern {
		t := results.At(i).Type()
		literal, v, isLiteral := s.pkg.literal(expr)
		// A constant that is an error is written by its message.
		if isLiteral && (v.IsNil() || !types.IsInterface(t) || qualifiedName(v.Type) == "") {
			r.pattern[i] = literal
			continue
		}
		if expr == "_" {
			continue
		}
		fn, err := s.pkg.DefineFunc(fmt.Sprintf("(%s) %s { return %s }",
			s.pkg.TypeText(receiverOf(s.create.t)), s.pkg.TypeText(t), expr))
		if err == nil {
			r.computed[i] = fn
		} else if asShown := strings.HasPrefix(expr, "error(") || strings.ContainsAny(expr, "{["); !asShown {
			return r, usage(`write a result as _ for any, as a Go expression such as ErrBusy, or as a witness shows it`,
				"--spurious: %s is not a result: %v", expr, err)
		}
	}
	return r, nil
}

// resolve completes the pattern by running each function as an operation of the object.
func (r spuriousResult) resolve(config vm.Config) (system.Spurious, error) {
	for i, fn := range r.computed {
		// The alphabet is the model's own only for calls that the client can make.
		config := config
		config.Alphabet, config.Survey = new(system.Alphabet), nil
		signature := types.NewSignatureType(nil, nil, nil, nil, fn.Signature().Results(), false)
		config.Methods = map[string]*types.Func{r.op: types.NewFunc(token.NoPos, fn.Pkg(), r.op, signature)}
		config.Functions = map[string]*ssa.Function{r.op: config.Program.Source.Root.Func(fn.Name())}
		effect, err := firstEffect(config, config.Alphabet.CallID(system.Call{Op: r.op}))
		if err != nil {
			return system.Spurious{}, err
		}
		if len(effect.Results) == 0 {
			return system.Spurious{}, usage("", "--spurious: %s has no value", r.pattern[i])
		}
		r.pattern[i] = config.Alphabet.Output(effect.Results[0].Output)[0]
	}
	return system.Spurious{Op: r.op, Output: config.Alphabet.OutputID(r.pattern)}, nil
}

// firstEffect returns what a call does to a new object.
func firstEffect(config vm.Config, call system.CallID) (*system.Effect, error) {
	spec, err := vm.NewSpec(config)
	if err != nil {
		return nil, err
	}
	return system.Settled(func() (*system.Effect, error) {
		initial, err := spec.Initial()
		if err != nil {
			return nil, err
		}
		return spec.Apply(initial[0], call, 0)
	})
}
