package load_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/lin"
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/refine"
)

// Each file of testdata/refusals holds models, separated by lines "--- title".
// A comment says what must become of a model, with a regular expression:
//
//	// want `...`       an error in the model, at this line
//	// want next `...`  the same, at the next line
//	// stops `...`      an error anywhere, or a verdict with its reason
//
// A model with no such comment must be linearizable. A verdict reads as in
// "holds; no race_freedom".
var expectation = regexp.MustCompile("// (want|want next|stops) `(.*)`")

func TestRefusals(t *testing.T) {
	files, _ := filepath.Glob("testdata/refusals/*.txt")
	if len(files) == 0 {
		t.Fatal("no test data")
	}
	for _, file := range files {
		text, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		line := 0
		for chunk := range strings.SplitSeq(strings.TrimPrefix(string(text), "--- "), "\n--- ") {
			title, body, _ := strings.Cut(chunk, "\n")
			// The padding makes positions in the model those in the file.
			source := strings.Repeat("\n", line) + "package m\n" + body + "\n"
			line += strings.Count(chunk, "\n") + 1
			t.Run(filepath.Base(file)+"/"+title, func(t *testing.T) { testRefusal(t, source) })
		}
	}
}

func testRefusal(t *testing.T, source string) {
	var report *verdict.Report
	m, err := load.Source(t.Context(), "m.go", []byte(source), load.Option{Name: "max-states", Value: "5000"})
	if err == nil {
		report, err = lin.Check(t.Context(), m)
	}
	if err == nil && strings.Contains(source, "model.Observe") {
		_, err = refine.Check(t.Context(), m) // linearizability ignores the marks
	}
	at := expectation.FindStringSubmatchIndex(source)
	if at == nil {
		if err != nil || report.Overall(verdict.Linearizability) != verdict.Holds {
			t.Fatalf("want a linearizable model, got %s", outcomeText(report, err))
		}
		return
	}
	kind, pattern := source[at[2]:at[3]], source[at[4]:at[5]]
	var problem *system.ModelError
	switch line := strings.Count(source[:at[0]], "\n") + 1 + strings.Count(kind, "next"); {
	case errors.As(err, new(*system.Fault)), !regexp.MustCompile("(?s)" + pattern).MatchString(outcomeText(report, err)):
		t.Errorf("want %#q, got %s", pattern, outcomeText(report, err))
	case kind == "stops":
	case !errors.As(err, &problem) || problem.Position.File != "m.go" || problem.Position.Line != line ||
		problem.Position.Column == 0:
		t.Errorf("want an error at m.go:%d with a column, got %v", line, err)
	case problem.Hint == "":
		t.Errorf("no next step in: %v", err)
	}
}

func outcomeText(report *verdict.Report, err error) string {
	if err != nil {
		return err.Error()
	}
	c := report.Checks[verdict.Linearizability]
	text := strings.TrimSpace(fmt.Sprint(c.Verdict, " ", c.Reason))
	for _, name := range []verdict.Name{verdict.HangFreedom, verdict.RaceFreedom} {
		if report.Overall(name) == verdict.Fails {
			text += "; no " + string(name)
		}
	}
	return text
}
