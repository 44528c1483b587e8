// Package specs is the one list of built-in specifications: what each is called,
// and what its operations are called.
//
// A specification has two meanings, which find their names here. For a model,
// model/load fits a type of model/spec to the implementation's methods. For a
// recorded history, lin/internal/historyspecs has a machine that is made for
// long histories. The tests of this package check that the two agree.
package specs

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/linrefine/linrefine/internal/system"
)

// A Spec is a built-in specification.
type Spec struct {
	Name       string
	Aliases    []string
	Bound      CapacityUse
	Operations []Operation
}

// A CapacityUse says whether the name of a specification is followed by :N.
type CapacityUse uint8

// The uses of a capacity.
const (
	NoCapacity CapacityUse = iota
	OptionalCapacity
	RequiredCapacity
)

// An Operation is one thing that a specification can be asked to do.
type Operation struct {
	// Name and Aliases are what recorded histories call it. Only these tell which
	// specification is meant by a history that names none.
	Name    string
	Aliases []string
	// Methods are what Go code calls it. A history that names its specification may use these too.
	Methods []string
}

// A Choice is a specification as a user has named it.
type Choice struct {
	*Spec
	Capacity int // 0 if there is none
}

// Names lists every name and alias, with :N after those that take a capacity.
func Names() []string {
	var names []string
	for _, s := range All {
		for _, name := range slices.Concat([]string{s.Name}, s.Aliases) {
			if s.Bound != NoCapacity {
				name += ":N"
			}
			names = append(names, name)
		}
	}
	return names
}

// Lookup returns the specification that is meant by a text such as map or
// bounded-queue:2, or nil if there is none. It does not look at the capacity.
func Lookup(text string) *Spec {
	name, _, _ := strings.Cut(text, ":")
	for _, s := range All {
		if s.Name == name || slices.Contains(s.Aliases, name) {
			return s
		}
	}
	return nil
}

// Choose reads the capacity from a text for which Lookup has returned s.
func (s *Spec) Choose(text string) (Choice, error) {
	name, number, given := strings.Cut(text, ":")
	capacity, err := strconv.Atoi(number)
	switch {
	case !given && s.Bound != RequiredCapacity:
		return Choice{Spec: s}, nil
	case s.Bound == NoCapacity:
		bounded := slices.DeleteFunc(Names(), func(name string) bool { return !strings.HasSuffix(name, ":N") })
		return Choice{}, &system.ModelError{
			Cause: fmt.Sprintf("the built-in specification %s takes no capacity", name),
			Hint:  fmt.Sprintf("write %s; only %s take one", name, strings.Join(bounded, " and ")),
		}
	case err != nil || capacity < 1:
		return Choice{}, &system.ModelError{
			Cause: fmt.Sprintf("the built-in specification %s needs a positive capacity", text),
			Hint:  fmt.Sprintf("write it as in %s:2", name),
		}
	}
	return Choice{s, capacity}, nil
}

// Operation returns the operation with that Name. It panics if there is none.
func (s *Spec) Operation(name string) Operation {
	i := slices.IndexFunc(s.Operations, func(op Operation) bool { return op.Name == name })
	if i < 0 {
		panic(fmt.Sprintf("specs: %s has no operation %s", s.Name, name))
	}
	return s.Operations[i]
}
