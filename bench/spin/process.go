package main

// This file runs the two tools and measures their processes.

import (
	"cmp"
	"embed"
	"encoding/json"
	"fmt"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"syscall"
	"time"

	"github.com/linrefine/linrefine/model/verdict"
)

//go:embed models
var promela embed.FS

// A measurement is of one whole process.
type measurement struct {
	cpu, wall float64 // seconds
	megabytes float64 // at the peak
	states    int64
	exit      int
	output    []byte
}

func measure(cmd *exec.Cmd) measurement {
	start := time.Now()
	output, err := cmd.Output()
	if cmd.ProcessState == nil {
		log.Fatal(err)
	}
	state := cmd.ProcessState
	return measurement{
		cpu: (state.UserTime() + state.SystemTime()).Seconds(), wall: time.Since(start).Seconds(),
		megabytes: float64(state.SysUsage().(*syscall.Rusage).Maxrss) / 1024, exit: state.ExitCode(), output: output,
	}
}

// median repeats a short run.
func (b *bench) median(run func() measurement) measurement {
	runs := []measurement{run()}
	for len(runs) < b.repeats && runs[0].wall < 5 {
		runs = append(runs, run())
	}
	slices.SortFunc(runs, func(x, y measurement) int { return cmp.Compare(x.cpu, y.cpu) })
	return runs[len(runs)/2]
}

func (b *bench) once(args ...string) measurement {
	m := measure(exec.Command(b.binary, args...))
	var report verdict.Report
	if json.Unmarshal(m.output, &report) == nil {
		m.states = report.Stats.States
	}
	return m
}

func (i instance) arguments(command string, more ...string) []string {
	return append([]string{command, i.model, "--json", "--threads", strconv.Itoa(i.threads), "--ops",
		strconv.Itoa(i.ops), "--values", "2"}, more...)
}

// lin measures a check that must hold.
func (b *bench) lin(i instance, more ...string) measurement {
	m := b.median(func() measurement { return b.once(i.arguments("lin", more...)...) })
	if m.exit != 0 {
		log.Fatalf("lin on %s exits with %d:\n%s", i, m.exit, m.output)
	}
	return m
}

// spin measures the verifier's search alone. Its options are the fastest found
// for these models: full states, no partial-order reduction (which removes no
// states here), a table of the right size, and huge pages.
func (b *bench) spin(i instance) measurement {
	dir, err := os.MkdirTemp(b.dir, "spin")
	check(err)
	models, err := fs.Sub(promela, "models")
	check(err)
	check(os.CopyFS(dir, models))
	generate := []string{"spin", fmt.Sprint("-DN=", i.threads), fmt.Sprint("-DK=", i.ops), "-DV=2", "-a",
		i.model + ".pml"}
	if i.coarse {
		generate = slices.Insert(generate, 1, "-DCOARSE")
	}
	compile := []string{"gcc", "-O2", "-w", "-DSAFETY", "-DNOFAIR", "-DNOBOUNDCHECK", "-DNOREDUCE", "-DNOCOMP",
		"-DMEMLIM=8192", "-o", "pan", "pan.c"}
	for _, words := range [][]string{generate, compile} {
		cmd := exec.Command(words[0], words[1:]...)
		cmd.Dir = dir
		if output, err := cmd.CombinedOutput(); err != nil {
			log.Fatalf("%s: %v\n%s", words[0], err, output)
		}
	}
	tableBits := "-w24"
	if i.threads*(i.ops+1) >= 12 {
		tableBits = "-w26"
	}
	m := b.median(func() measurement {
		cmd := exec.Command(filepath.Join(dir, "pan"), "-n", "-m10000", tableBits)
		cmd.Dir, cmd.Env = dir, append(os.Environ(), "GLIBC_TUNABLES=glibc.malloc.hugetlb=1")
		return measure(cmd)
	})
	stored := regexp.MustCompile(`(\S+) states, stored`).FindSubmatch(m.output)
	complete := regexp.MustCompile(`errors: 0\b`).Match(m.output) &&
		!regexp.MustCompile(`not completed|too small|MEMLIM bound`).Match(m.output)
	if stored == nil || !complete {
		log.Fatalf("SPIN does not verify %s:\n%s", i, m.output)
	}
	states, err := strconv.ParseFloat(string(stored[1]), 64)
	check(err)
	m.states = int64(states)
	return m
}
