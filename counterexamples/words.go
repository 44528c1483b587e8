package counterexamples

// This file phrases what pictures and pages say. The titles of checks are those of package report.

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/counterexamples/internal/draw"
	"github.com/linrefine/linrefine/internal/report"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
)

// titleOf returns the title of a check, to start a line with.
func titleOf(check verdict.Name) string { return capital(report.NotionOf(check).Title) }

// definitionOf says what a check asks.
func definitionOf(check verdict.Name) string {
	notion := report.NotionOf(check)
	return cmp.Or(notion.Definition, notion.Holds)
}

// verdictLook returns a check's verdict in a sign and a word, and its style.
func verdictLook(c *verdict.Check) (string, draw.Style) {
	switch {
	case c == nil:
		return "not checked", draw.Style{Stroke: draw.Muted, Fill: draw.Paper, Dashed: true}
	case c.Verdict == verdict.Holds:
		return "✓ holds", draw.Holding
	case c.Verdict == verdict.Fails:
		return "✗ fails", draw.Failing
	}
	return "? unknown", draw.Undecided
}

// subject says what was checked against what.
func subject(r *verdict.Report) string {
	what := r.Impl
	if r.Recorded != nil && r.Recorded.File != "" {
		what = filepath.Base(r.Recorded.File)
	}
	return cmp.Or(what, "A history") + " against " + r.Spec
}

// scope says within which bounds and readings the verdicts hold.
func scope(r *verdict.Report) string {
	var parts []string
	if r.Bounds != nil {
		parts = append(parts, r.Bounds.String())
	}
	if r.Deepening != nil {
		parts = append(parts, "bounds raised step by step")
	}
	if r.Recorded != nil {
		parts = append(parts, report.Plural(r.Recorded.Operations, "recorded call"))
	}
	return strings.Join(append(parts, report.Readings(r)...), "; ")
}

// subtitle joins the subject and the scope.
func subtitle(r *verdict.Report) string { return strings.TrimSuffix(subject(r)+"; "+scope(r), "; ") }

func capital(text string) string {
	if text == "" || text[0] < 'a' || text[0] > 'z' {
		return text
	}
	return strings.ToUpper(text[:1]) + text[1:]
}

// place returns a position as file:line, without the directory.
func place(p system.Position) string {
	if p.File == "" {
		return ""
	}
	return system.Position{File: filepath.Base(p.File), Line: p.Line}.String()
}

// outcome writes a call with its output.
func outcome(call system.Call, output system.Output) string {
	return verdict.Observation{Call: call, Output: output}.String()
}

// firstFew keeps at most limit texts, the last of which then counts the rest.
func firstFew(texts []string, limit int) []string {
	if len(texts) <= limit {
		return texts
	}
	return append(slices.Clone(texts[:limit-1]), fmt.Sprintf("%d more", len(texts)-limit+1))
}
