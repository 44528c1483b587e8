package main

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/spf13/cobra"

	"github.com/linrefine/linrefine/internal/system"
)

func testConsole() (c *console, stdout, stderr *strings.Builder) {
	stdout, stderr = new(strings.Builder), new(strings.Builder)
	return plainConsole(stdout, stderr), stdout, stderr
}

func TestErrorsHaveTheirStatus(t *testing.T) {
	for _, test := range []struct {
		err    error
		status exitStatus
		stderr string
	}{
		{exitFails, exitFails, ""},
		{errors.New("no"), exitUsage, "linrefine: no\n"},
		{&system.ModelError{Position: system.Position{File: "a.go", Line: 1, Column: 2}, Cause: "bad"},
			exitUsage, "a.go:1:2: bad\n"},
		{fmt.Errorf("x: %w", &system.LimitError{Reason: "too big"}), exitUnknown, "linrefine: x: too big\n"},
		{&system.Fault{What: "oops"}, exitFault, "linrefine: fault of the tool: oops\n"},
	} {
		c, _, stderr := testConsole()
		if status := reportError(c, test.err); status != test.status ||
			!strings.HasPrefix(stderr.String(), test.stderr) {
			t.Errorf("%v: status %d and %q, want %d and %q", test.err, status, stderr, test.status, test.stderr)
		}
	}
}

func TestPanicIsAFaultWithoutAStack(t *testing.T) {
	registered := commands
	defer func() { commands = registered }()
	commands = []func(*console) *cobra.Command{func(*console) *cobra.Command {
		return &cobra.Command{Use: "crash", Run: func(*cobra.Command, []string) { panic("boom") }}
	}}
	for _, args := range [][]string{{"crash"}, {"crash", "--stack-trace"}} {
		c, _, stderr := testConsole()
		status := run(t.Context(), args, c)
		hasStack := strings.Contains(stderr.String(), "goroutine ")
		if status != exitFault || !strings.Contains(stderr.String(), "boom") || hasStack != (len(args) == 2) {
			t.Errorf("%v: status %d and\n%s", args, status, stderr)
		}
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("no space left") }

func TestLostOutputIsNotSuccess(t *testing.T) {
	c, _, stderr := testConsole()
	c.stdout = fullDisk{}
	if status := run(t.Context(), []string{"examples", "--list"}, c); status != exitUsage ||
		!strings.Contains(stderr.String(), "no space left") {
		t.Errorf("status %d and %q", status, stderr)
	}
}

func TestEveryCommandHasExamples(t *testing.T) {
	c, _, _ := testConsole()
	for _, cmd := range newRoot(c).Commands() {
		if cmd.IsAvailableCommand() && !strings.Contains(cmd.Example, "linrefine "+cmd.Name()) {
			t.Errorf("the help of %s has no example of it", cmd.Name())
		}
	}
}

func TestProgressWaitsAndIsErased(t *testing.T) {
	c, stdout, stderr := testConsole()
	progress := system.Progress{Phase: "exploring", States: 1234567}
	c.Progress(progress) // a pipe
	c.progressFrom, c.progressWidth = time.Now().Add(time.Hour), 28
	c.Progress(progress) // too early
	c.progressFrom = time.Now()
	c.Progress(progress)
	c.Printf("done")
	if want := "\rexploring: 1,234,567 states\x1b[K\r\x1b[K"; stderr.String() != want || stdout.String() != "done" {
		t.Errorf("stderr is %q, want %q", stderr, want)
	}
}

func TestWithFlagReplacesTheOldValue(t *testing.T) {
	for args, want := range map[string]string{
		"lin .":                      "lin . --skip A,B",
		"lin --skip A . --threads 3": "lin . --threads 3 --skip A,B",
		"lin --skip=A -- --skip":     "lin --skip A,B -- --skip",
	} {
		if got := strings.Join(withFlag(strings.Fields(args), "--skip", "A,B"), " "); got != want {
			t.Errorf("%s: got %q, want %q", args, got, want)
		}
	}
}
