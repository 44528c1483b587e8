package source

// This file lists the packages that the checker has its own versions of.

import (
	"embed"
	"go/ast"
	"go/types"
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

// A standin is a package in terms of the machine's primitives. It is of one of three sorts.
//
// A whole one has the real package's API and always replaces it.
//
// A partial one serves alone if the model needs no more of it. Otherwise the real
// package gives the types and, if it is plainStandard, the code, and the stand-in
// replaces only the functions and variables that it has. A type that both declare
// must then have the same layout in both.
//
// A patch is a partial one that is too small ever to serve alone.
type standin struct {
	folder  string
	partial bool
	patch   bool
}

func whole(folder string) standin   { return standin{folder: folder} }
func partial(folder string) standin { return standin{folder: folder, partial: true} }
func patch(folder string) standin   { return standin{folder: folder, partial: true, patch: true} }

var standins = map[string]standin{
	PrimPath:               whole("prim"),
	ClockPath:              whole("clock"),
	ModelPath:              whole("model"),
	"context":              whole("context"),
	"errors":               whole("errors"),
	"fmt":                  whole("fmt"),
	"hash/maphash":         whole("maphash"),
	"internal/abi":         whole("abi"),
	"internal/reflectlite": whole("reflectlite"),
	"log":                  whole("log"),
	"log/slog":             whole("slog"),
	"reflect":              whole("reflect"),
	"sync":                 whole("sync"),
	"sync/atomic":          whole("atomic"),
	"unique":               whole("unique"),
	"weak":                 whole("weak"),

	"embed":         partial("embed"),
	"flag":          partial("flag"),
	"hash":          partial("hash"),
	"hash/crc32":    partial("crc32"),
	"io":            partial("io"),
	"math/rand":     partial("rand"),
	"math/rand/v2":  partial("randv2"),
	"os":            partial("os"),
	"runtime":       partial("runtime"),
	"runtime/debug": partial("debug"),
	"time":          partial("time"),

	"internal/bytealg":     patch("bytealg"),
	"internal/strconv":     patch("strconv"),
	"internal/stringslite": patch("stringslite"),
	"maps":                 patch("maps"),
	"math":                 patch("math"),
	"math/bits":            patch("bits"),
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
	case "bufio", "bytes", "cmp", "io", "iter", "maps", "path", "slices", "sort", "strconv", "strings", "time",
		"encoding/base32", "encoding/base64", "encoding/binary", "encoding/hex",
		"hash", "hash/adler32", "hash/fnv", "math", "math/bits", "math/rand", "math/rand/v2",
		"unicode", "unicode/utf8", "unicode/utf16",
		"internal/bytealg", "internal/byteorder", "internal/strconv", "internal/stringslite":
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
var standinImports = []string{"hash", "io", "time"}

// Variable returns the package variable to use in place of g: a stand-in's
// version if there is one, or else g.
func (prog *Program) Variable(g *ssa.Global) *ssa.Global {
	if pkg := prog.bodies[g.Pkg.Pkg.Path()]; pkg != nil && g.Object() != nil && pkg.Var(g.Name()) != nil {
		return pkg.Var(g.Name())
	}
	return g
}

// ImportPath returns the path of a package as reflection gives it. That of the
// model's own package is its name.
func ImportPath(pkg *types.Package) string {
	return strings.TrimPrefix(strings.TrimPrefix(pkg.Path(), bodiesPrefix), "linrefine/root/")
}
