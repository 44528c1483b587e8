// Package historycheck checks a recorded history part by part, and explains the verdict.
//
// Linearizability is local (Herlihy and Wing): a history of independent objects
// is linearizable just if each object's part is. The first return that cannot be
// explained is the last event of the shortest prefix that is not linearizable.
//
// A check has three stages, each with its files:
//
//  1. Decide each part, by its monitor or by the general search (this file, object.go).
//  2. In a part that fails, find that first return, the culprit (locate.go).
//  3. Explain it (report.go): by a core, which is a few calls that prove the
//     failure (core.go, window.go), and by the results that were allowed (allowed.go).
//
// Only the first stage must finish. The others work within allowances, and the
// report says what they have had to leave out.
package historycheck

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/lin/internal/span"
	"github.com/linrefine/linrefine/model/verdict"
)

// Options say how much to find out. They are those of lin.HistoryOptions.
type Options struct {
	Limits        system.Limits
	VerdictOnly   bool
	NoReduce      bool // use only the general search
	Linearization bool
	Timeline      bool
	Keep          func(part int) bool // nil keeps all
}

// generalSearch is the name of that procedure in a report.
const generalSearch = "general search"

// A checker is one check of a subject.
type checker struct {
	// What is asked.
	*Subject
	Options
	parts []int // those to check

	// What is known of the parts that hold.
	orders     [][]span.Call // their linearizations, by part; nil if none is wanted
	algorithms []string      // the procedures that decided them

	// What is known of failure.
	first       *failure // the earliest so far, or nil
	extraEffort int64    // for each call: four times the work for each that it took to find that failure
	unchecked   int      // parts that were given up, and may fail earlier
}

// A failure is a return by which a part has failed.
type failure struct {
	part      int
	culprit   span.Call
	earliest  bool // the part is known to be linearizable before it
	monitored bool // the monitor is known to apply to the part up to there
}

// Check decides the subject.
func Check(ctx context.Context, s *Subject, o Options) (*verdict.Report, error) {
	meter := system.NewMeter(ctx, system.Settings{Limits: o.Limits})
	s.ctx, s.budget = ctx, span.NewBudget(meter)
	ck := &checker{Subject: s, Options: o}
	for part := range s.Parts {
		if o.Keep == nil || o.Keep(part) {
			ck.parts = append(ck.parts, part)
		}
	}
	if o.Linearization || o.Timeline {
		ck.orders = make([][]span.Call, len(s.Parts))
	}
	err := ck.decideParts()
	limit, limited := errors.AsType[*system.LimitError](err)
	if err != nil && !limited {
		return nil, err
	}

	check := &verdict.Check{Verdict: verdict.Holds, Notes: slices.Clone(s.Notes)}
	r := ck.newReport(check)
	switch {
	case ck.first != nil:
		check.Verdict = verdict.Fails
		err = ck.explain(r, check)
	case limited:
		check.Verdict, check.Reason, err = verdict.Unknown, limit.Reason, nil
	default:
		ck.showLinearization(r)
	}
	if failed := ck.budget.Err(); failed != nil && !isLimit(failed) {
		err = failed
	}
	if err != nil {
		return nil, err
	}
	r.Stats = verdict.Stats{States: ck.budget.States, Seconds: meter.Elapsed().Seconds()}
	return r, nil
}

func isLimit(err error) bool {
	_, ok := errors.AsType[*system.LimitError](err)
	return ok || errors.Is(err, span.ErrSpent)
}

// allowance is the work that a history of so many calls gets at first. It is ample
// for the monitors, and for a search that seldom has to go back.
func allowance(calls int) int64 { return 1<<19 + 256*int64(calls) }

// effort is the work that one step of the explanation gets, on so many calls. The
// harder the verdict was to find, the more that is.
func (ck *checker) effort(calls int) int64 { return allowance(calls) + ck.extraEffort*int64(calls) }

