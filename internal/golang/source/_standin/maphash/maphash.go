// Package maphash hashes with the run's hash function: see prim.Hash.
package maphash

import (
	"hash"
	"linrefine/prim"
)

type Seed struct{ s uint64 }

func MakeSeed() Seed { return Seed{prim.Seed()} }

func (seed Seed) checked() uint64 {
	if seed.s == 0 {
		panic("maphash: use of uninitialized Seed")
	}
	return seed.s
}

func String(seed Seed, s string) uint64 { return prim.Hash(seed.checked(), s) }
func Bytes(seed Seed, b []byte) uint64  { return prim.Hash(seed.checked(), string(b)) }

func Comparable[T comparable](seed Seed, v T) uint64 { return prim.Hash(seed.s, v) }

type Hash struct {
	_       [0]func() // not comparable
	seed    Seed
	state   uint64 // the seed, or the hash of what was written up to the latest WriteComparable
	written string // since then
}

func (h *Hash) Seed() Seed {
	if h.seed.s == 0 {
		h.SetSeed(MakeSeed())
	}
	return h.seed
}

func (h *Hash) SetSeed(seed Seed) {
	h.state = seed.checked()
	h.seed, h.written = seed, ""
}

func (h *Hash) Reset() { h.state, h.written = h.Seed().s, "" }

func (h *Hash) WriteString(s string) (int, error) {
	h.Seed()
	h.written += s
	return len(s), nil
}

func (h *Hash) Write(b []byte) (int, error) { return h.WriteString(string(b)) }

func (h *Hash) WriteByte(b byte) error {
	_, err := h.Write([]byte{b})
	return err
}

func WriteComparable[T comparable](h *Hash, x T) {
	h.state = prim.Hash(h.Sum64(), x)
	h.written = ""
}

func (h *Hash) Sum64() uint64 {
	h.Seed()
	return prim.Hash(h.state, h.written)
}

func (h *Hash) Sum(b []byte) []byte {
	sum := h.Sum64()
	for i := range 8 {
		b = append(b, byte(sum>>(8*i)))
	}
	return b
}

func (h *Hash) Size() int      { return 8 }
func (h *Hash) BlockSize() int { return 128 }

func (h *Hash) Clone() (hash.Cloner, error) {
	h.Seed()
	clone := *h
	return &clone, nil
}
