// Package historyspecs gives a recorded history its meaning: it fits the operations to
// a built-in specification or to one in Go, and splits them into independent parts.
package historyspecs

import (
	"fmt"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/histories/recorded"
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
	name, alias string
	shape       shape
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

type builtin struct {
	name       string
	operations []operation
	compile    func(*history) error
}

var registerOperations = []operation{{"read", "r", noArgument}, {"write", "w", oneArgument}, {"cas", "compare-and-set", pairArgument}}

// builtins is in the order in which they are tried when none is named.
var builtins = []builtin{
	{"cas-register", registerOperations, compileRegister},
	{"register", registerOperations, compileRegister},
	{"multi-register", []operation{{"txn", "", listArgument}}, compileMultiRegister},
	{"kv", []operation{{"get", "", noArgument}, {"put", "", oneArgument}, {"append", "", oneArgument}}, compileKV},
	{"mutex", []operation{{"acquire", "lock", noArgument}, {"release", "unlock", noArgument}}, compileMutex},
	{"queue", []operation{{"enqueue", "enq", oneArgument}, {"dequeue", "deq", noArgument}}, compileCollection(monitors.Queue)},
	{"stack", []operation{{"push", "", oneArgument}, {"pop", "", noArgument}}, compileCollection(monitors.Stack)},
	{"set", []operation{{"add", "", elementArgument}, {"remove", "", elementArgument}, {"contains", "contains?", elementArgument}}, compileSet},
	{"priority-queue", []operation{{"insert", "", oneArgument}, {"poll", "", noArgument}}, compileCollection(monitors.Priority)},
	{"counter", []operation{{"add", "", oneArgument}, {"read", "", noArgument}}, compileCounter},
}

// Names lists the built-in specifications.
func Names() []string {
	var names []string
	for _, b := range builtins {
		names = append(names, b.name)
	}
	return names
}

// Builtin fits a history to the named specification, or with no name to the
// first that has all of its operations.
func Builtin(h *recorded.History, name string, o Options) (*historycheck.Subject, error) {
	i := slices.IndexFunc(builtins, func(b builtin) bool { return strings.EqualFold(b.name, name) })
	if name == "" {
		var err error
		if i, err = guess(h); err != nil {
			return nil, err
		}
	} else if i < 0 {
		return nil, fmt.Errorf("unknown specification %q; want a .go file or one of %s", name, strings.Join(Names(), ", "))
	}
	fitted, err := fit(h, builtins[i].name, builtins[i].operations, o)
	if err == nil {
		err = builtins[i].compile(fitted)
	}
	if err != nil {
		return nil, err
	}
	return fitted.subject, nil
}

func guess(h *recorded.History) (int, error) {
	possible := slices.Clone(builtins)
	var seen []recorded.Value
	for i := range h.Operations {
		op := &h.Operations[i]
		if slices.Contains(seen, op.F) {
			continue
		}
		seen = append(seen, op.F)
		possible = slices.DeleteFunc(possible, func(b builtin) bool { return find(b.operations, h.Values.Text(op.F)) < 0 })
		if len(possible) == 0 {
			var names []string
			for _, f := range seen {
				names = append(names, h.Values.Format(f))
			}
			return 0, h.Errorf(op.Line, "unknown operation %s: no built-in specification has %s; give a Go file with --spec",
				h.Values.Format(op.F), strings.Join(names, " and "))
		}
	}
	return slices.IndexFunc(builtins, func(b builtin) bool { return b.name == possible[0].name }), nil
}

// find returns the index of the operation with a name, or -1. Case and separators do not count.
func find(operations []operation, name string) int {
	if i := slices.IndexFunc(operations, func(op operation) bool { return op.name == name }); i >= 0 {
		return i
	}
	name = separators.Replace(name)
	return slices.IndexFunc(operations, func(op operation) bool {
		return strings.EqualFold(separators.Replace(op.name), name) || op.alias != "" && strings.EqualFold(separators.Replace(op.alias), name)
	})
}

var separators = strings.NewReplacer("-", "", "_", "", "?", "", "!", "")
