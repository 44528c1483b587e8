package main

// This file finds and loads what a MODEL argument names.

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/examples"
	"github.com/linrefine/linrefine/internal/spell"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/load"
)

// load returns the model that arg names, under the given flags and then the
// extra options. A file or directory hides an example of the same name.
func (f *modelFlags) load(ctx context.Context, arg string, extra ...load.Option) (*system.Model, error) {
	m, err := loadTarget(ctx, arg, slices.Concat(f.options, extra))
	if err != nil {
		return nil, err
	}
	if len(m.Settings.Spurious) > 0 && f.cmd.Name() != "lin" {
		return nil, fmt.Errorf("%s cannot allow spurious results, which have a meaning only for linearizability\nuse 'linrefine lin', or let the specification give the result through model.Choose", f.cmd.Name())
	}
	m.Settings.Limits.Progress = f.out.Progress
	if f.loaded != nil {
		f.loaded(m)
	}
	return m, nil
}

func loadTarget(ctx context.Context, arg string, options []load.Option) (*system.Model, error) {
	if _, err := os.Stat(arg); !errors.Is(err, fs.ErrNotExist) {
		return load.Path(ctx, arg, options...)
	}
	if e, ok := examples.Find(arg); ok {
		return e.Load(ctx, options...)
	}
	dir, base := filepath.Split(arg)
	var candidates []string
	if dir == "" {
		candidates = exampleNames()
	}
	entries, _ := os.ReadDir(filepath.Clean(dir)) // they are only for the suggestion
	for _, entry := range entries {
		if ext := filepath.Ext(entry.Name()); entry.IsDir() || ext == ".go" || ext == ".json" {
			candidates = append(candidates, entry.Name())
		}
	}
	hint := "'linrefine examples --list' names the examples, and 'linrefine init NAME' writes a model to start from"
	if base == "..." {
		hint = "name one package directory, not a pattern"
	} else if near := spell.Nearest(base, candidates); len(near) > 0 {
		hint = "did you mean " + dir + strings.Join(near, " or "+dir) + "?"
	}
	return nil, fmt.Errorf("there is no file, directory or example named %q\n%s", arg, hint)
}

func exampleNames() []string {
	var names []string
	for _, e := range examples.All() {
		names = append(names, e.Name)
	}
	return names
}
