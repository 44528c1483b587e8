package load

// This file builds the client: the calls that the threads may make.

import (
	"fmt"
	"go/constant"
	"go/token"
	"go/types"
	"slices"
	"strconv"
	"strings"

	"github.com/linrefine/linrefine/internal/golang/code"
	"github.com/linrefine/linrefine/internal/golang/source"
	"github.com/linrefine/linrefine/internal/golang/vm"
	"github.com/linrefine/linrefine/internal/spell"
	"github.com/linrefine/linrefine/internal/system"
)

// clientOptions are those that make the client other than the most general one.
var clientOptions = []string{"new", "methods", "skip", "domain", "spurious", "setup", "finally", "roles", "scenario"}

// maxDomain is the most calls that a thread may have to choose from.
const maxDomain = 10_000

type clientBuilder struct {
	model      *system.Model
	impl, spec *side
	*config
	custom map[*types.Var][]string // from --domain
}

// buildClient also sets the model's settings and domain.
func buildClient(m *system.Model, impl, spec *side, c, flags *config) (client vm.Client, err error) {
	b := &clientBuilder{model: m, impl: impl, spec: spec, config: c, custom: map[*types.Var][]string{}}
	for _, text := range c.domains {
		if err := b.readDomain(text); err != nil {
			return client, err
		}
	}
	if client.Setup, err = b.sequence("setup", c.setup); err != nil {
		return client, err
	}
	if client.Finally, err = b.sequence("finally", c.finally); err != nil {
		return client, err
	}
	if c.scenario != "" {
		client.Program, err = b.fixedProgram()
	} else {
		client.Program, err = b.generalProgram(flags)
		client.Repeat, client.Symmetric = c.Ops == system.Unbounded, c.roles == ""
	}
	if err != nil {
		return client, err
	}
	if c.Threads = len(client.Program); c.Threads > system.MaxThreads {
		return client, usage("", "the client has %d threads; the limit is %d", c.Threads, system.MaxThreads)
	}
	seen := map[system.CallID]bool{}
	for _, calls := range append(slices.Concat(client.Program...), client.Setup, client.Finally) {
		for _, call := range calls {
			if !seen[call] {
				seen[call], m.Domain = true, append(m.Domain, call)
			}
		}
	}
	for _, text := range c.spurious {
		if err := b.readSpurious(text); err != nil {
			return client, err
		}
	}
	m.Settings = c.Settings
	m.Settings.Client = b.describe()
	m.Settings.Staged = len(client.Setup)+len(client.Finally) > 0
	m.Settings.Scenario = c.scenario != ""
	m.Settings.Roles = c.scenario == "" && c.roles != ""
	return client, nil
}

func usage(hint, format string, args ...any) error {
	return &system.ModelError{Cause: fmt.Sprintf(format, args...), Hint: hint}
}

func (b *clientBuilder) operation(flag, name string) (*types.Func, error) {
	if method := b.impl.method(name); method != nil {
		return method, nil
	}
	return nil, usage(spell.Hint(name, b.impl.methodNames(), "the operations are"), "--%s: %s has no operation %q", flag, b.impl.name, name)
}

func (b *clientBuilder) generalProgram(flags *config) (system.Program, error) {
	offered := slices.DeleteFunc(b.impl.methodNames(), func(name string) bool { return !b.offers(name) })
	roles := slices.Repeat([][]string{offered}, b.Threads)
	if b.roles != "" {
		roles = nil
		for _, role := range splitList(b.roles, '|') {
			if roles = append(roles, splitList(role, ',')); role == "" {
				return nil, usage("write each thread's operations, as in 'Enqueue | Dequeue, Len'", "--roles: a role is empty")
			}
		}
		if flags.given["threads"] && len(roles) != b.Threads {
			return nil, usage("give each thread its role in --roles, and leave --threads out", "--threads is %d, but the roles %q are for %d", b.Threads, b.roles, len(roles))
		}
	}
	var program system.Program
	for _, role := range roles {
		var calls []system.CallID
		for _, name := range role {
			method, err := b.operation("roles", name)
			if err != nil {
				return nil, err
			}
			more, err := b.allCalls(method)
			if err != nil {
				return nil, err
			}
			calls = append(calls, more...)
		}
		program = append(program, slices.Repeat([][]system.CallID{calls}, max(b.Ops, 1)))
	}
	return program, nil
}

func (b *clientBuilder) fixedProgram() (system.Program, error) {
	var program system.Program
	b.Ops = 0
	for _, text := range splitList(b.scenario, '|') {
		calls, err := b.sequence("scenario", text)
		if err != nil {
			return nil, err
		}
		program, b.Ops = append(program, slices.Collect(slices.Chunk(calls, 1))), max(b.Ops, len(calls))
	}
	if b.Ops == 0 {
		return nil, usage("write it as in 'Enqueue(1) | Dequeue(); Dequeue()'", "--scenario has no calls")
	}
	return program, nil
}

