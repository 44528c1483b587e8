package source

// This file finds the compiler's directives. docs/loading.md says what becomes of each.

import (
	"go/ast"
	"go/token"
	"strconv"
	"strings"
)

// A directive is a comment such as //go:embed.
type directive struct {
	pos  token.Pos
	text string // after its name
}

// directivesIn returns the directives with that name, in order.
func directivesIn(file *ast.File, name string) []directive {
	var found []directive
	for _, group := range file.Comments {
		for _, comment := range group.List {
			text, ok := strings.CutPrefix(comment.Text, "//"+name)
			if ok && (text == "" || text[0] == ' ' || text[0] == '\t') {
				found = append(found, directive{comment.Pos(), strings.TrimSpace(text)})
			}
		}
	}
	return found
}

func importPathOf(spec *ast.ImportSpec) string {
	path, _ := strconv.Unquote(spec.Path.Value) // the parser has checked it
	return path
}

func imports(file *ast.File, path string) bool {
	for _, spec := range file.Imports {
		if importPathOf(spec) == path {
			return true
		}
	}
	return false
}

// applyDirectives honours the directives of an interpreted package, which has been checked without error.
func (l *loader) applyDirectives(u *unit, dir string) error {
	for _, file := range u.files {
		if err := l.readLinknames(u, file); err != nil {
			return err
		}
		if err := l.embedFiles(u, file, dir); err != nil {
			return err
		}
	}
	return nil
}
