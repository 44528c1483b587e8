package release

import (
	"flag"
	"fmt"
	"go/types"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"
)

const (
	module   = "github.com/linrefine/linrefine/"
	baseline = "testdata/api.txt"
)

var record = flag.Bool("release", false, "add today's exported names to "+baseline)

// TestExportedNames fails if a released name is gone or has another type.
// A line of the baseline is one fact that a program may rely on.
func TestExportedNames(t *testing.T) {
	stored, err := os.ReadFile(baseline)
	if err != nil {
		t.Fatal(err)
	}
	today := exportedFacts(t)
	for fact := range strings.Lines(string(stored)) {
		if _, found := slices.BinarySearch(today, strings.TrimSpace(fact)); !found {
			t.Errorf("released, but gone or changed: %s", fact)
		}
	}
	if *record && !t.Failed() {
		if err := os.WriteFile(baseline, []byte(strings.Join(today, "\n")+"\n"), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

// exportedFacts describes every package that users can import, in sorted order.
func exportedFacts(t *testing.T) []string {
	var paths []string
	for _, pkg := range sourcePackages(t) {
		if pkg.importable() {
			paths = append(paths, module+pkg.dir)
		}
	}
	loaded, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedTypes}, paths...)
	if err != nil {
		t.Fatal(err)
	}
	if packages.PrintErrors(loaded) > 0 {
		t.Fatal("the module does not compile")
	}
	var exported []types.Object
	for _, pkg := range loaded {
		for _, name := range pkg.Types.Scope().Names() {
			if obj := pkg.Types.Scope().Lookup(name); obj.Exported() {
				exported = append(exported, obj)
			}
		}
	}
	a := &api{aliases: map[*types.TypeName]string{}}
	for _, obj := range exported {
		a.noteAlias(obj)
	}
	for _, obj := range exported {
		a.describe(obj)
	}
	slices.Sort(a.facts)
	return a.facts
}

// An api collects facts about exported names.
type api struct {
	// aliases gives the name by which users know a type of an internal package,
	// so that moving a type behind an alias changes no fact.
	aliases map[*types.TypeName]string
	facts   []string
}

func (a *api) noteAlias(obj types.Object) {
	if name, ok := obj.(*types.TypeName); !ok || !name.IsAlias() {
		return
	}
	if target, ok := types.Unalias(obj.Type()).(*types.Named); ok && isInternal(qualified(target.Obj())) {
		a.aliases[target.Obj()] = qualified(obj)
	}
}

func (a *api) addf(format string, args ...any) {
	a.facts = append(a.facts, fmt.Sprintf(format, args...))
}

func (a *api) describe(obj types.Object) {
	name := qualified(obj)
	switch obj := obj.(type) {
	case *types.Const:
		a.addf("%s const %s = %s", name, a.spell(obj.Type()), obj.Val().ExactString())
	case *types.Var:
		a.addf("%s var %s", name, a.spell(obj.Type()))
	case *types.Func:
		a.addf("%s %s", name, a.spell(obj.Type()))
	case *types.TypeName:
		a.describeType(name, types.Unalias(obj.Type()))
	}
}

func (a *api) describeType(name string, t types.Type) {
	params := ""
	if named, ok := t.(*types.Named); ok {
		params = a.typeParams(named.TypeParams())
	}
	// A struct may gain fields, so each is a fact of its own. An interface may
	// gain no method, since users implement it.
	if fields, ok := t.Underlying().(*types.Struct); ok {
		a.addf("%s type%s struct", name, params)
		a.describeFields(name, fields)
	} else {
		a.addf("%s type%s %s", name, params, a.spell(t.Underlying()))
	}
	if types.Comparable(t) {
		a.addf("%s comparable", name)
	}
	ofValue := types.NewMethodSet(t)
	for method := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		m := method.Obj()
		if !m.Exported() {
			continue
		}
		a.addf("%s.%s method of pointer %s", name, m.Name(), a.spell(method.Type()))
		if ofValue.Lookup(m.Pkg(), m.Name()) != nil {
			a.addf("%s.%s method of value", name, m.Name())
		}
	}
}

func (a *api) describeFields(name string, fields *types.Struct) {
	for i := range fields.NumFields() {
		field := fields.Field(i)
		if !field.Exported() {
			continue
		}
		kind := "field"
		if field.Embedded() {
			kind = "embedded"
		}
		a.addf("%s.%s %s %s", name, field.Name(), kind, a.spell(field.Type()))
		if key, ok := reflect.StructTag(fields.Tag(i)).Lookup("json"); ok {
			a.addf("%s.%s json %q", name, field.Name(), key)
		}
	}
}

// spell writes a type without what no program can depend on: the names of
// parameters, and which alias was used.
func (a *api) spell(t types.Type) string {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		name, ok := a.aliases[t.Obj()]
		if !ok {
			name = qualified(t.Obj())
		}
		var args []string
		for arg := range t.TypeArgs().Types() {
			args = append(args, a.spell(arg))
		}
		return name + bracketed(args)
	case *types.TypeParam:
		return fmt.Sprintf("$%d", t.Index())
	case *types.Pointer:
		return "*" + a.spell(t.Elem())
	case *types.Slice:
		return "[]" + a.spell(t.Elem())
	case *types.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), a.spell(t.Elem()))
	case *types.Map:
		return "map[" + a.spell(t.Key()) + "]" + a.spell(t.Elem())
	case *types.Signature:
		params := a.tuple(t.Params())
		if t.Variadic() {
			params += "..."
		}
		return fmt.Sprintf("func%s(%s) (%s)", a.typeParams(t.TypeParams()), params, a.tuple(t.Results()))
	case *types.Interface:
		if !t.IsMethodSet() {
			return t.String()
		}
		var methods []string
		for m := range t.Methods() {
			methods = append(methods, m.Name()+" "+a.spell(m.Type()))
		}
		return "interface{" + strings.Join(methods, "; ") + "}"
	default:
		return t.String()
	}
}

func (a *api) tuple(vars *types.Tuple) string {
	var spelled []string
	for v := range vars.Variables() {
		spelled = append(spelled, a.spell(v.Type()))
	}
	return strings.Join(spelled, ", ")
}

func (a *api) typeParams(params *types.TypeParamList) string {
	var constraints []string
	for p := range params.TypeParams() {
		constraints = append(constraints, a.spell(p.Constraint()))
	}
	return bracketed(constraints)
}

func bracketed(items []string) string {
	if len(items) == 0 {
		return ""
	}
	return "[" + strings.Join(items, ", ") + "]"
}

func qualified(obj types.Object) string {
	if obj.Pkg() == nil {
		return obj.Name()
	}
	return strings.TrimPrefix(obj.Pkg().Path(), module) + "." + obj.Name()
}
