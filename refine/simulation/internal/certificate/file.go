// Package certificate holds the file form of a backward simulation, and checks
// one against a model.
//
// The checker is independent on purpose. It states the rules for calls, returns
// and aborts again, has a search of its own, and uses no reduction. It shares no
// code with packages possible and explore, so that a fault there cannot hide
// itself. It trusts only the model's two sides, as package system gives them.
//
// The simulation is that of Section 4.2 of Schellhorn, Derrick and Wehrheim: a
// state of the implementation, reached with some history, is related to each
// possibility of that history. A certificate therefore names no state of the
// implementation. It is an automaton that reads calls and returns, with a set of
// possibilities at each node, and it writes calls and outputs as Go text.
package certificate

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/linrefine/linrefine/internal/bom"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
)

// Format and Version open every certificate.
const (
	Format  = "linrefine certificate"
	Version = 1
)

// A File is a certificate. Its lists refer to each other by index. The digest is
// of this very encoding, so a new field must be omitted when it is empty.
type File struct {
	Format  string  `json:"format"`
	Version int     `json:"version"`
	Spec    string  `json:"spec"`
	Impl    string  `json:"impl"`
	Bounds  *Bounds `json:"bounds,omitempty"`

	States        []State       `json:"states"`
	Possibilities []Possibility `json:"possibilities"`
	Events        []Event       `json:"events"`
	Nodes         []Node        `json:"nodes"` // the first is that of the empty history

	// Digest is the SHA-256 of the rest, as compact JSON. It shows an edit even
	// where the result is still a simulation. No proof rests on it.
	Digest string `json:"digest,omitempty"`
}

// Bounds say which client the certificate is for.
type Bounds struct {
	Threads int    `json:"threads"`
	Ops     int    `json:"ops"` // -1 if unbounded
	Values  int    `json:"values"`
	Client  string `json:"client,omitempty"`
}

// BoundsOf returns a model's bounds. An explicit machine has none.
func BoundsOf(m *system.Model) *Bounds {
	if m.Machines != nil {
		return nil
	}
	return &Bounds{m.Settings.Threads, m.Settings.Ops, m.Settings.Values, m.Settings.Client}
}

func (b *Bounds) String() string {
	if b == nil {
		return "no client"
	}
	return verdict.Bounds{Threads: b.Threads, Ops: verdict.Ops(b.Ops), Values: b.Values, Client: b.Client}.String()
}

// An Action is a thread's call, with its output where that is known.
type Action struct {
	Thread int      `json:"thread"`
	Op     string   `json:"op"`
	Args   []string `json:"args,omitempty"`
	Output []string `json:"output,omitempty"`
}

// A State stands for the states of the specification that a sequential history
// leads to. The first is for the empty history, and each other adds one call to
// an earlier one.
type State struct {
	After int     `json:"after"`
	Call  *Action `json:"call,omitempty"`
	Shows string  `json:"shows,omitempty"` // for people only
}

// A Possibility is a state of the intermediate level, less the history.
type Possibility struct {
	State   int      `json:"state"`
	Effects []Action `json:"effects,omitempty"` // the pending calls that have taken effect
}

// An Event is a call or a return.
type Event struct {
	Return bool `json:"return,omitempty"`
	Action
}

// A Node is a set of histories with the same possibilities.
type Node struct {
	Possible []int `json:"possible,omitempty"`
	// Anything says that a call may have aborted the specification, which allows all that follows.
	Anything bool     `json:"anything,omitempty"`
	Next     [][2]int `json:"next,omitempty"` // pairs of an event and a node
}

func compact[T File | State | Possibility | Event | Node](value T) []byte {
	text, _ := json.Marshal(value) // these types always encode
	return text
}

func (f File) digest() string {
	f.Digest = ""
	return fmt.Sprintf("sha256:%x", sha256.Sum256(compact(f)))
}

// Encode returns the file's text, with a new digest and an entry on each line.
func (f File) Encode() []byte {
	head := compact(File{Format: f.Format, Version: f.Version, Spec: f.Spec, Impl: f.Impl, Bounds: f.Bounds})
	text := head[:bytes.LastIndex(head, []byte(`"states":`))]
	text = appendList(text, "states", f.States)
	text = appendList(text, "possibilities", f.Possibilities)
	text = appendList(text, "events", f.Events)
	text = appendList(text, "nodes", f.Nodes)
	return fmt.Appendf(text, "\n\"digest\":%q}\n", f.digest())
}

func appendList[T State | Possibility | Event | Node](text []byte, name string, list []T) []byte {
	if list == nil {
		return fmt.Appendf(text, "\n%q:null,", name)
	}
	text = fmt.Appendf(text, "\n%q:[", name)
	for i, entry := range list {
		if i > 0 {
			text = append(text, ',')
		}
		text = append(append(text, '\n'), compact(entry)...)
	}
	return append(text, "],"...)
}

// Decode reads a certificate. Its errors are *system.ModelError values.
func Decode(name string, text []byte) (*File, error) {
	const hint = "'linrefine explain MODEL --certificate FILE' writes one"
	text = bom.Decode(text)
	malformed := func(err error) error {
		at, offset := system.Position{File: name}, int64(-1)
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			offset = syntax.Offset
		} else if mistyped, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
			offset, err = mistyped.Offset, fmt.Errorf("unexpected %s in %q", mistyped.Value, mistyped.Field)
		}
		if offset >= 0 {
			at.Line = 1 + bytes.Count(text[:min(int(offset), len(text))], []byte("\n"))
		}
		return &system.ModelError{Position: at, Cause: "this is not a certificate: " + err.Error(), Hint: hint}
	}
	var head struct {
		Format  string
		Version int
	}
	switch err := json.Unmarshal(text, &head); {
	case err != nil:
		return nil, malformed(err)
	case head.Format != Format:
		return nil, malformed(fmt.Errorf(`it lacks "format": %q`, Format))
	case head.Version != Version:
		return nil, &system.ModelError{
			Position: system.Position{File: name},
			Cause:    fmt.Sprintf("the certificate has version %d, and this release reads version %d", head.Version, Version),
			Hint:     "use a later release, or write it again",
		}
	}
	f, decoder := new(File), json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(f); err != nil {
		return nil, malformed(err)
	}
	return f, nil
}
