// covers --impl Items --scenario 'Put(1); Get(); Get() | Get(); Get()' long
//
// A second Put may reach Go's queue, which reads the words of an interface and so cannot be interpreted.
package sync

import . "sync"

type Items struct{ pool Pool }

func NewItems() *Items { return &Items{pool: Pool{New: func() any { return 0 }}} }

func (p *Items) Put(v int) { p.pool.Put(v) }
func (p *Items) Get() any  { return p.pool.Get() }
