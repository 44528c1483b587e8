package load

// This file writes the expressions that the client tries as arguments.

import (
	"fmt"
	"go/types"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/linrefine/linrefine/internal/golang/code"
	"github.com/linrefine/linrefine/internal/golang/source"
)

// A maker writes values of types, as expressions in the scope of a package.
// Where a type has many values, the i-th is built around the number i+1.
type maker struct {
	pkg *goPackage
	// object is the type under check, without its pointer, and newObject makes
	// another one. They are unset while constructors are sought.
	object    types.Type
	newObject string
	// handles are the types that only the object's own operations can make.
	handles []types.Type
	// within holds the types whose values are being written, outermost first.
	within []types.Type
}

// maxNesting is the depth below which the parts of a value are left zero.
const maxNesting = 4

// A Duration with such a name must be positive.
var periodName = regexp.MustCompile(`(?i)interval|period|tick|every|window|^per$`)

// domain returns the values that the client tries for a parameter: n of them,
// unless its type has a few cases of its own. It returns none if it knows none.
func (k *maker) domain(name string, t types.Type, n int) []string {
	switch qualifiedName(t) {
	case "context.Context":
		return []string{"context.Background()", source.Cancellable}
	case "error":
		return []string{"nil", `errors.New("a")`}
	case "time.Duration":
		if periodName.MatchString(name) {
			return []string{"time.Second"}
		}
		return []string{"0", "time.Second"}
	}
	if code.Is(t, types.IsBoolean) {
		return []string{"false", "true"}
	}
	if constants := k.enumeration(t); constants != nil {
		return constants[:min(len(constants), max(n, maxConstants))]
	}
	switch u := t.Underlying().(type) {
	case *types.Signature:
		return k.callbacks(name, t)
	case *types.Chan:
		if u.Dir() == types.RecvOnly && types.Identical(u.Elem(), types.NewStruct(nil, nil)) {
			return []string{"make(chan struct{})", source.Cancellable + ".Done()"}
		}
	}
	var values []string
	for i := range n {
		if value, ok := k.value(t, i); ok && !slices.Contains(values, value) {
			values = append(values, value)
		}
	}
	return values
}

// qualifiedName returns a named type's package path and name, or "".
func qualifiedName(t types.Type) string {
	named, ok := types.Unalias(t).(*types.Named)
	switch {
	case !ok:
		return ""
	case named.Obj().Pkg() == nil:
		return named.Obj().Name()
	}
	return named.Obj().Pkg().Path() + "." + named.Obj().Name()
}

// value returns the i-th value of a type, counting from 0.
func (k *maker) value(t types.Type, i int) (string, bool) {
	same := func(other types.Type) bool { return types.Identical(t, other) }
	if len(k.within) > maxNesting || slices.ContainsFunc(k.within, same) || slices.ContainsFunc(k.handles, same) {
		return "", false
	}
	k.within = append(k.within, t)
	defer func() { k.within = k.within[:len(k.within)-1] }()
	if value, ok := standardValue(t, i); ok {
		return value, true
	}
	if constants := k.enumeration(t); constants != nil {
		return constants[i%len(constants)], true
	}
	if value, ok := k.constructed(t); ok {
		return value, true
	}
	switch u := t.Underlying().(type) {
	case *types.Basic:
		return basicValue(u, i)
	case *types.Slice:
		if types.Identical(u.Elem(), types.Typ[types.Byte]) {
			return fmt.Sprintf("%s(%s)", k.pkg.TypeText(t), letters(i)), true
		}
		return k.composite(t, i, u.Elem())
	case *types.Array:
		if u.Len() == 0 {
			return k.pkg.ZeroText(t), true
		}
		return k.composite(t, i, u.Elem())
	case *types.Map:
		return k.composite(t, i, u.Key(), u.Elem())
	case *types.Struct:
		return k.structure(t, u, i)
	case *types.Pointer:
		return k.pointer(u.Elem(), i)
	case *types.Chan:
		return k.channel(u, i)
	case *types.Signature:
		return k.function(u, k.pkg.ZeroResults(u)), true
	case *types.Interface:
		return k.implementation(t, u, i)
	}
	return "", false
}

