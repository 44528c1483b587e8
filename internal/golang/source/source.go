// Package source parses and type-checks a model and its imports, and builds
// their SSA form.
//
// Synchronisation and the like come from stand-ins: small packages, embedded
// here, that say in plain Go what one step of each primitive is. A model that
// imports nothing else needs no Go toolchain. For other imports the go command
// lists the files, which are then checked here against the stand-ins.
package source

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"go/ast"
	"go/build"
	"go/parser"
	"go/scanner"
	"go/token"
	"go/types"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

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
	// Sources holds all that the model's meaning depends on, outside the standard
	// library: the text of Go files, and a line for each embedded file.
	Sources map[string]string
	// Notes says where the files that are checked are not those of an ordinary build.
	Notes []string

	loader *loader
	unit   *unit
}

// A unit is one checked package.
type unit struct {
	types      *types.Package
	importPath string // by which Go knows it; types.Path differs for the model and for partial stand-ins
	user       bool   // it is checked code: its lines appear in witnesses, and its initializers always run
	standin    bool

	// These are nil if the package gives only its types.
	files []*ast.File
	info  *types.Info

	checker *types.Checker
	errs    []types.Error

	// What its directives and assembly files say.
	linknames   []linkname
	embeds      []*types.Initializer
	unavailable map[types.Object]string // why a variable has no value here
}

// A loader checks one model and its imports.
type loader struct {
	// Where the model is, and how it is built.
	dir      string // "" for a model that is given as text
	home     home
	platform build.Context
	godebug  Godebug

	fset    *token.FileSet
	sources map[string]string

	listed  map[string]*packages.Package // by import path; nil if only embedded packages are used
	units   map[string]*unit             // by types.Path; nil for a package whose imports are being loaded
	order   []*unit                      // imports before importers
	failure error                        // the first error in an import
}

const compileHint = "a model is ordinary Go: it must compile"

// Check type-checks the files as one package. Imports are looked up from dir.
// The packages at the extra paths are made ready too, for Define to import.
func Check(ctx context.Context, dir string, files []File, extra ...string) (*Package, error) {
	l, err := newLoader(dir)
	if err != nil {
		return nil, err
	}
	syntax, err := l.parse(files, true)
	if err != nil {
		return nil, err
	}
	for i, file := range syntax {
		if err := l.checkArchitecture(files[i].Name, file); err != nil {
			return nil, err
		}
	}
	l.godebug, err = l.findGodebug(syntax)
	if err != nil {
		return nil, err
	}
	p, err := l.checkWithImports(ctx, syntax, extra)
	if err != nil {
		return nil, err
	}
	if l.godebug != (Godebug{}) {
		l.sources[filepath.Join(dir, "go.mod")] = fmt.Sprintf("%s %+v\n", l.home.version, l.godebug)
	}
	if dir == "" {
		return p, nil
	}
	assembly, note := otherFiles(dir, l.platform, files)
	if note != "" {
		p.Notes = append(p.Notes, note)
	}
	return p, p.unit.readAssembly(assembly)
}

func newLoader(dir string) (*loader, error) {
	home, err := findHome(dir)
	if err != nil {
		return nil, err
	}
	platform, err := platform()
	if err != nil {
		return nil, err
	}
	return &loader{
		dir: dir, home: home, platform: platform,
		fset: token.NewFileSet(), sources: map[string]string{}, units: map[string]*unit{},
	}, nil
}

// checkWithImports checks the model against the stand-ins alone if they are
// enough, and otherwise asks the go command for its imports.
func (l *loader) checkWithImports(ctx context.Context, files []*ast.File, extra []string) (*Package, error) {
	var foreign *ast.ImportSpec // the first import that has no stand-in
	var toList []string
	for _, file := range files {
		for _, spec := range file.Imports {
			path := importPathOf(spec)
			switch {
			case path == "C":
				return nil, l.errorAt(spec.Pos(), "cgo is not supported", "a model is interpreted, so it must be pure Go")
			case strings.HasPrefix(path, "linrefine/"):
				return nil, l.errorAt(spec.Pos(), "there is no package "+path, "the package for models is "+ModelPath)
			case !embedded(path) && foreign == nil:
				foreign = spec
			}
			toList = append(toList, path)
		}
	}
	isWhole := func(path string) bool { return embedded(path) && !standins[path].partial }
	toList = slices.DeleteFunc(append(toList, extra...), isWhole)

	if foreign == nil && !slices.ContainsFunc(extra, func(path string) bool { return !isWhole(path) }) {
		p, err := l.checkRoot(files)
		if err == nil || len(toList) == 0 {
			return p, err
		}
		// The cause may be a name that a partial stand-in lacks.
		if _, missing := exec.LookPath("go"); missing != nil {
			return nil, err
		}
		l.units, l.order = map[string]*unit{}, nil
	}
	err := l.list(ctx, append(toList, standinImports...))
	switch {
	case ctx.Err() != nil:
		return nil, &system.LimitError{Reason: "interrupted"}
	case err != nil && foreign != nil:
		return nil, l.errorAt(foreign.Pos(), fmt.Sprintf("cannot look up the import %s: %v", foreign.Path.Value, err),
			"an import other than sync, sync/atomic, errors, context and model needs the go command on the PATH")
	}
	return l.checkRoot(files)
}

