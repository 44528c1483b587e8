package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/linrefine/linrefine/internal/report"
	"github.com/linrefine/linrefine/internal/spell"
)

// This file holds the help and the usage errors of all commands.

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

var sections = []string{sectionDefault, sectionModel, sectionClient, sectionTraces, sectionSearch, sectionOutput}

const sectionAnnotation = "section"

func setSection(flags *pflag.FlagSet, section string, names ...string) {
	for _, name := range names {
		must(flags.SetAnnotation(name, sectionAnnotation, []string{section}))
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
	for _, section := range sections {
		printFlags(out, cmd, section)
	}
	if cmd.HasAvailableSubCommands() {
		out.Printf("\nRun '%s COMMAND --help' for a command's flags and examples.\n", cmd.CommandPath())
	}
}

func printFlags(out *console, cmd *cobra.Command, section string) {
	set := pflag.NewFlagSet(section, pflag.ContinueOnError)
	set.SortFlags = false
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		own := cmp.Or(strings.Join(f.Annotations[sectionAnnotation], ""), sectionDefault)
		if own == section && f.Name != "help" {
			set.AddFlag(f)
		}
	})
	if !set.HasAvailableFlags() {
		return
	}
	const shorthand = "    " // the room that pflag leaves for "-x, ", which no flag here has
	out.Printf("\n%s:\n", section)
	for line := range strings.Lines(set.FlagUsagesWrapped(out.Width + len(shorthand))) {
		out.Printf("%s", strings.TrimPrefix(line, shorthand))
	}
}

// wrapped breaks text into lines as wide as the rest of a command's description.
func wrapped(indent, text string) string {
	var lines strings.Builder
	(&report.Printer{Out: &lines, Width: 80}).Paragraph(indent, text)
	return strings.TrimSuffix(lines.String(), "\n")
}

// usageErrorf is a mistake on the command line, with a pointer to the help.
func usageErrorf(cmd *cobra.Command, format string, args ...any) error {
	return fmt.Errorf("%s\nrun '%s --help' for usage", fmt.Sprintf(format, args...), cmd.CommandPath())
}

// flagError adds to an unknown flag the commands that have it, or else its nearest spelling.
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

// givenFlags returns those of the named flags that the command line gives.
func givenFlags(cmd *cobra.Command, names ...string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !cmd.Flags().Changed(name) })
}

// must panics on an error in setting up a command, which only a mistake in this package can cause.
func must(err error) {
	if err != nil {
		panic(err)
	}
}
