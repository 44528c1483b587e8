package vm

// This file writes the notes that say what a check does not see of its calls.

import (
	"fmt"
	"slices"
	"strings"
	"sync"
)

// A blindSpot is a kind of thing that a caller could see, and that the check does not.
type blindSpot int

const (
	changingState    blindSpot = iota // behind a handle
	identity                          // of a shared object
	callbackArgument                  // what a call passes to a callback
	writtenArgument                   // what it writes through an argument
	writtenOnFailure                  // the same, only where it returns false or an error
	returnedFunction                  // what a function in its result would do
	sharedArgument                    // what two calls do with one pointer or channel
	blindSpotKinds
)

// blindSpots keeps the implementation's notes up to date as runs meet such things.
type blindSpots struct {
	mu    sync.Mutex
	notes *noteSet                 // nil if the model has no implementation
	names [blindSpotKinds][]string // sorted: of fields for changingState, and otherwise of operations
	texts []string                 // that are in notes
}

func (o *blindSpots) omit(kind blindSpot, name string) {
	o.mu.Lock()
	defer o.mu.Unlock()
	i, known := slices.BinarySearch(o.names[kind], name)
	if known || o.notes == nil {
		return
	}
	o.names[kind] = slices.Insert(o.names[kind], i, name)
	for _, text := range o.texts {
		o.notes.texts.Delete(text)
	}
	o.texts = o.write()
	for _, text := range o.texts {
		o.notes.add(text)
	}
}

func (o *blindSpots) write() []string {
	var texts, unseen []string
	if names := o.names[changingState]; len(names) > 0 {
		const shown = 6
		list := strings.Join(names[:min(shown, len(names))], ", ")
		if more := len(names) - shown; more > 0 {
			list += fmt.Sprintf(" and %d more", more)
		}
		texts = append(texts,
			"Results are compared without the shared state that can change after the call returns: "+list+".")
	}
	add := func(to *[]string, kind blindSpot, format string) {
		if names := o.names[kind]; len(names) > 0 {
			*to = append(*to, fmt.Sprintf(format, strings.Join(names, ", ")))
		}
	}
	add(&texts, identity, "Pointers in the results of %s are compared by what they point to, "+
		"so it is not checked that two callers get the very same object.")
	add(&unseen, callbackArgument, "what a callback is given, in %s")
	add(&unseen, writtenArgument, "what is written through an argument, in %s")
	add(&unseen, writtenOnFailure, "what a call that returns false or an error leaves in its argument, in %s")
	add(&unseen, returnedFunction, "what a returned function does, since it is never called, in %s")
	add(&unseen, sharedArgument, "two calls with the same pointer or channel, since each gets a new one "+
		"unless --domain names a variable, in %s")
	if len(unseen) > 0 {
		texts = append(texts, "Not checked: "+strings.Join(unseen, "; ")+".")
	}
	return texts
}
