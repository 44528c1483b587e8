package system

import (
	"slices"
	"strings"
	"sync"
)

// A Call is an operation with its arguments. Each argument is written as a Go
// literal would be (1, true, "a", nil), so equal values have equal text, or else
// it is a Go expression that is evaluated anew for each call.
type Call struct {
	Op   string   `json:"op"`
	Args []string `json:"args,omitempty"`
}

// String returns the call as Go source, such as Push(1).
func (c Call) String() string { return c.Op + "(" + strings.Join(c.Args, ", ") + ")" }

// An Output is the results of a call, each written like an argument of a Call.
// An error is written error("message"), and a part that is not compared, _.
type Output []string

// String returns the results, or ⊥ if there are none.
func (o Output) String() string {
	if len(o) == 0 {
		return "⊥"
	}
	return strings.Join(o, ", ")
}

// CallID and OutputID name the entries of an Alphabet. Numbers are dense from 0
// in order of first use, so nothing that is shown or stored may depend on them.
type (
	CallID   uint32
	OutputID uint32
)

// An Alphabet numbers the calls and outputs that the two sides of a model
// share. The zero value is empty. It is safe for concurrent use.
type Alphabet struct {
	mu        sync.RWMutex
	calls     []Call
	outputs   []Output
	callIDs   map[string]CallID
	outputIDs map[string]OutputID
}

// CallID returns the number of c, adding it if it is new.
func (a *Alphabet) CallID(c Call) CallID {
	a.mu.Lock()
	defer a.mu.Unlock()
	return intern(&a.callIDs, &a.calls, c.Op+"\x00"+tupleKey(c.Args), Call{c.Op, slices.Clone(c.Args)})
}

// OutputID returns the number of o, adding it if it is new.
func (a *Alphabet) OutputID(o Output) OutputID {
	a.mu.Lock()
	defer a.mu.Unlock()
	return intern(&a.outputIDs, &a.outputs, tupleKey(o), slices.Clone(o))
}

// Call returns the call numbered id.
func (a *Alphabet) Call(id CallID) Call {
	a.mu.RLock()
	defer a.mu.RUnlock()
	return a.calls[id]
}

// Output returns the output numbered id.
func (a *Alphabet) Output(id OutputID) Output {
	a.mu.RLock()
	defer a.mu.RUnlock()
	return a.outputs[id]
}

func tupleKey(values []string) string {
	var key strings.Builder
	for _, v := range values {
		key.WriteString(v)
		key.WriteByte(0)
	}
	return key.String()
}

func intern[ID ~uint32, T Call | Output](ids *map[string]ID, entries *[]T, key string, entry T) ID {
	if id, ok := (*ids)[key]; ok {
		return id
	}
	if *ids == nil {
		*ids = map[string]ID{}
	}
	id := ID(len(*entries))
	(*ids)[key] = id
	*entries = append(*entries, entry)
	return id
}
