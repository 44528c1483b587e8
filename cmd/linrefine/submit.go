package main

// This file holds submit, which runs the shards of a check that have not finished.

import (
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/linrefine/linrefine/internal/shard"
	"github.com/linrefine/linrefine/internal/shard/submit"
)

func newSubmitCommand(out *console) *cobra.Command {
	s := &submit.Submission{Log: out.stderr, Fatal: []int{int(exitUsage), int(exitFault)}}
	var local, printOnly bool
	cmd := &cobra.Command{
		Use:     "submit --shards N --dir DIR -- COMMAND ARGUMENT...",
		GroupID: groupCheck,
		Short:   "Run a check in shards, on Slurm or one after another",
		Long: `Run lin, refine or check-history in shards: as a Slurm job array with a job that
merges the results, or here, one after another. Shards that have finished in
DIR are not run again, so the same command resumes an interrupted check.`,
		Example: `  linrefine submit --shards 64 --dir run --sbatch=--mem=16G -- lin msqueue --threads 4 --ops 3
  linrefine submit --shards 64 --dir run --print -- lin ./queue --impl Queue
  linrefine submit --shards 8 --dir run --local -- lin msqueue --threads 3 --ops 3`,
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.SetInterspersed(false)
	flags.IntVar(&s.Shards, "shards", 0, "divide the check into `N` shards")
	flags.StringVar(&s.Dir, "dir", "", "keep the shards' results, logs and the merged report in `DIR`")
	flags.StringArrayVar(&s.Sbatch, "sbatch", nil, "pass `OPTION` on to sbatch, as one word; repeatable")
	flags.BoolVar(&s.Wait, "wait", false, "wait for the jobs, and report as merge does")
	flags.BoolVar(&printOnly, "print", false, "print the script that submits the jobs, and do not run it")
	flags.BoolVar(&local, "local", false, "run the shards here, one after another, and merge them")
	cmd.MarkFlagsMutuallyExclusive("local", "print")
	cmd.MarkFlagsMutuallyExclusive("local", "sbatch")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		ctx := cmd.Context()
		if err := prepareSubmission(cmd, s, args); err != nil {
			return err
		}
		todo, err := s.Unfinished(ctx)
		switch {
		case err != nil:
			return err
		case printOnly:
			script, err := s.Script(todo)
			io.WriteString(out, script)
			return err
		case local:
			err = s.RunHere(ctx, todo)
		case len(todo) > 0 && !s.Wait:
			return s.RunOnSlurm(ctx, todo)
		case len(todo) > 0:
			err = s.RunOnSlurm(ctx, todo)
		}
		if err != nil {
			return err
		}
		output := &outputFlags{cmd: cmd, out: out, dir: filepath.Join(s.Dir, "report")}
		if err := output.prepare(); err != nil {
			return err
		}
		return mergeShards(ctx, output, []string{s.Dir})
	}
	return cmd
}

// prepareSubmission checks the command line, and completes s.
func prepareSubmission(cmd *cobra.Command, s *submit.Submission, args []string) (err error) {
	switch {
	case s.Shards < 1 || s.Shards > shard.MaxShares || s.Dir == "":
		return usageErrorf(cmd, "submit needs --dir DIR, and --shards N with N from 1 to %d", shard.MaxShares)
	case len(args) < 2 || !slices.Contains([]string{"lin", "refine", "check-history"}, args[0]):
		return usageErrorf(cmd,
			"submit needs a check after its own flags: lin, refine or check-history, with its arguments")
	}
	for _, arg := range args {
		name, _, _ := strings.Cut(arg, "=")
		if name == "--shard" || name == "--out" || name == "--json" {
			return usageErrorf(cmd, "leave %s out of the check: submit sets it for each shard", name)
		}
	}
	s.Check = args
	s.Executable, err = os.Executable()
	if err != nil {
		return err
	}
	s.Dir, err = filepath.Abs(s.Dir)
	return err
}
