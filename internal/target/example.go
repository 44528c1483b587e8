package target

// This file finds the built-in examples by name, and reads their source.

import (
	"cmp"
	"fmt"
	"go/parser"
	"go/token"
	"strings"

	"github.com/linrefine/linrefine/examples"
	"github.com/linrefine/linrefine/internal/report"
	"github.com/linrefine/linrefine/internal/spell"
)

// ExampleNames names all the built-in examples.
func ExampleNames() []string {
	var names []string
	for _, e := range examples.All() {
		names = append(names, e.Name)
	}
	return names
}

// Examples returns the named examples, each once.
func Examples(names ...string) ([]examples.Example, error) {
	var found []examples.Example
	for _, name := range report.Distinct(names) {
		e, ok := examples.Find(name)
		if !ok {
			hint := "'linrefine examples --list' names them all"
			if near := spell.Nearest(name, ExampleNames()); len(near) > 0 {
				hint = "did you mean " + strings.Join(near, " or ") + "?"
			}
			return nil, fmt.Errorf("there is no example named %q\n%s", name, hint)
		}
		found = append(found, e)
	}
	return found, nil
}

// ExampleSource returns an example's file, under a comment that gives the flags
// with which the example checks it, if it has any.
func ExampleSource(e examples.Example) (string, error) {
	source, err := e.Source()
	if err != nil || len(e.Options) == 0 {
		return string(source), err
	}
	var flags []string
	for _, o := range e.Options {
		flags = append(flags, "--"+o.Name+"="+report.ShellJoin(cmp.Or(o.Value, "true")))
	}
	return fmt.Sprintf("// The example %s is this file with %s.\n\n%s", e.Name, strings.Join(flags, " "), source), nil
}

// Lesson returns the package comment of an example's source, with "This" in place of "Package name".
func Lesson(source []byte) string {
	file, err := parser.ParseFile(token.NewFileSet(), "", source, parser.PackageClauseOnly|parser.ParseComments)
	if err != nil {
		return ""
	}
	text := strings.TrimSpace(file.Doc.Text())
	if rest, ok := strings.CutPrefix(text, "Package "+file.Name.Name+" "); ok {
		return "This " + rest
	}
	return text
}
