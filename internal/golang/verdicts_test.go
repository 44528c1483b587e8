package golang_test

// This file runs the models in testdata/verdicts. A model starts with one or
// more lines that say how to check it, and what must come of that:
//
//	// lin --impl Lossy --scenario 'Inc() | Inc()' => linearizability=fails says=returns
//
// The check is lin or refine. After the arrow, each word is one of:
//
//	CHECK=VERDICT   the report gives that verdict, with a witness if it fails
//	says=TEXT       the report's JSON has the text
//	omits=TEXT      it does not
//	refused=TEXT    there is no report, but an error in the model that has the text
//
// A plain go test runs only the first few lines. A long run takes them all, and
// each with --no-reduce too, unless it has the word reduced-only.

import (
	"context"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/internal/testkit"
	"github.com/linrefine/linrefine/lin"
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/refine"
)

const quickLines = 3

type checkFunc func(context.Context, *system.Model) (*verdict.Report, error)

var (
	checks      = map[string]checkFunc{"lin": lin.Check, "refine": refine.Check}
	expectation = regexp.MustCompile(`(?m)^// (lin|refine)\b(.*) => (.*)$`)
	quotedWord  = regexp.MustCompile(`(?:[^\s']|'[^']*')+`)
)

func TestVerdicts(t *testing.T) {
	const dir = "testdata/verdicts"
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, _ fs.DirEntry, err error) error {
		if strings.HasSuffix(name, ".go") {
			t.Run(name, func(t *testing.T) {
				t.Parallel()
				checkFile(t, filepath.Join(dir, name))
			})
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

func checkFile(t *testing.T, path string) {
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	lines := expectation.FindAllStringSubmatch(string(text), -1)
	if len(lines) == 0 {
		t.Fatal("the model does not say what is expected of it")
	}
	if !testkit.Long(t) {
		lines = lines[:min(len(lines), quickLines)]
	}
	for _, line := range lines {
		check, options, wanted := checks[line[1]], parseFlags(words(line[2])), words(line[3])
		variants := [][]load.Option{options}
		if testkit.Long(t) && !slices.Contains(wanted, "reduced-only") {
			variants = append(variants, append(slices.Clip(options), load.Option{Name: "no-reduce"}))
		}
		for _, options := range variants {
			var report *verdict.Report
			m, err := load.Path(t.Context(), path, options...)
			if err == nil {
				report, err = check(t.Context(), m)
			}
			for _, want := range wanted {
				if got, ok := meets(report, err, want); !ok {
					t.Errorf("%s %v: want %s, got %s", line[1], options, want, got)
				}
			}
		}
	}
}

// words splits at spaces outside single quotes, and drops the quotes.
func words(text string) []string {
	all := quotedWord.FindAllString(text, -1)
	for i, word := range all {
		all[i] = strings.ReplaceAll(word, "'", "")
	}
	return all
}

func parseFlags(words []string) []load.Option {
	var options []load.Option
	for _, word := range words {
		if name, ok := strings.CutPrefix(word, "--"); ok {
			options = append(options, load.Option{Name: name})
		} else {
			options[len(options)-1].Value = word
		}
	}
	return options
}

// meets reports whether the outcome of a check is as one word wants it.
func meets(report *verdict.Report, err error, want string) (got string, ok bool) {
	key, value, _ := strings.Cut(want, "=")
	if key == "reduced-only" {
		return "", true
	}
	if err != nil {
		_, inModel := errors.AsType[*system.ModelError](err)
		return err.Error(), key == "refused" && inModel && strings.Contains(err.Error(), value)
	}
	if key == "says" || key == "omits" {
		text := jsonWithoutSource(report)
		return text, strings.Contains(text, value) == (key == "says")
	}
	check := report.Checks[verdict.Name(key)]
	switch {
	case check == nil:
		return "a report with no such check", false
	case check.Verdict != verdict.Fails:
		return strings.TrimSpace(string(check.Verdict) + " " + check.Reason), value == string(check.Verdict)
	case len(check.Witnesses) == 0:
		return "a failure with no witness", false
	}
	return "fails: " + check.Witnesses[0].Summary, value == string(verdict.Fails)
}

// jsonWithoutSource leaves out the model's text, which has every word that is asked for.
func jsonWithoutSource(report *verdict.Report) string {
	for _, check := range report.Checks {
		for _, w := range check.Witnesses {
			w.Sources = nil
		}
	}
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(report); err != nil {
		panic(err)
	}
	return text.String()
}