// letters returns the i-th string, quoted: "a" to "z", then "aa" and so on.
func letters(i int) string {
	return strconv.Quote(strings.Repeat(string(rune('a'+i%26)), i/26+1))
}

func basicValue(t *types.Basic, i int) (string, bool) {
	switch info := t.Info(); {
	case info&types.IsBoolean != 0:
		return strconv.FormatBool(i%2 == 1), true
	case info&types.IsString != 0:
		return letters(i), true
	case info&(types.IsInteger|types.IsFloat) != 0:
		return strconv.Itoa(i + 1), true
	case t.Kind() == types.UnsafePointer:
		return fmt.Sprintf("unsafe.Pointer(new(%d))", i+1), true
	}
	return "", false
}

const newReader = "strings.NewReader"

// standardValue knows the types of the standard library whose structure does not say how to make them.
func standardValue(t types.Type, i int) (string, bool) {
	seconds := func(n int) string { return strings.TrimPrefix(fmt.Sprintf("%d*time.Second", n), "1*") }
	switch qualifiedName(t) {
	case "time.Duration":
		return seconds(i + 1), true
	case "time.Time":
		if i == 0 {
			return source.ClockStart, true
		}
		return source.ClockStart + ".Add(" + seconds(i) + ")", true
	case "context.Context":
		return "context.Background()", true
	case "error":
		return "errors.New(" + letters(i) + ")", true
	case "io.Reader":
		return newReader + "(" + letters(i) + ")", true
	case "io.Writer":
		if types.Unalias(t).(*types.Named).Obj().Pkg().Scope().Lookup("Discard") == nil {
			return source.Stub + "[io.Writer]", true // only the stand-in of package io is loaded
		}
		return "io.Discard", true
	case "sync.Locker":
		return "new(sync.Mutex)", true
	}
	return "", false
}

// constructed returns a call of a constructor, for a struct that keeps some of its fields to itself.
func (k *maker) constructed(t types.Type) (string, bool) {
	named, ok := types.Unalias(withoutPointer(t)).(*types.Named)
	if !ok || !hasPrivateFields(named) || k.isPlainData(named) {
		return "", false
	}
	for _, c := range k.constructors(named.Obj(), named.TypeArgs()) {
		if types.Identical(c.result, t) && !c.mayFail {
			return c.exprs[0], true
		}
	}
	return "", false
}

func hasPrivateFields(t types.Type) bool {
	s, ok := t.Underlying().(*types.Struct)
	return ok && slices.ContainsFunc(slices.Collect(s.Fields()), func(f *types.Var) bool { return !f.Exported() })
}

// isPlainData reports whether t is a struct of numbers, strings and booleans that a literal can set.
func (k *maker) isPlainData(t types.Type) bool {
	s, ok := t.Underlying().(*types.Struct)
	return ok && !slices.ContainsFunc(slices.Collect(s.Fields()), func(f *types.Var) bool {
		return !k.visible(f) || !code.Is(f.Type(), types.IsConstType)
	})
}

func (k *maker) visible(object types.Object) bool {
	return object.Exported() || object.Pkg() == k.pkg.Types
}

// composite returns a literal with one element. Its parts are the element's type, or a key's and a value's.
func (k *maker) composite(t types.Type, i int, parts ...types.Type) (string, bool) {
	var texts []string
	for _, part := range parts {
		text, ok := k.value(part, i)
		if !ok {
			return "", false
		}
		texts = append(texts, text)
	}
	return k.pkg.TypeText(t) + "{" + strings.Join(texts, ": ") + "}", true
}