// sequence reads calls separated by semicolons.
func (b *clientBuilder) sequence(flag, text string) ([]system.CallID, error) {
	var calls []system.CallID
	for _, call := range splitList(text, ';') {
		if call == "" {
			continue
		}
		name, rest, _ := strings.Cut(call, "(")
		inside, closed := strings.CutSuffix(rest, ")")
		if !closed {
			return nil, usage("write calls as in 'Push(1); Pop()'", "--%s: %q is not a call", flag, call)
		}
		method, err := b.operation(flag, strings.TrimSpace(name))
		if err != nil {
			return nil, err
		}
		args := splitList(inside, ',')
		if want := method.Signature().Params().Len(); len(args) != want {
			return nil, usage(method.Name()+" is "+code.TypeName(method.Signature()), "--%s: %s has %d arguments, not %d", flag, call, len(args), want)
		}
		for i := range args {
			if args[i], err = b.argument(flag, args[i], paramType(method, i)); err != nil {
				return nil, err
			}
		}
		calls = append(calls, b.model.Alphabet.CallID(system.Call{Op: method.Name(), Args: args}))
	}
	return calls, nil
}

// paramType returns a parameter's type; a variadic one takes one element.
func paramType(method *types.Func, i int) types.Type {
	params := method.Signature().Params()
	if method.Signature().Variadic() && i == params.Len()-1 {
		return params.At(i).Type().(*types.Slice).Elem()
	}
	return params.At(i).Type()
}

// literal returns the text by which a constant expression is compared, and its value.
func (b *clientBuilder) literal(expr string) (string, types.TypeAndValue, bool) {
	v, err := types.Eval(b.impl.pkg.Fset, b.impl.pkg.Types, token.NoPos, expr)
	switch {
	case err != nil || v.Value == nil:
		return "nil", v, err == nil && v.IsNil()
	case v.Value.Kind() == constant.Float:
		f, _ := constant.Float64Val(v.Value)
		return strconv.FormatFloat(f, 'g', -1, 64), v, true
	}
	return v.Value.ExactString(), v, true
}

// argument checks an expression as a value of type t, and returns its text in calls.
func (b *clientBuilder) argument(flag, expr string, t types.Type) (string, error) {
	text, v, fits := b.literal(expr)
	switch {
	case !fits:
		d, err := b.impl.define(expr)
		if err != nil {
			return "", usage("an argument is a Go expression in the package's scope; a string needs its quotes", "--%s: %s: %v", flag, expr, err)
		}
		if _, err := b.spec.define(expr); err != nil {
			return "", usage("use an expression that means something in both packages", "--%s: %s, in the specification's package: %v", flag, expr, err)
		}
		text, fits = expr, types.AssignableTo(d.t, t)
	case v.IsNil() || types.IsInterface(t):
		fits = types.AssignableTo(v.Type, t)
	default:
		_, fits = code.Word(v.Value, t, func(string) uint64 { return 0 })
	}
	if !fits {
		return "", usage("", "--%s: %s is not a value of type %s", flag, expr, code.TypeName(t))
	}
	return text, nil
}

// readDomain reads METHOD.PARAM=values or PARAM=values; values may hold a range 0..3.
func (b *clientBuilder) readDomain(text string) error {
	const hint = "write it as in --domain 'Put.item=1,2,nil' or --domain 'n=0..3'"
	target, list, _ := strings.Cut(text, "=")
	var exprs []string
	for _, expr := range splitList(list, ',') {
		var low, high int
		if n, _ := fmt.Sscanf(expr, "%d..%d", &low, &high); n < 2 {
			exprs = append(exprs, expr)
			continue
		}
		for ; low <= high && len(exprs) <= maxDomain; low++ {
			exprs = append(exprs, strconv.Itoa(low))
		}
	}
	if len(exprs) == 0 {
		return usage(hint, "--domain %q gives no values", text)
	}
	methods := b.impl.methods
	name, param, qualified := strings.Cut(strings.TrimSpace(target), ".")
	if !qualified {
		param = name
	} else if method, err := b.operation("domain", name); err != nil {
		return err
	} else {
		methods = []*types.Func{method}
	}
	var names []string
	found := false
	for _, method := range methods {
		for i := range method.Signature().Params().Len() {
			v := method.Signature().Params().At(i)
			if names = append(names, v.Name()); v.Name() != param && strconv.Itoa(i+1) != param {
				continue
			}
			found, b.custom[v] = true, nil
			for _, expr := range exprs {
				value, err := b.argument("domain", expr, paramType(method, i))
				if err != nil {
					return err
				}
				if !slices.Contains(b.custom[v], value) {
					b.custom[v] = append(b.custom[v], value)
				}
			}
		}
	}
	if !found {
		return usage(spell.Hint(param, slices.Compact(slices.Sorted(slices.Values(names))), "the parameters are"), "--domain: there is no parameter %s", target)
	}
	return nil
}

