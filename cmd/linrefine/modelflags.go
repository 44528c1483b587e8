package main

// This file declares the flags that set up a model. Their values go to package
// load as text, and only if given, so that a model's own settings stand.

import (
	"context"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/linrefine/linrefine/examples"
	"github.com/linrefine/linrefine/internal/report"
	"github.com/linrefine/linrefine/internal/specs"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/internal/target"
	"github.com/linrefine/linrefine/model/load"
)

// modelHelp explains the argument of every command that takes a model.
const modelHelp = `MODEL is a .go file, a package directory, a .json machine, or the name of a
built-in example (see 'linrefine examples --list'). Flags override the settings
on the model's //linrefine:impl line.`

// A modelFlag is a load.Option as a flag. A switch has no `PLACEHOLDER` in its usage.
type modelFlag struct{ section, name, usage string }

// modelFlagTable lists the flags of every command that takes a model, in the order of the help.
var modelFlagTable = []modelFlag{
	{sectionModel, "impl", "the implementation's `TYPE`"},
	{sectionModel, "spec", "the specification's `NAME`: a type, a .go file, a built-in one such as queue, " +
		"or self for the implementation run atomically"},
	{sectionModel, "new", "the Go `EXPR` that makes the object, such as 'NewRing[int](2)'"},
	{sectionModel, "methods", "call only the methods in `LIST`, such as Put,Get; " +
		"it may name unexported methods and exported channel fields"},
	{sectionModel, "skip", "leave out the methods in `LIST`, such as an approximate Len"},
	{sectionModel, "hashes", "the `LIST` of hash functions to try: apart, low, high, equal (default all)"},
	{sectionModel, "tosses",
		"toss a coin at most `N` times in a row, in a loop with no small bound of its own (default 3)"},

	{sectionClient, "threads", "run `N` threads (default 2)"},
	{sectionClient, "ops", "let each thread make up to `N` calls, or unbounded (default 2)"},
	{sectionClient, "values", "draw integer arguments from 1..`N` (default 2)"},
	{sectionClient, "ticks", "let the clock jump up to `N` times, if the model can tell the time (default 1)"},
	{sectionClient, "jumps", "how far a jump may go: a `LIST` such as 1s,5m (default past each duration in the code)"},
	{sectionClient, "domain", "a parameter's `VALUES`, such as 'Put.item=1,2,nil' or 'key=\"a\"'; repeatable"},
	{sectionClient, "setup", "make these `CALLS` before the threads start, such as 'Push(1); Push(2)'"},
	{sectionClient, "finally", "make these `CALLS` after the threads end, such as 'Pop(); Pop()'"},
	{sectionClient, "roles", "give each thread its own `METHODS`, such as 'Enqueue | Dequeue,Len'"},
	{sectionClient, "scenario", "run one fixed `PROGRAM`, such as 'Enqueue(1) | Dequeue(); Dequeue()'"},
	{sectionClient, "spurious", "let a call that overlaps another give this `RESULT` with no effect, " +
		"such as 'Offer=false' or 'TryAdd=_,ErrBusy'; repeatable"},

	{sectionTraces, "observe", "`WHERE` calls are observed: marks, return or auto (default marks)"},
	{sectionTraces, "fair", "drop the infinite runs that starve an enabled thread"},
	{sectionTraces, "abort", "the `READING` of an abort of the specification: call, prefix or initial (default call)"},

	{sectionSearch, "max-states", "give up after `N` states (default 200 million; 500,000 with unbounded calls)"},
	{sectionSearch, "max-memory", maxMemoryUsage},
	{sectionSearch, "timeout", "give up after this `DURATION`, such as 30s"},
	{sectionSearch, "workers", "check linearizability with `N` goroutines (default one for each processor)"},
	{sectionSearch, "no-reduce", "explore every step and state; slower, with the same verdicts"},
}

// coverageFlag belongs to lin, refine and compare only.
var coverageFlag = modelFlag{sectionOutput, "coverage", "list the lines of the implementation that no run reached"}

const maxMemoryUsage = "give up at this `SIZE`, such as 2GiB (default half the machine's, at most 8GiB)"

// flagChoices holds the values that the shell offers for some of the flags.
var flagChoices = map[string][]string{
	"ops":     {"unbounded"},
	"observe": {"marks", "return", "auto"},
	"abort":   {"call", "prefix", "initial"},
}

// effortFlags say how hard a search tries. They never turn holds into fails, or fails into holds.
var effortFlags = []string{"max-states", "max-memory", "timeout", "workers"}

// modelFlags collects the model flags that a command line gives, in order.
type modelFlags struct {
	cmd     *cobra.Command
	out     *console
	options []load.Option
}

