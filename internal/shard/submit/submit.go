// Package submit runs the shards of a check that have not finished: as a Slurm
// job array, or here, one after another. Each shard is a run of the command.
package submit

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"

	"github.com/linrefine/linrefine/internal/shard"
)

// A Submission is a check that is to be run in shards.
type Submission struct {
	Executable string   // the linrefine command, as an absolute path
	Check      []string // its arguments, starting with lin, refine or check-history
	Shards     int
	Dir        string // where the results go, as an absolute path

	Sbatch []string // the user's own options to sbatch
	Wait   bool     // Slurm's jobs are waited for

	// Log gets the output of the processes that are started.
	Log io.Writer
	// Fatal lists the exit statuses of a shard after which the others are not worth running.
	Fatal []int
}

// An Exit is the status of a process that failed, and has said why on the log.
type Exit int

func (e Exit) Error() string { return fmt.Sprintf("exit status %d", int(e)) }

// command returns the process of one shard. The flags go just after the check's
// name, in case the check has a -- of its own.
func (s *Submission) command(ctx context.Context, index int, flags ...string) *exec.Cmd {
	share := shard.Share{Index: index, Of: s.Shards}
	args := slices.Concat([]string{s.Check[0], "--shard", share.String()}, flags, s.Check[1:])
	cmd := exec.CommandContext(ctx, s.Executable, args...)
	cmd.Stderr = s.Log
	return cmd
}

// Unfinished returns the shards that are still to be run. It loads the check
// once, which also finds its mistakes before any job is queued.
func (s *Submission) Unfinished(ctx context.Context) ([]int, error) {
	header, err := s.header(ctx)
	if err != nil {
		return nil, err
	}
	var results []shard.Result
	if _, err := os.Stat(s.Dir); err == nil {
		results, err = shard.Read([]string{s.Dir}, s.Log)
		if err != nil {
			return nil, err
		}
	}
	if len(results) == 0 {
		all := make([]int, s.Shards)
		for i := range all {
			all[i] = i + 1
		}
		return all, nil
	}
	if err := results[0].Shard.Matches(header); err != nil {
		return nil, fmt.Errorf("%s holds the results of another check: %w\n"+
			"choose another --dir, or remove those results", s.Dir, err)
	}
	merged, err := shard.Merge(results)
	if err != nil {
		return nil, err
	}
	return merged.Rerun, nil
}

// header asks the command what identifies the check.
func (s *Submission) header(ctx context.Context) (shard.Header, error) {
	var header shard.Header
	text, err := s.command(ctx, 1, "--shard-header").Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && exit.ExitCode() > 0 {
		return header, Exit(exit.ExitCode())
	}
	if err == nil {
		err = json.Unmarshal(text, &header)
	}
	if err != nil {
		return header, fmt.Errorf("cannot load the check: %w", err)
	}
	return header, nil
}

// RunHere runs shards one after another. Each has a process of its own, so that
// its memory is returned. An interrupt is no error: what has finished can be merged.
func (s *Submission) RunHere(ctx context.Context, shards []int) error {
	for _, index := range shards {
		run := s.command(ctx, index, "--out", s.Dir)
		run.Stdout = s.Log
		err := run.Run()
		switch {
		case ctx.Err() != nil:
			return nil
		case run.ProcessState == nil: // it did not start
			return err
		case slices.Contains(s.Fatal, run.ProcessState.ExitCode()):
			return Exit(run.ProcessState.ExitCode())
		}
	}
	return nil
}
