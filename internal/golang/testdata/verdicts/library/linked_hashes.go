// lin --methods Agree --threads 1 --ops 1 --hashes apart => linearizability=holds
// lin --methods Agree --threads 1 --ops 1 --hashes equal => linearizability=fails 'says=keys collide'
// lin --scenario 'Sum() | Write()' => race_freedom=fails

// The runtime's hashes depend on contents alone, and read them in a step.
package cases

import "unsafe"

//go:linkname memhash runtime.memhash
func memhash(p unsafe.Pointer, seed, n uintptr) uintptr

//go:linkname strhash runtime.strhash
func strhash(p unsafe.Pointer, seed uintptr) uintptr

//go:linkname typehash runtime.typehash
func typehash(t uintptr, p unsafe.Pointer, seed uintptr) uintptr

//go:linkname typehashByPointer runtime.typehash
func typehashByPointer(t, p unsafe.Pointer, seed uintptr) uintptr

type key struct {
	name string
	n    int32
}

func hashes(k key) [5]uintptr {
	var boxed any = k
	asNumber, asPointer := *(*uintptr)(unsafe.Pointer(&boxed)), *(*unsafe.Pointer)(unsafe.Pointer(&boxed))
	return [5]uintptr{
		memhash(unsafe.Pointer(&k.n), 1, 4),
		memhash(unsafe.Pointer(unsafe.StringData(k.name)), 1, uintptr(len(k.name))),
		strhash(unsafe.Pointer(&k.name), 1),
		typehash(asNumber, unsafe.Pointer(&k), 1),
		typehashByPointer(asPointer, unsafe.Pointer(&k), 1),
	}
}

type T struct{ n int64 }

func (t *T) Agree() {
	first, same, other := hashes(key{"a", 1}), hashes(key{"ab"[:1], 1}), hashes(key{"b", 2})
	if first != same {
		panic("equal keys differ")
	}
	for i := range first {
		if first[i]%2 == other[i]%2 && i < 3 || first[i] == other[i] {
			panic("keys collide")
		}
	}
}

func (t *T) Write() { t.n = 1 }
func (t *T) Sum()   { memhash(unsafe.Pointer(&t.n), 0, 8) }
