// Package historyspecs gives a recorded history its meaning: it fits the operations
// to a built-in specification or to one in Go, and splits them into independent parts.
//
// Each kind of object has a file with a compile function, which reads the calls'
// values once, and a historycheck.Machine that works on what it has read.
package historyspecs

import (
	"fmt"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/histories/recorded"
	"github.com/linrefine/linrefine/internal/specs"
	"github.com/linrefine/linrefine/lin/internal/historycheck"
	"github.com/linrefine/linrefine/lin/internal/monitors"
)

// Options say how to read a history.
type Options struct {
	Initial   string // EDN or JSON; "" for the default
	FailedCAS bool   // a failed cas saw another value
	// Independent says whether values are [key value] pairs; nil to tell by their shape.
	Independent *bool
}

// An operation is one that a specification has.
type operation struct {
	name    string
	shape   shape
	aliases []string
}

// A shape is the form of an operation's argument.
type shape uint8

const (
	noArgument  shape = iota
	oneArgument       // any value
	pairArgument
	listArgument
	elementArgument // any value, which the completion pairs with a result
)

// A builtin is what a specification of package specs means for a recorded history.
type builtin struct {
	compile func(*history) error
	// operations names those of the specification that a history may have. The
	// compile function knows them by their places here, as opRead, opWrite and so on.
	operations []string
}

// builtins has an entry for the Name of each of specs.All.
var builtins = map[string]builtin{
	"cas-register":   {compileRegister, []string{"read", "write", "cas"}},
	"multi-register": {compileMultiRegister, []string{"txn"}},
	"kv":             {compileKV, []string{"get", "put", "append", "delete"}},
	"mutex":          {compileMutex, []string{"acquire", "release"}},
	"set":            {compileSet, []string{"add", "remove", "contains"}},
	"counter":        {compileCounter, []string{"add", "read"}},

	"queue":          collectionOf(monitors.Queue, "enqueue", "dequeue", "peek"),
	"stack":          collectionOf(monitors.Stack, "push", "pop", "peek"),
	"priority-queue": collectionOf(monitors.Priority, "insert", "poll", "peek"),
	"bounded-queue":  collectionOf(monitors.Queue, "enqueue", "dequeue", "peek"),
	"blocking-queue": collectionOf(monitors.Queue, "put", "take", "offer", "poll", "peek"),
	"deque": collectionOf(monitors.Queue,
		"push-front", "push-back", "pop-front", "pop-back", "peek-front", "peek-back"),
}

// shapeOf returns the shape of an operation of a built-in specification.
func shapeOf(spec, op string) shape {
	if spec == "set" {
		return elementArgument
	}
	switch op {
	case "write", "put", "append", "add", "enqueue", "push", "insert", "offer", "push-front", "push-back":
		return oneArgument
	case "cas":
		return pairArgument
	case "txn":
		return listArgument
	}
	return noArgument
}

// operationsOf returns the operations that a history may have. If the user has
// named the specification, they also go by the names of their Go methods.
func operationsOf(spec *specs.Spec, named bool) []operation {
	var operations []operation
	for _, name := range builtins[spec.Name].operations {
		op := spec.Operation(name)
		aliases := op.Aliases
		if named {
			aliases = slices.Concat(aliases, op.Methods)
		}
		operations = append(operations, operation{name, shapeOf(spec.Name, name), aliases})
	}
	return operations
}

// Builtin fits a history to the named specification, or with no name to the
// first that has all of its operations.
func Builtin(source *recorded.History, name string, o Options) (*historycheck.Subject, error) {
	text, named := strings.ToLower(name), name != ""
	if !named {
		var err error
		if text, err = guess(source); err != nil {
			return nil, err
		}
	}
	spec := specs.Lookup(text)
	if spec == nil {
		known := strings.Join(specs.Names(), ", ")
		return nil, fmt.Errorf("unknown specification %q; want a .go file or one of %s", name, known)
	}
	choice, err := spec.Choose(text)
	if err != nil {
		return nil, err
	}
	h, err := fit(source, text, operationsOf(spec, named), o)
	if err != nil {
		return nil, err
	}
	h.choice = choice
	if err := builtins[spec.Name].compile(h); err != nil {
		return nil, err
	}
	return h.subject, nil
}

// guess returns the name of the first specification that has all the operations of a history.
func guess(h *recorded.History) (string, error) {
	candidates := slices.DeleteFunc(slices.Clone(specs.All), func(s *specs.Spec) bool {
		return s.Bound == specs.RequiredCapacity
	})
	var seen []recorded.Value
	for i := range h.Operations {
		op := &h.Operations[i]
		if slices.Contains(seen, op.F) {
			continue
		}
		seen = append(seen, op.F)
		candidates = slices.DeleteFunc(candidates, func(s *specs.Spec) bool {
			return find(operationsOf(s, false), h.Values.Text(op.F)) < 0
		})
		if len(candidates) == 0 {
			var names []string
			for _, f := range seen {
				names = append(names, h.Values.Format(f))
			}
			const message = "unknown operation %s: no built-in specification has %s; give a Go file with --spec"
			return "", h.Errorf(op.Line, message, h.Values.Format(op.F), strings.Join(names, " and "))
		}
	}
	return candidates[0].Name, nil
}

// find returns the index of the operation with a name or an alias, or -1. Unless
// one has exactly that name, case and separators do not count.
func find(operations []operation, name string) int {
	if i := slices.IndexFunc(operations, func(op operation) bool { return op.name == name }); i >= 0 {
		return i
	}
	name = separators.Replace(name)
	matches := func(other string) bool { return strings.EqualFold(separators.Replace(other), name) }
	return slices.IndexFunc(operations, func(op operation) bool {
		return matches(op.name) || slices.ContainsFunc(op.aliases, matches)
	})
}

var separators = strings.NewReplacer("-", "", "_", "", "?", "", "!", "")
