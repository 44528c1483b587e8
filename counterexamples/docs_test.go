package counterexamples

import (
	"bytes"
	"flag"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/linrefine/linrefine/compare"
	"github.com/linrefine/linrefine/examples"
)

var update = flag.Bool("update", false, "redraw the pictures in docs/img")

// docPictures says how each file of docs/img is drawn.
var docPictures = map[string]struct {
	example, picture string
	options          compare.Options
}{
	"example4-comparison.svg": {example: "example4", picture: "comparison"},
	"example4-divergence.svg": {example: "example4", picture: "trace_refinement-trace-divergence"},
	"example6-timeline.svg":   {example: "example6", picture: "trace_refinement-trace-timeline"},
	"lattice.svg": {
		example: "counting-network", picture: "lattice", options: compare.Options{AllNotions: true},
	},
}

func TestDocsShowTodaysPictures(t *testing.T) {
	paths, _ := filepath.Glob("../docs/img/*")
	if len(paths) != len(docPictures) {
		t.Errorf("docs/img has %d files, and docPictures %d", len(paths), len(docPictures))
	}
	for file, source := range docPictures {
		e, _ := examples.Find(source.example)
		m, err := e.Load(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		r, err := compare.Check(t.Context(), m, source.options)
		if err != nil {
			t.Fatal(err)
		}
		pictures := picturesOf(r)
		i := slices.IndexFunc(pictures, func(p *picture) bool { return p.name == source.picture })
		if i < 0 {
			t.Fatalf("%s has no picture %s", source.example, source.picture)
		}
		today, err := pictures[i].encode(SVG)
		path := filepath.Join("../docs/img", file)
		if err == nil && *update {
			err = os.WriteFile(path, today, 0o666)
		}
		if err != nil {
			t.Fatal(err)
		}
		if shown := bytes.ReplaceAll(mustRead(t, path), []byte("\r\n"), []byte("\n")); !bytes.Equal(shown, today) {
			t.Errorf("docs/img/%s is stale; run go test ./counterexamples -run Docs -update", file)
		}
	}
}
