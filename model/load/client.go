package load

// This file builds the client: the calls that the threads may make.

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/linrefine/linrefine/internal/golang/code"
	"github.com/linrefine/linrefine/internal/golang/vm"
	"github.com/linrefine/linrefine/internal/system"
)

// clientOptions are those that make a model other than its bounds alone would say.
var clientOptions = []string{
	"new", "methods", "skip", "domain", "spurious", "setup", "finally", "roles", "scenario", "hashes", "tosses",
	"ticks",
}

// readClient sets the client, and the model's settings and domain.
func (a *assembly) readClient() (err error) {
	client, m := &a.client, a.model
	if client.Setup, err = a.sequence("setup", a.setup); err != nil {
		return err
	}
	if client.Finally, err = a.sequence("finally", a.finally); err != nil {
		return err
	}
	if a.scenario != "" {
		client.Program, err = a.fixedProgram()
	} else {
		client.Program, err = a.generalProgram()
		client.Repeat, client.Symmetric = a.Ops == system.Unbounded, a.roles == ""
	}
	if err != nil {
		return err
	}
	a.Threads = len(client.Program)
	if a.Threads > system.MaxThreads {
		return usage("", "the client has %d threads; the limit is %d", a.Threads, system.MaxThreads)
	}
	seen := map[system.CallID]bool{}
	for _, calls := range append(slices.Concat(client.Program...), client.Setup, client.Finally) {
		for _, call := range calls {
			if !seen[call] {
				seen[call], m.Domain = true, append(m.Domain, call)
			}
		}
	}
	for _, text := range a.spurious {
		pattern, err := a.impl.readSpurious(text)
		if err != nil {
			return err
		}
		a.patterns = append(a.patterns, pattern)
	}
	m.Settings = a.Settings
	m.Settings.Staged = len(client.Setup)+len(client.Finally) > 0
	m.Settings.Scenario = a.scenario != ""
	m.Settings.Roles = a.scenario == "" && a.roles != ""
	return a.shareArguments()
}

// shareArguments defines, on the specification's side too, the client's arguments that are expressions.
func (a *assembly) shareArguments() error {
	used := map[string]string{} // an operation for each
	for _, id := range a.model.Domain {
		call := a.model.Alphabet.Call(id)
		for _, arg := range call.Args {
			if _, isExpr := a.impl.exprs[arg]; isExpr {
				used[arg] = call.Op
			}
		}
	}
	for _, expr := range slices.Sorted(maps.Keys(used)) {
		_, err := a.spec.define(expr)
		if err != nil && a.adapter != "" {
			if err := a.moveAdapter(); err != nil {
				return err
			}
			return a.shareArguments()
		}
		if err != nil {
			hint := "use an expression that means something in both packages, with --domain, " +
				"or put the specification in the implementation's package"
			return usage(hint, "the argument %s of %s, in the specification's package: %v", expr, used[expr], err)
		}
	}
	return nil
}

func usage(hint, format string, args ...any) error {
	return &system.ModelError{Cause: fmt.Sprintf(format, args...), Hint: hint}
}

// generalProgram lets each thread make any calls of the operations in its role.
func (a *assembly) generalProgram() (system.Program, error) {
	roles, err := a.readRoles()
	if err != nil {
		return nil, err
	}
	var program system.Program
	for _, role := range roles {
		var calls []system.CallID
		for _, name := range role {
			if _, err := a.impl.operation("roles", name); err != nil {
				return nil, err
			}
			calls = append(calls, a.domain.calls(a.model.Alphabet, name)...)
		}
		program = append(program, slices.Repeat([][]system.CallID{calls}, max(a.Ops, 1)))
	}
	return program, nil
}