// allCalls returns the calls of a method with every choice of arguments.
func (b *clientBuilder) allCalls(method *types.Func) ([]system.CallID, error) {
	tuples := [][]string{nil}
	for i := range method.Signature().Params().Len() {
		values, err := b.domainOf(method, i)
		if err != nil {
			return nil, err
		}
		if len(tuples)*len(values) > maxDomain {
			return nil, b.impl.pkg.errorAt(method.Pos(), "lower --values, or narrow a parameter with --domain", "%s has over %d choices of arguments", method.Name(), maxDomain)
		}
		var longer [][]string
		for _, tuple := range tuples {
			for _, value := range values {
				longer = append(longer, append(slices.Clip(tuple), value))
			}
		}
		tuples = longer
	}
	var calls []system.CallID
	for _, args := range tuples {
		calls = append(calls, b.model.Alphabet.CallID(system.Call{Op: method.Name(), Args: args}))
	}
	return calls, nil
}

func (b *clientBuilder) domainOf(method *types.Func, i int) ([]string, error) {
	param, t := method.Signature().Params().At(i), paramType(method, i)
	if values := b.custom[param]; values != nil {
		return values, nil
	}
	var values []string
	switch iface, _ := t.Underlying().(*types.Interface); {
	case code.Is(t, types.IsBoolean):
		values = []string{"false", "true"}
	case code.Is(t, types.IsString):
		for v := range b.Values {
			values = append(values, strconv.Quote(strings.Repeat(string(rune('a'+v%26)), v/26+1)))
		}
	case code.Is(t, types.IsInteger|types.IsFloat), iface != nil && iface.Empty():
		for v := range b.Values {
			values = append(values, strconv.Itoa(v+1))
		}
	case code.TypeName(t) == "context.Context":
		values = []string{"context.Background()", source.Cancellable}
	default:
		hint := fmt.Sprintf("list its values with --domain '%s.%d=EXPR,EXPR', or leave the operation out with --skip %[1]s", method.Name(), i+1)
		return nil, b.impl.pkg.errorAt(param.Pos(), hint, "the client has no values of type %s for a parameter of %s", code.TypeName(t), method.Name())
	}
	for _, value := range values {
		if _, err := b.argument("values", value, t); err != nil {
			return nil, err
		}
	}
	return values, nil
}

func (b *clientBuilder) readSpurious(text string) error {
	name, list, _ := strings.Cut(text, "=")
	method, err := b.operation("spurious", strings.TrimSpace(name))
	if err != nil {
		return err
	}
	output := system.Output(splitList(list, ','))
	if want := method.Signature().Results().Len(); len(output) != want {
		return usage(`write all its results, as in --spurious 'Offer=false,nil' or 'Put=error("full")'`, "--spurious: %s has %d results, not %d", method.Name(), want, len(output))
	}
	for i, expr := range output {
		if literal, _, ok := b.literal(expr); ok {
			output[i] = literal
		} else if !strings.HasPrefix(expr, "error(") && !strings.ContainsAny(expr, "{[") {
			return usage(`write a result as a witness shows it: a constant, nil or error("message")`, "--spurious: %s is not a result", expr)
		}
	}
	b.Spurious = append(b.Spurious, system.Spurious{Op: method.Name(), Output: b.model.Alphabet.OutputID(output)})
	return nil
}

// describe writes the client's options as flags, quoted for a shell.
func (b *clientBuilder) describe() string {
	values := map[string][]string{
		"new": {b.construct}, "methods": {strings.Join(b.methods, ",")}, "skip": {strings.Join(b.skip, ",")},
		"domain": b.domains, "spurious": b.spurious, "setup": {b.setup}, "finally": {b.finally}, "scenario": {b.scenario},
	}
	if b.scenario == "" {
		values["roles"] = []string{b.roles}
	}
	var flags []string
	for _, name := range clientOptions {
		for _, value := range values[name] {
			if value != "" {
				flags = append(flags, fmt.Sprintf("--%s '%s'", name, strings.ReplaceAll(value, "'", `'\''`)))
			}
		}
	}
	return strings.Join(flags, " ")
}
