// Package examples holds the built-in models and the verdicts expected of them.
//
// Each model is a Go package in a folder of its own, so the compiler and go vet
// check it. Its source is embedded, so a binary runs it with no toolchain.
package examples

import (
	"embed"
	"slices"

	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/model/verdict"
)

//go:embed */*.go
var files embed.FS

// An Example is a model under some options. One file may serve several.
type Example struct {
	Name    string
	Title   string // one short line
	File    string // relative to this package, such as "treiber/treiber.go"
	Options []load.Option

	// Want holds the expected verdict of each check that the example is about.
	Want map[verdict.Name]verdict.Verdict
	// Kinds holds, for some of the checks that fail, every kind of witness expected.
	Kinds map[verdict.Name][]verdict.Kind
}

// Paper returns the examples of Smith and Winter, "Relating trace refinement
// and linearizability".
func Paper() []Example { return slices.Clone(paper) }

// All returns the paper's examples and then the catalogue.
func All() []Example { return slices.Concat(paper, catalogue) }

// Find returns the example with the given name.
func Find(name string) (Example, bool) {
	for _, e := range All() {
		if e.Name == name {
			return e, true
		}
	}
	return Example{}, false
}

// Source returns the text of the example's file.
func (e Example) Source() ([]byte, error) { return files.ReadFile(e.File) }
