// lin => linearizability=holds

// lin holds: a recover that a deferred function itself defers runs as a call from that function, and stops the panic.
package cases

//linrefine:impl scenario='Run()'
type T struct{}

func (*T) Run() {
	defer func() { defer recover() }()
	panic("contained")
}
