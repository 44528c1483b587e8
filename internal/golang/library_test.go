package golang_test

// This file holds the stand-ins to the real standard library.

import (
	"flag"
	"fmt"
	"go/types"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"

	"github.com/linrefine/linrefine/internal/golang/source"
	"github.com/linrefine/linrefine/internal/golang/testdata/library"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/load"
)

// Most topics load much of Go's source, which is slow. .ci/library.sh runs them all.
var allTopics = flag.Bool("library.all", false, "compare every topic of testdata/library, not only fmt")

// loadAlone loads a model whose operations are to be called one at a time.
func loadAlone(t *testing.T, path string, options ...load.Option) *system.Model {
	t.Helper()
	m, err := load.Path(t.Context(), path, append(options, load.Spec("self"), load.Threads(1))...)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// resultsOf returns, sorted, all that a call can give on a new object.
func resultsOf(m *system.Model, call system.CallID) ([]string, error) {
	return system.Settled(func() (results []string, err error) {
		states, err := m.Spec.Initial()
		if err != nil {
			return nil, err
		}
		for _, state := range states {
			effect, err := m.Spec.Apply(state, call, 0)
			if err != nil {
				return nil, err
			}
			for _, r := range effect.Results {
				results = append(results, m.Alphabet.Output(r.Output).String())
			}
			if effect.Aborts {
				results = append(results, "panic")
			}
			if effect.Diverges || effect.Refused {
				results = append(results, "no return")
			}
		}
		slices.Sort(results)
		return slices.Compact(results), nil
	})
}

func TestLibraryAgreesWithCompiledGo(t *testing.T) {
	const dir = "testdata/library"
	files, err := os.ReadDir(dir)
	if topics := len(library.Topics()); err != nil || topics != len(files)-1 {
		t.Fatalf("all.go lists %d topics of %d: %v", topics, len(files)-1, err)
	}
	for file, object := range library.Topics() {
		t.Run(file, func(t *testing.T) {
			if !*allTopics && file != "format.go" {
				t.Skip("it needs -library.all")
			}
			t.Parallel()
			m := loadAlone(t, filepath.Join(dir, file))
			if methods := reflect.TypeOf(object).NumMethod(); len(m.Domain) != methods {
				t.Errorf("the client calls %d of %d methods", len(m.Domain), methods)
			}
			for _, call := range m.Domain {
				name := m.Alphabet.Call(call).Op
				want := reflect.ValueOf(object).MethodByName(name).Call(nil)[0].String()
				// Go names a package by its path in type arguments, and a file that is loaded alone has none.
				want = strings.ReplaceAll(want, reflect.TypeOf(object).Elem().PkgPath(), "library")
				results, err := resultsOf(m, call)
				if err != nil || len(results) != 1 {
					t.Errorf("%s gives %.200q, %v", name, results, err)
					continue
				}
				got, err := strconv.Unquote(results[0])
				if err != nil {
					got = results[0]
				}
				if got != want {
					t.Errorf("%s:%s", name, differingLines(got, want))
				}
			}
		})
	}
}

func differingLines(interpreted, compiled string) (text string) {
	a, b := strings.Split(interpreted, "\n"), strings.Split(compiled, "\n")
	for i := range min(len(a), len(b)) {
		if a[i] != b[i] && len(text) < 4000 {
			text += fmt.Sprintf("\ninterpreted: %s\n   compiled: %s", a[i], b[i])
		}
	}
	if len(a) != len(b) {
		text += fmt.Sprintf("\n%d lines are interpreted, and %d compiled", len(a), len(b))
	}
	return text
}

// A name that a whole stand-in lacked would stop a package from loading, even in code that no run reaches.
func TestWholeStandinsHaveEveryExportedName(t *testing.T) {
	paths := []string{"fmt", "hash/maphash", "log", "log/slog", "reflect", "unique", "weak"}
	real, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedTypes}, paths...)
	if err != nil {
		t.Fatal(err)
	}
	text := "package p\n"
	for _, path := range paths {
		text += fmt.Sprintf("import _ %q\n", path)
	}
	model, err := source.Check(t.Context(), "", []source.File{{Name: "p.go", Text: []byte(text)}})
	if err != nil {
		t.Fatal(err)
	}
	for _, standin := range model.Types.Imports() {
		i := slices.IndexFunc(real, func(p *packages.Package) bool { return p.PkgPath == standin.Path() })
		have, want := exportedNames(standin), exportedNames(real[i].Types)
		if len(want) == 0 {
			t.Errorf("the real %s has no names: %v", standin.Path(), real[i].Errors)
		}
		for _, name := range want {
			if !slices.Contains(have, name) {
				t.Errorf("the stand-in for %s lacks %s", standin.Path(), name)
			}
		}
	}
}

// exportedNames lists a package's declarations, methods and fields, and the value of each constant.
func exportedNames(pkg *types.Package) (names []string) {
	add := func(prefix string, object types.Object) {
		name := prefix + object.Name()
		if constant, ok := object.(*types.Const); ok {
			name += " = " + constant.Val().String()
		}
		if object.Exported() {
			names = append(names, name)
		}
	}
	for _, name := range pkg.Scope().Names() {
		object := pkg.Scope().Lookup(name)
		add("", object)
		if _, isType := object.(*types.TypeName); !isType || !object.Exported() {
			continue
		}
		for _, receiver := range []types.Type{object.Type(), types.NewPointer(object.Type())} {
			for method := range types.NewMethodSet(receiver).Methods() {
				add(name+".", method.Obj())
			}
		}
		if s, ok := object.Type().Underlying().(*types.Struct); ok {
			for field := range s.Fields() {
				add(name+".", field)
			}
		}
	}
	return names
}
