package vm

// This file holds the limits on what is tried for hashes and random numbers, and
// the notes by which a report says what was tried.

import (
	"maps"
	"slices"
	"sync"
)

// Sampling limits the outcomes that are tried where there are too many. The zero
// value gives the defaults.
type Sampling struct {
	// Hashes lists the hash functions to try, by their names in HashNames.
	Hashes []string
	// Tosses is the most times that a coin is tossed in a loop with no bound of its own.
	Tosses int
}

// HashNames lists the hash functions that can be tried.
var HashNames = []string{"apart", "low", "high", "equal"}

// A noteSet holds what the runs of an object have relied on. It is safe for concurrent use.
type noteSet struct{ texts sync.Map }

func (n *noteSet) add(text string) {
	if _, known := n.texts.Load(text); !known {
		n.texts.Store(text, nil)
	}
}

func (n *noteSet) sorted() []string {
	return slices.Sorted(maps.Keys(n.all()))
}

func (n *noteSet) all() map[string]bool {
	all := map[string]bool{}
	for text := range n.texts.Range {
		all[text.(string)] = true
	}
	return all
}

// draws is what a machine remembers of its draws of random numbers.
type draws struct{}
