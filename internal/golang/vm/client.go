package vm

// This file holds the client: which calls each thread may still make.

import (
	"fmt"
	"slices"

	"github.com/linrefine/linrefine/internal/system"
)

// A Client is the program that calls an implementation.
type Client struct {
	// Program gives each thread's calls. If Repeat is set, a thread makes its
	// last choice again and again.
	Program system.Program
	Repeat  bool
	// Setup runs before the threads start, and Finally at any time when none of
	// them is in a call, after which they make no more.
	Setup, Finally []system.CallID
	// Symmetric says that the threads have no roles.
	Symmetric bool
}

// A script is what is left of a thread's program. Script 0 has no calls.
type script struct {
	calls  []system.CallID
	next   uint32
	length int
}

// scripts numbers the scripts of some programs. A state starts with each
// thread's number, in width bytes.
type scripts struct {
	table   []script
	starts  [][]uint32 // for each program, each thread's script
	threads int
	width   int
	chain   bool // each script covers all lower ones
	covered map[[2]uint32]bool
}

func newScripts(programs []system.Program, threads int, repeat bool) *scripts {
	s := &scripts{table: []script{{}}, threads: threads, width: 1, chain: true}
	ids := map[string]uint32{}
	for _, program := range programs {
		starts := make([]uint32, threads)
		for t, calls := range program {
			for _, choices := range slices.Backward(calls) {
				next := script{choices, starts[t], s.table[starts[t]].length + 1}
				starts[t] = cached(&ids, fmt.Sprint(next), func() uint32 {
					if repeat && next.next == 0 {
						next.next = uint32(len(s.table))
					}
					s.table = append(s.table, next)
					return uint32(len(s.table) - 1)
				})
			}
		}
		s.starts = append(s.starts, starts)
	}
	for len(s.table) > 1<<(8*s.width) {
		s.width++
	}
	for id := 1; id < len(s.table) && s.chain; id++ {
		s.chain = s.covers(uint32(id), uint32(id-1))
	}
	return s
}

// covers reports whether script a allows every sequence of calls that b does.
func (s *scripts) covers(a, b uint32) bool {
	if a == b || b == 0 {
		return true
	}
	return cached(&s.covered, [2]uint32{a, b}, func() bool {
		x, y := s.table[a], s.table[b]
		for _, call := range y.calls {
			if !slices.Contains(x.calls, call) {
				return false
			}
		}
		return x.next == a && y.next == b || s.covers(x.next, y.next)
	})
}

func (s *scripts) at(prefix []byte, thread int) uint32 {
	id := uint32(0)
	for _, b := range prefix[thread*s.width:][:s.width] {
		id = id<<8 | uint32(b)
	}
	return id
}

func (s *scripts) put(prefix []byte, thread int, id uint32) {
	for i := s.width - 1; i >= 0; i, id = i-1, id>>8 {
		prefix[thread*s.width+i] = byte(id)
	}
}

// ScriptBytes implements system.Scripted.
func (s *scripts) ScriptBytes() int { return s.threads * s.width }

// Covers implements system.Scripted.
func (s *scripts) Covers(a, b []byte) bool {
	if s.chain && s.width == 1 {
		for t, id := range b {
			if a[t] < id {
				return false
			}
		}
		return true
	}
	for t := range s.threads {
		if !s.covers(s.at(a, t), s.at(b, t)) {
			return false
		}
	}
	return true
}
