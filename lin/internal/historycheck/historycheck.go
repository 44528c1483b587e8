// Package historycheck checks a recorded history part by part, and explains the verdict.
//
// Linearizability is local (Herlihy and Wing): a history of independent objects
// is linearizable just if each object's part is. The first return that cannot be
// explained is the last event of the shortest prefix that is not linearizable.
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

// A Subject is a history together with its specification.
type Subject struct {
	Spec, File        string
	Failed, Processes int
	Notes             []string // how the history was read

	Calls []span.Call   // all of them
	Parts [][]span.Call // the same, by independent object
	// PartName returns the key or the element of a part, or "" if the history is whole.
	PartName func(part int) string
	Object   func(part int) Object
	Describe func(id int32) Description

	ctx    context.Context // of the check that is under way
	budget *span.Budget
}

// Stop ends the check that is under way with an error of the specification.
func (s *Subject) Stop(err error) { s.budget.Fail(err) }

// Stopped reports whether the check is over. A specification whose steps may be slow asks before each.
func (s *Subject) Stopped() bool {
	return s.ctx.Err() != nil && s.budget.Poll() != nil || s.budget.Err() != nil
}

// Split sets Parts, given the part of each call. Parts are numbered in order of their first calls.
func (s *Subject) Split(partOf func(span.Call) int32) {
	parts := make([]int32, len(s.Calls))
	var sizes []int32
	for i, c := range s.Calls {
		if parts[i] = partOf(c); int(parts[i]) == len(sizes) {
			sizes = append(sizes, 0)
		}
		sizes[parts[i]]++
	}
	s.Parts = make([][]span.Call, len(sizes))
	room := make([]span.Call, len(s.Calls))
	for part, size := range sizes {
		s.Parts[part], room = room[:0:size], room[size:]
	}
	for i, c := range s.Calls {
		s.Parts[parts[i]] = append(s.Parts[parts[i]], c)
	}
}

// A Description is a call as people see it.
type Description struct {
	Process       string // "" if the history names none
	Call          system.Call
	Output        system.Output
	Line, EndLine int
}

// Options say how much to find out.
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
	*Subject
	Options

	parts       []int         // those to check
	orders      [][]span.Call // by part, if they are wanted
	algorithms  []string
	first       *failure // the earliest so far
	workPerCall int64    // a few times the work for each call that it took to find that
	unchecked   int      // parts that were given up once a failure was known
}

// A failure is a return by which a part has failed.
type failure struct {
	part    int
	culprit span.Call
	first   bool // the part is known to be linearizable before it
	monitor bool // the monitor is known to apply to the part up to there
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

// allowance is the work that an attempt on so many calls may take, if it can be done without.
func allowance(calls int) int64 { return 1<<19 + 256*int64(calls) }

// effort is the allowance for a step of the explanation.
func (ck *checker) effort(calls int) int64 { return allowance(calls) + ck.workPerCall*int64(calls) }

// decideParts goes round the parts with ever larger allowances, so that a hard
// one does not hide the failure of an easy one.
func (ck *checker) decideParts() error {
	todo := ck.parts
	for scale := int64(1); len(todo) > 0; scale = min(16*scale, 1<<24) {
		if ck.first != nil && scale > 16 {
			break
		}
		var hard []int
		for i, part := range todo {
			units := scale * allowance(len(ck.Parts[part]))
			if ck.first == nil && len(hard) == 0 && i == len(todo)-1 {
				units = math.MaxInt64
			}
			switch err := ck.decidePart(part, units); {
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

func (ck *checker) decidePart(part int, units int64) error {
	h := ck.Parts[part]
	if ck.first != nil { // only an earlier failure is of interest
		if h = span.Prefix(h, ck.first.culprit.End); len(h) == 0 {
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
		ck.workPerCall = 4 * (ck.budget.Spent() - before) / int64(len(h))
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

// decideAndVerify takes no monitor's word that a history is linearizable.
func (ck *checker) decideAndVerify(object Object, h []span.Call, ordered bool) (decision, error) {
	d, err := object.decide(h, method{monitor: !ck.NoReduce, verified: true, ordered: ordered}, ck.budget)
	if err != nil || d.Verdict != span.Holds || d.algorithm == generalSearch && !ordered {
		return d, err
	}
	if !isOrderOf(d.Order, h) || span.Late(d.Order) >= 0 || !object.replay(d.Order, nil) {
		if err := ck.budget.Err(); err != nil {
			return d, err
		}
		return d, &system.Fault{What: fmt.Sprintf("the linearization that the %s found does not replay", d.algorithm)}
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

// attempt decides a history within an allowance, or leaves it undecided.
func (ck *checker) attempt(calls int, decide func() (span.Result, error)) (result span.Result) {
	if ck.budget.Within(ck.effort(calls), func() (err error) {
		result, err = decide()
		return err
	}) != nil {
		return span.Result{}
	}
	return result
}

// probe is an attempt on a history of an object.
func (ck *checker) probe(object Object, h []span.Call) span.Verdict {
	return ck.attempt(len(h), func() (span.Result, error) {
		d, err := object.decide(h, method{monitor: !ck.NoReduce}, ck.budget)
		return d.Result, err
	}).Verdict
}
