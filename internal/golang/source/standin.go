package source

// This file lists the packages that the checker has its own versions of.

import (
	"embed"
	"go/ast"
	"io/fs"
	"path"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/linrefine/linrefine/model/spec"
)

// The import paths that the compiler knows.
const (
	ModelPath = "github.com/linrefine/linrefine/model"
	SpecPath  = ModelPath + "/spec"
	PrimPath  = "linrefine/prim"
)

//go:embed all:_standin
var standinFiles embed.FS

// A standin is a package in terms of the machine's primitives. A whole one has
// the real package's API and always replaces it. A partial one serves a model
// that needs no more of it; otherwise the real package gives the types, and the
// stand-in only the bodies of the functions that it has.
type standin struct {
	folder  string
	partial bool
	patch   bool // it is partial, and too small to serve alone
}

var standins = map[string]standin{
	PrimPath:               {folder: "prim"},
	ModelPath:              {folder: "model"},
	"sync":                 {folder: "sync"},
	"sync/atomic":          {folder: "atomic"},
	"errors":               {folder: "errors"},
	"context":              {folder: "context"},
	"runtime":              {folder: "runtime", partial: true},
	"time":                 {folder: "time", partial: true},
	"fmt":                  {folder: "fmt", partial: true},
	"math/rand":            {folder: "rand", partial: true},
	"math/rand/v2":         {folder: "randv2", partial: true},
	"math":                 {folder: "math", partial: true, patch: true},
	"internal/bytealg":     {folder: "bytealg", partial: true, patch: true},
	"internal/stringslite": {folder: "stringslite", partial: true, patch: true},
}

// bodiesPrefix starts the path of a partial stand-in beside its real package.
const bodiesPrefix = "linrefine/bodies/"

// embedded reports whether the package can be had without a Go toolchain.
func embedded(importPath string) bool {
	s, ok := standins[importPath]
	return ok && !s.patch || importPath == SpecPath || importPath == "unsafe"
}

// plainStandard reports whether a package of the standard library is plain
// enough to interpret. The others give only their types.
func plainStandard(importPath string) bool {
	switch importPath {
	case "bytes", "cmp", "iter", "maps", "math", "math/bits", "slices", "sort", "strconv", "strings",
		"time", "io", "unicode", "unicode/utf8", "unicode/utf16", "hash", "hash/fnv", "hash/adler32",
		"encoding/binary", "internal/bytealg", "internal/stringslite", "internal/strconv", "internal/byteorder":
		return true
	}
	return strings.HasPrefix(importPath, "container/")
}

func (l *loader) parseEmbedded(importPath string) ([]*ast.File, error) {
	if importPath == SpecPath {
		return l.parse([]File{{Name: "linrefine/model/spec/spec.go", Text: []byte(spec.Source)}}, false)
	}
	folder := path.Join("_standin", standins[importPath].folder)
	entries, err := fs.ReadDir(standinFiles, folder)
	if err != nil {
		return nil, err
	}
	var files []File
	for _, entry := range entries {
		text, err := fs.ReadFile(standinFiles, path.Join(folder, entry.Name()))
		if err != nil {
			return nil, err
		}
		files = append(files, File{Name: path.Join(importPath, entry.Name()), Text: text})
	}
	return l.parse(files, false)
}

// standinImports lists the partial stand-ins that other stand-ins import. If the
// go command is asked at all it must list these, so that all agree on their types.
var standinImports = []string{"time", "io", "os"}

// Variable returns the package variable to use in place of g: a stand-in's
// version if there is one, or else g.
func (prog *Program) Variable(g *ssa.Global) *ssa.Global {
	if pkg := prog.bodies[g.Pkg.Pkg.Path()]; pkg != nil && g.Object() != nil && pkg.Var(g.Name()) != nil {
		return pkg.Var(g.Name())
	}
	return g
}
