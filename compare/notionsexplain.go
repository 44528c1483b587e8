package compare

// This file says where a model lies in the lattice of notions.

import (
	"slices"

	"github.com/linrefine/linrefine/internal/report"
	"github.com/linrefine/linrefine/internal/report/prose"
	"github.com/linrefine/linrefine/model/verdict"
)

// explainNotions names the strongest notions that hold, in one sentence.
func explainNotions(r *verdict.Report) []string {
	var holding, implied []verdict.Name
	for _, edge := range verdict.Lattice() { // which lists the stronger first
		if r.Overall(edge.Stronger) == verdict.Holds || slices.Contains(implied, edge.Stronger) {
			implied = append(implied, edge.Weaker)
		}
		for _, name := range []verdict.Name{edge.Stronger, edge.Weaker} {
			if r.Overall(name) == verdict.Holds && !slices.Contains(holding, name) {
				holding = append(holding, name)
			}
		}
	}
	var strongest []string
	for _, name := range holding {
		if !slices.Contains(implied, name) {
			strongest = append(strongest, report.NotionOf(name).Title)
		}
	}
	if len(strongest) == 0 {
		return []string{"No notion of consistency or progress was shown to hold."}
	}
	are := prose.Verb(len(strongest), "notion shown to hold is ", "notions shown to hold are ")
	return []string{"The strongest " + are + prose.List(strongest, "and") + "."}
}