// parse parses files. A user's files keep their comments and their text.
func (l *loader) parse(files []File, user bool) ([]*ast.File, error) {
	var syntax []*ast.File
	for _, f := range files {
		text, mode := f.Text, parser.SkipObjectResolution
		if user {
			text = bom.Decode(text)
			l.sources[f.Name] = strings.ReplaceAll(string(text), "\r\n", "\n")
		}
		if user || bytes.Contains(text, []byte("//go:linkname")) {
			mode |= parser.ParseComments
		}
		file, err := parser.ParseFile(l.fset, f.Name, text, mode)
		if list, ok := errors.AsType[scanner.ErrorList](err); ok {
			return nil, l.syntaxError(file, text, list)
		} else if err != nil {
			return nil, err
		}
		syntax = append(syntax, file)
	}
	return syntax, nil
}

// syntaxError reports the first error in a file. It goes by offsets, which //line comments do not change.
func (l *loader) syntaxError(file *ast.File, text []byte, list scanner.ErrorList) error {
	first := slices.MinFunc(list, func(a, b *scanner.Error) int { return a.Pos.Offset - b.Pos.Offset })
	hint := "a model is ordinary Go: mend the syntax error"
	if !utf8.Valid(text) || bytes.IndexByte(text, 0) >= 0 {
		hint = "save the file as UTF-8"
	}
	return l.errorAt(file.FileStart+token.Pos(first.Pos.Offset), first.Msg, hint)
}

func (l *loader) checkRoot(files []*ast.File) (*Package, error) {
	for _, path := range []string{PrimPath, ClockPath} { // the machine itself uses them
		if _, err := l.Import(path); err != nil {
			return nil, err
		}
	}
	name := files[0].Name.Name
	u := &unit{importPath: l.home.importPath, user: true, files: files}
	if name == "main" {
		u.importPath = name
	}
	l.check(u, "linrefine/root/"+name, files)
	if l.failure != nil {
		return nil, l.failure
	}
	if err := l.typeErrors(u.errs); err != nil {
		return nil, err
	}
	u.assumeVersion(files, l.home.version)
	if err := l.applyDirectives(u, l.dir); err != nil {
		return nil, err
	}
	if err := l.importLinked(); err != nil {
		return nil, err
	}
	return &Package{Fset: l.fset, Types: u.types, Files: files, Sources: l.sources, loader: l, unit: u}, nil
}

// check type-checks the files as the package at path, and leaves the errors in
// u.errs. It skips the bodies of functions unless u.files is set.
func (l *loader) check(u *unit, path string, files []*ast.File) {
	u.types = types.NewPackage(path, "")
	u.unavailable = map[types.Object]string{}
	if u.files != nil {
		u.info = &types.Info{
			Types:        map[ast.Expr]types.TypeAndValue{},
			Defs:         map[*ast.Ident]types.Object{},
			Uses:         map[*ast.Ident]types.Object{},
			Implicits:    map[ast.Node]types.Object{},
			Instances:    map[*ast.Ident]types.Instance{},
			Scopes:       map[ast.Node]*types.Scope{},
			Selections:   map[*ast.SelectorExpr]*types.Selection{},
			FileVersions: map[*ast.File]string{},
		}
	}
	config := &types.Config{
		Importer: l, Sizes: Sizes, IgnoreFuncBodies: u.files == nil,
		Error: func(err error) { u.errs = append(u.errs, err.(types.Error)) },
	}
	if p := l.listed[path]; p != nil && p.Module != nil && p.Module.GoVersion != "" && !u.standin {
		config.GoVersion = "go" + p.Module.GoVersion
	}
	u.checker = types.NewChecker(config, l.fset, u.types, u.info)
	_ = u.checker.Files(files) // the errors are in u.errs
	l.units[path] = u
	l.order = append(l.order, u)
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
	return l.errorAt(errs[0].Pos, cause,
		compileHint+" (a file is loaded alone; name the directory to load a whole package)")
}

func (l *loader) errorAt(pos token.Pos, cause, hint string) error {
	return &system.ModelError{Position: Position(l.fset, pos), Cause: cause, Hint: hint}
}

// Position converts a position, without regard to //line comments.
func Position(fset *token.FileSet, pos token.Pos) system.Position {
	at := fset.PositionFor(pos, false)
	return system.Position{File: at.Filename, Line: at.Line, Column: at.Column}
}
