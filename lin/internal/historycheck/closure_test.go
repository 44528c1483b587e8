package historycheck_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/linrefine/linrefine/internal/testkit"
	"github.com/linrefine/linrefine/lin/internal/historycheck"
	"github.com/linrefine/linrefine/lin/internal/historyspecs"
	"github.com/linrefine/linrefine/lin/internal/historytest"
	"github.com/linrefine/linrefine/lin/internal/span"
)

// A core proves a failure only if no closure of a linearizable history can fail.
func TestClosuresKeepHistoriesLinearizable(t *testing.T) {
	for _, spec := range historytest.Specs {
		for _, seed := range testkit.SeedList(t, 300) {
			random := rand.New(rand.NewPCG(seed, 4))
			h := historytest.Random(random, historytest.RandomShape(random, spec, 14))
			if !h.Linearizable() {
				continue
			}
			options := historyspecs.Options{Initial: h.InitialText(), FailedCAS: true, Independent: new(false)}
			subject, err := historyspecs.Builtin(historytest.Read(t, h.String()), spec, options)
			if err != nil {
				t.Fatal(err)
			}
			cut := 1 + random.IntN(2*len(h.Calls))
			prefix := h.Prefix(cut)
			for part, calls := range subject.Parts {
				base := span.Prefix(calls, int32(cut))
				seeds := slices.DeleteFunc(slices.Clone(base), func(span.Call) bool { return random.IntN(3) > 0 })
				kept := prefix
				kept.Calls = nil
				scope := historycheck.Scope{LaterResults: seed%2 == 0}
				for _, c := range historycheck.ClosureOf(subject.Object(part), base, scope).Of(seeds) {
					kept.Calls = append(kept.Calls, prefix.Calls[c.ID])
				}
				if !kept.Linearizable() {
					t.Fatalf("%s, seed %d: this history is linearizable\n%v\nbut not this part of it\n%v", spec, seed, h, kept)
				}
			}
		}
	}
}
