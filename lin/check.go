package lin

import (
	"context"
	"errors"
	"fmt"

	"github.com/linrefine/linrefine/internal/possible"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/lin/internal/search"
	"github.com/linrefine/linrefine/model/lts"
	"github.com/linrefine/linrefine/model/verdict"
)

// Check decides whether the model is linearizable within its bounds, and stops
// at the first history that is not. For a model in Go the report also says
// whether it is free of hangs and of data races.
//
// A limit or a cancelled context gives the verdict unknown, not an error.
func Check(ctx context.Context, m *lts.Model) (*verdict.Report, error) {
	switch {
	case m.Impl == nil:
		return nil, &system.ModelError{Cause: "the implementation's steps have no call and return events, so it has no histories", Hint: "add the events, or check trace refinement alone with refine"}
	case m.Settings.Abort != system.AbortCall && m.Settings.Abort != "":
		return nil, &system.ModelError{Cause: fmt.Sprintf("linearizability is defined for --abort call, not --abort %s", m.Settings.Abort), Hint: "use refine for the other readings of abort"}
	}
	meter := system.NewMeter(ctx, m.Settings)
	return system.Settled(func() (*verdict.Report, error) {
		p := &search.Problem{Model: m, Meter: meter, Hazards: m.Machines == nil}
		var err error
		if p.Table, p.Start, err = possible.NewTable(m); err != nil {
			return nil, err
		}
		return decide(p)
	})
}

var findingNames = map[search.Findings]verdict.Name{
	search.NotLinearizable: verdict.Linearizability, search.Race: verdict.RaceFreedom, search.Hang: verdict.HangFreedom,
}

func decide(p *search.Problem) (*verdict.Report, error) {
	var limit, witnessLimit *system.LimitError
	found, states, err := search.Explore(p)
	fails := found&search.NotLinearizable != 0
	if err != nil && !errors.As(err, &limit) && (!fails || errors.Is(err, system.ErrRevised)) {
		return nil, err
	}
	excuse := p.Table.Excuse()
	otherwise := verdict.Check{Verdict: verdict.Holds}
	if fails {
		// Which hazards were met by then depends on the workers' timing.
		found, otherwise = search.NotLinearizable, verdict.Check{Verdict: verdict.Unknown, Reason: "the search stopped at the first history that is not linearizable"}
	} else if limit != nil {
		otherwise = verdict.Check{Verdict: verdict.Unknown, Reason: limit.Reason}
	}
	var runs map[search.Findings]*system.Run
	if found != 0 {
		p.Meter = p.Meter.Afresh()
		if runs, err = search.Shortest(p, found); err != nil && !errors.As(err, &witnessLimit) {
			return nil, err
		}
	}

	report := verdict.NewReport(p.Model)
	for finding, name := range findingNames {
		if finding != search.NotLinearizable && !p.Hazards {
			continue
		}
		check := otherwise
		if run := runs[finding]; run != nil {
			w, err := witness(p, finding, run)
			if err != nil {
				return nil, err
			}
			check = verdict.Check{Verdict: verdict.Fails, Witnesses: []*verdict.Witness{w}}
		} else if found&finding != 0 {
			check = verdict.Check{Verdict: verdict.Fails, Notes: []string{"There is no witness, because the search for the shortest one was " + witnessLimit.Reason + "."}}
		}
		report.Checks[name] = &check
	}
	main := report.Checks[verdict.Linearizability]
	main.Notes = append(main.Notes, system.AllNotes(p.Model)...)
	if excuse != nil && !fails {
		main.Notes = append(main.Notes, fmt.Sprintf("This relies on an abort of the specification: %s is undefined in the state {%s}, and anything is allowed once a call may have taken effect there.",
			p.Model.Alphabet.Call(excuse.Call), p.Model.Spec.Describe(excuse.State)))
	}
	report.Stats = verdict.Stats{States: states, Seconds: p.Meter.Elapsed().Seconds()}
	return report, nil
}