// structure returns a literal that sets the exported fields, or the plain ones of a struct that exports none.
func (k *maker) structure(t types.Type, s *types.Struct, i int) (string, bool) {
	fields := slices.DeleteFunc(slices.Collect(s.Fields()), func(f *types.Var) bool { return f.Name() == "_" })
	exports := slices.ContainsFunc(fields, (*types.Var).Exported)
	if !exports && len(fields) > 0 && !k.visible(fields[0]) && !isSync(t) {
		return "", false // its zero value may be invalid
	}
	var items []string
	for _, field := range fields {
		if exports && !field.Exported() || !k.visible(field) || isSync(field.Type()) {
			continue
		}
		if _, link := field.Type().Underlying().(*types.Pointer); link && !exports {
			continue
		}
		if text, ok := k.value(field.Type(), i); ok && text != "false" {
			items = append(items, field.Name()+": "+text)
		}
	}
	return k.pkg.TypeText(t) + "{" + strings.Join(items, ", ") + "}", true
}

// isSync reports whether t is declared by sync or sync/atomic, whose zero values are ready for use.
func isSync(t types.Type) bool {
	name := qualifiedName(t)
	return strings.HasPrefix(name, "sync.") || strings.HasPrefix(name, "sync/atomic.")
}

func (k *maker) pointer(to types.Type, i int) (string, bool) {
	if k.object != nil && types.Identical(to, k.object) {
		return k.newObject, k.newObject != ""
	}
	text, ok := k.value(to, i)
	switch name := k.pkg.TypeText(to); {
	case !ok:
		return "", false
	case strings.HasPrefix(text, name+"{"):
		return "&" + text, true
	default:
		return "new(" + k.typed(text, to) + ")", true
	}
}

// typed converts a value, which may be an untyped constant, to exactly its type.
func (k *maker) typed(text string, t types.Type) string {
	switch name := k.pkg.TypeText(t); {
	case name == "int", name == "string", name == "bool", strings.HasPrefix(text, name), strings.HasPrefix(text, "&"):
		return text
	case qualifiedName(t) == "" && !code.Is(t, types.IsConstType):
		return "(" + name + ")(" + text + ")"
	default:
		return name + "(" + text + ")"
	}
}

// channel returns a channel on which the callee does not wait: one with room
// to send, or a closed one with an element to receive.
func (k *maker) channel(t *types.Chan, i int) (string, bool) {
	name := k.pkg.TypeText(types.NewChan(types.SendRecv, t.Elem()))
	if t.Dir() != types.RecvOnly {
		return "make(" + name + ", 4)", true
	}
	element, ok := k.value(t.Elem(), i)
	return fmt.Sprintf("func() %[1]s { c := make(%[1]s, 1); c <- %[2]s; close(c); return c }()", name, element), ok
}

// implementation returns a value for an interface: a number if any will do,
// else one of a type that the package offers for it, else a stub.
func (k *maker) implementation(t types.Type, iface *types.Interface, i int) (string, bool) {
	if iface.Empty() {
		return strconv.Itoa(i + 1), true
	}
	if k.newObject != "" && (types.Implements(types.NewPointer(k.object), iface) || types.Implements(k.object, iface)) {
		return k.newObject, true
	}
	for _, name := range k.pkg.Types.Scope().Names() {
		object, ok := k.pkg.Types.Scope().Lookup(name).(*types.TypeName)
		if !ok || strings.HasPrefix(name, source.Stub+"_") || typeParams(object).Len() > 0 {
			continue
		}
		if plain := k.isPlainData(object.Type()) || code.Is(object.Type(), types.IsConstType); !plain {
			continue
		}
		for _, candidate := range []types.Type{object.Type(), types.NewPointer(object.Type())} {
			if !types.Implements(candidate, iface) {
				continue
			}
			if text, ok := k.value(candidate, i); ok {
				return k.typed(text, candidate), true
			}
		}
	}
	for method := range iface.Methods() {
		if !k.visible(method) {
			return "", false
		}
	}
	return source.Stub + "[" + k.pkg.TypeText(t) + "]", true
}

