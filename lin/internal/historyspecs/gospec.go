package historyspecs

// This file fits a history to a specification that is written in Go.

import (
	"errors"
	"go/token"
	"go/types"
	"slices"
	"strconv"
	"strings"

	"github.com/linrefine/linrefine/histories/recorded"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/lin/internal/historycheck"
	"github.com/linrefine/linrefine/lin/internal/historysearch"
	"github.com/linrefine/linrefine/lin/internal/span"
)

// A GoSpec is a history fitted to a specification that is written in Go.
// Its states are those of the model, or undefined.
type GoSpec struct {
	// ExcuseAborts allows everything once a call has taken effect where it aborts.
	// Otherwise the call cannot take effect there, and MetAbort is set.
	ExcuseAborts, MetAbort bool

	plain[int64]
	*history
	model    *system.Model
	methods  []system.Operation
	fitted   []goCall                             // by ID
	expected [][]recorded.Value                   // lists of results that completed calls must have
	outputs  map[system.OutputID][]recorded.Value // the specification's outputs so far, as values
}

// undefined is the state after an abort.
const undefined = -1

// anything, as an expected result, is one that the history does not record.
const anything = ^recorded.Value(0)

// A goCall is a call as the specification takes it.
type goCall struct {
	call    system.CallID
	thread  int32
	results int32 // index in expected
	// Calls share a pendingClass if they have the same method, arguments and
	// thread, and a class if they also have the same results.
	pendingClass, class int32
}

// FitGo fits a history to the model's specification.
func FitGo(source *recorded.History, m *system.Model, o Options) (*GoSpec, error) {
	switch {
	case m.Spec == nil:
		return nil, errors.New("the model has no specification")
	case o.Initial != "":
		return nil, errors.New("--initial is for the built-in specifications; " +
			"one in Go starts as its constructor makes it")
	}
	methods := m.Operations
	operations := make([]operation, len(methods))
	for i, method := range methods {
		shapes := [...]shape{noArgument, oneArgument, pairArgument}
		operations[i] = operation{name: method.Name, shape: shapes[min(len(parameters(method)), 2)]}
	}
	h, err := fit(source, m.SpecName, operations, o)
	if err != nil {
		return nil, err
	}
	g := &GoSpec{history: h, model: m, methods: methods, fitted: make([]goCall, len(h.calls))}
	g.outputs = map[system.OutputID][]recorded.Value{}
	needsNoKey := func(c span.Call) bool { return !g.takesKey(c.ID) }
	keyIsArgument := h.keyed && !slices.ContainsFunc(h.subject.Calls, needsNoKey)
	if err := g.fitCalls(keyIsArgument); err != nil {
		return nil, err
	}
	h.keyed = h.keyed && !keyIsArgument
	object := &historycheck.Spec[int64]{Machine: g}
	h.subject.Object = func(int) historycheck.Object { return object }
	h.describeWith(func(id int32) ([]string, system.Output) {
		c := g.fitted[id]
		var output system.Output
		for _, v := range g.expected[c.results] {
			if v == anything {
				output = append(output, "_")
			} else {
				output = append(output, h.Values.Format(v))
			}
		}
		return m.Alphabet.Call(c.call).Args, output
	})
	_, err = h.splitByKey()
	return g, err
}

// Subject returns what is to be checked.
func (g *GoSpec) Subject() *historycheck.Subject { return g.subject }

const contextType = "context.Context"

// parameters returns the types of the parameters that a history gives.
func parameters(method system.Operation) []string {
	return slices.DeleteFunc(slices.Clone(method.Params), func(t string) bool { return t == contextType })
}

// takesKey reports whether a call has an argument too few without its key.
func (g *GoSpec) takesKey(id int32) bool {
	c := g.calls[id]
	n := len(parameters(g.methods[c.op]))
	if g.Values.Kind(c.in) == recorded.KindList {
		return n == len(g.Values.Elements(c.in))+1
	}
	// A whole operation on one line has one value, which is its result if it has one.
	op := &g.Operations[id]
	valueIsResult := c.in == c.out && len(g.methods[c.op].Results) > 0 && op.Line == op.EndLine
	return n == 2 || n == 1 && (c.in == recorded.Nil || valueIsResult)
}

