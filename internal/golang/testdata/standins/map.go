// same --impl Keys --threads 2 --ops 2 --values 1 long
// same --impl Keys --threads 1 --ops 3 long
// covers --impl Ranges --setup 'Store(1, 1); Store(2, 1)' --roles 'Range, RangeAndClear | Store, Delete, Clear' --ops 1 --finally 'Load(1); Load(2)' long
// covers --impl Ranges --roles 'Range | Store, Delete' --ops 2 long
// same --impl BadValues --threads 1 --ops 2 long
package sync

import . "sync"

type Keys struct{ m Map }

func (k *Keys) Load(key int) (any, bool)           { return k.m.Load(key) }
func (k *Keys) Swap(key, v int) (any, bool)        { return k.m.Swap(key, v) }
func (k *Keys) LoadOrStore(key, v int) (any, bool) { return k.m.LoadOrStore(key, v) }
func (k *Keys) LoadAndDelete(key int) (any, bool)  { return k.m.LoadAndDelete(key) }
func (k *Keys) CompareAndSwap(key, old int) bool   { return k.m.CompareAndSwap(key, old, old+1) }
func (k *Keys) CompareAndDelete(key, old int) bool { return k.m.CompareAndDelete(key, old) }
func (k *Keys) Clear()                             { k.m.Clear() }

type Ranges struct{ m Map }

func (r *Ranges) Load(key int) (any, bool) { return r.m.Load(key) }
func (r *Ranges) Store(key, v int)         { r.m.Store(key, v) }
func (r *Ranges) Delete(key int)           { r.m.Delete(key) }
func (r *Ranges) Clear()                   { r.m.Clear() }
func (r *Ranges) Range() []any             { return r.visit(func() {}) }
func (r *Ranges) RangeAndClear() []any     { return r.visit(r.m.Clear) }

func (r *Ranges) visit(each func()) (seen []any) {
	for key, v := range r.m.Range {
		seen = append(seen, key, v)
		each()
	}
	return seen
}

// BadValues uses slices, which can be neither hashed nor compared.
type BadValues struct{ m Map }

func panics(f func()) (did bool) {
	defer func() { did = recover() != nil }()
	f()
	return false
}

func (b *BadValues) Load() bool     { return panics(func() { b.m.Load([]int{}) }) }
func (b *BadValues) Delete() bool   { return panics(func() { b.m.Delete([]int{}) }) }
func (b *BadValues) StoreKey() bool { return panics(func() { b.m.Store([]int{}, 1) }) }
func (b *BadValues) Store() bool    { return panics(func() { b.m.Store(nil, []int{}) }) }
func (b *BadValues) Compare() bool  { return panics(func() { b.m.CompareAndSwap(nil, []int{}, 1) }) }
