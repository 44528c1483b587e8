// Package source parses and type-checks a model and its imports, and builds
// their SSA form.
//
// Synchronisation and the like come from stand-ins: small packages, embedded
// here, that say in plain Go what one step of each primitive is. A model that
// imports nothing else needs no Go toolchain. For other imports the go command
// lists the files, which are then checked here against the stand-ins.
package source

import (
	"context"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"go/types"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/go/packages"

	"github.com/linrefine/linrefine/internal/bom"
	"github.com/linrefine/linrefine/internal/system"
)

// A File is Go source, under the name that messages should give it.
type File struct {
	Name string
	Text []byte
}

// A Package is a model's own package, type-checked.
type Package struct {
	Fset  *token.FileSet
	Types *types.Package
	Files []*ast.File
	// Sources holds the text of its files and of imports outside the standard library.
	Sources map[string]string

	loader *loader
	unit   *unit
}

// A unit is one checked package.
type unit struct {
	types   *types.Package
	files   []*ast.File // nil if it is not interpreted
	info    *types.Info
	checker *types.Checker
	errs    []types.Error
	user    bool // neither in the standard library nor a stand-in
}

type loader struct {
	fset    *token.FileSet
	listed  map[string]*packages.Package // nil if only embedded packages are used
	units   map[string]*unit
	order   []*unit // imports before importers
	sources map[string]string
	failure error  // the first error in an import
	version string // of the model's own module, if it is in one
}

// Sizes gives unsafe.Sizeof and the growth of slices as on a 64-bit machine.
var Sizes = types.SizesFor("gc", "amd64")

// Check type-checks the files as one package. Imports are looked up from dir.
func Check(ctx context.Context, dir string, files []File) (*Package, error) {
	l := newLoader()
	if dir != "" {
		l.version = moduleVersion(dir)
	}
	syntax, err := l.parse(files, true)
	if err != nil {
		return nil, err
	}
	var foreign *ast.ImportSpec
	needsRealTypes := false
	paths := []string{"time"} // which the stand-in for context imports
	for _, file := range syntax {
		for _, spec := range file.Imports {
			path, _ := strconv.Unquote(spec.Path.Value)
			if path == "C" {
				return nil, l.errorAt(spec.Pos(), "cgo is not supported", "a model is interpreted, so it must be pure Go")
			}
			if strings.HasPrefix(path, "linrefine/") {
				return nil, l.errorAt(spec.Pos(), fmt.Sprintf("there is no package %s", path), "the package for models is "+ModelPath)
			}
			if !embedded(path) && foreign == nil {
				foreign = spec
			}
			if !embedded(path) || standins[path].partial {
				paths = append(paths, path)
			}
		}
	}
	if foreign == nil {
		p, err := l.checkRoot(syntax)
		needsRealTypes = err != nil && len(paths) > 1 && strings.Contains(err.Error(), "undefined")
		if _, missing := exec.LookPath("go"); !needsRealTypes || missing != nil {
			return p, err
		}
		l.units, l.order = map[string]*unit{}, nil
	}
	if err := l.list(ctx, dir, paths); err != nil {
		if ctx.Err() != nil {
			return nil, &system.LimitError{Reason: "interrupted"}
		}
		if foreign == nil {
			return l.checkRoot(syntax)
		}
		return nil, l.errorAt(foreign.Pos(), fmt.Sprintf("cannot look up the import %s: %v", foreign.Path.Value, err),
			"an import other than sync, sync/atomic, errors, context and model needs the go command on the PATH")
	}
	return l.checkRoot(syntax)
}

func newLoader() *loader {
	return &loader{fset: token.NewFileSet(), units: map[string]*unit{}, sources: map[string]string{}}
}

// list asks the go command for the files of the packages and their imports.
func (l *loader) list(ctx context.Context, dir string, paths []string) error {
	slices.Sort(paths)
	roots, err := packages.Load(&packages.Config{
		Context: ctx, Dir: dir,
		Mode:       packages.NeedName | packages.NeedFiles | packages.NeedImports | packages.NeedDeps | packages.NeedModule,
		Env:        append(os.Environ(), "CGO_ENABLED=0"),
		BuildFlags: []string{"-tags=purego"},
	}, slices.Compact(paths)...)
	if err != nil {
		return err
	}
	l.listed = map[string]*packages.Package{}
	packages.Visit(roots, nil, func(p *packages.Package) {
		l.listed[p.ID] = p
		for path, imported := range p.Imports { // a vendored package has two names
			if l.listed[path] == nil {
				l.listed[path] = imported
			}
		}
	})
	return nil
}

// parse parses files. A user's files keep their comments and their text.
func (l *loader) parse(files []File, user bool) ([]*ast.File, error) {
	var syntax []*ast.File
	for _, f := range files {
		text, mode := f.Text, parser.SkipObjectResolution
		if user {
			text, mode = bom.Decode(text), mode|parser.ParseComments
			l.sources[f.Name] = strings.ReplaceAll(string(text), "\r\n", "\n")
		}
		file, err := parser.ParseFile(l.fset, f.Name, text, mode)
		if list := scanner.ErrorList(nil); errors.As(err, &list) {
			at := list[0].Pos
			hint := "a model is ordinary Go: mend the syntax error"
			if strings.Contains(list[0].Msg, "UTF-8") || strings.Contains(list[0].Msg, "NUL") {
				hint = "save the file as UTF-8"
			}
			return nil, &system.ModelError{Position: system.Position{File: at.Filename, Line: at.Line, Column: at.Column}, Cause: list[0].Msg, Hint: hint}
		} else if err != nil {
			return nil, err
		}
		syntax = append(syntax, file)
	}
	return syntax, nil
}

