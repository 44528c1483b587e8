package load

// This file reads the //linrefine: lines of a package.

import (
	"bytes"
	"context"
	"fmt"
	"go/ast"
	"go/token"
	"strings"
	"unicode"

	"github.com/linrefine/linrefine/internal/golang/code"
	"github.com/linrefine/linrefine/internal/golang/source"
	"github.com/linrefine/linrefine/internal/spell"
	"github.com/linrefine/linrefine/internal/system"
)

// A mark is a //linrefine:spec or //linrefine:impl line, and the type under it.
type mark struct {
	typeName string
	settings []Option
	pos      token.Pos
}

// A goPackage is a checked package with its marks.
type goPackage struct {
	*source.Package
	dir          string
	specs, impls []mark
	abstractions map[token.Pos]bool // the methods marked //linrefine:abstraction
	capacity     int                // that a built-in specification gives the object, or 0
	program      *code.Program      // once it is built
}

// checkPackage type-checks the files, ready for the expressions in the options and in the marks.
func checkPackage(ctx context.Context, dir string, files []source.File, options ...Option) (*goPackage, error) {
	checked, err := source.Check(ctx, dir, files, extraImports(files, options)...)
	if err != nil {
		return nil, err
	}
	p := &goPackage{Package: checked, dir: dir, abstractions: map[token.Pos]bool{}}
	for _, file := range p.Files {
		documented := documentedNames(file)
		for _, group := range file.Comments {
			for _, comment := range group.List {
				if err := p.readMark(comment, documented[group]); err != nil {
					return nil, err
				}
			}
		}
	}
	return p, nil
}

// isMarked reports whether the package was written as a model, which has chosen its own bounds.
func (p *goPackage) isMarked() bool { return len(p.impls)+len(p.specs) > 0 }

// extraImports returns the standard packages that the client's expressions may need.
func extraImports(files []source.File, options []Option) []string {
	var texts []string
	for _, o := range options {
		texts = append(texts, o.Value)
	}
	for _, f := range files {
		texts = append(texts, markerLine.FindAllString(string(f.Text), -1)...)
		if bytes.Contains(f.Text, []byte("io.Reader")) {
			texts = append(texts, newReader)
		}
	}
	return source.StandardImports(strings.Join(texts, "\n"))
}

// documentedNames finds the type or method that each comment group stands above.
func documentedNames(file *ast.File) map[*ast.CommentGroup]ast.Node {
	documented := map[*ast.CommentGroup]ast.Node{}
	for _, decl := range file.Decls {
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			documented[decl.Doc] = decl
		case *ast.GenDecl:
			for _, spec := range decl.Specs {
				if spec, ok := spec.(*ast.TypeSpec); ok {
					documented[spec.Doc] = spec
					if len(decl.Specs) == 1 {
						documented[decl.Doc] = spec
					}
				}
			}
		}
	}
	return documented
}

func (p *goPackage) readMark(comment *ast.Comment, under ast.Node) error {
	// A space after the slashes is forgiven, since a mark that went unnoticed
	// would change what is checked.
	text, ok := strings.CutPrefix(strings.TrimLeft(strings.TrimPrefix(comment.Text, "//"), " \t"), "linrefine:")
	if !ok || text == "" || unicode.IsSpace(rune(text[0])) {
		return nil
	}
	fields, err := splitSettings(text)
	if err != nil {
		return p.errorAt(comment.Pos(), "write a value with spaces as new='NewRing(2, true)'", "%v", err)
	}
	switch kind := fields[0]; kind {
	case "abstraction":
		method, ok := under.(*ast.FuncDecl)
		if !ok || method.Recv == nil {
			return p.errorAt(comment.Pos(), "put it on the line above a method of the implementation",
				"//linrefine:abstraction is not above a method")
		}
		p.abstractions[method.Name.Pos()] = true
		return nil
	case "spec", "impl":
		typeSpec, ok := under.(*ast.TypeSpec)
		if !ok {
			return p.errorAt(comment.Pos(), "put it on the line above a type, with no blank line between",
				"//linrefine:%s is not above a type declaration", kind)
		}
		return p.addMark(kind, mark{typeName: typeSpec.Name.Name, pos: comment.Pos()}, fields[1:])
	default:
		hint := spell.Hint(kind, []string{"spec", "impl", "abstraction"}, "the marks are")
		return p.errorAt(comment.Pos(), hint, "unknown mark //linrefine:%s", kind)
	}
}

func (p *goPackage) addMark(kind string, m mark, settings []string) error {
	if kind == "spec" {
		p.specs = append(p.specs, m)
		if len(settings) > 0 {
			return p.errorAt(m.pos, "move them to the //linrefine:impl line", "//linrefine:spec takes no settings")
		}
		return nil
	}
	for _, setting := range settings {
		name, value, _ := strings.Cut(strings.TrimLeft(setting, "-"), "=")
		m.settings = append(m.settings, Option{name, value})
	}
	if _, err := configure(m.settings); err != nil {
		bad := err.(*system.ModelError)
		return p.errorAt(m.pos, bad.Hint, "%s", bad.Cause)
	}
	p.impls = append(p.impls, m)
	return nil
}

// splitSettings splits a line at spaces. A value may be quoted, just after its equals sign.
func splitSettings(line string) ([]string, error) {
	var fields []string
	for {
		line = strings.TrimSpace(line)
		if line == "" || strings.HasPrefix(line, "//") {
			return fields, nil
		}
		end := strings.IndexFunc(line+" ", unicode.IsSpace)
		name, value, _ := strings.Cut(line[:end], "=")
		if value == "" || value[0] != '\'' && value[0] != '"' {
			fields, line = append(fields, line[:end]), line[end:]
			continue
		}
		quoted, rest, closed := strings.Cut(line[len(name)+2:], value[:1])
		if !closed {
			return nil, fmt.Errorf("the value of %s has no closing quote", name)
		}
		fields, line = append(fields, name+"="+quoted), rest
	}
}

func (p *goPackage) errorAt(pos token.Pos, hint, format string, args ...any) error {
	at := source.Position(p.Fset, pos)
	if !pos.IsValid() || at.File == "" {
		at = source.Position(p.Fset, p.Files[0].Package)
	}
	return &system.ModelError{Position: at, Cause: fmt.Sprintf(format, args...), Hint: hint}
}

func markedNames(marks []mark) []string {
	var names []string
	for _, m := range marks {
		names = append(names, m.typeName)
	}
	return names
}
