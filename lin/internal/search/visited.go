package search

// This file holds the pairs that Explore has met. Each implementation state is
// stored once, with a list of the pairs on it of which none subsumes another.
// Nothing is locked: while pairs are added, each shard belongs to one worker.

import (
	"bytes"
	"encoding/binary"
	"hash/maphash"
	"sync"

	"github.com/linrefine/linrefine/internal/possible"
	"github.com/linrefine/linrefine/lin/internal/search/hugepage"
)

const (
	shardBits = 6
	chunkBits = 16 // a chunk has so many bits of 4-byte words, unless one state needs more
)

// A state's record is its first pair, its length and its bytes. A pair's record
// is the next pair on that state, the state, its set and its prefix.
const (
	lengthAt    = 4
	stateHeader = 8

	stateAt    = 4
	setAt      = 8
	pairHeader = 12
	// subsumed takes the place of the set of a pair that is no longer in its list.
	subsumed = possible.None
)

// A ref is the place of a record in a shard: its chunk, and its word there. 0 is none.
type ref = uint32

// A pairID is a shard and a ref.
type pairID uint64

// A shard is a hash table of states, and the memory of their records.
type shard struct {
	slots  []uint64 // open addressing: hash<<32 | the state's ref, or 0
	states int
	chunks [][]byte
	_      [64]byte // keeps the shards in different cache lines
}

// visited is the table of all pairs. The top bits of a state's hash pick its shard.
type visited struct {
	seed   maphash.Seed
	slabs  slabs
	shards [1 << shardBits]shard
}

// slabs hands out chunks from allocations large enough for huge pages.
type slabs struct {
	mu    sync.Mutex
	free  []byte
	total int
}

func (s *slabs) take(size int) []byte {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.free) < size {
		s.free = make([]byte, max(size, min(2*s.total, 32<<20), 64<<10))
		s.total += len(s.free)
		hugepage.Advise(s.free)
	}
	chunk := s.free[:size:size]
	s.free = s.free[size:]
	return chunk
}

var word = binary.LittleEndian

func setOf(pair []byte) possible.Set { return possible.Set(word.Uint32(pair[setAt:])) }

// bytesOf returns the state in a state's record.
func bytesOf(record []byte) []byte { return record[stateHeader:][:word.Uint32(record[lengthAt:])] }

func (s *shard) record(r ref) []byte { return s.chunks[r>>chunkBits][4*(r&(1<<chunkBits-1)):] }

// allocate returns a new record of zeros. The first word of a chunk is unused, so no ref is 0.
func (s *shard) allocate(slabs *slabs, size int) (ref, []byte) {
	size = (size + 3) &^ 3
	last := len(s.chunks) - 1
	if last < 0 || len(s.chunks[last])+size > cap(s.chunks[last]) {
		capacity := min(256<<min(len(s.chunks), chunkBits), 4<<chunkBits)
		s.chunks, last = append(s.chunks, slabs.take(max(capacity, 4+size))[:4]), last+1
	}
	at := len(s.chunks[last])
	s.chunks[last] = s.chunks[last][:at+size]
	return ref(last<<chunkBits | at/4), s.chunks[last][at:]
}

// state finds or adds a state's record.
func (s *shard) state(slabs *slabs, hash uint32, state []byte) (ref, []byte) {
	if 4*s.states >= 3*len(s.slots) {
		s.grow()
	}
	mask := uint32(len(s.slots) - 1)
	i := hash & mask
	for ; s.slots[i] != 0; i = (i + 1) & mask {
		if slot := s.slots[i]; uint32(slot>>32) == hash {
			if record := s.record(ref(slot)); bytes.Equal(bytesOf(record), state) {
				return ref(slot), record
			}
		}
	}
	r, record := s.allocate(slabs, stateHeader+len(state))
	word.PutUint32(record[lengthAt:], uint32(len(state)))
	copy(record[stateHeader:], state)
	s.slots[i] = uint64(hash)<<32 | uint64(r)
	s.states++
	return r, record
}

func (s *shard) grow() {
	old := s.slots
	s.slots = make([]uint64, max(256, 2*len(old)))
	hugepage.Advise(s.slots)
	mask := uint32(len(s.slots) - 1)
	for _, slot := range old {
		if slot != 0 {
			i := uint32(slot>>32) & mask
			for s.slots[i] != 0 {
				i = (i + 1) & mask
			}
			s.slots[i] = slot
		}
	}
}

func (v *visited) hash(state []byte) uint64 { return maphash.Bytes(v.seed, state) }

func shardOf(hash uint64) uint64 { return hash >> (64 - shardBits) }

// warmed is the number of candidates that warm takes at a time.
const warmed = 16

// warm reads the slots and records that add will, for several candidates at
// once, so that their cache misses overlap.
func (v *visited) warm(candidates []candidate) (sum byte) {
	var found [warmed]uint64
	for i := range candidates {
		hash := candidates[i].hash
		if slots := v.shards[shardOf(hash)].slots; len(slots) > 0 {
			found[i] = slots[uint32(hash)&uint32(len(slots)-1)]
		}
	}
	for i := range candidates {
		hash := candidates[i].hash
		if s := &v.shards[shardOf(hash)]; found[i] != 0 {
			// A slot is most often the one sought or the next, if the state is known.
			if uint32(found[i]>>32) != uint32(hash) {
				found[i] = s.slots[uint32(hash+1)&uint32(len(s.slots)-1)]
			}
			if uint32(found[i]>>32) == uint32(hash) && found[i] != 0 {
				record := s.record(ref(found[i]))
				sum += record[0] + record[min(len(record)-1, 63)]
			}
		}
	}
	return sum
}

// add stores a pair unless another subsumes it, and drops those that it subsumes.
// It returns 0 if the pair is not stored.
func (v *visited) add(w *walker, state []byte, hash uint64, set possible.Set) (pairID, error) {
	prefix, rest := state[:w.prefix], state[w.prefix:]
	index := shardOf(hash)
	s := &v.shards[index]
	stateRef, head := s.state(&v.slabs, uint32(hash), rest)
	for r := word.Uint32(head); r != 0; {
		old := s.record(r)
		yes, err := w.subsumes(old[pairHeader:][:w.prefix], setOf(old), prefix, set)
		if yes || err != nil {
			return 0, err
		}
		r = word.Uint32(old)
	}
	for link := head; word.Uint32(link) != 0; {
		old := s.record(word.Uint32(link))
		yes, err := w.subsumes(prefix, set, old[pairHeader:][:w.prefix], setOf(old))
		switch {
		case err != nil:
			return 0, err
		case yes:
			copy(link[:4], old)
			word.PutUint32(old[setAt:], uint32(subsumed))
		default:
			link = old
		}
	}
	r, pair := s.allocate(&v.slabs, pairHeader+w.prefix)
	copy(pair[:4], head)
	word.PutUint32(pair[stateAt:], stateRef)
	word.PutUint32(pair[setAt:], uint32(set))
	copy(pair[pairHeader:], prefix)
	word.PutUint32(head, r)
	return pairID(index<<32 | uint64(r)), nil
}

// get appends a pair's state to buf. Its set is subsumed if it need not be expanded.
func (v *visited) get(buf []byte, id pairID, prefix int) ([]byte, possible.Set) {
	s := &v.shards[id>>32]
	pair := s.record(ref(id))
	set := setOf(pair)
	if set == subsumed {
		return buf, set
	}
	record := s.record(word.Uint32(pair[stateAt:]))
	return append(append(buf, pair[pairHeader:][:prefix]...), bytesOf(record)...), set
}
