package main

// This file prints the tables.

import (
	"context"
	"fmt"
	"log"
	"strconv"
	"strings"

	"github.com/linrefine/linrefine/examples"
	"github.com/linrefine/linrefine/lin"
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/model/lts"
	"github.com/linrefine/linrefine/model/verdict"
)

func (b *bench) sideBySide() {
	header("Model", "SPIN states", "SPIN s", "SPIN MB", "States", "s", "MB", "Times faster", "Share of memory")
	for _, i := range []instance{
		{"treiber", 2, 5, false}, {"treiber", 6, 1, false}, {"msqueue", 2, 5, false},
		{"msqueue", 3, 2, false}, {"lazyset", 5, 1, false}, {"lazyset", 3, 3, true},
	} {
		theirs, ours := b.spin(i), b.lin(i, "--workers", "1")
		fmt.Printf("| %s | %d | %.1f | %.0f | %d | %.2f | %.0f | %.1f | %.1f%% |\n", i, theirs.states, theirs.cpu,
			theirs.megabytes,
			ours.states, ours.cpu, ours.megabytes, theirs.cpu/ours.cpu, 100*ours.megabytes/theirs.megabytes)
	}
}

func (b *bench) largeBounds() {
	header("Model", "States", "Wall s", "CPU s", "MB", "States a CPU second", "Bytes a state")
	for _, model := range []string{"treiber", "msqueue", "lazyset"} {
		for _, i := range []instance{{model, 3, 3, false}, {model, 4, 2, false}} {
			m := b.lin(i, "--workers", "2")
			fmt.Printf("| %s | %d | %.1f | %.1f | %.0f | %.0f | %.0f |\n", i, m.states, m.wall, m.cpu, m.megabytes,
				float64(m.states)/m.cpu, m.megabytes*(1<<20)/float64(m.states))
		}
	}
}

func (b *bench) workers() {
	header("Model", "One worker, wall s", "Two workers, wall s", "Times faster")
	for _, i := range []instance{{"treiber", 3, 3, false}, {"msqueue", 3, 3, false}, {"lazyset", 4, 2, false}} {
		one, two := b.lin(i, "--workers", "1"), b.lin(i, "--workers", "2")
		fmt.Printf("| %s | %.2f | %.2f | %.2f |\n", i, one.wall, two.wall, one.wall/two.wall)
	}
}

func (b *bench) compare() {
	header("Model", "`lin` s", "`compare` s", "Ratio")
	for _, i := range []instance{
		{"treiber-marks", 2, 5, false}, {"treiber-marks", 3, 2, false}, {"treiber", 2, 5, false}, {"treiber", 6, 1, false},
		{"msqueue", 3, 2, false}, {"lazyset", 5, 1, false}, {"lazyset", 3, 2, false},
	} {
		alone := b.lin(i, "--workers", "1")
		both := b.median(func() measurement { return b.once(i.arguments("compare", "--workers", "1")...) })
		if both.exit > 1 {
			log.Fatalf("compare on %s exits with %d", i, both.exit)
		}
		fmt.Printf("| %s | %.2f | %.2f | %.1f |\n", i, alone.cpu, both.cpu, both.cpu/alone.cpu)
	}
}

func (b *bench) twins() {
	count, slowest, name := 0, 0.0, ""
	for _, e := range examples.All() {
		if !strings.HasSuffix(e.Name, "-broken") &&
			(!strings.HasPrefix(e.Name, "bug-") || strings.HasSuffix(e.Name, "-repaired")) {
			continue
		}
		m := b.median(func() measurement { return b.once("lin", e.Name, "--strict", "--json") })
		if m.exit != 1 {
			log.Fatalf("lin on %s exits with %d", e.Name, m.exit)
		}
		count++
		if m.wall > slowest {
			slowest, name = m.wall, e.Name
		}
	}
	fmt.Printf("%d broken models are refuted; the slowest, %s, takes %.2f s of wall time.\n", count, name, slowest)
}

// A forced system gives every stepper the same reductions.
type forced struct {
	lts.System
	preserve lts.Preserve
	symmetry bool
}

func (f forced) Stepper(o lts.StepOptions) (lts.Stepper, error) {
	o.Preserve, o.Symmetry = f.preserve, f.symmetry
	return f.System.Stepper(o)
}

// reductions counts states as the reductions are added one by one.
func (b *bench) reductions() {
	instances := []instance{{"treiber", 3, 2, false}, {"msqueue", 2, 3, false}, {"lazyset", 2, 3, false},
		{"lazyset", 3, 1, false}}
	columns := []string{"States with"}
	for _, i := range instances {
		columns = append(columns, i.String())
	}
	header(columns...)
	for _, level := range []struct {
		name        string
		forced      forced
		subsumption bool
	}{
		{"canonical states only (`--no-reduce`)", forced{}, false},
		{"and late calls and merged reads", forced{preserve: lts.FairTraces}, false},
		{"and merged locks", forced{preserve: lts.Traces}, false},
		{"and early returns", forced{preserve: lts.Histories}, false},
		{"and thread symmetry", forced{preserve: lts.Histories, symmetry: true}, false},
		{"and subsumption", forced{preserve: lts.Histories, symmetry: true}, true},
	} {
		fmt.Printf("| %s |", level.name)
		for _, i := range instances {
			e, _ := examples.Find(i.model)
			m, err := e.Load(context.Background(), load.Threads(i.threads), load.Ops(i.ops), load.Values(2))
			check(err)
			level.forced.System = m.Impl
			m.Impl, m.Settings.NoReduce, m.Settings.Workers = level.forced, !level.subsumption, 1
			report, err := lin.Check(context.Background(), m)
			check(err)
			if v := report.Overall(verdict.Linearizability); v != verdict.Holds {
				log.Fatalf("%s with %s: %s", i, level.name, v)
			}
			fmt.Printf(" %d |", report.Stats.States)
		}
		fmt.Println()
	}
}

func (b *bench) shards() {
	i := instance{"msqueue", 3, 3, false}
	header("Shards", "States in all", "Repeated work", "Largest, CPU s", "Share of time", "Largest, MB",
		"Share of memory")
	var whole measurement
	for _, n := range []int{1, 8, 64} {
		var states int64
		var cpu, megabytes float64
		for shard := 1; shard <= n; shard++ {
			m := b.once(i.arguments("lin", "--workers", "1", "--shard", strconv.Itoa(shard)+"/"+strconv.Itoa(n))...)
			if m.exit != 0 {
				log.Fatalf("shard %d/%d exits with %d", shard, n, m.exit)
			}
			states += m.states
			cpu, megabytes = max(cpu, m.cpu), max(megabytes, m.megabytes)
			if n == 1 {
				whole = m
			}
		}
		fmt.Printf("| %d | %d | %.1f× | %.1f | %.1f%% | %.0f | %.1f%% |\n", n, states,
			float64(states)/float64(whole.states),
			cpu, 100*cpu/whole.cpu, megabytes, 100*megabytes/whole.megabytes)
	}
}
