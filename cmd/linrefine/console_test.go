package main

import (
	"errors"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spf13/cobra"

	"github.com/linrefine/linrefine/internal/report"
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

func TestParagraphWrapsUnderItsLead(t *testing.T) {
	c, stdout, _ := testConsole()
	c.Width, c.Colour, c.ASCII = 20, true, true
	c.Paragraph(c.styled(bold, "note")+": ", "Pop() → 1 comes \x1bbefore it")
	if want := "\x1b[1mnote\x1b[0m: Pop() -> 1\n      comes  before\n      it\n"; stdout.String() != want {
		t.Errorf("got %q, want %q", stdout, want)
	}
}

func TestShellReadsBackWhatWasJoined(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("needs a POSIX shell")
	}
	words := []string{"plain", "", `Put("it's") | Get(); $HOME`, "a\\b `c` *", "~", "#"}
	output, err := exec.Command("sh", "-c", `printf '%s\n' `+report.ShellJoin(words...)).Output()
	if got := strings.Split(strings.TrimSuffix(string(output), "\n"), "\n"); err != nil || !slices.Equal(got, words) {
		t.Errorf("got %q, %v; want %q", got, err, words)
	}
}
