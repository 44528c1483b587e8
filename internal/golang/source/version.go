package source

// This file finds the language version of a model. Before Go 1.22 the rounds of
// a loop share its variables.

import (
	"go/ast"
	"os"
	"path/filepath"

	"golang.org/x/mod/modfile"
)

// unstatedVersion is the version of a module whose go.mod has no go line.
const unstatedVersion = "go1.16"

// moduleVersion returns the version of the module that holds dir, or "" if there is none.
func moduleVersion(dir string) string {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return ""
	}
	for {
		if text, err := os.ReadFile(filepath.Join(dir, "go.mod")); err == nil {
			switch file, err := modfile.ParseLax("go.mod", text, nil); {
			case err != nil:
				return ""
			case file.Go == nil:
				return unstatedVersion
			default:
				return "go" + file.Go.Version
			}
		}
		if filepath.Dir(dir) == dir {
			return ""
		}
		dir = filepath.Dir(dir)
	}
}

// assumeVersion gives a version to the checked files that name none themselves.
// It changes what their code means, but forbids no newer feature.
func (u *unit) assumeVersion(files []*ast.File, version string) {
	for _, file := range files {
		if u.info.FileVersions[file] == "" {
			u.info.FileVersions[file] = version
		}
	}
}