// callbacks returns a function that gives zero values, one that gives others
// if it has results, and one that fails if it can.
func (k *maker) callbacks(name string, t types.Type) []string {
	signature := t.Underlying().(*types.Signature)
	if named, ok := types.Unalias(t).(*types.Named); ok {
		name += " " + named.Obj().Name()
	}
	if order, ok := k.ordering(name, signature); ok {
		return []string{order}
	}
	var zeros, others, failure []string
	for result := range signature.Results().Variables() {
		t := result.Type()
		zero := k.pkg.ZeroText(t)
		other, failed := k.nonZero(t), zero
		if qualifiedName(t) == "error" {
			other, failed = zero, `errors.New("failed")`
		}
		zeros, others, failure = append(zeros, zero), append(others, other), append(failure, failed)
	}
	var all []string
	for _, results := range [][]string{zeros, others, failure} {
		if text := k.function(signature, strings.Join(results, ", ")); !slices.Contains(all, text) {
			all = append(all, text)
		}
	}
	return all
}

// nonZero returns a value other than the zero value, if it knows one.
func (k *maker) nonZero(t types.Type) string {
	if code.Is(t, types.IsBoolean) {
		return "true"
	}
	if text, ok := k.value(t, 0); ok {
		return text
	}
	return k.pkg.ZeroText(t)
}

// function returns a function literal that only returns the results.
func (k *maker) function(signature *types.Signature, results string) string {
	if results == "" {
		return "func" + k.pkg.FuncText(signature) + " {}"
	}
	return "func" + k.pkg.FuncText(signature) + " { return " + results + " }"
}

var (
	equalName = regexp.MustCompile(`(?i)^eq|equal`)
	orderName = regexp.MustCompile(`(?i)less|cmp|compar|order`)
)

// ordering returns a true comparison for a function that is named as one, since a constant one breaks its laws.
func (k *maker) ordering(name string, signature *types.Signature) (string, bool) {
	params, results := signature.Params(), signature.Results()
	if params.Len() != 2 || results.Len() != 1 || !types.Identical(params.At(0).Type(), params.At(1).Type()) {
		return "", false
	}
	t, result := params.At(0).Type(), results.At(0).Type()
	a, b := "a", "b"
	if iface, ok := t.Underlying().(*types.Interface); ok && iface.Empty() {
		a, b = "a.(int)", "b.(int)" // as the client's values are
	} else if !code.Is(t, types.IsOrdered) {
		return "", false
	}
	var body string
	switch {
	case code.Is(result, types.IsBoolean) && equalName.MatchString(name):
		body = "return a == b"
	case !orderName.MatchString(name):
		return "", false
	case code.Is(result, types.IsBoolean):
		body = fmt.Sprintf("return %s < %s", a, b)
	case types.Identical(result, types.Typ[types.Int]):
		body = fmt.Sprintf("if %[1]s < %[2]s { return -1 }; if %[1]s > %[2]s { return 1 }; return 0", a, b)
	default:
		return "", false
	}
	return fmt.Sprintf("func(a, b %s) %s { %s }", k.pkg.TypeText(t), k.pkg.TypeText(result), body), true
}

var optionName = regexp.MustCompile(`(?i)opt(ion|s)?(func|fn)?$`)

// isOption reports whether the elements of a variadic parameter are settings, which a call can do without.
func isOption(t types.Type) bool {
	if signature, ok := t.Underlying().(*types.Signature); ok && signature.Params().Len() > 0 {
		return true
	}
	return optionName.MatchString(qualifiedName(withoutPointer(t))) && !code.Is(t, types.IsConstType)
}

func withoutPointer(t types.Type) types.Type {
	if pointer, ok := types.Unalias(t).(*types.Pointer); ok {
		return pointer.Elem()
	}
	return t
}
