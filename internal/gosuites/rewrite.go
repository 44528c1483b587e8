package main

// This file turns a test's source into a model. It edits the text in place, so lines keep their numbers.

import (
	"go/ast"
	"go/parser"
	"go/token"
	"path"
	"slices"
	"strconv"
	"strings"
)

// replacements gives what stands in for the names by which tests print and fail. See harness.
var replacements = map[string]string{
	"fmt.Print": "suitePrint", "fmt.Printf": "suitePrintf", "fmt.Println": "suitePrintln",
	"log.Fatal": "suiteFatal", "log.Fatalf": "suiteFatal", "log.Fatalln": "suiteFatal",
	"os.Stdout": "(suiteWriter{})", "os.Stderr": "(suiteWriter{})", "os.Exit": "suiteExit",
	"os.Args": "suiteArgs", "testing.T": "suiteT",
}

// harness is added to every model. A model can do no I/O, so what it prints goes to a variable.
const harness = `
type suiteTest struct{}

func suiteWrite(s string) (int, error) {
	suitemodel.Atomic(func() { suiteOutput += s })
	return len(s), nil
}

// A suiteSuccess is what had been printed at a call of os.Exit(0).
type suiteSuccess string

func suiteExit(code int) {
	if code == 0 {
		panic(suiteSuccess(suiteOutput))
	}
	panic("the test fails, having printed: " + suiteOutput)
}

type suiteWriter struct{}

func (suiteWriter) Write(b []byte) (int, error)       { return suiteWrite(string(b)) }
func (suiteWriter) WriteString(s string) (int, error) { return suiteWrite(s) }

func suitePrint(a ...interface{}) (int, error)   { return suiteWrite(suitefmt.Sprint(a...)) }
func suitePrintln(a ...interface{}) (int, error) { return suiteWrite(suitefmt.Sprintln(a...)) }
func suiteFatal(a ...interface{})                { panic(suitefmt.Sprint(a...)) }

func suitePrintf(format string, a ...interface{}) (int, error) { return suiteWrite(suitefmt.Sprintf(format, a...)) }

// suiteBuiltin prints as the built-in functions do, which differ from fmt on nil.
func suiteBuiltin(a []interface{}, between, end string) {
	line := ""
	for i, v := range a {
		if i > 0 {
			line += between
		}
		switch text := suitefmt.Sprint(v); {
		case v == nil:
			line += "(0x0,0x0)"
		case v != text && (text == "<nil>" || text == "map[]"):
			line += "0x0"
		case v != text && text == "[]":
			line += "[0/0]0x0"
		default:
			line += text
		}
	}
	suiteWrite(line + end)
}
`

const harnessImports = `; import (suitefmt "fmt"; suitemodel "github.com/linrefine/linrefine/model")`

// harnessVariables come before the test's own, so that they do not change the order in which those are initialised.
const harnessVariables = `; var suiteOutput string; var suiteArgs = []string{"test"}`

// outOfReach lists, for each thing that no model has, the names and packages by which a test examines it.
// The checker lets some of these calls do nothing, which is harmless unless the effect is what is tested.
var outOfReach = []struct {
	cause string
	names []string
}{
	{"it runs other programs, or uses files, the network or the environment", []string{
		"os.Getenv", "os/exec", "os/signal", "net", "net/http", "syscall", "io/ioutil", "path/filepath",
		"internal/testenv", "C"}},
	{"it examines the garbage collector", []string{
		"runtime.SetFinalizer", "runtime.AddCleanup", "runtime.ReadMemStats", "runtime.MemProfile",
		"testing.AllocsPerRun", "weak"}},
	{"it examines call stacks", []string{
		"runtime.Caller", "runtime.Callers", "runtime.FuncForPC", "runtime.Stack", "runtime/debug.Stack",
		"runtime/pprof"}},
	{"it controls the test runner or the race detector", []string{"internal/synctest", "runtime.RaceDisable"}},
}

// An editor collects changes to a file.
type editor struct {
	text  string
	file  *ast.File
	edits []edit
}

// An edit replaces the text from one position up to another.
type edit struct {
	from, to token.Pos
	text     string
}

func newEditor(name, text string) (*editor, error) {
	file, err := parser.ParseFile(token.NewFileSet(), name, text, 0)
	return &editor{text: text, file: file}, err
}

func (e *editor) replace(n ast.Node, text string) {
	e.edits = append(e.edits, edit{n.Pos(), n.End(), text})
}

// source returns the text of a node, without the edits.
func (e *editor) source(n ast.Node) string {
	return e.text[n.Pos()-e.file.FileStart : n.End()-e.file.FileStart]
}

func (e *editor) String() string {
	var out strings.Builder
	slices.SortFunc(e.edits, func(a, b edit) int { return int(a.from - b.from) })
	done := 0
	for _, change := range e.edits {
		out.WriteString(e.text[done : change.from-e.file.FileStart])
		out.WriteString(change.text)
		done = int(change.to - e.file.FileStart)
	}
	return out.String() + e.text[done:]
}

func importOf(spec *ast.ImportSpec) (name, importPath string) {
	importPath, _ = strconv.Unquote(spec.Path.Value)
	if spec.Name != nil {
		return spec.Name.Name, importPath
	}
	return path.Base(strings.TrimSuffix(importPath, "/v2")), importPath
}

// redirect makes the replacements, drops the imports that are then unused, and
// declares what the harness needs. It returns why the test is out of reach, if it is.
func (e *editor) redirect() (refusal string) {
	importsEnd := e.file.Name.End()
	for _, decl := range e.file.Decls {
		if decl, ok := decl.(*ast.GenDecl); ok && decl.Tok == token.IMPORT {
			importsEnd = decl.End()
		}
	}
	e.edits = append(e.edits, edit{importsEnd, importsEnd, harnessImports + harnessVariables})
	paths := map[string]string{}
	for _, spec := range e.file.Imports {
		name, importPath := importOf(spec)
		paths[name] = importPath
	}
	used := map[string]bool{paths["."]: true, paths["_"]: true} // packages, and their members
	ast.Inspect(e.file, func(n ast.Node) bool {
		selector, ok := n.(*ast.SelectorExpr)
		if !ok {
			return true
		}
		// The parser resolves the names that the file declares, so any other is a package.
		if pkg, ok := selector.X.(*ast.Ident); ok && pkg.Obj == nil {
			member := paths[pkg.Name] + "." + selector.Sel.Name
			if text, ok := replacements[member]; ok {
				e.replace(selector, text)
			} else {
				used[member], used[paths[pkg.Name]] = true, true
			}
		}
		return true
	})
	for _, spec := range e.file.Imports {
		if name, importPath := importOf(spec); name != "_" && name != "." && !used[importPath] {
			e.replace(spec, `_ "unsafe"`)
		}
	}
	for _, subject := range outOfReach {
		if slices.ContainsFunc(subject.names, func(name string) bool { return used[name] }) {
			return subject.cause
		}
	}
	return ""
}
