// lin => linearizability=fails

// lin fails (panic): a struct{ _ byte } has a size, so two such fields have different addresses.
// Under a machine that gives them one address, Get takes "deleted" for "empty" and misses the panic.
package cases

type mark struct{ _ byte }

//linrefine:impl scenario='Delete(); Get()'
type T struct {
	empty, deleted mark
	state          *mark
}

func (t *T) Delete() { t.state = &t.deleted }

func (t *T) Get() {
	if t.state != nil && t.state != &t.empty {
		panic("Get after Delete")
	}
}
