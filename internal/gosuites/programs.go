package main

// This file reads the programs of GOROOT/test. Each must end without a panic,
// having printed what its .out file holds, or nothing if it has none.

import (
	"errors"
	"fmt"
	"go/ast"
	"go/build"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

// recipe matches the first comment of a program that needs no arguments, flags or other files.
var recipe = regexp.MustCompile(`\A(\s*//go:build.*)?\s*// run\n`)

const programHarness = `
func (*suiteTest) Run() (output string) {
	defer func() {
		if r := recover(); r != nil {
			exit, ok := r.(suiteSuccess)
			if !ok {
				panic(r)
			}
			output = string(exit)
		}
	}()
	%smain()
	return suiteOutput
}
`

// printers stand in for the built-in functions of their names.
var printers = map[string]string{
	"print":   "func print(a ...interface{}) { suiteBuiltin(a, ``, ``) }\n",
	"println": "func println(a ...interface{}) { suiteBuiltin(a, ` `, `\n`) }\n",
}

func readPrograms(goroot string) ([]test, error) {
	root := filepath.Join(goroot, "test")
	amd64 := build.Default
	amd64.GOOS, amd64.GOARCH, amd64.CgoEnabled = "linux", "amd64", false
	var tests []test
	err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case filepath.Ext(path) == ".dir": // the packages of another kind of test
			return fs.SkipDir
		case entry.IsDir() || filepath.Ext(path) != ".go":
			return nil
		}
		text, err := os.ReadFile(path)
		if err != nil || !recipe.Match(text) {
			return err
		}
		if applies, err := amd64.MatchFile(filepath.Split(path)); !applies {
			return err
		}
		output, err := os.ReadFile(strings.TrimSuffix(path, ".go") + ".out")
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		t, err := programTest("test"+filepath.ToSlash(strings.TrimPrefix(path, root)), string(text))
		t.Output = string(output)
		tests = append(tests, t)
		return err
	})
	return tests, err
}

// programTest makes a model whose one operation runs the program and returns what it printed.
// The operation calls the init functions too, so that one which cannot be run is never passed over.
func programTest(name, text string) (test, error) {
	e, err := newEditor(name, text)
	if err != nil {
		return test{}, err
	}
	refusal := e.redirect()
	if e.file.Scope.Lookup("string") != nil {
		refusal = "it redeclares the names that this driver's own code needs"
	}
	var calls, added strings.Builder
	for i, decl := range e.file.Decls {
		if fn, ok := decl.(*ast.FuncDecl); ok && fn.Recv == nil && fn.Name.Name == "init" {
			e.replace(fn.Name, fmt.Sprint("suiteInit", i))
			fmt.Fprintf(&calls, "suiteInit%d(); ", i)
		}
	}
	for name, declaration := range printers {
		if e.file.Scope.Lookup(name) == nil {
			added.WriteString(declaration)
		}
	}
	fmt.Fprintf(&added, programHarness, &calls)
	return test{Name: name, Source: e.String() + harness + added.String(), Refusal: refusal}, nil
}
