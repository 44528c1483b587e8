package release

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const root = "../.."

// A sourcePackage is a package of this module, without its tests.
type sourcePackage struct {
	dir     string // relative to the module's root
	name    string
	imports []string
}

func (p sourcePackage) importable() bool { return p.name != "main" && !isInternal(p.dir) }

func isInternal(path string) bool { return slices.Contains(strings.Split(path, "/"), "internal") }

// sourcePackages lists the module's packages. It reads their files itself, so
// that go test knows to run these tests again when one changes.
func sourcePackages(t *testing.T) []sourcePackage {
	var all []sourcePackage
	err := fs.WalkDir(os.DirFS(root), ".", func(dir string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.IsDir() || dir == "." {
			return err
		}
		if name := entry.Name(); name == "testdata" || dir == "bench" || name[0] == '_' || name[0] == '.' {
			return fs.SkipDir
		}
		if pkg := readPackage(t, dir); pkg.name != "" {
			all = append(all, pkg)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return all
}

func readPackage(t *testing.T, dir string) sourcePackage {
	files, err := filepath.Glob(filepath.Join(root, dir, "*.go"))
	if err != nil {
		t.Fatal(err)
	}
	pkg := sourcePackage{dir: dir}
	for _, name := range files {
		if strings.HasSuffix(name, "_test.go") {
			continue
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.ImportsOnly)
		if err != nil {
			t.Fatal(err)
		}
		pkg.name = file.Name.Name
		for _, spec := range file.Imports {
			pkg.imports = append(pkg.imports, strings.Trim(spec.Path.Value, `"`))
		}
	}
	return pkg
}
