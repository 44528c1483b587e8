package load

// This file writes the adapter that gives a built-in specification the method
// names and result shapes of an implementation.

import (
	"cmp"
	"fmt"
	"go/format"
	"go/types"
	"slices"
	"strconv"
	"strings"

	"github.com/linrefine/linrefine/internal/system"
)

// builtinSpec returns a Go file whose //linrefine:spec type has the operations
// ops, with the meaning that the named built-in specification gives them; ok is
// false if there is none of that name. It does not guess: if the meaning of an
// operation is not plain, the error holds the file for the user to finish.
func builtinSpec(name string, ops []system.Operation) (source string, ok bool, err error) {
	kind, _, _ := strings.Cut(name, ":")
	b, ok := builtins[kind]
	if !ok {
		return "", false, nil
	}
	a := &adapter{builtin: b, bound: map[string]string{}}
	if a.limit, err = b.parseCapacity(name); err != nil {
		return "", true, err
	}
	a.bindTypes(ops)
	var methods, unknown, unknownNames []string
	for _, op := range ops {
		method, known := a.method(op)
		methods = append(methods, method)
		if !known {
			unknown, unknownNames = append(unknown, operationText(op)), append(unknownNames, op.Name)
		}
	}
	if source, err = a.file(methods); err != nil || unknown == nil {
		return source, true, err
	}
	return "", true, &system.ModelError{
		Cause: fmt.Sprintf("the built-in specification %s cannot tell what is meant by %s", name, strings.Join(unknown, " or ")),
		Hint: fmt.Sprintf("pass --skip %s, or save this as adapter.go, replace each TODO and pass --spec adapter.go:\n\n%s",
			strings.Join(unknownNames, ","), source),
	}
}

// parseCapacity returns the N of a name kind:N, or 0 if it needs and has none.
func (b builtin) parseCapacity(name string) (int, error) {
	kind, text, given := strings.Cut(name, ":")
	switch n, err := strconv.Atoi(text); {
	case !given && b.capacity != requiredCapacity:
		return 0, nil
	case b.capacity == noCapacity:
		return 0, &system.ModelError{
			Cause: fmt.Sprintf("the built-in specification %s takes no capacity", kind),
			Hint:  fmt.Sprintf("write %s; only bounded-queue and blocking-queue take one", kind),
		}
	case err != nil || n < 1:
		return 0, &system.ModelError{
			Cause: fmt.Sprintf("the built-in specification %s needs a positive capacity", name),
			Hint:  fmt.Sprintf("write it as in %s:2", kind),
		}
	default:
		return n, nil
	}
}

// An adapter is a builtin on its way to fitting one implementation.
type adapter struct {
	builtin
	limit int               // the capacity, or 0
	bound map[string]string // the types that K, V and C stand for
}

// bindTypes reads K, V and C from the operations. Results go first: with
// Push(int) and Pop() any, the element for empty is nil and not 0.
func (a *adapter) bindTypes(ops []system.Operation) {
	bind := func(letters, actual []string) {
		for i, letter := range letters {
			if a.bound[letter] == "" && strings.Contains("KVC", letter) {
				a.bound[letter] = writableType(actual[i])
			}
		}
	}
	for _, op := range ops {
		if r, ok := a.rule(op); ok {
			bind(r.resultTypes(), op.Results)
		}
	}
	for _, op := range ops {
		if r, ok := a.rule(op); ok {
			bind(r.paramTypes(), op.Params)
		}
	}
	for _, letter := range []string{"K", "V", "C"} {
		a.bound[letter] = cmp.Or(a.bound[letter], "int")
	}
}

// rule returns the rule for op, given the types bound so far.
func (a *adapter) rule(op system.Operation) (rule, bool) {
	for _, r := range a.rules {
		if slices.Contains(strings.Fields(r.names), op.Name) &&
			slices.EqualFunc(r.paramTypes(), op.Params, a.accepts) &&
			slices.EqualFunc(r.resultTypes(), op.Results, a.gives) {
			return r, true
		}
	}
	return rule{}, false
}

// accepts reports whether a parameter of the type can be used as the letter says.
func (a *adapter) accepts(letter, typ string) bool {
	return typ != "context.Context" && (a.bound[letter] == "any" || a.gives(letter, writableType(typ)))
}

// gives reports whether a result of the type is what the letter says. A type
// of the implementation's own is not, since its zero value is unknown.
func (a *adapter) gives(letter, typ string) bool {
	typ = strings.Replace(typ, "interface{}", "any", 1)
	switch bound := a.bound[letter]; {
	case bound != "":
		return typ == bound
	case letter == "K", letter == "V":
		return typ == "any" || basicInfo(typ) != 0
	case letter == "C", letter == "N":
		return basicInfo(typ)&types.IsInteger != 0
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

func (a *adapter) file(methods []string) (string, error) {
	typeArgs := strings.NewReplacer("K", a.bound["K"], "V", a.bound["V"], "C", a.bound["C"]).Replace(a.typeArgs)
	all := strings.Join(methods, "")
	var b strings.Builder
	b.WriteString("package adapter\n\n")
	if strings.Contains(all, "context.Context") {
		b.WriteString("import \"context\"\n")
	}
	b.WriteString("import \"github.com/linrefine/linrefine/model/spec\"\n\n//linrefine:spec\n")
	fmt.Fprintf(&b, "type %[1]sSpec struct{ s spec.%[1]s%[2]s }\n\n", a.typ, typeArgs)
	if a.limit > 0 {
		fmt.Fprintf(&b, "func New%[1]sSpec() *%[1]sSpec {\nreturn &%[1]sSpec{*spec.New%[1]s%[2]s(%[3]d)}\n}\n\n", a.typ, typeArgs, a.limit)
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
