package sync

import "linrefine/prim"

// Get may hand back any object that was put in, or none.
type Pool struct {
	items *pooled
	_     [3]uintptr
	New   func() any
}

type pooled struct {
	item any // Put releases it, for the Get that takes it
	next *pooled
}

func (p *Pool) Put(x any) {
	if x == nil {
		return
	}
	p.needPool()
	node := &pooled{item: x}
	prim.Begin()
	prim.Quiet()
	node.next, p.items = p.items, node
	prim.Release(&node.item)
	prim.End()
}

func (p *Pool) Get() any {
	p.needPool()
	x := p.take()
	if x == nil && p.New != nil {
		return p.New()
	}
	return x
}

func (p *Pool) take() (x any) {
	prim.Begin()
	prim.Quiet()
	for link := &p.items; *link != nil; link = &(*link).next {
		if prim.Choose(2) == 1 {
			node := *link
			x, *link = node.item, node.next
			prim.Acquire(&node.item)
			break
		}
	}
	prim.End()
	return x
}

func (p *Pool) needPool() {
	if p == nil {
		panic("nil Pool")
	}
}
