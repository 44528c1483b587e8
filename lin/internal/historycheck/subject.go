package historycheck

// This file says what is to be checked.

import (
	"context"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/lin/internal/span"
)

// A Subject is a history together with its specification.
type Subject struct {
	// What the report says of it.
	Spec, File string
	Failed     int // calls that had no effect, and are not among Calls
	Processes  int
	Notes      []string // how the history was read

	// The calls, in order of start.
	Calls []span.Call   // all of them
	Parts [][]span.Call // the same, by independent object

	// What they mean.
	Object   func(part int) Object
	PartName func(part int) string // its key or element, or "" if the history is whole
	Describe func(id int32) Description

	// The check that is under way.
	ctx    context.Context
	budget *span.Budget
}

// Stop ends the check that is under way with an error of the specification.
func (s *Subject) Stop(err error) { s.budget.Fail(err) }

// Stopped reports whether the check is over. A specification whose steps may be slow asks before each.
func (s *Subject) Stopped() bool {
	if s.ctx.Err() != nil {
		return s.budget.Poll() != nil // which records why
	}
	return s.budget.Err() != nil
}

// Split sets Parts, given the part of each call. Parts are numbered in order of their first calls.
func (s *Subject) Split(partOf func(span.Call) int32) {
	parts := make([]int32, len(s.Calls))
	var sizes []int32
	for i, c := range s.Calls {
		parts[i] = partOf(c)
		if int(parts[i]) == len(sizes) {
			sizes = append(sizes, 0)
		}
		sizes[parts[i]]++
	}
	s.Parts = make([][]span.Call, len(sizes))
	room := make([]span.Call, len(s.Calls))
	for part, size := range sizes {
		s.Parts[part], room = room[:0:size], room[size:]
	}
	for i, c := range s.Calls {
		s.Parts[parts[i]] = append(s.Parts[parts[i]], c)
	}
}

// A Description is a call as people see it.
type Description struct {
	Process       string // "" if the history names none
	Call          system.Call
	Output        system.Output
	Line, EndLine int
}
