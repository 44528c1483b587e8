// Linrefine checks a concurrent object for linearizability and trace
// refinement, and shows why the two agree or differ.
//
// Run "linrefine help" for the commands; docs/commands.md is their reference.
package main

// root.go lists the commands, and each has a file of its own. A command turns
// flags into a library call, and hands the result to package report or prints it
// as JSON. It decides nothing about a model.

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"

	"github.com/linrefine/linrefine/histories/recorded"
	"github.com/linrefine/linrefine/internal/report"
	"github.com/linrefine/linrefine/internal/shard/submit"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// The first signal ends the search with what is known; a second one kills.
	context.AfterFunc(ctx, stop)
	os.Exit(int(run(ctx, os.Args[1:], newConsole(os.Stdout, os.Stderr))))
}

// An exitStatus is a code that scripts rely on. As an error, it ends the
// process without a message: the command has printed its result.
type exitStatus int

const (
	exitHolds exitStatus = iota
	exitFails
	exitUsage // or a faulty model
	exitUnknown
	exitFault
)

func (s exitStatus) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

// exitFor returns the error with which a command ends after its verdicts: a
// failure outweighs an unknown, and it is nil if all hold.
func exitFor(verdicts ...verdict.Verdict) error {
	var status error
	for _, v := range verdicts {
		if v == verdict.Fails {
			return exitFails
		}
		if v != verdict.Holds {
			status = exitUnknown
		}
	}
	return status
}

func run(ctx context.Context, args []string, out *console) (status exitStatus) {
	defer func() {
		if cause := recover(); cause != nil {
			status = reportError(out, &system.Fault{What: fmt.Sprint(cause)})
			if out.stackTrace {
				out.Errorf("%s", debug.Stack())
			}
		}
	}()
	root := newRoot(out)
	root.SetArgs(args)
	err := root.ExecuteContext(ctx)
	status = reportError(out, err)
	if e, ok := errors.AsType[*system.ModelError](err); ok && len(e.Skip) > 0 {
		// Not through Errorf, which would respell the user's symbols.
		fmt.Fprintf(out.stderr, "to check the other methods, run\n  linrefine %s\n",
			report.ShellJoin(withFlag(args, "--skip", strings.Join(e.Skip, ","))...))
	}
	out.clearProgress()
	if out.writeError != nil && !errors.Is(out.writeError, syscall.EPIPE) {
		return reportError(out, fmt.Errorf("cannot write the result: %w", out.writeError))
	}
	return status
}

// withFlag returns a command line with a flag set to a value, in place of any that it had.
func withFlag(args []string, flag, value string) []string {
	var kept []string
	for len(args) > 0 && args[0] != "--" {
		if args[0] == flag && len(args) > 1 {
			args = args[1:]
		} else if !strings.HasPrefix(args[0], flag+"=") {
			kept = append(kept, args[0])
		}
		args = args[1:]
	}
	return slices.Concat(kept, []string{flag, value}, args)
}

// reportError prints an error, and returns the status that its type stands for.
func reportError(out *console, err error) exitStatus {
	if err == nil {
		return exitHolds
	}
	if status, ok := errors.AsType[exitStatus](err); ok {
		return status
	}
	if status, ok := errors.AsType[submit.Exit](err); ok {
		return exitStatus(status)
	}
	if errors.Is(err, context.Canceled) {
		err = &system.LimitError{Reason: "interrupted"}
	}
	// A message that starts with file:line is one that editors can jump to.
	if e, ok := errors.AsType[*system.ModelError](err); ok && e.Position.File != "" {
		out.Errorf("%v\n", err)
		return exitUsage
	}
	if e, ok := errors.AsType[*recorded.Error](err); ok {
		out.Errorf("%s\n", report.WithoutControls(e.Error()))
		return exitUsage
	}
	out.Errorf("linrefine: %v\n", err)
	if _, ok := errors.AsType[*system.Fault](err); ok {
		out.Errorf("This is a bug in linrefine, not in your model. " +
			"Please report it with the model and the command line.\n")
		return exitFault
	}
	if _, ok := errors.AsType[*system.LimitError](err); ok || errors.Is(err, context.DeadlineExceeded) {
		return exitUnknown
	}
	return exitUsage
}
