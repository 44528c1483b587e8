package counterexamples

import (
	"bytes"
	"encoding/json"
	"fmt"
	"image/png"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/linrefine/linrefine/model/verdict"
)

func mustWrite(t *testing.T, r *verdict.Report, formats ...Format) []string {
	t.Helper()
	files, err := Write(t.TempDir(), "model", r, formats)
	if err != nil {
		t.Fatal(err)
	}
	return files
}

func mustRead(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestParseFormats(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	for list, want := range map[string]string{
		"":                "[svg dot html]",
		" SVG, tikz,svg,": "[svg tikz]",
		"svg,jpeg":        `unknown format "jpeg"; choose from svg, dot, html, png, pdf, tikz, aut`,
		"png":             "format png needs Graphviz's dot program",
	} {
		if got := fmt.Sprint(ParseFormats(list)); !strings.Contains(got, want) {
			t.Errorf("ParseFormats(%q) = %s, want %s", list, got, want)
		}
	}
}

func TestWriteListsExactlyWhatItWrites(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new", "pictures")
	files, err := Write(dir, "../my stack", overlapReport("1"), nil)
	if err != nil {
		t.Fatal(err)
	}
	var want []string
	for _, name := range []string{
		"comparison", "trace_refinement-trace-divergence", "trace_refinement-trace-timeline",
		"trace_refinement-trace-steps",
		"constraint3-overlap-timeline", "constraint3-overlap-steps",
	} {
		want = append(want, filepath.Join(dir, "my-stack-"+name+".svg"), filepath.Join(dir, "my-stack-"+name+".dot"))
	}
	want = append(want, filepath.Join(dir, "my-stack.html"))
	if !slices.Equal(files, want) {
		t.Errorf("wrote %q, want %q", files, want)
	}
	if entries, _ := os.ReadDir(dir); len(entries) != len(want) {
		t.Errorf("the directory holds %d files, want %d", len(entries), len(want))
	}
	for _, file := range files {
		if !bytes.Contains(mustRead(t, file), []byte(", format 1")) {
			t.Errorf("%s does not give its version", file)
		}
	}
}

// A report's JSON is enough to draw it again, and writers do not disturb each other.
func TestSameFilesFromJSONAndConcurrently(t *testing.T) {
	want := mustWrite(t, overlapReport("1"))
	text, err := json.Marshal(overlapReport("1"))
	if err != nil {
		t.Fatal(err)
	}
	var again verdict.Report
	if err := json.Unmarshal(text, &again); err != nil {
		t.Fatal(err)
	}
	var group sync.WaitGroup
	got := make([][]string, 3)
	for i := range got {
		dir := t.TempDir()
		group.Go(func() { got[i], _ = Write(dir, "model", &again, nil) })
	}
	group.Wait()
	for _, files := range got {
		if !slices.EqualFunc(files, want,
			func(a, b string) bool { return bytes.Equal(mustRead(t, a), mustRead(t, b)) }) {
			t.Errorf("the files %q differ from %q", files, want)
		}
	}
}

func TestPNGAndPDF(t *testing.T) {
	if _, err := exec.LookPath("dot"); err != nil {
		t.Skip("Graphviz is not installed")
	}
	r := overlapReport("1")
	r.Checks[verdict.TraceRefinement].Witnesses, r.Checks[verdict.Constraint3].Witnesses = nil, nil
	files := mustWrite(t, r, PNG, PDF)
	size, err := png.DecodeConfig(bytes.NewReader(mustRead(t, files[0])))
	if want := 2 * (comparison(r).Bounds().W + 28); err != nil || float64(size.Width) < want-2 ||
		float64(size.Width) > want*1.1 {
		t.Errorf("the PNG is %d pixels wide (%v), want about %.0f", size.Width, err, want)
	}
	if !bytes.HasPrefix(mustRead(t, files[1]), []byte("%PDF-")) {
		t.Errorf("%s is not a PDF", files[1])
	}
}

func TestTikZ(t *testing.T) {
	files := mustWrite(t, overlapReport(awkward+"é日"), TikZ)
	const want = `Push(\textless{}nil\textgreater{}\ a\&b\ \&lt;\ \texttt{\char34}q\texttt{\char34}\ ` +
		`\textbackslash{}N\textbackslash{}\ \textless{}/script\textgreater{}\ \$\_\{\%é{\tiny U+65E5})`
	if timeline := string(mustRead(t, files[2])); !strings.Contains(timeline, want) {
		t.Errorf("no %s in:\n%s", want, timeline)
	}
	if exec.Command("kpsewhich", "tikz.sty").Run() != nil {
		t.Skip("TikZ is not installed")
	}
	document := `\documentclass{article}\usepackage{tikz,amssymb}\begin{document}`
	for _, file := range files {
		document += `\input{` + filepath.Base(file) + `}\par `
	}
	cmd := exec.Command("pdflatex", "-draftmode", "-halt-on-error", "-jobname=all", document+`\end{document}`)
	cmd.Dir = filepath.Dir(files[0])
	if log, err := cmd.CombinedOutput(); err != nil {
		t.Errorf("%v:\n%s", err, log)
	}
}
