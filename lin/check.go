package lin

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/linrefine/linrefine/internal/report/prose"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/lin/internal/search"
	"github.com/linrefine/linrefine/model/lts"
	"github.com/linrefine/linrefine/model/verdict"
)

// Check decides whether the model is linearizable within its bounds, and stops
// at the first history that is not. For a model in Go the report also says
// whether it is free of hangs and of data races and, if it starts goroutines,
// whether it leaks none.
//
// A limit or a cancelled context gives the verdict unknown, not an error.
func Check(ctx context.Context, m *lts.Model) (*verdict.Report, error) {
	switch {
	case m.Impl == nil:
		return nil, &system.ModelError{
			Cause: "the implementation's steps have no call and return events, so it has no histories",
			Hint:  "add the events, or check trace refinement alone with refine",
		}
	case m.Settings.Abort != system.AbortCall && m.Settings.Abort != "":
		return nil, &system.ModelError{
			Cause: fmt.Sprintf("linearizability is defined for --abort call, not --abort %s", m.Settings.Abort),
			Hint:  "use refine for the other readings of abort",
		}
	}
	meter, wanted := system.NewMeter(ctx, m.Settings), search.NotLinearizable
	if m.Machines == nil {
		wanted |= search.Hazards
	}
	if spec, ok := m.Spec.(system.Restful); ok && m.SelfSpec && !m.Settings.NoReduce {
		// Its excuses for waiting are too kind, but selfExcusedHangs does not rely on them.
		lazy := *m
		lazy.Spec = spec.Lazy()
		m = &lazy
	}
	return withPilots(m, meter, wanted)
}

var findingNames = map[search.Findings]verdict.Name{
	search.NotLinearizable: verdict.Linearizability,
	search.Race:            verdict.RaceFreedom,
	search.Hang:            verdict.HangFreedom,
	search.Leak:            verdict.LeakFreedom,
}

// decide reports on what search.Explore has returned for p.
func decide(p *search.Problem, outcome search.Outcome, err error) (*verdict.Report, error) {
	found := outcome.Found
	fails := found&search.NotLinearizable != 0
	limit, limited := errors.AsType[*system.LimitError](err)
	if err != nil && !limited && (!fails || errors.Is(err, system.ErrRevised)) {
		return nil, err
	}
	excuse := p.Table.Excuse()
	otherwise := verdict.Check{Verdict: verdict.Holds}
	if fails {
		// Which hazards were met by then depends on the workers' timing.
		found = search.NotLinearizable
		otherwise = verdict.Check{
			Verdict: verdict.Unknown, Reason: "the search stopped at the first history that is not linearizable",
		}
	} else if limited {
		otherwise = verdict.Check{Verdict: verdict.Unknown, Reason: limit.Reason}
	}
	checks, err := showFailures(p, found, outcome.Calls)
	if err != nil {
		return nil, err
	}
	if otherwise.Verdict == verdict.Holds && checks[search.Race] == nil {
		if checks[search.Race], err = hiddenRaces(p, outcome); err != nil {
			return nil, err
		}
	}
	if otherwise.Verdict == verdict.Holds && checks[search.Hang] == nil {
		if checks[search.Hang], err = selfExcusedHangs(p, outcome); err != nil {
			return nil, err
		}
	}

	report := verdict.NewReport(p.Model)
	for finding, name := range findingNames {
		// Likewise for whether a goroutine was started before a failure.
		absent := finding == search.Leak && checks[finding] == nil && (fails || !outcome.Goroutines)
		if p.Wanted&finding != 0 && !absent {
			report.Checks[name] = cmp.Or(checks[finding], new(otherwise))
		}
	}
	main := report.Checks[verdict.Linearizability]
	main.Notes = append(main.Notes, system.AllNotes(p.Model)...)
	if excuse != nil && !fails {
		main.Notes = append(main.Notes, fmt.Sprintf(prose.ReliesOnAbort+
			"%s is undefined in the state {%s}, and anything is allowed once a call may have taken effect there.",
			p.Model.Alphabet.Call(excuse.Call), p.Model.Spec.Describe(excuse.State)))
	}
	report.Stats = verdict.Stats{States: outcome.States, Seconds: p.Meter.Elapsed().Seconds()}
	return report, nil
}
