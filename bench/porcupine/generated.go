package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"time"

	"github.com/anishathalye/porcupine"

	"github.com/linrefine/linrefine/lin"
	"github.com/linrefine/linrefine/model/verdict"
)

// patience is how long Porcupine may take over a short history.
const patience = 3 * time.Second

// compareGenerated runs each check in a process of its own, to learn its memory.
func compareGenerated(calls int, only, dir string) (err error) {
	if dir == "" {
		if dir, err = os.MkdirTemp("", "histories"); err != nil {
			return err
		}
		defer os.RemoveAll(dir)
	}
	var workloads []workload
	for _, spec := range []string{"register", "queue", "stack", "priority-queue", "set"} {
		workloads = append(workloads, workload{spec, calls, 50, noFault, 0}, workload{spec, calls, 50, stale, 0})
		if spec == "queue" || spec == "stack" {
			workloads = append(workloads, workload{spec, calls, 50, lost, 0})
		}
	}
	for _, fault := range []fault{noFault, stale} {
		workloads = append(workloads,
			workload{"cas-register", calls / 10, 5, fault, 0}, workload{"cas-register", calls, 5, fault, 0})
	}
	workloads = append(workloads,
		workload{"cas-register", 1000, 5, noFault, 100}, workload{"cas-register", 200, 5, stale, 100})

	fmt.Println("| object | calls | threads | fault | linrefine | memory | core | Porcupine on at most 1,000 calls |")
	fmt.Println("|---|--:|--:|---|--:|--:|--:|--:|")
	for _, w := range workloads {
		if only != "" && w.spec != only {
			continue
		}
		ours, err := measure("linrefine", w, dir)
		if err != nil {
			return err
		}
		want, core := verdict.Holds, ""
		if w.fault != noFault {
			want, core = verdict.Fails, strings.TrimPrefix(ours.answer, "fails ")
		}
		if !strings.HasPrefix(ours.answer, string(want)) {
			return fmt.Errorf("%+v: linrefine says %q", w, ours.answer)
		}
		peer := ""
		if short := w; w.calls == calls && w.fault == noFault || w.timedOut > 0 {
			short.calls = min(w.calls, 1000)
			theirs, err := measure("porcupine", short, dir)
			if err != nil {
				return err
			}
			peer = milliseconds(theirs.cpu)
			if theirs.answer == string(porcupine.Unknown) {
				peer = "no verdict in " + patience.String()
			} else if (theirs.answer == string(porcupine.Ok)) != (want == verdict.Holds) {
				return fmt.Errorf("%+v: Porcupine says %q", short, theirs.answer)
			}
		}
		name := w.spec
		if w.timedOut > 0 {
			name += fmt.Sprintf(", %d writes timed out", w.timedOut)
		}
		fmt.Printf("| %s | %s | %d | %s | %.2f s | %d MB | %s | %s |\n",
			name, grouped(w.calls), w.threads, w.fault, ours.cpu.Seconds(), ours.memory/1e6, core, peer)
	}
	return nil
}

func grouped(n int) string {
	if n < 1000 {
		return fmt.Sprint(n)
	}
	return fmt.Sprintf("%s,%03d", grouped(n/1000), n%1000)
}

type measurement struct {
	answer string
	cpu    time.Duration
	memory int64 // the peak resident size, in bytes
}

func measure(checker string, w workload, dir string) (measurement, error) {
	name := fmt.Sprintf("%s-%d-%s-%d.jsonl", w.spec, w.calls, strings.Fields(string(w.fault))[0], w.timedOut)
	path := filepath.Join(dir, name)
	if err := generate(w, path); err != nil {
		return measurement{}, err
	}
	self, err := os.Executable()
	if err != nil {
		return measurement{}, err
	}
	cmd := exec.Command(self, "-child", checker, w.spec, path)
	cmd.Stderr = os.Stderr
	answer, err := cmd.Output()
	if err != nil {
		return measurement{}, fmt.Errorf("%s on %s: %w", checker, path, err)
	}
	state := cmd.ProcessState
	m := measurement{
		answer: strings.TrimSpace(string(answer)),
		cpu:    state.UserTime() + state.SystemTime(),
		memory: int64(state.SysUsage().(*syscall.Rusage).Maxrss),
	}
	if runtime.GOOS != "darwin" { // which alone counts bytes
		m.memory *= 1024
	}
	return m, nil
}

// runChild does what check-history does: it reads the file, checks it and explains any failure.
func runChild(checker, spec, path string) error {
	h, err := readFile(path)
	if err != nil {
		return err
	}
	if checker == "porcupine" {
		model, operations := forPorcupine(h, lin.HistorySpec{Name: spec})
		fmt.Println(porcupine.CheckOperationsTimeout(model, operations, patience))
		return nil
	}
	r, err := lin.CheckHistory(context.Background(), h, lin.HistorySpec{Name: spec}, lin.HistoryOptions{})
	if err != nil {
		return err
	}
	check := r.Checks[verdict.Linearizability]
	fmt.Print(check.Verdict)
	for _, w := range check.Witnesses {
		calls := 0
		for _, e := range w.History {
			if e.Type == verdict.Invoke {
				calls++
			}
		}
		fmt.Print(" ", calls)
	}
	return nil
}
