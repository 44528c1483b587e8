package source

// This file honours //go:embed, by giving the variable an initializer.

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// embedFiles applies the //go:embed directives of a file of the package in dir.
func (l *loader) embedFiles(u *unit, file *ast.File, dir string) error {
	all := directivesIn(file, "go:embed")
	if len(all) > 0 && !imports(file, "embed") {
		return l.errorAt(all[0].pos, `//go:embed is only allowed in files that import "embed"`, compileHint)
	}
	var specs []*ast.ValueSpec
	bySpec := map[*ast.ValueSpec][]directive{}
	for _, d := range all {
		spec := l.variableAfter(file, d.pos)
		switch {
		case spec == nil:
			return l.errorAt(d.pos, "misplaced //go:embed", "it goes on a line of its own, above a package variable")
		case len(spec.Names) > 1 || len(spec.Values) > 0:
			return l.errorAt(d.pos, "//go:embed applies only to one variable with no initializer", compileHint)
		case bySpec[spec] == nil:
			specs = append(specs, spec)
		}
		bySpec[spec] = append(bySpec[spec], d)
	}
	for _, spec := range specs {
		v := u.info.Defs[spec.Names[0]].(*types.Var)
		if err := l.embedIn(u, v, bySpec[spec], dir); err != nil {
			return l.errorAt(bySpec[spec][0].pos, "//go:embed: "+err.Error(), compileHint)
		}
	}
	return nil
}

// variableAfter returns the declaration of package variables that comes straight
// after a comment on a line of its own, or nil.
func (l *loader) variableAfter(file *ast.File, comment token.Pos) *ast.ValueSpec {
	between := func(end, start token.Pos) bool {
		return Position(l.fset, end).Line < Position(l.fset, comment).Line && comment < start
	}
	end := file.Name.End()
	for _, decl := range file.Decls {
		if vars, ok := decl.(*ast.GenDecl); ok && vars.Tok == token.VAR {
			if !vars.Lparen.IsValid() && between(end, vars.Pos()) {
				return vars.Specs[0].(*ast.ValueSpec)
			}
			end = max(vars.Pos(), vars.Lparen)
			for _, spec := range vars.Specs {
				if between(end, spec.Pos()) {
					return spec.(*ast.ValueSpec)
				}
				end = spec.End()
			}
		}
		end = decl.End()
	}
	return nil
}

// embedIn gives v the contents of the file that its directives name.
func (l *loader) embedIn(u *unit, v *types.Var, directives []directive, dir string) error {
	basic, _ := v.Type().Underlying().(*types.Basic)
	isString := basic != nil && basic.Kind() == types.String
	isBytes := types.Identical(v.Type().Underlying(), types.NewSlice(types.Typ[types.Byte]))
	switch {
	case types.TypeString(types.Unalias(v.Type()), nil) == "embed.FS":
		u.unavailable[v] = "an embed.FS is not interpreted; embed the file as a string or a []byte"
		return nil
	case !isString && !isBytes:
		return fmt.Errorf("the variable's type must be string, []byte or embed.FS, not %s", v.Type())
	case dir == "":
		return errors.New("a model that is given as text has no folder to embed from")
	}
	var names []string
	for _, d := range directives {
		patterns, err := splitPatterns(d.text)
		if err != nil {
			return err
		}
		for _, pattern := range patterns {
			matches, err := matchFiles(os.DirFS(dir), pattern)
			if err != nil {
				return fmt.Errorf("pattern %s: %w", pattern, err)
			}
			names = append(names, matches...)
		}
	}
	slices.Sort(names)
	names = slices.Compact(names)
	if len(names) != 1 {
		return fmt.Errorf("a string or []byte takes one file, and the patterns match %d", len(names))
	}
	name := filepath.Join(dir, filepath.FromSlash(names[0]))
	data, err := os.ReadFile(name)
	if err != nil {
		return err
	}
	if _, isSource := l.sources[name]; !isSource {
		// The data may be large, and need not be text.
		l.sources[name] = fmt.Sprintf("embedded file %s, sha256 %x\n", names[0], sha256.Sum256(data))
	}

	value := literal(v.Pos(), data, isBytes)
	if err := types.CheckExpr(l.fset, nil, token.NoPos, value, u.info); err != nil {
		return err
	}
	u.embeds = append(u.embeds, &types.Initializer{Lhs: []*types.Var{v}, Rhs: value})
	return nil
}

// literal returns an expression for data: a string, or a []byte with no spare capacity.
func literal(pos token.Pos, data []byte, asBytes bool) ast.Expr {
	text := &ast.BasicLit{ValuePos: pos, Kind: token.STRING, Value: strconv.Quote(string(data))}
	if !asBytes {
		return text
	}
	size := func() ast.Expr { return &ast.BasicLit{ValuePos: pos, Kind: token.INT, Value: strconv.Itoa(len(data))} }
	bytes := &ast.CallExpr{Fun: &ast.ArrayType{Elt: ast.NewIdent("byte")}, Lparen: pos, Args: []ast.Expr{text}}
	return &ast.SliceExpr{X: bytes, Lbrack: pos, High: size(), Max: size(), Slice3: true}
}

// splitPatterns splits at white space. A pattern may be a Go string literal.
func splitPatterns(text string) ([]string, error) {
	var patterns []string
	for ; text != ""; text = strings.TrimSpace(text) {
		word := strings.Fields(text)[0]
		pattern := word
		if text[0] == '"' || text[0] == '`' {
			var err error
			word, err = strconv.QuotedPrefix(text)
			if err != nil {
				return nil, fmt.Errorf("invalid quoted string %s", text)
			}
			pattern, _ = strconv.Unquote(word)
		}
		patterns = append(patterns, pattern)
		text = text[len(word):]
	}
	return patterns, nil
}

// matchFiles returns the files that a pattern names, by the rules of package embed.
func matchFiles(folder fs.FS, pattern string) ([]string, error) {
	glob, withHidden := strings.CutPrefix(pattern, "all:")
	matches, err := fs.Glob(folder, glob)
	if err != nil || glob == "." || !fs.ValidPath(glob) {
		return nil, errors.New("invalid pattern syntax")
	}
	isModule := func(dir string) bool {
		_, err := fs.Stat(folder, path.Join(dir, "go.mod"))
		return err == nil
	}
	var files []string
	for _, match := range matches {
		for part := match; part != "."; part = path.Dir(part) {
			info, err := fs.Lstat(folder, part)
			switch {
			case err != nil:
				return nil, err
			case !info.IsDir() && !info.Mode().IsRegular():
				return nil, fmt.Errorf("cannot embed irregular file %s", part)
			case isModule(part):
				return nil, fmt.Errorf("cannot embed %s: it is in another module", match)
			}
		}
		err := fs.WalkDir(folder, match, func(name string, entry fs.DirEntry, err error) error {
			if err != nil {
				return err
			}
			hidden := name != match && !withHidden && strings.ContainsAny(entry.Name()[:1], "._")
			switch {
			case entry.IsDir() && (hidden || isModule(name)):
				return fs.SkipDir
			case entry.Type().IsRegular() && !hidden:
				files = append(files, name)
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	if len(files) == 0 {
		return nil, errors.New("no matching files found")
	}
	return files, nil
}
