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

// An inquiry is one check of a subject.
type inquiry struct {
	*Subject
	Options

	parts      []int         // those to check
	orders     [][]span.Call // by part, if they are wanted
	algorithms []string
	first      *failure // the earliest so far
	hardness   int64    // a few times the work for each call that it took to find that
	unchecked  int      // parts that were given up once a failure was known
}

// A failure is a return by which a part has failed.
type failure struct {
	part    int
	culprit span.Call
	first   bool // the part is known to be linearizable before it
	direct  bool // the direct procedure is known to apply to the part up to there
}

// Check decides the subject.
func Check(ctx context.Context, s *Subject, o Options) (*verdict.Report, error) {
	meter := system.NewMeter(ctx, system.Settings{Limits: o.Limits})
	s.ctx, s.budget = ctx, span.NewBudget(meter)
	q := &inquiry{Subject: s, Options: o}
	for part := range s.Parts {
		if o.Keep == nil || o.Keep(part) {
			q.parts = append(q.parts, part)
		}
	}
	if o.Linearization || o.Timeline {
		q.orders = make([][]span.Call, len(s.Parts))
	}
	err := q.decideParts()
	limit, limited := errors.AsType[*system.LimitError](err)
	if err != nil && !limited {
		return nil, err
	}

	check := &verdict.Check{Verdict: verdict.Holds, Notes: slices.Clone(s.Notes)}
	r := q.newReport(check)
	switch {
	case q.first != nil:
		check.Verdict = verdict.Fails
		err = q.explain(r, check)
	case limited:
		check.Verdict, check.Reason, err = verdict.Unknown, limit.Reason, nil
	default:
		q.showLinearization(r)
	}
	if failed := q.budget.Err(); failed != nil && !isLimit(failed) {
		err = failed
	}
	if err != nil {
		return nil, err
	}
	r.Stats = verdict.Stats{States: q.budget.States, Seconds: meter.Elapsed().Seconds()}
	return r, nil
}

func isLimit(err error) bool {
	_, ok := errors.AsType[*system.LimitError](err)
	return ok || errors.Is(err, span.ErrSpent)
}

// allowance is the work that an attempt on so many calls may take, if it can be done without.
func allowance(calls int) int64 { return 1<<19 + 256*int64(calls) }

// effort is the allowance for a step of the explanation.
func (q *inquiry) effort(calls int) int64 { return allowance(calls) + q.hardness*int64(calls) }

// decideParts goes round the parts with ever larger allowances, so that a hard
// one does not hide the failure of an easy one.
func (q *inquiry) decideParts() error {
	todo := q.parts
	for scale := int64(1); len(todo) > 0; scale = min(16*scale, 1<<24) {
		if q.first != nil && scale > 16 {
			break
		}
		var hard []int
		for i, part := range todo {
			units := scale * allowance(len(q.Parts[part]))
			if q.first == nil && len(hard) == 0 && i == len(todo)-1 {
				units = math.MaxInt64
			}
			switch err := q.decidePart(part, units); {
			case errors.Is(err, span.ErrSpent):
				hard = append(hard, part)
			case err != nil:
				q.unchecked = len(hard) + len(todo) - i
				return err
			case q.first != nil && q.VerdictOnly:
				return nil
			}
		}
		todo = hard
	}
	q.unchecked = len(todo)
	return nil
}

func (q *inquiry) decidePart(part int, units int64) error {
	h := q.Parts[part]
	if q.first != nil { // only an earlier failure is of interest
		if h = span.Prefix(h, q.first.culprit.End); len(h) == 0 {
			return nil
		}
	}
	object := q.Object(part)
	var d decision
	before := q.budget.Spent()
	err := q.budget.Within(units, func() (err error) {
		d, err = q.decideAndVerify(object, h, q.orders != nil)
		return err
	})
	switch {
	case err != nil:
		return err
	case d.Verdict == span.Fails && q.VerdictOnly:
		q.first, q.algorithms = &failure{part: part}, []string{d.algorithm}
	case d.Verdict == span.Fails:
		q.hardness = 4 * (q.budget.Spent() - before) / int64(len(h))
		q.first = q.locate(object, h, d.Result)
		q.first.part = part
	default:
		if !slices.Contains(q.algorithms, d.algorithm) {
			q.algorithms = append(q.algorithms, d.algorithm)
		}
		if q.orders != nil {
			q.orders[part] = d.Order
		}
	}
	return nil
}

// decideAndVerify takes no direct procedure's word that a history is linearizable.
func (q *inquiry) decideAndVerify(object Object, h []span.Call, ordered bool) (decision, error) {
	d, err := object.decide(h, method{direct: !q.NoReduce, verified: true, ordered: ordered}, q.budget)
	if err != nil || d.Verdict != span.Holds || d.algorithm == generalSearch && !ordered {
		return d, err
	}
	if !isOrderOf(d.Order, h) || span.Late(d.Order) >= 0 || !object.replay(d.Order, nil) {
		if err := q.budget.Err(); err != nil {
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
func (q *inquiry) attempt(calls int, decide func() (span.Result, error)) (result span.Result) {
	if q.budget.Within(q.effort(calls), func() (err error) {
		result, err = decide()
		return err
	}) != nil {
		return span.Result{}
	}
	return result
}

// probe is an attempt on a history of an object.
func (q *inquiry) probe(object Object, h []span.Call) span.Verdict {
	return q.attempt(len(h), func() (span.Result, error) {
		d, err := object.decide(h, method{direct: !q.NoReduce}, q.budget)
		return d.Result, err
	}).Verdict
}
