package load

// This file takes from a package's test files only what the model needs. The
// rest is tests: they import much that is slow to load, and their package
// variables do things, such as declaring flags, that a model may not.

import (
	"go/ast"
	"go/parser"
	"go/token"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/linrefine/linrefine/internal/golang/source"
)

var (
	identifier = regexp.MustCompile(`[\pL_][\pL\pN_]*`)
	markerLine = regexp.MustCompile(`(?m)^\s*//linrefine:.*`)
	// The usual name of a package is the last element of its path, less these.
	importedName = regexp.MustCompile(`(?:go-)?([^/.]+)(?:[./]v\d+)?$`)
)

// A testDecl is a declaration in a test file, other than of imports.
type testDecl struct {
	ast.Decl
	file     int      // its index among the package's files
	names    []string // those that it declares
	receiver string   // the name of a method's type
	marked   bool     // it has a //linrefine: line
	mentions map[string]bool
	kept     bool
}

// withoutTests blanks out the declarations of _test.go files that neither the
// options nor a marked type lead to, and the imports that only those use.
// Positions do not change. It goes by names alone, so it may keep too much.
func withoutTests(files []source.File, options []Option) []source.File {
	fset := token.NewFileSet()
	needed := map[string]bool{}
	need := func(text string) {
		for _, name := range identifier.FindAllString(text, -1) {
			needed[name] = true
		}
	}
	for _, o := range options {
		need(o.Value)
	}
	syntax := map[int]*ast.File{}
	var decls []*testDecl
	for i, f := range files {
		need(strings.Join(markerLine.FindAllString(string(f.Text), -1), " "))
		if !strings.HasSuffix(f.Name, "_test.go") {
			continue
		}
		// A file that does not parse stays whole, for the loader to report.
		file, err := parser.ParseFile(fset, f.Name, f.Text, parser.ParseComments|parser.SkipObjectResolution)
		if err == nil {
			syntax[i] = file
			decls = append(decls, declsOf(fset, i, file, f.Text)...)
		}
	}
	keepNeeded(decls, needed)

	files = slices.Clone(files)
	for i, file := range syntax {
		own := slices.DeleteFunc(slices.Clone(decls), func(d *testDecl) bool { return d.file != i })
		files[i].Text = blankUnkept(fset, file, files[i].Text, own)
	}
	return files
}

func declsOf(fset *token.FileSet, index int, file *ast.File, text []byte) []*testDecl {
	var decls []*testDecl
	for _, decl := range file.Decls {
		d := &testDecl{Decl: decl, file: index, mentions: identifiersIn(decl)}
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			d.names = []string{decl.Name.Name}
			if decl.Recv != nil && len(decl.Recv.List) > 0 {
				d.receiver = identifier.FindString(string(textOf(fset, text, decl.Recv.List[0].Type.Pos(), decl.Recv.End())))
			}
		case *ast.GenDecl:
			if decl.Tok == token.IMPORT {
				continue
			}
			start := decl.Pos()
			if decl.Doc != nil {
				start = decl.Doc.Pos()
			}
			d.marked = markerLine.Match(textOf(fset, text, start, decl.End()))
			for _, spec := range decl.Specs {
				switch spec := spec.(type) {
				case *ast.TypeSpec:
					d.names = append(d.names, spec.Name.Name)
				case *ast.ValueSpec:
					for _, name := range spec.Names {
						d.names = append(d.names, name.Name)
					}
				}
			}
		}
		decls = append(decls, d)
	}
	return decls
}

func textOf(fset *token.FileSet, text []byte, from, to token.Pos) []byte {
	return text[fset.File(from).Offset(from):fset.File(from).Offset(to)]
}

func identifiersIn(node ast.Node) map[string]bool {
	names := map[string]bool{}
	for n := range ast.Preorder(node) {
		if id, ok := n.(*ast.Ident); ok && id.Name != "_" {
			names[id.Name] = true
		}
	}
	return names
}

// keepNeeded marks the declarations that the needed names lead to.
func keepNeeded(decls []*testDecl, needed map[string]bool) {
	declared, variables := map[string]bool{}, map[string]bool{}
	for _, d := range decls {
		gen, isGen := d.Decl.(*ast.GenDecl)
		for _, name := range d.names {
			declared[name] = declared[name] || d.receiver == ""
			variables[name] = variables[name] || isGen && gen.Tok == token.VAR
		}
	}
	wanted := func(d *testDecl) bool {
		switch {
		case d.marked:
			return true
		case declared[d.receiver]: // a test's own type has all its methods
			return needed[d.receiver]
		case d.receiver == "" && slices.Equal(d.names, []string{"init"}):
			for name := range d.mentions {
				if variables[name] && needed[name] {
					return true
				}
			}
			return false
		}
		return slices.ContainsFunc(d.names, func(name string) bool {
			constructed, isConstructor := strings.CutPrefix(name, "New")
			return needed[name] || isConstructor && needed[constructed]
		})
	}
	for grew := true; grew; {
		grew = false
		for _, d := range decls {
			if !d.kept && wanted(d) {
				d.kept, grew = true, true
				for name := range d.mentions {
					needed[name] = true
				}
			}
		}
	}
}

// blankUnkept returns a file's text with spaces in place of what is not kept.
func blankUnkept(fset *token.FileSet, file *ast.File, text []byte, decls []*testDecl) []byte {
	text = slices.Clone(text)
	blank := func(node ast.Node) {
		part := textOf(fset, text, node.Pos(), node.End())
		for i, c := range part {
			if c != '\n' {
				part[i] = ' '
			}
		}
	}
	qualifiers := map[string]bool{}
	for _, d := range decls {
		if !d.kept {
			blank(d.Decl)
			continue
		}
		for n := range ast.Preorder(d.Decl) {
			if selector, ok := n.(*ast.SelectorExpr); ok {
				if id, ok := selector.X.(*ast.Ident); ok {
					qualifiers[id.Name] = true
				}
			}
		}
	}
	for _, decl := range file.Decls {
		if imports, ok := decl.(*ast.GenDecl); ok && imports.Tok == token.IMPORT {
			for _, spec := range imports.Specs {
				switch {
				case qualifiers[localName(spec.(*ast.ImportSpec))]:
				case imports.Lparen.IsValid():
					blank(spec)
				default:
					blank(imports)
				}
			}
		}
	}
	return text
}

func localName(spec *ast.ImportSpec) string {
	if spec.Name != nil {
		return spec.Name.Name
	}
	path, _ := strconv.Unquote(spec.Path.Value)
	if match := importedName.FindStringSubmatch(path); match != nil {
		return match[1]
	}
	return path
}
