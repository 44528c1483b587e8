package paths

// This file holds terms, and the record of a path that says what is unshared.

import (
	"slices"
	"strings"

	"github.com/linrefine/linrefine/internal/system"
)

// An origin is what is known of the object that a term points into.
type origin uint8

const (
	unknown origin = iota
	fixed          // the same object in every call
	fresh          // made by this call
)

// A term is a value: a root, or an address at a path of fields from it.
type term struct {
	origin     origin
	root, path string
	// class is shared by all the addresses of a word: its field's name, or its
	// package variable's. It is anyClass if that is not known.
	class string
	name  string // for people
	safe  bool   // it is not nil
	local bool   // it is in a variable whose address is never taken
}

const (
	anyClass   = ""
	anyElement = "[]" // as a class, and in a path
)

var truth = map[bool]term{true: {root: "true"}, false: {root: "false"}}

func (t term) overlaps(u term) bool {
	return t.root == u.root && (strings.HasPrefix(t.path, u.path) || strings.HasPrefix(u.path, t.path))
}

// exact reports whether equal terms are the same word.
func (t term) exact() bool { return !strings.Contains(t.path, anyElement) }

type eventKind uint8

const (
	shared       eventKind = iota // a step of the path
	privateRead                   // of memory that no other thread can reach
	privateWrite                  // likewise
	allocation
	loopHead // the path enters a loop
	deferral // of an unlock
)

// An event is something that a path does.
type event struct {
	kind  eventKind
	key   string          // of the object, the loop, or the frame that defers
	at    term            // the address of an access
	value term            // what a shared read gives, or a private write stores
	step  system.CodeStep // of a shared event, or of the unlock that is deferred
}

// A trail is the events of a path so far. It is never changed in place.
type trail []event

func (t trail) with(e event) trail { return append(slices.Clip(t), e) }

// last returns the index of the latest such event, or -1.
func (t trail) last(kind eventKind, key string) int {
	for i, e := range slices.Backward(t) {
		if e.kind == kind && e.key == key {
			return i
		}
	}
	return -1
}

// locked reports whether the latest lock operation took a mutex for writing.
func (t trail) locked() bool {
	for _, e := range slices.Backward(t) {
		if e.kind == shared && e.step.Mutex != "" {
			return e.step.Kind == system.Lock
		}
	}
	return false
}

// private reports whether no other thread can reach the address. Any shared
// write may share an object, also one in an earlier round of a loop under a lock.
func (t trail) private(at term) bool {
	if at.origin != fresh || at.local {
		return at.local
	}
	for i := t.last(allocation, at.root); i < len(t); i++ {
		if e := t[i]; e.kind == shared && e.step.Writes || e.kind == loopHead && t[:i].locked() {
			return false
		}
	}
	return true
}

// content returns the value at a private address, if the path shows it.
func (t trail) content(at term) (term, bool) {
	for _, e := range slices.Backward(t) {
		if e.kind == loopHead || e.kind == privateWrite && e.at.overlaps(at) {
			return e.value, e.at == at && at.exact()
		}
	}
	return term{}, false
}

// source returns the number, among the shared steps, of the read of an address
// that gave a value, or -1.
func (t trail) source(at, value term) int {
	n := 0
	for _, e := range t {
		if e.kind != shared {
			continue
		}
		if e.step.Kind == system.Read && e.at == at && e.value == value && at.exact() {
			return n
		}
		n++
	}
	return -1
}

// An end is a finished path.
type end struct {
	trail          trail
	panics         bool
	loop           int  // the index of the head that it goes back to, or -1
	keepsVariables bool // the round leaves every phi of that head as it was
}
