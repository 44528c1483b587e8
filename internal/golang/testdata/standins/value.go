// same --impl Pointers --threads 2 --ops 2 long
// same --impl Numbers --threads 2 --ops 2 long
// same --impl Mixed --threads 1 --ops 2 --values 3 long
package atomic

import . "sync/atomic"

type Pointers struct {
	v     Value
	cells [2]int
}

func NewPointers() *Pointers { return &Pointers{cells: [2]int{1, 2}} }

func (p *Pointers) Load() any        { return p.v.Load() }
func (p *Pointers) Store(i int)      { p.v.Store(&p.cells[i-1]) }
func (p *Pointers) Swap(i int) any   { return p.v.Swap(&p.cells[i-1]) }
func (p *Pointers) Start(i int) bool { return p.v.CompareAndSwap(nil, &p.cells[i-1]) }
func (p *Pointers) Change(old, new int) bool {
	return p.v.CompareAndSwap(&p.cells[old-1], &p.cells[new-1])
}

type Numbers struct{ v Value }

func (n *Numbers) Load() any                { return n.v.Load() }
func (n *Numbers) Store(i int)              { n.v.Store(i) }
func (n *Numbers) Change(old, new int) bool { return n.v.CompareAndSwap(old, new) }

// Mixed gives the panics for nil and for values of two types.
type Mixed struct{ v Value }

func operand(i int) any { return []any{nil, 1, "a"}[i-1] }

func panicOf(f func()) (failure any) {
	defer func() { failure = recover() }()
	f()
	return nil
}

func (m *Mixed) Store(i int) any { return panicOf(func() { m.v.Store(operand(i)) }) }
func (m *Mixed) Swap(i int) any  { return panicOf(func() { m.v.Swap(operand(i)) }) }
func (m *Mixed) Change(i, j int) any {
	return panicOf(func() { m.v.CompareAndSwap(operand(i), operand(j)) })
}