// readRoles returns each thread's operations.
func (a *assembly) readRoles() ([][]string, error) {
	if a.roles == "" {
		offered := slices.DeleteFunc(a.impl.methodNames(), func(name string) bool { return !a.offers(name) })
		return slices.Repeat([][]string{offered}, a.Threads), nil
	}
	var roles [][]string
	for _, role := range splitList(a.roles, '|') {
		if role == "" {
			return nil, usage("write each thread's operations, as in 'Enqueue | Dequeue, Len'",
				"--roles: a role is empty")
		}
		roles = append(roles, splitList(role, ','))
	}
	if len(roles) == 0 || a.flags.given["threads"] && len(roles) != a.Threads {
		return nil, usage("give each thread its role in --roles, and leave --threads out",
			"--threads is %d, but the roles %q are for %d", a.Threads, a.roles, len(roles))
	}
	return roles, nil
}

// fixedProgram reads the scenario, whose longest thread gives the bound on calls.
func (a *assembly) fixedProgram() (system.Program, error) {
	var program system.Program
	a.Ops = 0
	for _, text := range splitList(a.scenario, '|') {
		calls, err := a.sequence("scenario", text)
		if err != nil {
			return nil, err
		}
		program = append(program, slices.Collect(slices.Chunk(calls, 1)))
		a.Ops = max(a.Ops, len(calls))
	}
	if a.Ops == 0 {
		return nil, usage("write it as in 'Enqueue(1) | Dequeue(); Dequeue()'", "--scenario has no calls")
	}
	return program, nil
}

// sequence reads calls separated by semicolons.
func (a *assembly) sequence(flag, text string) ([]system.CallID, error) {
	var calls []system.CallID
	for _, callText := range splitList(text, ';') {
		if callText == "" {
			continue
		}
		call, err := a.impl.readCall(flag, callText)
		if err != nil {
			return nil, err
		}
		calls = append(calls, a.model.Alphabet.CallID(call))
	}
	return calls, nil
}

func (s *side) readCall(flag, text string) (system.Call, error) {
	name, rest, _ := strings.Cut(text, "(")
	inside, closed := strings.CutSuffix(rest, ")")
	if !closed {
		return system.Call{}, usage("write calls as in 'Push(1); Pop()'", "--%s: %q is not a call", flag, text)
	}
	method, err := s.operation(flag, strings.TrimSpace(name))
	if err != nil {
		return system.Call{}, err
	}
	signature, args := method.Signature(), splitList(inside, ',')
	if op := describeOperation(method); !op.Takes(len(args)) {
		return system.Call{}, usage(op.Name+" is "+code.TypeName(signature),
			"--%s: %s has %d arguments, not %d", flag, text, len(args), len(op.Params))
	}
	for i := range args {
		if args[i], err = s.argument(flag, args[i], vm.ArgumentType(signature, i)); err != nil {
			return system.Call{}, err
		}
	}
	return system.Call{Op: method.Name(), Args: args}, nil
}

// describe writes the client's options as flags, quoted for a shell. They
// include a constructor that was guessed, and the operations that were left out.
func (a *assembly) describe() string {
	values := map[string][]string{
		"new":     {a.construct},
		"methods": {strings.Join(a.methods, ",")},
		"skip":    {strings.Join(slices.Concat(a.skip, a.domain.leftOut), ",")},
		"domain":  a.domains, "spurious": a.spurious,
		"setup": {a.setup}, "finally": {a.finally}, "scenario": {a.scenario},
		"hashes": {strings.Join(a.sampling.Hashes, ",")},
	}
	if a.scenario == "" {
		values["roles"] = []string{a.roles}
	}
	if a.sampling.Tosses > 0 {
		values["tosses"] = []string{strconv.Itoa(a.sampling.Tosses)}
	}
	if a.given["ticks"] && a.Ticks == 0 { // any other number is among the bounds
		values["ticks"] = []string{"0"}
	}
	var flags []string
	for _, name := range clientOptions {
		for _, value := range values[name] {
			if value != "" {
				flags = append(flags, "--"+name+" "+shellQuote(value))
			}
		}
	}
	return strings.Join(flags, " ")
}

func shellQuote(text string) string { return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'" }
