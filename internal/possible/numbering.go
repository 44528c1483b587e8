package possible

// This file holds the two containers that a Table is made of.

import (
	"encoding/binary"

	"github.com/linrefine/linrefine/internal/explore"
)

// words numbers lists of words, densely from 0.
type words struct {
	store  explore.Store // numbers them by their encoding
	lists  [][]uint32    // by number
	arena  []uint32      // the block that new lists are cut from
	buffer []byte        // scratch for an encoding
}

// add returns the number of a list, of which it keeps a copy.
func (w *words) add(list []uint32) uint32 {
	w.buffer = w.buffer[:0]
	for _, word := range list {
		w.buffer = binary.AppendUvarint(w.buffer, uint64(word))
	}
	id, fresh := w.store.Add(w.buffer)
	if fresh {
		if len(list) > cap(w.arena)-len(w.arena) {
			w.arena = make([]uint32, 0, max(len(list), min(1<<16, 64*len(w.lists))))
		}
		w.arena = append(w.arena, list...)
		w.lists = append(w.lists, w.arena[len(w.arena)-len(list):len(w.arena):len(w.arena)])
	}
	return id
}

// visited is a set of possibilities that can be cleared in constant time. It
// must be cleared before its first use.
type visited struct {
	rounds []uint32 // by possibility, the round in which it was last added
	round  uint32
}

func (v *visited) clear() { v.round++ }

func (v *visited) has(p possibility) bool { return int(p) < len(v.rounds) && v.rounds[p] == v.round }

func (v *visited) add(p possibility) {
	if int(p) >= len(v.rounds) {
		v.rounds = append(v.rounds, make([]uint32, int(p)+1)...)
	}
	v.rounds[p] = v.round
}
