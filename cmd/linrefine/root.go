package main

// This file holds the root command, and the help and usage errors of all commands.

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/linrefine/linrefine/internal/spell"
)

// The groups under which the help lists commands, for cobra.Command.GroupID.
const (
	groupCheck   = "check"
	groupExplore = "explore"
	groupStart   = "start"
)

// commands lists every command. Each has a file of its own.
var commands = []func(*console) *cobra.Command{
	newLinCommand,
	newRefineCommand,
	newCompareCommand,
	newCheckHistoryCommand,
	newProveCommand,
	newSubmitCommand,
	newMergeCommand,
	newExplainCommand,
	newTracesCommand,
	newHistoriesCommand,
	newExamplesCommand,
	newInitCommand,
}

func newRoot(out *console) *cobra.Command {
	root := &cobra.Command{
		Use:   "linrefine",
		Short: "Check a concurrent object for linearizability and trace refinement",
		Long: `linrefine checks a concurrent object, written in ordinary Go, for
linearizability and for trace refinement, and shows why the two agree or differ.

Exit status: 0 holds within the stated bounds, 1 fails, 2 bad usage or a faulty
model, 3 unknown (a limit or an interrupt came first), 4 a fault of the tool.`,
		Example: `  linrefine examples                   # the examples of Smith and Winter
  linrefine compare example4           # linearizable, yet no trace refinement
  linrefine init counter               # write a model to start from
  linrefine lin ./queue --impl Queue   # check a package as it is`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetOut(out)
	root.SetErr(out.stderr)
	root.SetVersionTemplate("linrefine {{.Version}}\n")
	root.SetFlagErrorFunc(flagError)
	root.SetUsageFunc(func(cmd *cobra.Command) error { printUsage(out, cmd); return nil })
	root.AddGroup(
		&cobra.Group{ID: groupCheck, Title: "Check"},
		&cobra.Group{ID: groupExplore, Title: "Look closer"},
		&cobra.Group{ID: groupStart, Title: "Get started"},
	)
	flags := root.PersistentFlags()
	flags.BoolVar(&out.ASCII, "ascii", out.ASCII, "print no symbol outside ASCII")
	flags.BoolVar(&out.stackTrace, "stack-trace", false, "print the stack if the tool itself panics")
	flags.Lookup("ascii").DefValue = "false" // the help does not vary with the locale
	flags.Lookup("stack-trace").Hidden = true
	setSection(flags, sectionOutput, "ascii")
	for _, newCommand := range commands {
		root.AddCommand(newCommand(out))
	}
	root.InitDefaultCompletionCmd()
	root.InitDefaultHelpCmd()
	// Cobra's own two commands would answer an unknown name with help and success.
	for _, cmd := range root.Commands() {
		switch cmd.Name() {
		case "help":
			cmd.Args = func(_ *cobra.Command, args []string) error {
				_, _, err := root.Find(args)
				return err
			}
		case "completion":
			cmd.Args = cobra.ArbitraryArgs
			cmd.RunE = func(cmd *cobra.Command, _ []string) error {
				return usageErrorf(cmd, "completion needs one of the shells bash, zsh, fish and powershell")
			}
			cmd.Short = "Write a completion script for a shell"
			cmd.Example = "  source <(linrefine completion bash)\n  linrefine completion fish > ~/.config/fish/completions/linrefine.fish"
		}
	}
	return root
}

// moduleVersion is what go build takes from the tag or the commit. It has no
// platform, so shards that run on several agree on it.
func moduleVersion() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

func version() string {
	return fmt.Sprintf("%s %s %s/%s", moduleVersion(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
}

// The sections under which a command's help lists its flags, in order. Flags
// with no section come first.
const (
	sectionModel   = "Model"
	sectionClient  = "Client"
	sectionTraces  = "Traces"
	sectionSearch  = "Search"
	sectionOutput  = "Output"
	sectionDefault = "Flags"
)

const sectionAnnotation = "section"

func setSection(flags *pflag.FlagSet, section string, names ...string) {
	for _, name := range names {
		if err := flags.SetAnnotation(name, sectionAnnotation, []string{section}); err != nil {
			panic(err)
		}
	}
}

func printUsage(out *console, cmd *cobra.Command) {
	if cmd.HasAvailableSubCommands() {
		out.Printf("Usage:\n  %s COMMAND\n", cmd.CommandPath())
	} else {
		out.Printf("Usage:\n  %s\n", cmd.UseLine())
	}
	if cmd.HasExample() {
		out.Printf("\nExamples:\n%s\n", cmd.Example)
	}
	others := &cobra.Group{Title: "Other commands"}
	if len(cmd.Groups()) == 0 {
		others.Title = "Commands"
	}
	for _, group := range append(slices.Clone(cmd.Groups()), others) {
		heading := "\n" + group.Title + ":\n"
		for _, sub := range cmd.Commands() {
			if sub.GroupID == group.ID && sub.IsAvailableCommand() {
				out.Printf("%s  %-*s  %s\n", heading, sub.NamePadding(), sub.Name(), sub.Short)
				heading = ""
			}
		}
	}
	for _, section := range []string{sectionDefault, sectionModel, sectionClient, sectionTraces, sectionSearch, sectionOutput} {
		set := pflag.NewFlagSet(section, pflag.ContinueOnError)
		set.SortFlags = false
		cmd.Flags().VisitAll(func(f *pflag.Flag) {
			if cmp.Or(strings.Join(f.Annotations[sectionAnnotation], ""), sectionDefault) == section && f.Name != "help" {
				set.AddFlag(f)
			}
		})
		if set.HasAvailableFlags() {
			out.Printf("\n%s:\n%s", section, strings.ReplaceAll("\n"+set.FlagUsagesWrapped(out.Width+4), "\n    ", "\n")[1:])
		}
	}
	if cmd.HasAvailableSubCommands() {
		out.Printf("\nRun '%s COMMAND --help' for a command's flags and examples.\n", cmd.CommandPath())
	}
}

// usageErrorf is a mistake on the command line, with a pointer to the help.
func usageErrorf(cmd *cobra.Command, format string, args ...any) error {
	return fmt.Errorf("%s\nrun '%s --help' for usage", fmt.Sprintf(format, args...), cmd.CommandPath())
}

func flagError(cmd *cobra.Command, err error) error {
	unknown, ok := err.(*pflag.NotExistError)
	if !ok {
		return usageErrorf(cmd, "%v", err)
	}
	name := unknown.GetSpecifiedName()
	if letters := unknown.GetSpecifiedShortnames(); letters != "" {
		name, _, _ = strings.Cut(letters, "=") // -threads, as Go's own tools would take it
	}
	var owners, names []string
	for _, other := range cmd.Root().Commands() {
		if f := other.Flags().Lookup(name); f != nil && !f.Hidden {
			owners = append(owners, other.Name())
		}
	}
	if len(owners) > 0 && cmd.Flags().Lookup(name) == nil {
		return usageErrorf(cmd, "%s has no flag --%s; it belongs to %s", cmd.Name(), name, strings.Join(owners, ", "))
	}
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		if !f.Hidden {
			names = append(names, f.Name)
		}
	})
	if near := spell.Nearest(name, names); len(near) > 0 {
		return usageErrorf(cmd, "%v; did you mean --%s?", err, strings.Join(near, " or --"))
	}
	return usageErrorf(cmd, "%v", err)
}
