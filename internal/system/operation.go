package system

// An Operation is the signature of one of an object's operations. Types are
// written as in Go source, such as int, any, error or context.Context.
type Operation struct {
	Name            string
	Params, Results []string
}
