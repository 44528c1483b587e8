package submit

// This file writes and runs the script that submits shards to Slurm.
//
// Every word of the user's is quoted for the shell, and none appears in an
// #SBATCH line, where Slurm would interpret it.

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/internal/report"
)

// RunOnSlurm submits the shards as a job array, with a job that merges their results.
func (s *Submission) RunOnSlurm(ctx context.Context, shards []int) error {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return errors.New("there is no sbatch on the PATH\n" +
			"use --local to run the shards here, or --print to get the script")
	}
	script, err := s.Script(shards)
	if err != nil {
		return err
	}
	shell := exec.CommandContext(ctx, "sh", "-c", script)
	shell.Stdout, shell.Stderr = s.Log, s.Log
	if err := shell.Run(); err != nil && ctx.Err() == nil {
		return fmt.Errorf("the jobs were not submitted, or did not run: %w", err)
	}
	return ctx.Err()
}

// Script returns the shell script that RunOnSlurm runs.
func (s *Submission) Script(shards []int) (string, error) {
	here, err := os.Getwd()
	if err != nil {
		return "", err
	}
	if builtByGoRun(s.Executable) {
		return "", errors.New("go run removes its binary when it ends, so the jobs could not start\n" +
			"install linrefine where the nodes can read it: go install ./cmd/linrefine")
	}
	quote := report.ShellJoin
	b := new(strings.Builder)
	fmt.Fprintf(b, "#!/bin/sh\nset -eu\nmkdir -p %[1]s\ncd %[1]s\nrm -f result.txt result.json\n", quote(s.Dir))

	mergeOptions := "--job-name=linrefine-merge " + s.logOption("merge.log")
	if len(shards) > 0 {
		options := "--job-name=linrefine " + s.logOption("shard-%a.log") + " --array=" + report.Ranges(shards)
		check := fmt.Sprintf(`exec %s --shard "$SLURM_ARRAY_TASK_ID/%d" %s`,
			quote(s.Executable, s.Check[0]), s.Shards, quote(append([]string{"--out", s.Dir}, s.Check[1:]...)...))
		s.writeJob(b, "shards", options, "cd "+quote(here)+" || exit 2", check)
		fmt.Fprintf(b, "echo \"submitted %s of %d as job $shards\"\n", report.Numbered("shard", shards), s.Shards)
		mergeOptions += ` --dependency="afterany:$shards"`
	}
	if s.Wait {
		mergeOptions += " --wait"
	}
	// The verdict is in the results: the merge job fails only if it cannot run.
	merge := quote(s.Executable, "merge", ".")
	s.writeJob(b, "merge", mergeOptions,
		"cd "+quote(s.Dir)+" || exit 2",
		merge+" --json >result.json",
		merge+" --out report >result.txt",
		`echo "exit status $?" >>result.txt`)
	fmt.Fprintf(b, "printf 'job %%s merges them into %%s\\n' \"$merge\" %s\n", quote(s.Dir+"/result.txt"))
	return b.String(), nil
}

func builtByGoRun(executable string) bool {
	const separator = string(os.PathSeparator)
	return strings.Contains(executable, separator+"go-build") && strings.Contains(executable, separator+"exe")
}

// writeJob writes the commands that store a job's lines as name.sh, submit it,
// and leave its number in the variable $name.
func (s *Submission) writeJob(b *strings.Builder, name, options string, lines ...string) {
	job, end := strings.Join(lines, "\n"), "END"
	for strings.Contains(job, end) {
		end += "_"
	}
	fmt.Fprintf(b, "\ncat >%[1]s.sh <<'%[2]s'\n#!/bin/sh\n%[3]s\n%[2]s\n", name, end, job)
	// The user's options come last, so that they win.
	last := report.ShellJoin(append(slices.Clone(s.Sbatch), name+".sh")...)
	fmt.Fprintf(b, "%s=$(sbatch --parsable %s %s)\n", name, options, last)
	fmt.Fprintf(b, "%[1]s=${%[1]s%%%%;*}\n", name) // sbatch may add ";cluster" to the number
}

// logOption sends a job's output to a file in the directory. Slurm reads the
// whole path as a pattern, in which a backslash cannot be written.
func (s *Submission) logOption(pattern string) string {
	if strings.Contains(s.Dir, `\`) {
		return "--output=/dev/null"
	}
	return report.ShellJoin("--output=" + strings.ReplaceAll(s.Dir, "%", "%%") + "/" + pattern)
}
