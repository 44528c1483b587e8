package load

import (
	"errors"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strings"
	"testing"

	"github.com/linrefine/linrefine/internal/specs"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/spec"
)

// parseOperations reads signatures such as "Push(int); Pop() int, bool".
func parseOperations(text string) []system.Operation {
	var ops []system.Operation
	for _, sig := range splitList(text, ';') {
		name, rest, _ := strings.Cut(sig, "(")
		params, results, _ := strings.Cut(rest, ")")
		op := system.Operation{Name: name, Params: splitList(params, ','), Results: splitList(results, ',')}
		ops = append(ops, op)
	}
	return ops
}

// adapterImports type-checks what adapters import, from the text of each package.
type adapterImports map[string]*types.Package

func (im adapterImports) Import(path string) (p *types.Package, err error) {
	if im[path] == nil {
		im[path], err = im.check(path, map[string]string{
			"context":                                   "package context; type Context interface{}",
			"github.com/linrefine/linrefine/model":      "package model; func Await(func() bool) {}",
			"github.com/linrefine/linrefine/model/spec": spec.Source,
		}[path])
	}
	return im[path], err
}

func (im adapterImports) check(path, source string) (*types.Package, error) {
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, path, source, 0)
	if err != nil {
		return nil, err
	}
	return (&types.Config{Importer: im}).Check(path, fset, []*ast.File{file}, nil)
}

func TestEveryAdapterRuleCompiles(t *testing.T) {
	imports := adapterImports{}
	for _, s := range specs.All {
		name := s.Name
		if s.Bound != specs.NoCapacity {
			name += ":2"
		}
		rules := builtins[s.Name].rules
		for _, op := range s.Operations {
			if len(op.Methods) > 0 && !slices.ContainsFunc(rules, func(r rule) bool { return r.op == op.Name }) {
				t.Errorf("builtins has no rule for %s of %s", op.Name, s.Name)
			}
		}
		for _, element := range []string{"int32", "string", "any", "interface{}"} {
			concrete := strings.NewReplacer(
				"K", "string", "V", element, "O", "float64", "S", "string", "C", "uint8", "N", "uint64")
			for _, r := range rules {
				shape := concrete.Replace("(" + strings.Join(r.paramTypes(), ",") + ")" + r.results)
				ops := parseOperations(s.Operation(r.op).Methods[0] + shape)
				source, _, err := builtinSpec(name, ops)
				if err == nil {
					_, err = imports.check("adapter", source)
				}
				if err != nil {
					t.Errorf("%s, %s: %v\n%s", name, operationText(ops[0]), err, source)
				}
			}
		}
	}
}

func TestAdapterTypes(t *testing.T) {
	for _, c := range []struct{ name, ops, want string }{
		{"stack", "Push(int); Pop() any", "spec.Stack[any]"},
		{"stack", "Push(Item)", "spec.Stack[any]"},
		{"queue", "Len() uint64", "spec.Queue[int]"},
		{"map", "Set(string, int8); Has(string) bool", "spec.Map[string, int8]"},
		{"set", "Add(Key) bool; Has(Key) bool", "spec.Set[any]"},
		{"counter", "Inc(); Value() uint8", "spec.Counter[uint8]"},
		{"queue", "Enqueue(*Item); Dequeue() *Item", "spec.Queue[any]"},
		{"blocking-queue", "In(Item); Out() Item", "spec.BlockingQueue[any]"},
		{"priority-queue", "Push(string); PopMin() string, bool", "spec.PriorityQueue[string]"},
		{"kv", "Append(int, string)", "spec.Map[int, string]"},
		{"blocking-queue:3", "Put(any) error", "spec.NewBlockingQueue[any](3)"},
	} {
		source, _, err := builtinSpec(c.name, parseOperations(c.ops))
		if err == nil {
			_, err = adapterImports{}.check("adapter", source)
		}
		if err != nil || !strings.Contains(source, c.want) {
			t.Errorf("%s for %s: want %s, got error %v and\n%s", c.name, c.ops, c.want, err, source)
		}
	}
}

func TestAdapterDoesNotGuess(t *testing.T) {
	for _, c := range []struct{ name, ops, unknown string }{
		{"stack", "Push(int); Drain()", "Drain()"},
		{"stack", "Push(int); Pop() int, error", "Pop() (int, error)"},
		{"stack", "Push(Item); Pop() Item", "Pop() Item"},
		{"stack", "Push(int); Pop() *int", "Pop() *int"},
		{"stack", "Push(any); Pop() int", "Push(any)"},
		{"queue", "Enqueue(context.Context)", "Enqueue(context.Context)"},
		{"bounded-queue:2", "Enqueue(int)", "Enqueue(int)"},
		{"bounded-queue:2", "Enqueue(int) error", "Enqueue(int) error"},
		{"blocking-queue", "Dequeue() int, bool", "Dequeue() (int, bool)"},
		{"blocking-queue", "Poll(time.Duration) any, error", "Poll(time.Duration) (any, error)"},
		{"priority-queue", "Push(any)", "Push(any)"},
		{"priority-queue", "Push(Item)", "Push(Item)"},
		{"kv", "Get(int) int; Append(int, string)", "Append(int, string)"},
		{"kv", "Get(int) any; Append(int, string)", "Append(int, string)"},
		{"counter", "Add(string)", "Add(string)"},
	} {
		_, ok, err := builtinSpec(c.name, parseOperations(c.ops))
		var problem *system.ModelError
		if !ok || !errors.As(err, &problem) || !strings.HasSuffix(problem.Cause, "meant by "+c.unknown) {
			t.Errorf("%s for %s: got %v", c.name, c.ops, err)
			continue
		}
		_, draft, _ := strings.Cut(problem.Hint, "\n\n")
		if _, err := (adapterImports{}).check("adapter", draft); err == nil {
			t.Errorf("an unfinished adapter compiles:\n%s", draft)
		}
		if _, err := (adapterImports{}).check("adapter", strings.ReplaceAll(draft, "TODO", "for {}")); err != nil {
			t.Errorf("a finished adapter does not compile: %v\n%s", err, draft)
		}
	}
}

func TestBuiltinNames(t *testing.T) {
	for name, want := range map[string]string{
		"bounded-queue":     "needs a positive capacity",
		"bounded-queue:0":   "needs a positive capacity",
		"blocking-queue:":   "needs a positive capacity",
		"blocking-queue:2x": "needs a positive capacity",
		"stack:2":           "takes no capacity",
	} {
		if _, ok, err := builtinSpec(name, nil); !ok || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want an error that says %q", name, err, want)
		}
	}
	for _, name := range []string{"Stack", "self", "stack.go", `C:\stack.go`, ""} {
		if _, ok, err := builtinSpec(name, nil); ok || err != nil {
			t.Errorf("%q is taken for a built-in specification", name)
		}
	}
}
