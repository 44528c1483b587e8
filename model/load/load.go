// Package load turns Go source or a JSON machine file into a model that the
// checks can explore.
//
// Errors in a model or its options are *lts.ModelError values. Model code is
// only interpreted, and can do no I/O.
package load

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/internal/golang/source"
	"github.com/linrefine/linrefine/internal/golang/vm"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/lts"
)

// Path loads a Go file (alone, with no need of a go.mod), the package in a
// directory, or a JSON machine file.
func Path(ctx context.Context, path string, options ...Option) (*lts.Model, error) {
	flags, err := configure(options)
	if err != nil {
		return nil, err
	}
	dir, files, err := readFiles(path, flags.tests)
	if err != nil {
		return nil, err
	}
	if flags.tests {
		files = withoutTests(files, options)
	}
	return loadFiles(ctx, dir, files, flags, options)
}

// Source loads a model from the text of one file, Go or JSON by its name.
func Source(ctx context.Context, filename string, text []byte, options ...Option) (*lts.Model, error) {
	flags, err := configure(options)
	if err != nil {
		return nil, err
	}
	return loadFiles(ctx, "", []source.File{{Name: filename, Text: text}}, flags, options)
}

func loadFiles(
	ctx context.Context, dir string, files []source.File, flags *config, options []Option,
) (*system.Model, error) {
	if strings.EqualFold(filepath.Ext(files[0].Name), ".json") {
		return loadMachine(files[0], flags)
	}
	pkg, err := checkPackage(ctx, dir, files, options...)
	if err != nil {
		return nil, err
	}
	return assemble(ctx, pkg, flags, options)
}

// SpecFile loads only the specification in a Go file or package. The model has
// no implementation and no domain: its Spec takes any call with literal arguments.
func SpecFile(ctx context.Context, path string, options ...Option) (*lts.Model, error) {
	c, err := configure(options)
	if err != nil {
		return nil, err
	}
	spec, err := specWithOptions(ctx, path, c.spec, c)
	if err != nil {
		return nil, err
	}
	m := &system.Model{
		SpecName: spec.name, Settings: c.Settings, Alphabet: new(system.Alphabet), Sources: spec.pkg.Sources,
		Operations: describeOperations(spec.methods),
	}
	takesContext := func(op system.Operation) bool { return slices.Contains(op.Params, "context.Context") }
	if slices.ContainsFunc(m.Operations, takesContext) {
		if _, err := spec.define("context.Background()"); err != nil {
			return nil, err
		}
	}
	config, err := spec.config(m, false)
	if err != nil {
		return nil, err
	}
	m.Spec, err = vm.NewSpec(config)
	return m, err
}

// Coverage returns the lines of the implementation's operations, and of what
// they call, that no search of the model has reached so far. The model must
// have been loaded with the option coverage; otherwise there are none.
func Coverage(m *lts.Model) []lts.Position {
	if system, ok := m.Impl.(*vm.System); ok {
		return system.Unreached()
	}
	return nil
}

// readFiles reads a file, or the files that the go command would build in a directory.
func readFiles(path string, tests bool) (dir string, files []source.File, err error) {
	info, err := os.Stat(path)
	if err != nil {
		return "", nil, unreadable(path, err)
	}
	dir, names := filepath.Dir(path), []string{path}
	if info.IsDir() {
		names, err = source.PackageFiles(path, tests)
		if err != nil {
			return "", nil, err
		}
		dir = path
	} else if ext := strings.ToLower(filepath.Ext(path)); ext != ".go" && ext != ".json" {
		return "", nil, &system.ModelError{
			Position: system.Position{File: path},
			Cause:    "cannot tell what kind of model this is",
			Hint:     "a model is a .go file, a package's directory or a .json machine file",
		}
	}
	for _, name := range names {
		text, err := os.ReadFile(name)
		if err != nil {
			return "", nil, unreadable(name, err)
		}
		files = append(files, source.File{Name: name, Text: text})
	}
	return dir, files, nil
}

func unreadable(path string, err error) error {
	if pathError := (*fs.PathError)(nil); errors.As(err, &pathError) {
		err = pathError.Err
	}
	return &system.ModelError{Position: system.Position{File: path}, Cause: "cannot read the model: " + err.Error()}
}
