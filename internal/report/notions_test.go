package report

import (
	"go/ast"
	"go/parser"
	"go/token"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/linrefine/linrefine/model/verdict"
)

// constantsOf returns the values of package verdict's constants of one string type.
func constantsOf(t *testing.T, typeName string) []string {
	paths, _ := filepath.Glob("../../model/verdict/*.go")
	var values []string
	for _, path := range paths {
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
		if err != nil {
			t.Fatal(err)
		}
		for node := range ast.Preorder(file) {
			spec, ok := node.(*ast.ValueSpec)
			if !ok || len(spec.Values) != 1 {
				continue
			}
			declared, _ := spec.Type.(*ast.Ident)
			literal, _ := spec.Values[0].(*ast.BasicLit)
			if declared != nil && declared.Name == typeName && literal != nil {
				value, _ := strconv.Unquote(literal.Value)
				values = append(values, value)
			}
		}
	}
	if len(values) == 0 {
		t.Fatalf("package verdict has no constant of type %s", typeName)
	}
	return values
}

func TestEveryCheckAndKindHasItsRow(t *testing.T) {
	for _, name := range constantsOf(t, "Name") {
		if n := NotionOf(verdict.Name(name)); n.Holds == "" || n.Fails == "" {
			t.Errorf("the check %s needs a row in notions", name)
		}
	}
	for _, kind := range constantsOf(t, "Kind") {
		if KindOf(verdict.Kind(kind)).Title == "" {
			t.Errorf("the kind %s needs a row in kinds", kind)
		}
	}
}
