package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"sync"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/linrefine/linrefine/internal/testkit"
)

var update = flag.Bool("update", false, "rewrite the expected output in scripts and docs")

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"linrefine": main})
}

// TestScripts runs each file of testdata/script. Beside testscript's own commands
// there are two that want exactly the exit status N:
//
//	status N COMMAND ARG...  starts a process
//	call N ARG...            runs linrefine within the test's own process
//
// Prefer call: a process spends longer in loading Graphviz than in most checks.
// But call sees no standard input, and none of the script's environment.
func TestScripts(t *testing.T) {
	dir, err := filepath.Abs("testdata/script") // since call changes the working directory
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir:                 dir,
		UpdateScripts:       *update,
		RequireExplicitExec: true,
		Setup:               shareCaches,
		Cmds:                map[string]func(*testscript.TestScript, bool, []string){"status": wantStatus, "call": call},
		Condition: func(name string) (bool, error) {
			if name != "long" {
				return false, fmt.Errorf("unknown condition %q", name)
			}
			return testkit.Long(t) || *update, nil
		},
	})
}

// workingDirectory is held by the script whose directory the process is in.
var workingDirectory sync.Mutex

func call(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: call N ARG...")
	}
	want, err := strconv.Atoi(args[0])
	ts.Check(err)
	workingDirectory.Lock()
	defer workingDirectory.Unlock()
	home, err := os.Getwd()
	ts.Check(err)
	ts.Check(os.Chdir(ts.MkAbs(".")))
	defer os.Chdir(home)
	if got := run(context.Background(), args[1:], plainConsole(ts.Stdout(), ts.Stderr())); int(got) != want {
		ts.Fatalf("exit status %d, want %d", int(got), want)
	}
}

// shareCaches spares each script from compiling Graphviz, and Go packages, anew.
func shareCaches(env *testscript.Env) error {
	if cache, err := os.UserCacheDir(); err == nil {
		env.Setenv("XDG_CACHE_HOME", cache)
	}
	if cache := os.Getenv("GOCACHE"); cache != "" {
		env.Setenv("GOCACHE", cache)
	}
	return nil
}

func wantStatus(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: status N COMMAND [ARG...]")
	}
	want, err := strconv.Atoi(args[0])
	ts.Check(err)
	got := 0
	err = ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		got = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if got != want {
		ts.Fatalf("exit status %d, want %d", got, want)
	}
}
