package system

// An Operation is the signature of one of an object's operations. Types are
// written as in Go source, such as int, any, error or context.Context.
type Operation struct {
	Name            string
	Params, Results []string
	// Variadic says that the last parameter, written as the type of its
	// elements, takes any number of arguments.
	Variadic bool
}

// Takes reports whether the operation can be called with n arguments.
func (op Operation) Takes(n int) bool {
	return n == len(op.Params) || op.Variadic && n >= len(op.Params)-1
}
