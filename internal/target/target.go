// Package target finds and loads what the MODEL argument of a command names, and
// runs the checks that have to load it more than once.
package target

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

// A Target is a model as a command line gives it.
type Target struct {
	// Name is a file, a package directory or a built-in example. A file or
	// directory hides an example of the same name.
	Name    string
	Options []load.Option

	// Command names the command that will check the model, for messages.
	Command string
	// Spurious says that the command gives spurious results a meaning. If it
	// does not, a model that allows any is refused.
	Spurious bool
	// Progress, if not nil, is told how the searches of the model are going.
	Progress func(system.Progress)
}

// Load returns the model under the target's options, and then the extra ones.
func (t Target) Load(ctx context.Context, extra ...load.Option) (*system.Model, error) {
	m, err := find(ctx, t.Name, slices.Concat(t.Options, extra))
	if err != nil {
		return nil, err
	}
	if len(m.Settings.Spurious) > 0 && !t.Spurious {
		return nil, fmt.Errorf("%s cannot allow spurious results, which have a meaning only for linearizability\n"+
			"use 'linrefine lin', or let the specification give the result through model.Choose", t.Command)
	}
	m.Settings.Limits.Progress = t.Progress
	return m, nil
}

// LoadBoth returns the model and a second concurrent program, for refine.Histories.
// That program is a .go file, or another type of the model's package. It gets the
// same bounds and client, but is made in its own way.
func (t Target) LoadBoth(ctx context.Context, other string) (concrete, abstract *system.Model, err error) {
	concrete, err = t.Load(ctx, load.Spec("self"))
	if err != nil {
		return nil, nil, err
	}
	s := concrete.Settings
	options := slices.DeleteFunc(slices.Clone(t.Options), func(o load.Option) bool {
		return o.Name == "impl" || o.Name == "new"
	})
	options = append(options, load.Spec("self"), load.Values(s.Values))
	if !s.Scenario {
		options = append(options, load.Threads(s.Threads), load.Ops(s.Ops))
	}
	if strings.HasSuffix(other, ".go") {
		abstract, err = find(ctx, other, options)
	} else {
		abstract, err = find(ctx, t.Name, append(options, load.Impl(other)))
	}
	return concrete, abstract, err
}

// LoadForScript returns the model with the client that a scripted history of so
// many threads needs: it starts from a new object, and a spare thread observes.
func (t Target) LoadForScript(ctx context.Context, threads int) (*system.Model, error) {
	if strings.EqualFold(filepath.Ext(t.Name), ".json") {
		return t.Load(ctx) // a machine has no client
	}
	cleared := []load.Option{{Name: "setup"}, {Name: "finally"}, {Name: "roles"}, {Name: "scenario"}}
	return t.Load(ctx, append(cleared, load.Ops(1), load.Threads(min(threads+1, system.MaxThreads)))...)
}

func find(ctx context.Context, name string, options []load.Option) (*system.Model, error) {
	if _, err := os.Stat(name); !errors.Is(err, fs.ErrNotExist) {
		return load.Path(ctx, name, options...)
	}
	if e, ok := examples.Find(name); ok {
		return e.Load(ctx, options...)
	}
	return nil, fmt.Errorf("there is no file, directory or example named %q\n%s", name, hintFor(name))
}

// hintFor suggests what a name that does not exist may have meant.
func hintFor(name string) string {
	dir, base := filepath.Split(name)
	if base == "..." {
		return "name one package directory, not a pattern"
	}
	var candidates []string
	if dir == "" {
		candidates = ExampleNames()
	}
	entries, _ := os.ReadDir(filepath.Clean(dir)) // without them there are only fewer suggestions
	for _, entry := range entries {
		if ext := filepath.Ext(entry.Name()); entry.IsDir() || ext == ".go" || ext == ".json" {
			candidates = append(candidates, entry.Name())
		}
	}
	if near := spell.Nearest(base, candidates); len(near) > 0 {
		return "did you mean " + dir + strings.Join(near, " or "+dir) + "?"
	}
	return "'linrefine examples --list' names the examples, and 'linrefine init NAME' writes a model to start from"
}
