package main

// This file holds submit, which runs the shards of a check that have not finished.

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/linrefine/linrefine/internal/shard"
)

// A submission is a check, to be run in shards whose results go into dir.
type submission struct {
	out        *console
	shards     int
	dir        string
	check      []string // the command and its arguments
	executable string
	sbatch     []string // the user's own options
}

func newSubmitCommand(out *console) *cobra.Command {
	s := &submission{out: out}
	var local, print, wait bool
	cmd := &cobra.Command{
		Use:     "submit --shards N --dir DIR -- COMMAND ARGUMENT...",
		GroupID: groupCheck,
		Short:   "Run a check in shards, on Slurm or one after another",
		Long: `Run lin, refine or check-history in shards: as a Slurm job array with a job that
merges the results, or here, one after another. Shards that have finished in
DIR are not run again, so the same command resumes an interrupted check.`,
		Example: `  linrefine submit --shards 64 --dir run --sbatch=--mem=16G --sbatch=--time=4:00:00 -- lin msqueue --threads 4 --ops 3
  linrefine submit --shards 64 --dir run --print -- lin ./queue --impl Queue
  linrefine submit --shards 8 --dir run --local -- lin msqueue --threads 3 --ops 3`,
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.SetInterspersed(false)
	flags.IntVar(&s.shards, "shards", 0, "divide the check into `N` shards")
	flags.StringVar(&s.dir, "dir", "", "keep the shards' results, logs and the merged report in `DIR`")
	flags.StringArrayVar(&s.sbatch, "sbatch", nil, "pass `OPTION` on to sbatch, as one word; repeatable")
	flags.BoolVar(&wait, "wait", false, "wait for the jobs, and report as merge does")
	flags.BoolVar(&print, "print", false, "print the script that submits the jobs, and do not run it")
	flags.BoolVar(&local, "local", false, "run the shards here, one after another, and merge them")
	cmd.MarkFlagsMutuallyExclusive("local", "print")
	cmd.MarkFlagsMutuallyExclusive("local", "sbatch")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		ctx := cmd.Context()
		if err := s.prepare(cmd, args); err != nil {
			return err
		}
		todo, err := s.unfinished(ctx)
		switch {
		case err != nil:
			return err
		case print:
			script, err := s.script(todo, wait)
			_, _ = out.Write([]byte(script)) // the console keeps the error
			return err
		case local:
			err = s.runHere(ctx, todo)
		case len(todo) > 0:
			if err = s.runOnSlurm(ctx, todo, wait); !wait {
				return err
			}
		}
		if err != nil {
			return err
		}
		output := &outputFlags{cmd: cmd, out: out, dir: filepath.Join(s.dir, "report")}
		if err := output.prepare(); err != nil {
			return err
		}
		return mergeShards(ctx, output, []string{s.dir})
	}
	return cmd
}

func (s *submission) prepare(cmd *cobra.Command, args []string) (err error) {
	switch {
	case s.shards < 1 || s.shards > shard.MaxShares || s.dir == "":
		return usageErrorf(cmd, "submit needs --dir DIR, and --shards N with N from 1 to %d", shard.MaxShares)
	case len(args) < 2 || !slices.Contains([]string{"lin", "refine", "check-history"}, args[0]):
		return usageErrorf(cmd, "submit needs a check after its own flags: lin, refine or check-history, with its arguments")
	}
	for _, arg := range args {
		if name, _, _ := strings.Cut(arg, "="); name == "--shard" || name == "--out" || name == "--json" {
			return usageErrorf(cmd, "leave %s out of the check: submit sets it for each shard", name)
		}
	}
	s.check = args
	if s.executable, err = os.Executable(); err != nil {
		return err
	}
	s.dir, err = filepath.Abs(s.dir)
	return err
}

// arguments puts the flags just after the command, in case the check has a -- of its own.
func (s *submission) arguments(flags ...string) []string {
	return slices.Concat(s.check[:1], flags, s.check[1:])
}

// unfinished returns the shards still to run. Loading the check once also finds
// its mistakes before any job is queued.
func (s *submission) unfinished(ctx context.Context) ([]int, error) {
	probe := exec.CommandContext(ctx, s.executable, s.arguments("--shard", shard.Share{Index: 1, Of: s.shards}.String(), "--shard-header")...)
	probe.Stderr = s.out.stderr
	text, err := probe.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && exit.ExitCode() > 0 {
		return nil, exitStatus(exit.ExitCode())
	}
	var header shard.Header
	if err == nil {
		err = json.Unmarshal(text, &header)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot load the check: %w", err)
	}
	var results []shard.Result
	if _, err := os.Stat(s.dir); err == nil {
		if results, err = readShards(s.out, []string{s.dir}); err != nil {
			return nil, err
		}
	}
	if len(results) == 0 {
		todo := make([]int, s.shards)
		for i := range todo {
			todo[i] = i + 1
		}
		return todo, nil
	}
	if err := results[0].Shard.Matches(header); err != nil {
		return nil, fmt.Errorf("%s holds the results of another check: %w\nchoose another --dir, or remove those results", s.dir, err)
	}
	merged, err := shard.Merge(results)
	if err != nil {
		return nil, err
	}
	return merged.Rerun, nil
}

// runHere gives each shard a process, so that its memory is returned.
func (s *submission) runHere(ctx context.Context, todo []int) error {
	for _, index := range todo {
		run := exec.CommandContext(ctx, s.executable, s.arguments("--shard", shard.Share{Index: index, Of: s.shards}.String(), "--out", s.dir)...)
		run.Stdout, run.Stderr = s.out.stderr, s.out.stderr
		err := run.Run()
		if ctx.Err() != nil {
			return nil
		}
		if run.ProcessState == nil {
			return err
		}
		if status := exitStatus(run.ProcessState.ExitCode()); status == exitUsage || status == exitFault {
			return status
		}
	}
	return nil
}
