package release

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// A layer is an entry of the table of packages in docs/architecture.md. It
// stands for the package at its path and for those beneath it.
type layer struct {
	path string
	row  int
}

// TestImportsPointDownwards holds the code to the table, and so the table to the code.
func TestImportsPointDownwards(t *testing.T) {
	layers := documentedLayers(t)
	for _, pkg := range sourcePackages(t) {
		from, ok := layerOf(layers, pkg.dir)
		if !ok {
			t.Errorf("%s is in no row of the table in docs/architecture.md", pkg.dir)
			continue
		}
		for _, path := range pkg.imports {
			if strings.Contains(path, "go-graphviz") && from.path != "counterexamples" {
				t.Errorf("%s imports go-graphviz, which slows the start of every program that links it", pkg.dir)
			}
			dir, ours := strings.CutPrefix(path, module)
			if to, _ := layerOf(layers, dir); ours && to != from && to.row <= from.row {
				t.Errorf("%s imports %s, which is not in a lower row of docs/architecture.md", pkg.dir, dir)
			}
		}
	}
}

func documentedLayers(t *testing.T) []layer {
	page, err := os.ReadFile(filepath.Join(root, "docs", "architecture.md"))
	if err != nil {
		t.Fatal(err)
	}
	_, section, _ := strings.Cut(string(page), "## The packages")
	section, _, _ = strings.Cut(section, "\n#")
	quoted := regexp.MustCompile("`([^`]+)`")
	var layers []layer
	for row, line := range strings.Split(section, "\n") {
		if !strings.HasPrefix(line, "|") {
			continue
		}
		firstCell := strings.Split(line, "|")[1]
		for _, match := range quoted.FindAllStringSubmatch(firstCell, -1) {
			if _, err := os.Stat(filepath.Join(root, match[1])); err != nil {
				t.Errorf("the table lists a package that does not exist: %v", err)
			}
			layers = append(layers, layer{match[1], row})
		}
	}
	return layers
}

// layerOf returns the entry with the longest path that covers a package.
func layerOf(layers []layer, dir string) (best layer, found bool) {
	for _, l := range layers {
		if strings.HasPrefix(dir+"/", l.path+"/") && len(l.path) > len(best.path) {
			best, found = l, true
		}
	}
	return best, found
}
