package main

// This file holds the root command, and the list of the others.

import (
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"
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
	root.SetUsageFunc(func(cmd *cobra.Command) error {
		printUsage(out, cmd)
		return nil
	})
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
	tightenBuiltins(root)
	return root
}

// tightenBuiltins makes an unknown name an error for cobra's own two commands,
// which would answer it with help and success.
func tightenBuiltins(root *cobra.Command) {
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
			cmd.Example = "  source <(linrefine completion bash)\n" +
				"  linrefine completion fish > ~/.config/fish/completions/linrefine.fish"
		}
	}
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
