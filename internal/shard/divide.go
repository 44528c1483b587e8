package shard

// This file divides a client's programs among shards.

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/linrefine/linrefine/internal/system"
)

// A cell is a part of a client in which each thread's first calls are fixed.
type cell struct {
	program system.Program
	// orderings counts the cells that it stands for by symmetry. A cell with
	// fewer has threads that are alike, and so fewer states.
	orderings int
}

// cells fixes every thread's first call, then every second call and so on,
// until there are at least as many cells as wanted. Early calls are fixed since
// threads are alike again once they have made them, and states meet.
//
// Every run of the client is a run of some cell, after renumbering its threads
// if they are interchangeable.
func cells(whole system.Program, interchangeable bool, wanted int) []cell {
	all, longest := []cell{{whole, 1}}, 0
	for _, calls := range whole {
		longest = max(longest, len(calls))
	}
	for position := 0; position < longest && len(all) < wanted; position++ {
		for thread, calls := range whole {
			// Fixing a call of only some threads leaves cells that overlap, so
			// it is done only where fixing all would give far too many.
			if position < len(calls) && (len(all) < wanted || len(all)*len(calls[position]) <= 64*wanted) {
				all = split(all, thread, position, interchangeable)
			}
		}
	}
	return all
}

// split fixes one call of one thread in every cell. Of the cells that then differ
// only in the numbering of interchangeable threads, it keeps one.
func split(all []cell, thread, position int, interchangeable bool) []cell {
	var finer []cell
	places := map[string]int{}
	for _, c := range all {
		for choice := range slices.Chunk(c.program[thread][position], 1) {
			program := slices.Clone(c.program)
			program[thread] = slices.Clone(program[thread])
			program[thread][position] = choice
			threads := make([]string, len(program))
			for t, calls := range program {
				threads[t] = fmt.Sprint(calls)
			}
			if interchangeable {
				slices.Sort(threads)
			}
			if place, seen := places[fmt.Sprint(threads)]; seen {
				finer[place].orderings += c.orderings
			} else {
				places[fmt.Sprint(threads)] = len(finer)
				finer = append(finer, cell{program, c.orderings})
			}
		}
	}
	return finer
}

// deal returns the programs of one share. Cells go round the shares and back,
// the largest first, so that each share gets some from all parts of the list.
func deal(all []cell, share Share) []system.Program {
	slices.SortStableFunc(all, func(a, b cell) int { return cmp.Compare(b.orderings, a.orderings) })
	var programs []system.Program
	for i, c := range all {
		to := i % share.Of
		if i/share.Of%2 == 1 {
			to = share.Of - 1 - to
		}
		if to == share.Index-1 {
			programs = append(programs, c.program)
		}
	}
	return programs
}

// programs returns the share's part of a model's client.
func programs(m *system.Model, client system.Divisible, share Share) []system.Program {
	whole, interchangeable := client.Client()
	if m.Settings.Ops == system.Unbounded {
		// Some first calls can be fixed, and the last choice repeats.
		const fixable = 4
		whole = slices.Clone(whole)
		for t := range whole {
			whole[t] = slices.Repeat(whole[t], fixable+1)
		}
		all := cells(prefixes(whole, fixable), interchangeable, share.Of)
		for i := range all {
			all[i].program = withRepeat(all[i].program, whole)
		}
		return deal(all, share)
	}
	return deal(cells(whole, interchangeable, share.Of), share)
}

func prefixes(program system.Program, n int) system.Program {
	cut := make(system.Program, len(program))
	for t, calls := range program {
		cut[t] = calls[:n]
	}
	return cut
}

// withRepeat ends each thread's fixed calls with its free choice.
func withRepeat(program, whole system.Program) system.Program {
	program = slices.Clone(program)
	for t, calls := range program {
		free := whole[t][0]
		for len(calls) > 0 && len(calls[len(calls)-1]) == len(free) {
			calls = calls[:len(calls)-1]
		}
		program[t] = append(slices.Clip(calls), free)
	}
	return program
}
