package derive

// This file holds the words and the marked source that both kinds of derivation use.

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/internal/report/prose"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
)

// The rules, by the paper's names.
const (
	locality     = "Locality"
	cancellation = "Cancellation"
	absorption   = "Absorption"
	atomicity    = "Atomicity refinement"
	strengthened = "Strengthened atomicity refinement"
)

// A mark stands beside a line of source.
type mark string

const (
	bothMover  mark = "B"
	rightMover mark = "R"
	leftMover  mark = "L"
	weakRight  mark = "R~"
	weakLeft   mark = "L~"
	nonMover   mark = "A"
	movedDown  mark = "v"
	movedUp    mark = "^"
	cancelled  mark = "x"
)

var legend = []struct {
	mark    mark
	meaning string
}{
	{rightMover, "moves right"}, {weakRight, "moves right weakly"}, {nonMover, "does not move"},
	{leftMover, "moves left"}, {weakLeft, "moves left weakly"}, {bothMover, "moves both ways"},
	{movedDown, "absorbed by a later step"}, {movedUp, "absorbed by an earlier step"},
	{cancelled, "only in cancelled rounds"},
}

type wording struct{ model *system.Model }

// line names a line, with its file if the model has several of its own.
func (w wording) line(at system.Position) string {
	files := 0
	for name := range w.model.Sources {
		if filepath.Ext(name) == ".go" {
			files++
		}
	}
	if files > 1 {
		return fmt.Sprintf("%s:%d", filepath.Base(at.File), at.Line)
	}
	return fmt.Sprint("line ", at.Line)
}

// outside words the obstacle that the model does something beyond the rules.
func (w wording) outside(at system.Position, what string) string {
	return fmt.Sprintf("At %s %s, which no rule covers.", w.line(at), what)
}

// access words an access, such as "failed CAS s.top (line 23)".
func (w wording) access(a system.Access, writes bool) string {
	verb := string(a.Kind)
	switch {
	case a.Kind == system.CAS && !writes:
		verb = "failed CAS"
	case a.Kind == system.Compound && a.Place != "":
		verb = ""
	}
	return fmt.Sprintf("%s (%s)", strings.TrimSpace(verb+" "+a.Place), w.line(a.Position))
}

// A texts is a list without repeats.
type texts []string

func (t *texts) add(text string) {
	if !slices.Contains(*t, text) {
		*t = append(*t, text)
	}
}

func (t *texts) addf(format string, args ...any) { t.add(fmt.Sprintf(format, args...)) }

func (t texts) String() string { return prose.List(t, "and") }

// An account is the derivation of one operation.
type account struct {
	op       string
	entry    system.Position
	unshared texts // the reads that conflict with nothing
	rounds   texts // that are cancelled
	absorbed texts // a sentence each
	marks    map[system.Position][]mark
}

func newAccount(op string, entry system.Position) *account {
	entry.Column = 0
	return &account{op: op, entry: entry, marks: map[system.Position][]mark{entry: nil}}
}

func (a *account) mark(at system.Position, m mark) {
	at.Column = 0
	if !slices.Contains(a.marks[at], m) {
		a.marks[at] = append(a.marks[at], m)
	}
}

// steps returns the rules in the order of their use, the given one last.
func (a *account) steps(w wording, rule, conclusion string) []verdict.ProofStep {
	local := "accesses to local variables, and to objects that the call has not shared, join the step before them."
	if len(a.unshared) > 0 {
		local += fmt.Sprintf(" No write conflicts with %s.", a.unshared)
	}
	steps := []verdict.ProofStep{{Rule: locality, Text: local}}
	for _, round := range a.rounds {
		text := "the round " + round + " leaves no trace, and is dropped."
		steps = append(steps, verdict.ProofStep{Rule: cancellation, Text: text})
	}
	for _, text := range a.absorbed {
		steps = append(steps, verdict.ProofStep{Rule: absorption, Text: text})
	}
	steps = append(steps, verdict.ProofStep{Rule: rule, Text: conclusion, Listing: a.listing(w.model.Sources)})
	for i := range steps {
		steps[i].Subject = a.op
	}
	return steps
}

// listing returns the marked lines, those between near ones, and what the marks mean.
func (a *account) listing(sources map[string]string) []string {
	const near = 8
	var lines []string
	used, previous := map[mark]bool{}, system.Position{}
	inOrder := func(p, q system.Position) int { return cmp.Or(cmp.Compare(p.File, q.File), p.Line-q.Line) }
	for _, at := range slices.SortedFunc(maps.Keys(a.marks), inOrder) {
		source, first := strings.Split(sources[at.File], "\n"), at.Line
		if at.Line < 1 || at.Line > len(source) {
			continue
		}
		if at.File == previous.File && at.Line-previous.Line <= near {
			first = previous.Line + 1
		} else if previous.File != "" {
			lines = append(lines, "...")
		}
		for n := first; n <= at.Line; n++ {
			marks := a.marks[system.Position{File: at.File, Line: n}]
			var margin []string
			for _, entry := range legend {
				if slices.Contains(marks, entry.mark) && (entry.mark != cancelled || len(marks) == 1) {
					margin = append(margin, string(entry.mark))
					used[entry.mark] = true
				}
			}
			line := fmt.Sprintf("%-6s%4d  %s", strings.Join(margin, " "), n, strings.ReplaceAll(source[n-1], "\t", "  "))
			lines = append(lines, strings.TrimRight(line, " \r"))
		}
		previous = at
	}
	var meanings []string
	for _, entry := range legend {
		if used[entry.mark] {
			meanings = append(meanings, string(entry.mark)+" "+entry.meaning)
		}
	}
	for some := range slices.Chunk(meanings, 3) {
		lines = append(lines, "("+strings.Join(some, "; ")+")")
	}
	return lines
}

// sequence words steps that follow each other.
func sequence(steps []string) string { return "[" + strings.Join(steps, "; ") + "]" }