// decideParts goes round the parts with ever larger allowances, so that a hard
// one does not hide the failure of an easy one.
func (ck *checker) decideParts() error {
	todo := ck.parts
	for scale := int64(1); len(todo) > 0; scale = min(16*scale, 1<<24) {
		if ck.first != nil && scale > 16 {
			break // the verdict is known, and an earlier failure is not worth more
		}
		var hard []int
		for i, part := range todo {
			units := scale * allowance(len(ck.Parts[part]))
			if ck.first == nil && len(hard) == 0 && i == len(todo)-1 {
				units = math.MaxInt64 // no other part is waiting
			}
			err := ck.decidePart(part, units)
			switch {
			case errors.Is(err, span.ErrSpent):
				hard = append(hard, part)
			case err != nil:
				ck.unchecked = len(hard) + len(todo) - i
				return err
			case ck.first != nil && ck.VerdictOnly:
				return nil
			}
		}
		todo = hard
	}
	ck.unchecked = len(todo)
	return nil
}

// decidePart decides a part within so many units of work, and records what it finds.
func (ck *checker) decidePart(part int, units int64) error {
	h := ck.Parts[part]
	if ck.first != nil { // only an earlier failure is of interest
		h = span.Prefix(h, ck.first.culprit.End)
		if len(h) == 0 {
			return nil
		}
	}
	object := ck.Object(part)
	var d decision
	before := ck.budget.Spent()
	err := ck.budget.Within(units, func() (err error) {
		d, err = ck.decideAndVerify(object, h, ck.orders != nil)
		return err
	})
	switch {
	case err != nil:
		return err
	case d.Verdict == span.Fails && ck.VerdictOnly:
		ck.first, ck.algorithms = &failure{part: part}, []string{d.algorithm}
	case d.Verdict == span.Fails:
		ck.extraEffort = 4 * (ck.budget.Spent() - before) / int64(len(h))
		ck.first = ck.locate(object, h, d.Result)
		ck.first.part = part
	default:
		if !slices.Contains(ck.algorithms, d.algorithm) {
			ck.algorithms = append(ck.algorithms, d.algorithm)
		}
		if ck.orders != nil {
			ck.orders[part] = d.Order
		}
	}
	return nil
}

// decideAndVerify decides a history. If a monitor says that it holds, it replays
// the monitor's linearization on the specification, so that a fault cannot give a wrong verdict.
func (ck *checker) decideAndVerify(object Object, h []span.Call, ordered bool) (decision, error) {
	d, err := object.decide(h, method{monitor: !ck.NoReduce, verified: true, ordered: ordered}, ck.budget)
	if err != nil || d.Verdict != span.Holds || d.algorithm == generalSearch && !ordered {
		return d, err
	}
	if !isOrderOf(d.Order, h) || span.Late(d.Order) >= 0 || !object.replay(d.Order, nil) {
		if err := ck.budget.Err(); err != nil {
			return d, err
		}
		what := fmt.Sprintf("the linearization that the %s found does not replay", d.algorithm)
		return d, &system.Fault{What: what}
	}
	return d, nil
}

// isOrderOf reports whether order has every completed call of h, and only calls of h, once each.
func isOrderOf(order, h []span.Call) bool {
	sorted := slices.Clone(order)
	span.SortBy(sorted, func(c span.Call) int32 { return c.Start })
	for _, c := range h {
		if len(sorted) > 0 && sorted[0] == c {
			sorted = sorted[1:]
		} else if !c.Pending() {
			return false
		}
	}
	return len(sorted) == 0
}

// attempt runs a procedure with the effort for so many calls. If that is not
// enough, or the check is over, the verdict is span.Undecided.
func (ck *checker) attempt(calls int, decide func() (span.Result, error)) span.Result {
	var result span.Result
	err := ck.budget.Within(ck.effort(calls), func() (err error) {
		result, err = decide()
		return err
	})
	if err != nil {
		return span.Result{}
	}
	return result
}

// probe is an attempt to decide a history of an object.
func (ck *checker) probe(object Object, h []span.Call) decision {
	return ck.probeBy(method{monitor: !ck.NoReduce}, object, h)
}

func (ck *checker) probeBy(how method, object Object, h []span.Call) (d decision) {
	d.Result = ck.attempt(len(h), func() (span.Result, error) {
		attempted, err := object.decide(h, how, ck.budget)
		d.algorithm = attempted.algorithm
		return attempted.Result, err
	})
	return d
}
