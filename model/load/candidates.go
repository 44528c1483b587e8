package load

// This file chooses between an object's zero value and the calls of its constructors.

import (
	"cmp"
	"errors"
	"fmt"
	"go/types"
	"regexp"
	"strings"

	"github.com/linrefine/linrefine/internal/golang/vm"
	"github.com/linrefine/linrefine/internal/system"
)

// uncalledConstructor returns the name of a function New... that returns the type, or "".
func (p *goPackage) uncalledConstructor(object *types.TypeName) string {
	for _, name := range p.Types.Scope().Names() {
		fn, ok := p.Types.Scope().Lookup(name).(*types.Func)
		if !ok || !strings.HasPrefix(name, "New") {
			continue
		}
		if results := fn.Signature().Results(); results.Len() > 0 && isInstance(results.At(0).Type(), object) {
			return name
		}
	}
	return ""
}

// noteZeroValue tells the user that the object is not made by the constructor.
func (s *side) noteZeroValue(constructor string) {
	s.notes = append(s.notes, fmt.Sprintf("%s starts as its zero value; to start from its constructor, pass --new %s.",
		s.name, shellQuote(constructor)))
}

// maxCandidates is the most calls of constructors that are tried.
const maxCandidates = 12

// findCandidates defines the calls of constructors that may make the object, and makes the first its creator.
// Those whose type differs from the first's, as by its type arguments, are left out.
func (s *side) findCandidates(object *types.TypeName) {
	for _, c := range (&maker{pkg: s.pkg}).constructors(object, nil) {
		for _, expr := range c.exprs {
			if len(s.candidates) == maxCandidates {
				return
			}
			if len(s.candidates) > 0 && !types.Identical(withoutPointer(c.result), withoutPointer(s.create.t)) {
				continue
			}
			if d, err := s.pkg.define(expr); err == nil {
				s.candidates = append(s.candidates, d)
				s.create = s.candidates[0]
			}
		}
	}
}

var plainNew = regexp.MustCompile(`^New(\[.*\])?\(\)$`)

// chooseCreator settles how the object is made, by trying one call of each operation on the candidates.
//
// The first candidate wins on which the most operations return. But a model, as
// opposed to an unmarked package, keeps the zero value if that works: if within
// two calls each operation does as much on it as on the constructed object.
func (a *assembly) chooseCreator(config vm.Config) error {
	s := a.impl
	config.Alphabet, config.Clock = new(system.Alphabet), new(vm.Clock) // which stands still
	var calls []system.CallID
	for _, name := range s.methodNames() {
		if all := a.domain.calls(config.Alphabet, name); len(all) > 0 {
			calls = append(calls, all[0])
		}
	}
	try := func(d definition) (*vm.Trial, error) {
		const depth = 2
		config.New = s.pkg.built(d)
		return vm.Try(config, calls, depth)
	}
	var best *vm.Trial
	var firstErr error
	for _, candidate := range s.candidates {
		trial, err := try(candidate)
		if err != nil {
			firstErr = cmp.Or(firstErr, err)
			continue
		}
		if best == nil || len(trial.Uses) > len(best.Uses) {
			best, s.create = trial, candidate
		}
		if trial.CutShort || len(best.Uses)+best.Refused() >= len(calls) {
			break
		}
	}
	// No guess goes into New(), and no call would show what a goroutine adds.
	plain := plainNew.MatchString(s.create.expr)
	if s.zero.function != "" && (best == nil || s.pkg.isMarked() && !plain && !best.Concurrent) {
		zero, err := try(s.zero)
		if err != nil {
			return err
		}
		works := len(zero.Uses) == len(calls)
		if best != nil {
			works = (works || !best.CutShort) && !doesLess(zero, best)
		}
		if works {
			s.noteZeroValue(s.create.expr)
			s.create = s.zero
			return nil
		}
	}
	if failure, ok := errors.AsType[*system.ModelError](firstErr); ok && best == nil {
		failure.Cause = fmt.Sprintf("cannot make a %s as %s: %s", s.name, s.create.expr, failure.Cause)
	}
	if best == nil {
		return firstErr
	}
	a.construct = s.create.expr
	return nil
}

// doesLess reports whether some operation did less in trial a than in b.
func doesLess(a, b *vm.Trial) bool {
	for op, use := range b.Uses {
		if a.Uses[op] < use {
			return true
		}
	}
	return false
}
