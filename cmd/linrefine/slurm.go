package main

// This file writes the script that submits shards to Slurm.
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
)

// script returns a shell script that submits the job array and the merge job.
func (s *submission) script(todo []int, wait bool) (string, error) {
	here, err := os.Getwd()
	if err != nil {
		return "", err
	}
	if strings.Contains(s.executable, string(os.PathSeparator)+"go-build") && strings.Contains(s.executable, string(os.PathSeparator)+"exe") {
		return "", errors.New("go run removes its binary when it ends, so the jobs could not start\ninstall linrefine where the nodes can read it: go install ./cmd/linrefine")
	}
	var b strings.Builder
	// submit writes a job's script, and leaves the job's number in the variable.
	submit := func(variable, options string, lines ...string) {
		job, end := strings.Join(lines, "\n"), "END"
		for strings.Contains(job, end) {
			end += "_"
		}
		fmt.Fprintf(&b, "\ncat >%[1]s.sh <<'%[2]s'\n#!/bin/sh\n%[3]s\n%[2]s\n", variable, end, job)
		// The user's options come last, so that they win.
		fmt.Fprintf(&b, "%s=$(sbatch --parsable %s %s)\n", variable, options, shellJoin(append(slices.Clone(s.sbatch), variable+".sh")...))
		fmt.Fprintf(&b, "%[1]s=${%[1]s%%%%;*}\n", variable)
	}
	fmt.Fprintf(&b, "#!/bin/sh\nset -eu\nmkdir -p %[1]s\ncd %[1]s\nrm -f result.txt result.json\n", shellJoin(s.dir))
	options := "--job-name=linrefine-merge " + s.logOption("merge.log")
	if len(todo) > 0 {
		submit("shards", "--job-name=linrefine "+s.logOption("shard-%a.log")+" --array="+ranges(todo),
			"cd "+shellJoin(here)+" || exit 2",
			fmt.Sprintf(`exec %s --shard "$SLURM_ARRAY_TASK_ID/%d" %s`, shellJoin(s.executable, s.check[0]), s.shards, shellJoin(append([]string{"--out", s.dir}, s.check[1:]...)...)))
		fmt.Fprintf(&b, "echo \"submitted %s of %d as job $shards\"\n", shardList(todo), s.shards)
		options += ` --dependency="afterany:$shards"`
	}
	if wait {
		options += " --wait"
	}
	// The verdict is in the results: the merge job fails only if it cannot run.
	merge := shellJoin(s.executable, "merge", ".")
	submit("merge", options, "cd "+shellJoin(s.dir)+" || exit 2",
		merge+" --json >result.json", merge+" --out report >result.txt", `echo "exit status $?" >>result.txt`)
	fmt.Fprintf(&b, "printf 'job %%s merges them into %%s\\n' \"$merge\" %s\n", shellJoin(s.dir+"/result.txt"))
	return b.String(), nil
}

// logOption sends a job's output to a file in the directory. Slurm reads the
// whole path as a pattern, in which a backslash cannot be written.
func (s *submission) logOption(pattern string) string {
	if strings.Contains(s.dir, `\`) {
		return "--output=/dev/null"
	}
	return shellJoin("--output=" + strings.ReplaceAll(s.dir, "%", "%%") + "/" + pattern)
}

func (s *submission) runOnSlurm(ctx context.Context, todo []int, wait bool) error {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return errors.New("there is no sbatch on the PATH\nuse --local to run the shards here, or --print to get the script")
	}
	script, err := s.script(todo, wait)
	if err != nil {
		return err
	}
	shell := exec.CommandContext(ctx, "sh", "-c", script)
	shell.Stdout, shell.Stderr = s.out.stderr, s.out.stderr
	if err := shell.Run(); err != nil && ctx.Err() == nil {
		return fmt.Errorf("the jobs were not submitted, or did not run: %w", err)
	}
	return ctx.Err()
}
