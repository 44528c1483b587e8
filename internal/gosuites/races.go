package main

// This file reads the race detector's tests. TestRaceX has a data race, and TestNoRaceX has none.

import (
	"fmt"
	"go/ast"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

const raceHarness = `
type suiteSpec struct{}

func (*suiteSpec) Run() {}
func (*suiteTest) Run() { %s(new(suiteT)) }

type suiteT struct{}

func (*suiteT) Fatal(...any)  { panic("the test fails") }
func (*suiteT) Fatalf(...any) { panic("the test fails") }
func (*suiteT) Logf(...any)   {}
`

// A declaration is a top-level one, in its file.
type declaration struct {
	file *editor
	decl ast.Decl
}

func readRaceTests(goroot string) ([]test, error) {
	paths, err := filepath.Glob(filepath.Join(goroot, "src/runtime/race/testdata/*_test.go"))
	if err != nil {
		return nil, err
	}
	byName := map[string][]declaration{} // a type's methods are under its name
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		file, err := newEditor(path, string(text))
		if err != nil {
			return nil, err
		}
		for _, decl := range file.file.Decls {
			for _, name := range declaredNames(decl) {
				byName[name] = append(byName[name], declaration{file, decl})
			}
		}
	}
	var tests []test
	for _, name := range slices.Sorted(maps.Keys(byName)) {
		hasRace := strings.HasPrefix(name, "TestRace")
		if !hasRace && !strings.HasPrefix(name, "TestNoRace") {
			continue
		}
		e, err := newEditor(name, extract(name, byName))
		if err != nil {
			return nil, err
		}
		t := test{Name: "race/" + strings.TrimPrefix(name, "Test"), IsRace: true, HasRace: hasRace}
		t.Refusal = e.redirect()
		if strings.Contains(e.text, "t.Skip(") {
			t.Refusal = "Go itself skips it"
		}
		t.Source = e.String() + harness + fmt.Sprintf(raceHarness, name)
		tests = append(tests, t)
	}
	return tests, nil
}

func declaredNames(decl ast.Decl) []string {
	var names []string
	switch decl := decl.(type) {
	case *ast.FuncDecl:
		if decl.Recv == nil {
			return []string{decl.Name.Name}
		}
		return identifiers(decl.Recv.List[0].Type)[:1]
	case *ast.GenDecl:
		for _, spec := range decl.Specs {
			switch spec := spec.(type) {
			case *ast.TypeSpec:
				names = append(names, spec.Name.Name)
			case *ast.ValueSpec:
				for _, name := range spec.Names {
					names = append(names, name.Name)
				}
			}
		}
	}
	return slices.DeleteFunc(names, func(name string) bool { return name == "_" })
}

func identifiers(root ast.Node) []string {
	var names []string
	for n := range ast.Preorder(root) {
		if id, ok := n.(*ast.Ident); ok {
			names = append(names, id.Name)
		}
	}
	return names
}

// extract returns a file with the named function and every declaration that it may lead to.
// Most such files need only the built-in packages, and so load quickly.
func extract(name string, byName map[string][]declaration) string {
	var body strings.Builder
	imports, taken := map[string]bool{}, map[ast.Decl]bool{}
	for wanted := []string{name}; len(wanted) > 0; wanted = wanted[1:] {
		for _, d := range byName[wanted[0]] {
			if taken[d.decl] {
				continue
			}
			taken[d.decl] = true
			fmt.Fprintf(&body, "\n%s\n", d.file.source(d.decl))
			wanted = append(wanted, identifiers(d.decl)...)
			for _, spec := range d.file.file.Imports {
				imports[d.file.source(spec)] = true
			}
		}
	}
	return fmt.Sprintf("package race\n\nimport (%s)\n%s", strings.Join(slices.Sorted(maps.Keys(imports)), "; "), &body)
}
