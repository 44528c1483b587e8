package source

// This file loads the packages that a model imports.

import (
	"context"
	"errors"
	"go/types"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"
)

// list asks the go command for the files of the packages and their imports.
func (l *loader) list(ctx context.Context, paths []string) error {
	slices.Sort(paths)
	const wanted = packages.NeedName | packages.NeedFiles | packages.NeedImports | packages.NeedDeps | packages.NeedModule
	roots, err := packages.Load(&packages.Config{
		Context: ctx, Dir: l.dir, Mode: wanted,
		Env:        append(os.Environ(), "CGO_ENABLED=0", "GOOS="+l.platform.GOOS, "GOARCH="+l.platform.GOARCH),
		BuildFlags: []string{"-tags=" + strings.Join(l.platform.BuildTags, ",")},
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

// load checks a package's stand-in, its real source, or both.
func (l *loader) load(path string) (*unit, error) {
	listed := l.listed[path]
	switch {
	case standins[path].partial && listed != nil:
		if _, err := l.loadStandin(path, bodiesPrefix+path); err != nil {
			return nil, err
		}
	case embedded(path) || standins[path].patch || path == godebugPath:
		return l.loadStandin(path, path)
	case listed == nil:
		return nil, errors.New("the go command does not list it")
	}
	return l.loadListed(path, listed)
}

// loadStandin checks the stand-in for importPath as the package at path.
func (l *loader) loadStandin(importPath, path string) (*unit, error) {
	u := &unit{importPath: importPath, standin: true}
	var err error
	if importPath == godebugPath {
		u.files, err = l.parse([]File{l.godebug.file()}, false)
	} else {
		u.files, err = l.parseEmbedded(importPath)
	}
	if err != nil {
		return nil, err
	}
	l.check(u, path, u.files)
	if len(u.errs) > 0 {
		return nil, u.errs[0]
	}
	return u, l.applyDirectives(u, "")
}

func (l *loader) loadListed(path string, listed *packages.Package) (*unit, error) {
	if len(listed.GoFiles) == 0 && len(listed.Errors) > 0 {
		return nil, errors.New(listed.Errors[0].Msg)
	}
	if len(listed.GoFiles) == 0 {
		return nil, errors.New("it has no Go files")
	}
	inModule := listed.Module != nil && !strings.HasPrefix(listed.ID, "vendor/")
	u := &unit{importPath: path, user: inModule || l.isPartOfModel(path)}
	files, err := readListed(listed)
	if err != nil {
		return nil, err
	}
	syntax, err := l.parse(files, u.user)
	if err != nil {
		return nil, err
	}
	if u.user || plainStandard(path) {
		u.files = syntax
	}
	l.check(u, path, syntax)
	if u.files == nil {
		return u, nil
	}
	if inModule {
		u.assumeVersion(syntax, unstatedVersion)
	}
	err = l.typeErrors(u.errs)
	if err == nil {
		err = l.applyDirectives(u, filepath.Dir(listed.GoFiles[0]))
	}
	if err == nil && u.user {
		err = u.readAssembly(listed.OtherFiles)
	}
	if err != nil {
		// Its functions are refused where a run reaches them.
		u.files, u.info, u.linknames = nil, nil, nil
		if u.user && l.failure == nil {
			l.failure = err
		}
	}
	return u, nil
}

// isPartOfModel reports whether a standard package is checked with the model.
// That is so if the model is a standard package too, and keeps its code in the
// internal package of the same name, as sync does, or calls hooks that do nothing.
func (l *loader) isPartOfModel(path string) bool {
	parts := []string{"internal/" + l.home.importPath, "internal/race", "internal/synctest"}
	return l.home.standard && slices.Contains(parts, path)
}

// readListed reads the Go files of a package. In internal/sync it puts the
// machine's mutex in place of Go's, as in any other code that is checked.
func readListed(listed *packages.Package) ([]File, error) {
	var files []File
	for _, name := range listed.GoFiles {
		text, err := os.ReadFile(name)
		if err != nil {
			return nil, err
		}
		if listed.ID == "internal/sync" && filepath.Base(name) == "mutex.go" {
			text = []byte("package sync\n\nimport \"sync\"\n\ntype Mutex = sync.Mutex\n")
		}
		files = append(files, File{name, text})
	}
	return files, nil
}
