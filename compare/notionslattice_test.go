package compare

import (
	"errors"
	"testing"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
)

func TestAContradictedImplicationIsAFault(t *testing.T) {
	spurious := &system.Model{Settings: system.Settings{Spurious: []system.Spurious{{Op: "Try"}}}}
	for _, test := range []struct {
		model        *system.Model
		holds, fails verdict.Name
		fault        bool
	}{
		{&system.Model{}, verdict.Linearizability, verdict.QuiescentConsistency, true},
		{&system.Model{}, verdict.TraceRefinement, verdict.SequentialConsistency, true},
		{&system.Model{}, verdict.WaitFreedom, verdict.HangFreedom, true},
		{&system.Model{}, verdict.Linearizability, verdict.StrongLinearizability, false},
		{&system.Model{}, verdict.SequentialConsistency, verdict.QuiescentConsistency, false},
		{&system.Model{}, verdict.TraceRefinement, verdict.ObstructionFreedom, false},
		{spurious, verdict.StrongLinearizability, verdict.SequentialConsistency, false},
		{spurious, verdict.StrongLinearizability, verdict.Linearizability, true},
	} {
		report := &verdict.Report{Checks: map[verdict.Name]*verdict.Check{
			test.holds: {Verdict: verdict.Holds}, test.fails: {Verdict: verdict.Fails},
		}}
		var fault *system.Fault
		if err := checkLattice(test.model, report); errors.As(err, &fault) != test.fault {
			t.Errorf("%s without %s: got %v, want a fault: %t", test.holds, test.fails, err, test.fault)
		}
	}
}
