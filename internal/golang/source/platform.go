package source

// This file chooses the files of a package, by their build constraints.

import (
	"errors"
	"fmt"
	"go/ast"
	"go/build"
	"go/build/constraint"
	"go/types"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/internal/system"
)

// Sizes gives unsafe.Sizeof and the growth of slices as on a 64-bit machine.
var Sizes = types.SizesFor("gc", "amd64")

// The interpreter has 64-bit words and puts the low byte first, as these do. It
// is unlike the other architectures.
var (
	likeArchitectures   = []string{"amd64", "arm64", "loong64", "mips64le", "ppc64le", "riscv64", "wasm"}
	unlikeArchitectures = []string{"386", "arm", "mips", "mipsle", "mips64", "ppc64", "s390x"}
)

const architectureHint = "code is interpreted as on a 64-bit little-endian machine"

// platform returns what the go command would build for, but with no cgo and with
// the tag purego, by which packages offer Go in place of assembly.
func platform() (build.Context, error) {
	target := build.Default
	target.CgoEnabled = false
	target.BuildTags = append(userTags(), "purego")
	if !slices.Contains(likeArchitectures, target.GOARCH) {
		if os.Getenv("GOARCH") != "" {
			cause := "GOARCH=" + target.GOARCH + " is not supported"
			return target, &system.ModelError{Cause: cause, Hint: architectureHint + ": unset GOARCH"}
		}
		target.GOARCH = "amd64"
	}
	return target, nil
}

// userTags returns the tags of the last -tags flag in $GOFLAGS.
func userTags() []string {
	var tags []string
	for _, flag := range strings.Fields(os.Getenv("GOFLAGS")) {
		if list, ok := strings.CutPrefix(strings.TrimLeft(flag, "-"), "tags="); ok {
			tags = strings.FieldsFunc(list, func(r rune) bool { return r == ',' })
		}
	}
	return tags
}

// PackageFiles returns the names of the Go files of the package in dir. With
// tests, they include its own test files.
func PackageFiles(dir string, tests bool) ([]string, error) {
	target, err := platform()
	if err != nil {
		return nil, err
	}
	pkg, err := target.ImportDir(dir, 0)
	// A file that go/build cannot read is parsed all the same, for the error's position.
	names := slices.Concat(pkg.GoFiles, pkg.InvalidGoFiles)
	if tests {
		names = append(names, pkg.TestGoFiles...)
	}
	fail := func(cause, hint string) ([]string, error) {
		return nil, &system.ModelError{Position: system.Position{File: dir}, Cause: cause, Hint: hint}
	}
	if several, ok := errors.AsType[*build.MultiplePackageError](err); ok {
		return fail(fmt.Sprintf("the directory holds the packages %s and %s", several.Packages[0], several.Packages[1]),
			"name one file to load it alone")
	}
	if len(names) == 0 && len(pkg.IgnoredGoFiles) > 0 {
		return fail("build constraints or cgo exclude all the Go files of the directory",
			"GOOS, and -tags in GOFLAGS, choose other files; cgo is not supported")
	}
	if len(names) == 0 {
		return fail("the directory has no Go files", "name a package's directory, a .go file or a .json machine file")
	}
	slices.Sort(names)
	names = slices.Compact(names)
	for i, name := range names {
		names[i] = filepath.Join(dir, name)
	}
	return names, nil
}

// otherFiles returns the assembly files of the package in dir. If an ordinary
// build, with cgo and without purego, has Go files that the model lacks, it also
// returns a note that says so.
func otherFiles(dir string, target build.Context, files []File) (assembly []string, note string) {
	isLoaded := func(name string) bool {
		return slices.ContainsFunc(files, func(f File) bool { return filepath.Base(f.Name) == name })
	}
	pure, _ := target.ImportDir(dir, 0) // its errors have been reported, or concern files that are not loaded
	for _, name := range pure.SFiles {
		assembly = append(assembly, filepath.Join(dir, name))
	}
	if len(pure.GoFiles) == 0 || !isLoaded(pure.GoFiles[0]) || !isLoaded(pure.GoFiles[len(pure.GoFiles)-1]) {
		return assembly, "" // the user named one file
	}
	target.CgoEnabled, target.BuildTags = true, userTags()
	ordinary, _ := target.ImportDir(dir, 0)
	missing := slices.DeleteFunc(slices.Concat(ordinary.GoFiles, ordinary.CgoFiles), isLoaded)
	slices.Sort(missing)
	if len(missing) == 0 {
		return assembly, ""
	}
	return assembly, fmt.Sprintf("the package is checked as built with CGO_ENABLED=0 and -tags purego, so without %s",
		strings.Join(missing, ", "))
}

// checkArchitecture refuses a file that is only for machines unlike the
// interpreter. Other constraints do not hold back a file that is named, as they
// do not with the go command.
func (l *loader) checkArchitecture(name string, file *ast.File) error {
	suffix := strings.TrimSuffix(strings.TrimSuffix(name, ".go"), "_test")
	for _, arch := range unlikeArchitectures {
		if strings.HasSuffix(suffix, "_"+arch) {
			return l.errorAt(file.Package, "the file's name says that it is only for "+arch, architectureHint)
		}
	}
	for _, d := range directivesIn(file, "go:build") {
		expr, err := constraint.Parse("//go:build " + d.text)
		switch {
		case d.pos > file.Package:
			return l.errorAt(d.pos, "misplaced //go:build", "it goes above the package clause")
		case err != nil:
			return l.errorAt(d.pos, "invalid //go:build: "+err.Error(), compileHint)
		case !slices.ContainsFunc(likeArchitectures, func(arch string) bool { return canBe(true, expr, arch) }):
			return l.errorAt(d.pos, "the file is not built for any 64-bit little-endian machine", architectureHint)
		}
	}
	return nil
}

// canBe reports whether a constraint can have the value on an architecture,
// taking each mention of any other tag to be free.
func canBe(value bool, expr constraint.Expr, arch string) bool {
	both := func(x, y constraint.Expr) bool { return canBe(value, x, arch) && canBe(value, y, arch) }
	either := func(x, y constraint.Expr) bool { return canBe(value, x, arch) || canBe(value, y, arch) }
	switch expr := expr.(type) {
	case *constraint.NotExpr:
		return canBe(!value, expr.X, arch)
	case *constraint.AndExpr:
		if value {
			return both(expr.X, expr.Y)
		}
		return either(expr.X, expr.Y)
	case *constraint.OrExpr:
		if value {
			return either(expr.X, expr.Y)
		}
		return both(expr.X, expr.Y)
	case *constraint.TagExpr:
		if slices.Contains(likeArchitectures, expr.Tag) || slices.Contains(unlikeArchitectures, expr.Tag) {
			return value == (expr.Tag == arch)
		}
	}
	return true
}
