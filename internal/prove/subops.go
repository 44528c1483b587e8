package prove

// This file finds and checks specifications in sub-operations.

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/linrefine/linrefine/examples/subops"
	"github.com/linrefine/linrefine/internal/spell"
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/refine/pairs"
)

// BuiltIn starts the name of each built-in specification in sub-operations.
const BuiltIn = "pairs/"

// IsSubOperations reports whether a model is a .subops file or a built-in one.
// A file or directory hides a built-in one of the same name.
func IsSubOperations(model string) bool {
	_, err := os.Stat(model)
	return hasExtension(model) || err != nil && strings.HasPrefix(model, BuiltIn)
}

func hasExtension(model string) bool { return strings.EqualFold(filepath.Ext(model), pairs.Extension) }

// ReadSubOperations returns the file name and the text of a model that IsSubOperations.
func ReadSubOperations(model string) (file string, text []byte, err error) {
	if hasExtension(model) {
		text, err = os.ReadFile(model)
		return model, text, err
	}
	name := strings.TrimPrefix(model, BuiltIn)
	var names []string
	for _, e := range subops.All() {
		if e.Name == name {
			return name + pairs.Extension, e.Source(), nil
		}
		names = append(names, e.Name)
	}
	hint := "'linrefine prove " + BuiltIn + "' lists them"
	if near := spell.Nearest(name, names); len(near) > 0 {
		hint = "did you mean " + BuiltIn + strings.Join(near, " or "+BuiltIn) + "?"
	}
	return "", nil, fmt.Errorf("there is no file or built-in specification named %q\n%s", model, hint)
}

func byPairs(ctx context.Context, request Request) (*verdict.Report, error) {
	file, text, err := ReadSubOperations(request.Model)
	if err != nil {
		return nil, err
	}
	settings, err := load.Settings(request.Options...)
	if err != nil {
		return nil, err
	}
	options := request.Pairs
	for _, given := range request.Options {
		switch given.Name {
		case "threads":
			options.Threads = settings.Threads
		case "values":
			options.Values = settings.Values
		case "max-states", "max-memory", "timeout":
		default:
			return nil, fmt.Errorf("--%s does not apply to a .subops specification\n"+
				"its bounds are --threads, --instances and --values", given.Name)
		}
	}
	options.Limits = settings.Limits
	options.Limits.Progress = request.Pairs.Limits.Progress
	return pairs.Check(ctx, file, text, options)
}
