package load

// This file writes the adapter that gives a built-in specification the method
// names and result shapes of an implementation.

import (
	"cmp"
	"fmt"
	"go/format"
	"go/types"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/internal/specs"
	"github.com/linrefine/linrefine/internal/system"
)

// builtinSpec returns a Go file whose //linrefine:spec type has the operations
// ops, with the meaning that the named built-in specification gives them; ok is
// false if there is none of that name. It does not guess: if the meaning of an
// operation is not plain, the error holds the file for the user to finish.
func builtinSpec(name string, ops []system.Operation) (source string, ok bool, err error) {
	spec := specs.Lookup(name)
	if spec == nil {
		return "", false, nil
	}
	choice, err := spec.Choose(name)
	if err != nil {
		return "", true, err
	}
	a := &adapter{builtin: builtins[spec.Name], choice: choice, ops: ops, bound: map[string]string{}}
	a.bindTypes()
	var methods, unknown, unknownNames []string
	for _, op := range ops {
		method, known := a.method(op)
		methods = append(methods, method)
		if !known {
			unknown = append(unknown, operationText(op))
			unknownNames = append(unknownNames, op.Name)
		}
	}
	source, err = a.file(methods)
	if err != nil || unknown == nil {
		return source, true, err
	}
	return "", true, &system.ModelError{
		Cause: fmt.Sprintf("the built-in specification %s cannot tell what is meant by %s",
			name, strings.Join(unknown, " or ")),
		Hint: fmt.Sprintf(
			"pass --skip %s, or save this as adapter.go, replace each TODO and pass --spec adapter.go:\n\n%s",
			strings.Join(unknownNames, ","), source),
	}
}

// An adapter is a builtin on its way to fitting one implementation.
type adapter struct {
	builtin
	choice specs.Choice
	ops    []system.Operation // of the implementation
	bound  map[string]string  // the type that each of typeLetters stands for
}

// typeLetters are the letters of a rule that become type arguments.
var typeLetters = []string{"K", "V", "O", "C"}

// typeLetter returns the letter under which the type of another is bound: S is a V that is a string.
func typeLetter(letter string) string {
	if letter == "S" {
		return "V"
	}
	return letter
}

// bindTypes reads the typeLetters from the operations. Results go first: with
// Push(int) and Pop() any, the element for empty is nil and not 0.
func (a *adapter) bindTypes() {
	bind := func(letters, actual []string) {
		for i, letter := range letters {
			letter = typeLetter(letter)
			if a.bound[letter] == "" && slices.Contains(typeLetters, letter) {
				a.bound[letter] = writableType(actual[i])
			}
		}
	}
	for _, op := range a.ops {
		if r, ok := a.rule(op); ok {
			bind(r.resultTypes(), op.Results)
		}
	}
	for _, op := range a.ops {
		if r, ok := a.rule(op); ok {
			bind(r.paramTypes(), op.Params)
		}
	}
	for _, letter := range typeLetters {
		a.bound[letter] = cmp.Or(a.bound[letter], "int")
	}
}

// rule returns the rule for op, given the types bound so far.
func (a *adapter) rule(op system.Operation) (rule, bool) {
	for _, r := range a.rules {
		gives := func(letter, typ string) bool { return a.gives(r, letter, typ) }
		if slices.Contains(a.choice.Operation(r.op).Methods, op.Name) &&
			slices.EqualFunc(r.paramTypes(), op.Params, a.accepts) &&
			slices.EqualFunc(r.resultTypes(), op.Results, gives) {
			return r, true
		}
	}
	return rule{}, false
}

// accepts reports whether a parameter of the type can be used as the letter says.
func (a *adapter) accepts(letter, typ string) bool {
	return typ != "context.Context" && (a.bound[letter] == "any" || a.fits(letter, writableType(typ)))
}

// gives reports whether a result of the type is what a letter of the rule says.
//
// An adapter writes a type of the implementation's own as any. That is right if
// the elements go in as that type, unless the result may be the type's zero
// value, which an adapter can give only for a pointer.
func (a *adapter) gives(r rule, letter, typ string) bool {
	goesIn := slices.ContainsFunc(a.ops, func(op system.Operation) bool { return slices.Contains(op.Params, typ) })
	if goesIn && (strings.HasPrefix(typ, "*") || !r.mayGiveZero()) {
		typ = writableType(typ)
	}
	return a.fits(letter, typ)
}

