package lin

// This file checks recorded histories that were read from files.

import (
	"context"

	"github.com/linrefine/linrefine/histories/recorded"
	"github.com/linrefine/linrefine/internal/specs"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/lin/internal/historycheck"
	"github.com/linrefine/linrefine/lin/internal/historyspecs"
	"github.com/linrefine/linrefine/model/lts"
	"github.com/linrefine/linrefine/model/verdict"
)

// A HistorySpec says what the operations of a recorded history mean. The zero
// value is the first built-in specification that has them all.
type HistorySpec struct {
	// Name is one of HistorySpecs, with a capacity in place of N.
	Name string
	// Model, if not nil, gives the specification instead; see load.SpecFile.
	Model *lts.Model
	// Initial is a built-in specification's initial value, in EDN or JSON.
	Initial string
	// FailedCAS reads a failed cas as having seen another value than it expected.
	// By default a call that failed says nothing.
	FailedCAS bool
	// Independent says whether each value is [key value], with an object for each
	// key, as Jepsen's independent tests write it. If nil, the values' shape tells.
	Independent *bool
}

// HistorySpecs lists the built-in specifications and their aliases, which are
// the same for recorded histories as for models. A name that ends in :N takes a
// capacity there, as in bounded-queue:2.
func HistorySpecs() []string { return specs.Names() }

// HistoryOptions say how much to find out about a recorded history.
type HistoryOptions struct {
	Limits lts.Limits
	// VerdictOnly leaves out the witness of a failure, and the search for it.
	VerdictOnly bool
	// Linearization asks for Report.Recorded.Linearization, if there is one.
	Linearization bool
	// Timeline asks for Report.Timeline, which pictures need.
	Timeline bool
	// NoReduce uses the general search even where a near-linear algorithm applies.
	NoReduce bool
	// Keys, if not nil, picks the keys to check by their indices in HistoryKeys.
	// The verdict is then about those alone; see CombineHistories.
	Keys func(index int) bool
}

// CheckHistory decides whether a recorded history is linearizable. If it is not,
// the witness names the first return that cannot be explained, the results that
// could have been, and a few calls that prove the failure. At a limit, or when
// ctx ends, the verdict is unknown unless a failure is known by then.
//
// A history that does not fit the specification gives a *recorded.Error.
func CheckHistory(
	ctx context.Context, h *recorded.History, spec HistorySpec, o HistoryOptions,
) (*verdict.Report, error) {
	ctx, cancel := o.deadline(ctx)
	defer cancel()
	if spec.Model != nil {
		return system.Settled(func() (*verdict.Report, error) { return checkAgainstGo(ctx, h, spec, o) })
	}
	subject, err := historyspecs.Builtin(h, spec.Name, spec.options())
	if err != nil {
		return nil, err
	}
	return historycheck.Check(ctx, subject, o.checkOptions())
}

// checkAgainstGo relies on an abort of the specification only if it must.
func checkAgainstGo(
	ctx context.Context, h *recorded.History, spec HistorySpec, o HistoryOptions,
) (*verdict.Report, error) {
	fitted, err := historyspecs.FitGo(h, spec.Model, spec.options())
	if err != nil {
		return nil, err
	}
	r, err := historycheck.Check(ctx, fitted.Subject(), o.checkOptions())
	if err != nil || r.Overall(verdict.Linearizability) != verdict.Fails || !fitted.MetAbort || spec.Model.SelfSpec {
		return r, err
	}
	fitted.ExcuseAborts = true
	if r, err = historycheck.Check(ctx, fitted.Subject(), o.checkOptions()); err != nil {
		return nil, err
	}
	if check := r.Checks[verdict.Linearizability]; check.Verdict == verdict.Holds {
		check.Notes = append(check.Notes, "The verdict relies on an abort of the specification: "+
			"a call can take effect where it panics, and everything after that is allowed.")
	}
	return r, nil
}

// HistoryKeys lists the independent parts of a history, by key or element, in
// order of their first calls. A history that is checked whole has the one key "".
func HistoryKeys(h *recorded.History, spec HistorySpec) ([]string, error) {
	var subject *historycheck.Subject
	if spec.Model != nil {
		fitted, err := historyspecs.FitGo(h, spec.Model, spec.options())
		if err != nil {
			return nil, err
		}
		subject = fitted.Subject()
	} else {
		var err error
		if subject, err = historyspecs.Builtin(h, spec.Name, spec.options()); err != nil {
			return nil, err
		}
	}
	keys := make([]string, len(subject.Parts))
	for part := range keys {
		keys[part] = subject.PartName(part)
	}
	return keys, nil
}

// CombineHistories joins reports on disjoint sets of keys of one history, in any
// order. If they cover all keys, the result is that of one check of them all,
// but for its Stats and with no linearization or timeline. If they do not, it
// does not hold.
func CombineHistories(reports ...*verdict.Report) (*verdict.Report, error) {
	return historycheck.Combine(reports)
}

func (s HistorySpec) options() historyspecs.Options {
	return historyspecs.Options{Initial: s.Initial, FailedCAS: s.FailedCAS, Independent: s.Independent}
}

func (o HistoryOptions) checkOptions() historycheck.Options {
	return historycheck.Options{
		Limits: o.Limits, VerdictOnly: o.VerdictOnly, NoReduce: o.NoReduce,
		Linearization: o.Linearization, Timeline: o.Timeline, Keep: o.Keys,
	}
}

// deadline makes one time limit cover all the searches of a check.
func (o HistoryOptions) deadline(ctx context.Context) (context.Context, context.CancelFunc) {
	if o.Limits.Timeout <= 0 {
		return ctx, func() {}
	}
	return context.WithTimeout(ctx, o.Limits.Timeout)
}
