package vm

// This file holds the limits on what is tried for hashes and random numbers, and
// the notes by which a report says what was tried.

import (
	"slices"
	"sync"
)

// Sampling limits the outcomes that are tried where there are too many. The zero
// value gives the defaults.
type Sampling struct {
	// Hashes lists the hash functions to try, by their names in HashNames.
	Hashes []string
	// Tosses is the most times that a coin is tossed in a loop. For the default, see coins.go.
	Tosses int
}

// A noteSet holds what the runs of an object have relied on. It is safe for concurrent use.
type noteSet struct{ texts sync.Map }

func (n *noteSet) add(text string) {
	if _, known := n.texts.Load(text); !known {
		n.texts.Store(text, nil)
	}
}

// Notes implements system.Noter.
func (o *Object) Notes() []string {
	var texts []string
	for text := range o.notes.texts.Range {
		texts = append(texts, text.(string))
	}
	slices.Sort(texts)
	return texts
}

// Notes implements system.Noter.
func (s *Spec) Notes() []string { return s.object.Notes() }
