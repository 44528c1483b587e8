//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func TestInterruptReportsWhatIsKnown(t *testing.T) {
	pictures := filepath.Join(t.TempDir(), "pictures")
	cmd := exec.CommandContext(t.Context(), "linrefine", "lin", "treiber",
		"--threads", "8", "--ops", "8", "--timeout", "1m", "--out", pictures, "--format", "dot")
	stdout := new(strings.Builder)
	cmd.Stdout = stdout
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	// The directory is made just before the search starts.
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(10 * time.Millisecond) {
		if _, err := os.Stat(pictures); err == nil {
			break
		}
	}
	if err := cmd.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	err := cmd.Wait()
	if cmd.ProcessState.ExitCode() != int(exitUnknown) || !strings.Contains(stdout.String(), "unknown  interrupted") {
		t.Errorf("ended with %v after printing\n%s", err, stdout)
	}
}

func TestClosedPipeLosesNoFile(t *testing.T) {
	reader, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	reader.Close()
	defer writer.Close()
	pictures := t.TempDir()
	cmd := exec.CommandContext(t.Context(), "linrefine", "compare", "example6", "--out", pictures, "--format", "dot")
	cmd.Stdout = writer
	ended := cmd.Run()
	_, err = os.Stat(filepath.Join(pictures, "example6-comparison.dot"))
	if err != nil || cmd.ProcessState.ExitCode() != int(exitFails) {
		t.Errorf("ended with %v; %v", ended, err)
	}
}
