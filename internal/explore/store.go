package explore

import (
	"bytes"
	"encoding/binary"
	"hash/maphash"
)

// A Store numbers byte strings densely from 0, in order of first use. Identity
// is exact, and its large arrays hold no pointers. The zero value is empty.
type Store struct {
	chunks [][]byte // each entry is its length and then its bytes
	places []uint64 // by number: chunk<<32 | offset
	// slots is a hash table with linear probing, at most three quarters full. A slot
	// is hash<<32 | number+1, or 0. Keeping the hash lets it grow without reading a key.
	slots []uint64
}

const (
	smallestChunk = 256
	largestChunk  = 4 << 20
)

var storeSeed = maphash.MakeSeed()

// Len returns the number of entries.
func (s *Store) Len() int { return len(s.places) }

// Bytes returns the entry with a number. It stays valid, and must not be changed.
func (s *Store) Bytes(number uint32) []byte {
	place := s.places[number]
	entry := s.chunks[place>>32][uint32(place):]
	length, skip := binary.Uvarint(entry)
	return entry[skip : skip+int(length) : skip+int(length)]
}

// Add returns the number of key, and whether it is new. It copies the key.
func (s *Store) Add(key []byte) (number uint32, fresh bool) {
	if 4*len(s.places) >= 3*len(s.slots) {
		s.grow()
	}
	hash, mask := maphash.Bytes(storeSeed, key)>>32, uint64(len(s.slots)-1)
	i := hash & mask
	for ; s.slots[i] != 0; i = (i + 1) & mask {
		if slot := s.slots[i]; slot>>32 == hash && bytes.Equal(s.Bytes(uint32(slot)-1), key) {
			return uint32(slot) - 1, false
		}
	}
	s.keep(key)
	s.slots[i] = hash<<32 | uint64(len(s.places))
	return uint32(len(s.places) - 1), true
}

// keep copies a key to the end of the last chunk. Chunks never move, so entries stay valid.
func (s *Store) keep(key []byte) {
	need, last := len(key)+binary.MaxVarintLen32, len(s.chunks)-1
	if last < 0 || cap(s.chunks[last])-len(s.chunks[last]) < need {
		size := smallestChunk
		if last >= 0 {
			size = min(2*cap(s.chunks[last]), largestChunk)
		}
		s.chunks = append(s.chunks, make([]byte, 0, max(size, need)))
		last++
	}
	s.places = appendDoubling(s.places, uint64(last)<<32|uint64(len(s.chunks[last])))
	s.chunks[last] = append(binary.AppendUvarint(s.chunks[last], uint64(len(key))), key...)
}

func (s *Store) grow() {
	old := s.slots
	s.slots = make([]uint64, max(16, 2*len(old)))
	mask := uint64(len(s.slots) - 1)
	for _, slot := range old {
		if slot == 0 {
			continue
		}
		i := slot >> 32 & mask
		for s.slots[i] != 0 {
			i = (i + 1) & mask
		}
		s.slots[i] = slot
	}
}

// appendDoubling is append for arrays of millions, which append itself grows
// by a quarter and so copies five times over.
func appendDoubling[T any](s []T, v T) []T {
	if len(s) == cap(s) {
		s = append(make([]T, 0, max(16, 2*len(s))), s...)
	}
	return append(s, v)
}