func (l *loader) checkRoot(files []*ast.File) (*Package, error) {
	if _, err := l.Import(PrimPath); err != nil {
		return nil, err
	}
	u := l.check("linrefine/root/"+files[0].Name.Name, files, true, true)
	if l.failure != nil {
		return nil, l.failure
	}
	if err := l.typeErrors(u.errs); err != nil {
		return nil, err
	}
	u.assumeVersion(files, l.version)
	return &Package{Fset: l.fset, Types: u.types, Files: files, Sources: l.sources, loader: l, unit: u}, nil
}

func (l *loader) check(path string, files []*ast.File, interpreted, user bool) *unit {
	u := &unit{types: types.NewPackage(path, ""), user: user}
	if interpreted {
		u.files = files
		u.info = &types.Info{
			Types: map[ast.Expr]types.TypeAndValue{}, Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{},
			Implicits: map[ast.Node]types.Object{}, Instances: map[*ast.Ident]types.Instance{}, Scopes: map[ast.Node]*types.Scope{},
			Selections: map[*ast.SelectorExpr]*types.Selection{}, FileVersions: map[*ast.File]string{},
		}
	}
	config := &types.Config{
		Importer: l, Sizes: Sizes, IgnoreFuncBodies: !interpreted,
		Error: func(err error) { u.errs = append(u.errs, err.(types.Error)) },
	}
	if p := l.listed[path]; p != nil && p.Module != nil && p.Module.GoVersion != "" {
		config.GoVersion = "go" + p.Module.GoVersion
	}
	u.checker = types.NewChecker(config, l.fset, u.types, u.info)
	_ = u.checker.Files(files) // the errors are in u.errs
	l.units[path] = u
	l.order = append(l.order, u)
	return u
}

// Import implements types.Importer.
func (l *loader) Import(path string) (*types.Package, error) {
	if path == "unsafe" {
		return types.Unsafe, nil
	}
	if u, seen := l.units[path]; seen {
		if u == nil {
			return nil, errors.New("import cycle")
		}
		return u.types, nil
	}
	l.units[path] = nil
	u, err := l.load(path)
	if err != nil {
		delete(l.units, path)
		return nil, err
	}
	return u.types, nil
}

func (l *loader) load(path string) (*unit, error) {
	listed := l.listed[path]
	if embedded(path) || standins[path].patch {
		as := path
		if standins[path].partial && listed != nil {
			as = bodiesPrefix + path
		}
		files, err := l.parseEmbedded(path)
		if err != nil {
			return nil, err
		}
		u := l.check(as, files, true, false)
		if len(u.errs) > 0 {
			return nil, u.errs[0]
		}
		if as == path {
			return u, nil
		}
	}
	if listed == nil {
		return nil, errors.New("the go command does not list it")
	}
	if len(listed.GoFiles) == 0 && len(listed.Errors) > 0 {
		return nil, errors.New(listed.Errors[0].Msg)
	}
	var files []File
	for _, name := range listed.GoFiles {
		text, err := os.ReadFile(name)
		if err != nil {
			return nil, err
		}
		files = append(files, File{name, text})
	}
	user := listed.Module != nil && !strings.HasPrefix(listed.ID, "vendor/")
	syntax, err := l.parse(files, user)
	if err != nil {
		return nil, err
	}
	u := l.check(path, syntax, user || plainStandard(path), user)
	if user {
		u.assumeVersion(syntax, unstatedVersion)
	}
	if len(u.errs) > 0 {
		u.files, u.info = nil, nil // its functions are refused where a run reaches them
		if user && l.failure == nil {
			l.failure = l.typeErrors(u.errs)
		}
	}
	return u, nil
}

// typeErrors reports the first few errors as one.
func (l *loader) typeErrors(errs []types.Error) error {
	if len(errs) == 0 {
		return nil
	}
	slices.SortStableFunc(errs, func(a, b types.Error) int { return int(a.Pos - b.Pos) })
	cause := errs[0].Msg
	for _, e := range errs[1:min(len(errs), 10)] {
		cause += fmt.Sprintf("\n%s: %s", Position(l.fset, e.Pos), e.Msg)
	}
	return l.errorAt(errs[0].Pos, cause, "a model is ordinary Go: it must compile (a file is loaded alone; name the directory to load a whole package)")
}

func (l *loader) errorAt(pos token.Pos, cause, hint string) error {
	return &system.ModelError{Position: Position(l.fset, pos), Cause: cause, Hint: hint}
}

// Position converts a position, without regard to //line comments.
func Position(fset *token.FileSet, pos token.Pos) system.Position {
	at := fset.PositionFor(pos, false)
	return system.Position{File: at.Filename, Line: at.Line, Column: at.Column}
}
