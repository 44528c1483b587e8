package source

// This file reads the go.mod of a model's module, for the import path, the
// language version and the settings of GODEBUG.

import (
	"go/ast"
	"os"
	"path"
	"path/filepath"

	"golang.org/x/mod/modfile"

	"github.com/linrefine/linrefine/internal/system"
)

// unstatedVersion is the version of a module whose go.mod has no go line.
const unstatedVersion = "go1.16"

// A home is the place of a model's package in its module. The zero value is for
// a model that is in no module.
type home struct {
	importPath string
	version    string // of the language
	godebug    []*modfile.Godebug
	standard   bool // the module is the standard library
}

// findHome reads the nearest go.mod at or above dir.
func findHome(dir string) (home, error) {
	if dir == "" {
		return home{}, nil
	}
	root, err := filepath.Abs(dir)
	if err != nil {
		return home{}, err
	}
	for below := ""; ; {
		name := filepath.Join(root, "go.mod")
		if text, err := os.ReadFile(name); err == nil {
			return parseHome(name, text, below)
		}
		if filepath.Dir(root) == root {
			return home{}, nil
		}
		below = path.Join(filepath.Base(root), below)
		root = filepath.Dir(root)
	}
}

// parseHome parses a go.mod. The package is in the folder below it.
func parseHome(name string, text []byte, below string) (home, error) {
	file, err := modfile.Parse(name, text, nil)
	if err != nil {
		// It may be from a newer Go, or have versions that the go command would
		// tidy. The lax parser accepts those, but drops the godebug lines.
		file, err = modfile.ParseLax(name, text, nil)
	}
	if err != nil {
		return home{}, &system.ModelError{
			Cause: err.Error(),
			Hint:  "go.mod gives the language version of the model: mend it, or move the model out of its folder",
		}
	}
	h := home{version: unstatedVersion, godebug: file.Godebug}
	if file.Go != nil {
		h.version = "go" + file.Go.Version
	}
	if file.Module != nil {
		h.importPath = path.Join(file.Module.Mod.Path, below)
		h.standard = file.Module.Mod.Path == "std"
	}
	if h.standard {
		h.importPath = below
	}
	return h, nil
}

// assumeVersion gives a version to the checked files that name none themselves.
// It changes what their code means, but forbids no newer feature. Before Go 1.22
// the rounds of a loop share its variables.
func (u *unit) assumeVersion(files []*ast.File, version string) {
	for _, file := range files {
		if u.info.FileVersions[file] == "" {
			u.info.FileVersions[file] = version
		}
	}
}