// fitCalls fills in fitted and expected. It works out each distinct call once.
func (g *GoSpec) fitCalls(keyIsArgument bool) error {
	type signature struct {
		call
		thread  int32
		pending bool
	}
	known := map[signature]goCall{}
	pendingClasses := map[[2]int32]int32{}
	var threads numbers
	g.expected = [][]recorded.Value{nil}
	for _, c := range g.subject.Calls {
		s := signature{call: g.calls[c.ID], pending: c.Pending()}
		if g.model.Spec.UsesThread() {
			process := g.Operations[c.ID].Process
			if n, ok := process.Int(); ok && n >= 0 && n < 1<<30 {
				s.thread = int32(n)
			} else {
				s.thread = threads.of(process)
			}
		}
		fitted, ok := known[s]
		if !ok {
			args, err := g.arguments(c.ID, keyIsArgument)
			if err != nil {
				return err
			}
			id := g.model.Alphabet.CallID(system.Call{Op: g.nameOf(c.ID), Args: args})
			fitted = goCall{call: id, thread: s.thread, class: int32(len(known) + 1)}
			invocation := [2]int32{int32(fitted.call), s.thread}
			if pendingClasses[invocation] == 0 {
				pendingClasses[invocation] = fitted.class
			}
			fitted.pendingClass = pendingClasses[invocation]
			if !c.Pending() {
				results, err := g.results(c.ID, len(args) > 0 && (!keyIsArgument || len(args) > 1))
				if err != nil {
					return err
				}
				fitted.results = int32(len(g.expected))
				g.expected = append(g.expected, results)
			}
			known[s] = fitted
		}
		g.fitted[c.ID] = fitted
	}
	return nil
}

// arguments returns a call's arguments as Go literals.
func (g *GoSpec) arguments(id int32, keyIsArgument bool) (args []string, err error) {
	c, method := g.calls[id], g.methods[g.calls[id].op]
	var values []recorded.Value
	if keyIsArgument {
		values = append(values, c.key)
	}
	switch wanted := len(parameters(method)) - len(values); {
	case wanted == 1:
		values = append(values, c.in)
	case wanted > 1 && (g.Values.Kind(c.in) != recorded.KindList || len(g.Values.Elements(c.in)) != wanted):
		return nil, g.Errorf(g.Operations[id].Line, "%s needs a list of %d arguments, not %s",
			signatureOf(method), wanted, g.Values.Format(c.in))
	case wanted > 1:
		values = append(values, g.Values.Elements(c.in)...)
	}
	for _, typ := range method.Params {
		if typ == contextType {
			args = append(args, "context.Background()")
			continue
		}
		v, ok := g.convert(values[0], typ)
		if !ok || g.Values.Kind(v) >= recorded.KindList {
			return nil, g.Errorf(g.Operations[id].Line, "%s cannot take %s", signatureOf(method), g.Values.Format(v))
		}
		args = append(args, g.Values.Format(v))
		values = values[1:]
	}
	return args, nil
}

func signatureOf(method system.Operation) string {
	text := method.Name + "(" + strings.Join(method.Params, ", ") + ")"
	if len(method.Results) > 1 {
		return text + " (" + strings.Join(method.Results, ", ") + ")"
	}
	return strings.TrimSpace(text + " " + strings.Join(method.Results, ""))
}

// convert turns a keyword or a symbol into a string, and reports whether the type can hold the value.
func (g *GoSpec) convert(v recorded.Value, typ string) (recorded.Value, bool) {
	switch g.Values.Kind(v) {
	case recorded.KindKeyword, recorded.KindSymbol:
		v = g.Values.String(g.Values.Text(v))
	}
	name, _ := types.Universe.Lookup(typ).(*types.TypeName)
	if name == nil {
		return v, true
	}
	if _, basic := name.Type().(*types.Basic); !basic {
		return v, true
	}
	kind := g.Values.Kind(v)
	if typ == "string" || kind == recorded.KindString || kind >= recorded.KindList {
		return v, typ == "string" && kind == recorded.KindString
	}
	if n, ok := v.Int(); ok && typ == "int" && int64(int(n)) == n {
		return v, true
	}
	_, err := types.Eval(token.NewFileSet(), nil, token.NoPos, typ+"("+g.Values.Format(v)+")")
	return v, err == nil
}