// addModelFlags makes cmd a command whose one argument is a MODEL.
func addModelFlags(cmd *cobra.Command, out *console) *modelFlags {
	f := addFlagSections(cmd, out, sectionModel, sectionClient, sectionTraces, sectionSearch)
	cmd.Flags().Lookup("spurious").Hidden = !f.allowsSpurious()
	cmd.Long += "\n\n" + modelHelp
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		switch len(args) {
		case 0:
			return usageErrorf(cmd, "%s needs a MODEL: a .go file, a package directory, a .json machine "+
				"or an example, as in '%s example4'", cmd.Name(), cmd.CommandPath())
		case 1:
			return nil
		}
		return usageErrorf(cmd, "%s takes one MODEL, not %d: %s\n"+
			"for several files give their directory; put quotes round a flag's value that has spaces",
			cmd.Name(), len(args), report.ShellJoin(args...))
	}
	cmd.ValidArgsFunction = completeModel
	return f
}

// addFlagSections gives cmd the model flags of some sections only.
func addFlagSections(cmd *cobra.Command, out *console, sections ...string) *modelFlags {
	f := &modelFlags{cmd: cmd, out: out}
	cmd.Flags().SortFlags = false
	for _, flag := range modelFlagTable {
		if slices.Contains(sections, flag.section) {
			f.add(flag)
		}
	}
	return f
}

func (f *modelFlags) add(flag modelFlag) {
	value := &optionValue{flags: f, name: flag.name, isSwitch: !strings.Contains(flag.usage, "`")}
	added := f.cmd.Flags().VarPF(value, flag.name, "", flag.usage)
	setSection(f.cmd.Flags(), flag.section, flag.name)
	switch {
	case value.isSwitch:
		added.NoOptDefVal = "true"
	case flag.name == "spec":
		completeSpec(f.cmd)
	default:
		completeFlag(f.cmd, flag.name, flagChoices[flag.name]...)
	}
}

// allowsSpurious reports whether the command gives --spurious a meaning.
func (f *modelFlags) allowsSpurious() bool { return f.cmd.Name() == "lin" }

// target returns the model that arg names, with the given flags.
func (f *modelFlags) target(arg string) target.Target {
	return target.Target{
		Name: arg, Options: f.options,
		Command: f.cmd.Name(), Spurious: f.allowsSpurious(), Progress: f.out.Progress,
	}
}

// load loads that model, under the given flags and then the extra options.
func (f *modelFlags) load(ctx context.Context, arg string, extra ...load.Option) (*system.Model, error) {
	return f.target(arg).Load(ctx, extra...)
}

// words returns the given flags as a command line would have them, less some.
func (f *modelFlags) words(except ...string) []string {
	var words []string
	for _, o := range f.options {
		switch {
		case slices.Contains(except, o.Name):
		case f.cmd.Flags().Lookup(o.Name).NoOptDefVal == "":
			words = append(words, "--"+o.Name, o.Value)
		case o.Value == "true":
			words = append(words, "--"+o.Name)
		default:
			words = append(words, "--"+o.Name+"="+o.Value)
		}
	}
	return words
}

// An optionValue is a pflag.Value that appends to its command's options.
type optionValue struct {
	flags    *modelFlags
	name     string
	isSwitch bool
}

func (v *optionValue) Set(text string) error {
	v.flags.options = append(v.flags.options, load.Option{Name: v.name, Value: text})
	return nil
}

// String returns the last value given.
func (v *optionValue) String() string {
	for _, o := range slices.Backward(v.flags.options) {
		if o.Name == v.name {
			return o.Value
		}
	}
	return ""
}

func (v *optionValue) Type() string {
	if v.isSwitch {
		return "bool"
	}
	return "string"
}

// completeFlag has the shell offer the choices for a flag, and no file names.
func completeFlag(cmd *cobra.Command, name string, choices ...string) {
	must(cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp)))
}

// completeSpec has the shell offer the built-in specifications for --spec, or else files.
func completeSpec(cmd *cobra.Command) {
	must(cmd.RegisterFlagCompletionFunc("spec", cobra.FixedCompletions(specs.Names(), cobra.ShellCompDirectiveDefault)))
}

// completeModel offers the examples that start with what was typed. Where there
// are none, as for an empty word or a path, the shell offers files.
func completeModel(_ *cobra.Command, args []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
	switch {
	case len(args) > 0:
		return nil, cobra.ShellCompDirectiveNoFileComp
	case typed == "":
		return nil, cobra.ShellCompDirectiveDefault
	}
	return completeExample(typed), cobra.ShellCompDirectiveDefault
}

func completeExample(typed string) []cobra.Completion {
	var names []cobra.Completion
	for _, e := range examples.All() {
		if strings.HasPrefix(e.Name, typed) {
			names = append(names, cobra.CompletionWithDesc(e.Name, e.Title))
		}
	}
	return names
}
