package load

import (
	"go/types"
)

// abstraction returns the side's method marked //linrefine:abstraction, or nil.
func (s *side) abstraction() (*types.Func, error) {
	var found *types.Func
	for selection := range types.NewMethodSet(receiverOf(s.create.t)).Methods() {
		method := selection.Obj().(*types.Func)
		switch signature := method.Signature(); {
		case method.Pkg() != s.pkg.Types || !s.pkg.abstractions[method.Pos()]:
		case found != nil:
			return nil, s.pkg.errorAt(method.Pos(), "keep the mark on one of them",
				"%s has two abstraction methods, %s and %s", s.name, found.Name(), method.Name())
		case signature.Params().Len() != 0 || signature.Results().Len() != 1:
			return nil, s.pkg.errorAt(method.Pos(),
				"it returns the state of the specification that the object stands for",
				"the abstraction method %s must have no parameters and one result", method.Name())
		default:
			found = method
		}
	}
	return found, nil
}