// results returns what a completed call's method must return. Jepsen's
// conventions are followed: an ok completion has no error, one that repeats its
// arguments has succeeded, and nil is the (_, false) of a (value, bool).
func (g *GoSpec) results(id int32, hasArguments bool) ([]recorded.Value, error) {
	c, method := g.calls[id], g.methods[g.calls[id].op]
	types, list := method.Results, g.Values.Elements(c.out)
	echo := hasArguments && c.out == c.in
	var results, tail []recorded.Value
	if n := len(types); n > 0 && types[n-1] == "error" {
		// The completion has the error if it lists all the results, or is the message of a lone one.
		hasError := n > 1 && len(list) == n || n == 1 && g.Values.Kind(c.out) == recorded.KindString
		if echo || !hasError {
			types, tail = types[:n-1], []recorded.Value{recorded.Nil}
		}
	}
	repeated, answer, paired := g.pair(c.out)
	element, _, elementPaired := g.pair(c.in)
	isBool := len(types) == 1 && types[0] == "bool"
	repeatsArgument := repeated == c.in || elementPaired && repeated == element
	mayBeMissing := len(types) == 2 && types[1] == "bool" // (V, bool)
	switch {
	case len(types) == 0:
	case isBool && c.refuted:
		results = []recorded.Value{recorded.False}
	case isBool && g.Values.Kind(c.out) == recorded.KindBool:
		results = []recorded.Value{c.out}
	case isBool && paired && g.Values.Kind(answer) == recorded.KindBool && repeatsArgument:
		results = []recorded.Value{answer}
	case isBool && (echo || !hasArguments && c.out == recorded.Nil):
		results = []recorded.Value{recorded.True}
	case len(types) == 1:
		results = []recorded.Value{c.out}
	case len(list) == len(types) && (!mayBeMissing || g.Values.Kind(list[1]) == recorded.KindBool):
		results = slices.Clone(list)
	case mayBeMissing && c.out == recorded.Nil:
		results = []recorded.Value{anything, recorded.False}
	case mayBeMissing:
		results = []recorded.Value{c.out, recorded.True}
	default:
		return nil, g.Errorf(g.Operations[id].EndLine, "%s needs a list of %d results, not %s",
			signatureOf(method), len(types), g.Values.Format(c.out))
	}
	for i, v := range results {
		if v == anything {
			continue
		}
		converted, ok := g.convert(v, types[i])
		if !ok {
			hint := ""
			if v == recorded.Nil {
				hint = "; for a result that may be missing, return (" + types[i] + ", bool)"
			}
			return nil, g.Errorf(g.Operations[id].EndLine, "%s cannot return %s%s",
				signatureOf(method), g.Values.Format(v), hint)
		}
		results[i] = converted
	}
	return append(results, tail...), nil
}

// matches reports whether an output of the specification is the expected one.
func (g *GoSpec) matches(output system.OutputID, expected []recorded.Value) bool {
	values, ok := g.outputs[output]
	if !ok {
		for _, literal := range g.model.Alphabet.Output(output) {
			values = append(values, g.valueOf(literal))
		}
		g.outputs[output] = values
	}
	fits := func(v, want recorded.Value) bool { return want == v || want == anything }
	return slices.EqualFunc(values, expected, fits)
}

// valueOf reads a Go literal. An error is its message, and what EDN cannot say is its text.
func (g *GoSpec) valueOf(literal string) recorded.Value {
	if message, ok := strings.CutPrefix(literal, "error("); ok {
		literal = strings.TrimSuffix(message, ")")
	}
	if text, err := strconv.Unquote(literal); err == nil {
		return g.Values.String(text)
	}
	if v, err := g.Values.Parse(strings.TrimPrefix(literal, "&")); err == nil {
		return v
	}
	return g.Values.String(literal)
}

// effect returns what a call can do in a state that is not undefined, or nil if the check is over.
func (g *GoSpec) effect(s int64, id int32) *system.Effect {
	if g.subject.Stopped() {
		return nil
	}
	effect, err := g.model.Spec.Apply(system.SpecState(s), g.fitted[id].call, int(g.fitted[id].thread))
	if err != nil {
		g.subject.Stop(err)
		return nil
	}
	return effect
}

// Initial implements historysearch.Machine, as do the methods below.
func (g *GoSpec) Initial() (states []int64) {
	initial, err := g.model.Spec.Initial()
	if err != nil {
		g.subject.Stop(err)
	}
	for _, s := range initial {
		states = append(states, int64(s))
	}
	return states
}

func (g *GoSpec) Step(s int64, c span.Call, next []int64) []int64 {
	if s == undefined {
		return append(next, s)
	}
	effect := g.effect(s, c.ID)
	if effect == nil {
		return next
	}
	g.MetAbort = g.MetAbort || effect.Aborts
	if effect.Aborts && g.ExcuseAborts {
		return append(next, undefined)
	}
	for _, r := range effect.Results {
		if c.Pending() || g.matches(r.Output, g.expected[g.fitted[c.ID].results]) {
			next = append(next, int64(r.Next))
		}
	}
	return next
}

func (g *GoSpec) Traits(c span.Call) historysearch.Traits {
	fitted := g.fitted[c.ID]
	if c.Pending() {
		noResults := len(g.methods[g.calls[c.ID].op].Results) == 0
		return historysearch.Traits{Class: int64(fitted.pendingClass), SameIfPending: noResults}
	}
	return historysearch.Traits{Class: int64(fitted.class)}
}

func (g *GoSpec) Results(s int64, id int32) (results []historycheck.Result[int64]) {
	if s == undefined {
		return nil
	}
	if effect := g.effect(s, id); effect != nil {
		for _, r := range effect.Results {
			output := g.model.Alphabet.Output(r.Output)
			results = append(results, historycheck.Result[int64]{Next: int64(r.Next), Output: output})
		}
	}
	return results
}

func (g *GoSpec) Describe(s int64) string {
	if s == undefined {
		return "undefined"
	}
	return g.model.Spec.Describe(system.SpecState(s))
}
