// lin --methods Shard --ops 1 => linearizability=holds omits=sampled
// lin --methods Same --ops 1 => linearizability=holds says=(equal)
// lin --methods Mode --ops 1 => linearizability=fails 'says=all three'

// Initializers may draw and hash, and one that cannot be run spoils no other draw.
package cases

import (
	"fmt"
	"hash/maphash"
	"math/rand"
)

var unused = func() int {
	fmt.Scan()
	return rand.Intn(3)
}()

var (
	salt   = rand.Uint64()
	mode   = rand.Intn(3)
	seed   = maphash.MakeSeed()
	hashed = maphash.String(seed, "x")
	shards uint32
)

type T struct{}

func (*T) Shard() uint32 { return rand.Uint32() % (shards + 3) }

func (*T) Same() {
	if hashed != maphash.String(seed, "x") {
		panic("the hash has changed")
	}
}

func (*T) Mode() {
	if mode == 2 && salt&1 == 1 && rand.Intn(2) == 1 {
		panic("all three")
	}
}
