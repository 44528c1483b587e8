package compare

import (
	"errors"
	"testing"

	"github.com/linrefine/linrefine/model/lts"
	"github.com/linrefine/linrefine/model/verdict"
)

func TestAContradictedImplicationIsAFault(t *testing.T) {
	spurious := &lts.Model{Settings: lts.Settings{Spurious: []lts.Spurious{{Op: "Try"}}}}
	for _, test := range []struct {
		model        *lts.Model
		holds, fails verdict.Name
		fault        bool
	}{
		{&lts.Model{}, verdict.Linearizability, verdict.QuiescentConsistency, true},
		{&lts.Model{}, verdict.TraceRefinement, verdict.SequentialConsistency, true},
		{&lts.Model{}, verdict.WaitFreedom, verdict.HangFreedom, true},
		{&lts.Model{}, verdict.Linearizability, verdict.StrongLinearizability, false},
		{&lts.Model{}, verdict.SequentialConsistency, verdict.QuiescentConsistency, false},
		{&lts.Model{}, verdict.TraceRefinement, verdict.ObstructionFreedom, false},
		{spurious, verdict.StrongLinearizability, verdict.SequentialConsistency, false},
		{spurious, verdict.StrongLinearizability, verdict.Linearizability, true},
	} {
		report := &verdict.Report{Checks: map[verdict.Name]*verdict.Check{test.holds: {Verdict: verdict.Holds}, test.fails: {Verdict: verdict.Fails}}}
		var fault *lts.Fault
		if err := checkLattice(test.model, report); errors.As(err, &fault) != test.fault {
			t.Errorf("%s without %s: got %v, want a fault: %t", test.holds, test.fails, err, test.fault)
		}
	}
}