// fits reports whether the type is what the letter says.
func (a *adapter) fits(letter, typ string) bool {
	typ = strings.Replace(typ, "interface{}", "any", 1)
	if bound := a.bound[typeLetter(letter)]; bound != "" && typ != bound {
		return false
	}
	switch letter {
	case "K", "V":
		return typ == "any" || basicInfo(typ) != 0
	case "O":
		return basicInfo(typ)&types.IsOrdered != 0
	case "C", "N":
		return basicInfo(typ)&types.IsInteger != 0
	case "S":
		return typ == "string"
	}
	return typ == letter
}

// method returns the adapter's method for op. If no rule gives its meaning, the
// body does not compile: one that panicked would excuse every behaviour.
func (a *adapter) method(op system.Operation) (text string, known bool) {
	r, known := a.rule(op)
	var params, results []string
	for i, typ := range op.Params {
		name := fmt.Sprintf("p%d", i+1)
		if known {
			name, _, _ = strings.Cut(splitList(r.params, ',')[i], " ")
		}
		params = append(params, name+" "+writableType(typ))
	}
	for _, typ := range op.Results {
		results = append(results, writableType(typ))
	}
	body := "TODO"
	if known {
		body = r.body
	}
	if len(results) > 0 {
		body = strings.ReplaceAll(body, "$R", results[0])
	}
	return fmt.Sprintf("func (a *%sSpec) %s(%s) (%s) { %s }\n",
		a.typ, op.Name, strings.Join(params, ", "), strings.Join(results, ", "), body), known
}

// file returns the formatted text of an adapter with these methods. The loader may
// move it into the implementation's package. For that it relies on the directive
// before the declarations, and on the qualifier spec.
func (a *adapter) file(methods []string) (string, error) {
	typeArgs := a.typeArgs
	for _, letter := range typeLetters {
		typeArgs = strings.ReplaceAll(typeArgs, letter, a.bound[letter])
	}
	all := strings.Join(methods, "")
	var b strings.Builder
	b.WriteString("package adapter\n\n")
	if strings.Contains(all, "context.Context") {
		b.WriteString("import \"context\"\n")
	}
	b.WriteString("import \"github.com/linrefine/linrefine/model/spec\"\n\n//linrefine:spec\n")
	fmt.Fprintf(&b, "type %[1]sSpec struct{ s spec.%[1]s%[2]s }\n\n", a.typ, typeArgs)
	if a.choice.Capacity > 0 {
		const constructor = "func New%[1]sSpec() *%[1]sSpec {\nreturn &%[1]sSpec{*spec.New%[1]s%[2]s(%[3]d)}\n}\n\n"
		fmt.Fprintf(&b, constructor, a.typ, typeArgs, a.choice.Capacity)
	}
	b.WriteString(all)
	text, err := format.Source([]byte(b.String()))
	if err != nil {
		return "", &system.Fault{What: fmt.Sprintf("a generated adapter is not Go: %v\n%s", err, &b)}
	}
	return string(text), nil
}

func (r rule) resultTypes() []string { return splitList(r.results, ',') }

func (r rule) paramTypes() []string {
	params := splitList(r.params, ',')
	for i, p := range params {
		_, params[i], _ = strings.Cut(p, " ")
	}
	return params
}

// writableType returns the type if an adapter can name it, and otherwise any.
func writableType(typ string) string {
	if basicInfo(typ) != 0 || typ == "error" || typ == "context.Context" {
		return typ
	}
	return "any"
}

// basicInfo returns the properties of a predeclared basic type, or else 0.
func basicInfo(typ string) types.BasicInfo {
	if name, ok := types.Universe.Lookup(typ).(*types.TypeName); ok {
		if basic, ok := name.Type().(*types.Basic); ok {
			return basic.Info()
		}
	}
	return 0
}

// operationText returns op as in an interface type, such as Pop() (int, bool).
func operationText(op system.Operation) string {
	results := strings.Join(op.Results, ", ")
	if len(op.Results) > 1 {
		results = "(" + results + ")"
	}
	return strings.TrimSpace(fmt.Sprintf("%s(%s) %s", op.Name, strings.Join(op.Params, ", "), results))
}
