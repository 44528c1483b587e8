package compare

// This file says in plain words why the two notions agree or differ on a model.

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/linrefine/linrefine/internal/report/prose"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
)

type explainer struct {
	*verdict.Report
	model *system.Model
}

func explain(m *system.Model, r *verdict.Report) []string {
	e := explainer{r, m}
	linearizable, refines := r.Overall(verdict.Linearizability), r.Overall(verdict.TraceRefinement)
	switch {
	case linearizable == verdict.Fails:
		return e.bothFail()
	case linearizable == verdict.Holds && refines == verdict.Holds:
		return e.bothHold()
	case linearizable == verdict.Holds && refines == verdict.Fails:
		return e.differ()
	}
	return e.undecided(linearizable, refines)
}

// witness returns the first witness of a check, or nil.
func (e explainer) witness(name verdict.Name) *verdict.Witness {
	if check := e.Checks[name]; check != nil && len(check.Witnesses) > 0 {
		return check.Witnesses[0]
	}
	return nil
}

func (e explainer) bothHold() []string {
	sentences := []string{fmt.Sprintf("The two notions agree within these bounds: %s can give every result of %s "+
		"in the very order in which the calls are observed, and no call gets stuck where %[1]s would go on.",
		e.specName(), e.Impl)}
	var broken []string
	for i, name := range constraints {
		if e.Overall(name) == verdict.Fails {
			broken = append(broken, strconv.Itoa(i+1))
		}
	}
	switch {
	case len(broken) > 0:
		return append(sentences, fmt.Sprintf("%s %s %s all the same: "+
			"the constraints are enough to make the notions agree, but they are not needed for it.",
			prose.Verb(len(broken), "Constraint", "Constraints"), prose.List(broken, "and"),
			prose.Verb(len(broken), "fails", "fail")))
	case e.Overall(constraints...) == verdict.Holds:
		return append(sentences, "That is no accident: the four constraints hold, "+
			"and under them linearizability and trace refinement always agree (Theorems 1 and 2).")
	}
	return append(sentences,
		"Linearizability asks for less, since any order of overlapping calls will do for it (Theorem 1).")
}

func (e explainer) specName() string {
	if e.model.SelfSpec {
		return "the same code run one call at a time"
	}
	return e.Spec
}

func (e explainer) bothFail() []string {
	fault := "no order of the calls explains their results"
	switch w := e.witness(verdict.Linearizability); {
	case w == nil:
	case w.Kind == verdict.KindAbort:
		what := prose.Actor(w, w.Steps[len(w.Steps)-1].Thread) + " can panic"
		if e.model.Machines != nil {
			what = "it can abort"
		}
		fault = what + ", and nothing in " + e.specName() + " excuses that"
	case w.Culprit != nil:
		culprit := w.History[*w.Culprit]
		fault = fmt.Sprintf("in one run %s's %s matches %s in no order of the calls",
			w.Threads[culprit.Thread], verdict.Observation{Call: culprit.Call, Output: culprit.Output}, e.specName())
	}
	sentences := []string{
		fmt.Sprintf("%s is wrong by either notion: %s.", e.Impl, fault),
		"Trace refinement asks for more than linearizability, so it fails too, " +
			"wherever the calls are observed (Theorem 1).",
	}
	if e.Overall(verdict.TraceRefinement) == verdict.Unknown {
		sentences[1] = "Trace refinement asks for more than linearizability, so it must fail too (Theorem 1), " +
			"though a limit ended its own search."
	}
	if e.Overall(verdict.Constraint3) == verdict.Holds {
		sentences = append(sentences,
			"Overlapping calls add no traces here, so look for a fault that shows even when the calls run one at a time.")
	}
	return sentences
}

func (e explainer) differ() []string {
	w := e.witness(verdict.TraceRefinement)
	switch w.Kind {
	case verdict.KindTrace:
		stuck := e.witness(verdict.Constraint2)
		sameRun := stuck != nil && prose.Trace(stuck.Trace) == prose.Trace(w.Trace) && len(prose.Pending(w)) > 0
		if sameRun || stuck != nil && e.Overall(verdict.Constraint3) != verdict.Fails {
			return e.observedThenStuck(w)
		}
		return e.reordered(w)
	case verdict.KindDeadlock:
		return []string{
			fmt.Sprintf("%s can deadlock: %s.", e.Impl, e.stuckAt(w, prose.Waiting(w), "waits for ever", "wait for ever")),
			"Linearizability judges only the results of calls, and a call that never returns has none to be wrong.",
			fmt.Sprintf("Trace refinement also compares where runs end, and %s would not stop there (Constraint 1).",
				e.specName()),
		}
	case verdict.KindLivelock:
		return e.livelock(w)
	case verdict.KindInfinite:
		_, cycle := prose.Split(w)
		return []string{
			fmt.Sprintf("%s can repeat %s for ever, while %s can repeat it as often as it likes but must stop at last.",
				e.Impl, prose.Trace(cycle), e.specName()),
			"Linearizability looks only at finite runs, and each of those has a match.",
			"Trace refinement looks at the infinite run too, which has none, " +
				"because the specification makes a hidden choice among infinitely many bounds (Constraint 4).",
		}
	}
	return []string{
		fmt.Sprintf("%s can panic in %s.", e.Impl, prose.Actor(w, w.Steps[len(w.Steps)-1].Thread)),
		fmt.Sprintf("Linearizability may order the calls so that one of them breaks a precondition of %s, "+
			"and then anything is allowed.", e.specName()),
		"Trace refinement must take the calls as they are observed, and then nothing excuses the panic.",
	}
}

// stuckAt says what threads do at the end of a witness, and after which trace.
func (e explainer) stuckAt(w *verdict.Witness, threads []int, singular, plural string) string {
	text := prose.Actors(w, threads) + " " + prose.Verb(len(threads), singular, plural)
	if len(threads) == 0 {
		text = "it has no step"
	}
	if len(w.Trace) > 0 {
		text = "after " + prose.Trace(w.Trace) + ", " + text
	}
	return text
}

func (e explainer) livelock(w *verdict.Witness) []string {
	fault := e.stuckAt(w, prose.Spinning(w), "loops for ever", "loop for ever")
	last := fmt.Sprintf("Trace refinement also compares endless runs, and %s never loops there (Constraint 4).",
		e.specName())
	if starved := prose.Starved(w); len(starved) > 0 && !e.Fair {
		fault += fmt.Sprintf(" if %s %s never scheduled again",
			prose.Actors(w, starved), prose.Verb(len(starved), "is", "are"))
		last = "Trace refinement also compares endless runs (Constraint 4), even one as unfair as this; " +
			"--fair leaves those out."
	}
	return []string{
		fmt.Sprintf("%s can livelock: %s.", e.Impl, fault),
		"Linearizability judges only the results of calls, and a call that never returns has none to be wrong.",
		last,
	}
}

func (e explainer) observedThenStuck(w *verdict.Witness) []string {
	return []string{
		fmt.Sprintf("%s can show %s, which %s does not allow there, and a call that has been observed can then fail to "+
			"return (Constraint 2).", e.Impl, w.Trace[len(w.Trace)-1], e.specName()),
		"Linearizability sees only calls and returns, " +
			"so it may treat a call that never returns as one that never took effect.",
		"Trace refinement has already seen the observation, and cannot take it back.",
	}
}

const onlyWithOverlap = "The gap opens only when calls overlap (Constraint 3)"

func (e explainer) reordered(w *verdict.Witness) []string {
	last := w.Trace[len(w.Trace)-1]
	freedom := fmt.Sprintf("Linearizability may let %s take effect at any instant between its call and its return, "+
		"and finds an order of the overlapping calls that %s accepts.", last.Call, e.specName())
	var order []verdict.Observation
	for _, effect := range w.Linearization {
		order = append(order, verdict.Observation{Call: w.History[effect.Call].Call, Output: effect.Output})
	}
	isLast := func(o verdict.Observation) bool { return o.String() == last.String() }
	if n := len(order) - 1; n >= 0 && w.Linearization[n].Aborts {
		when := "first"
		if n > 0 {
			when = "just after " + prose.Trace(order[:n])
		}
		freedom = fmt.Sprintf("Linearizability may reorder calls that overlap, so in the run below it lets %s take "+
			"effect %s, where %s leaves it undefined and any result will do.", order[n].Call, when, e.specName())
	} else if len(order) >= len(w.Trace) && slices.ContainsFunc(order, isLast) {
		freedom = fmt.Sprintf("Linearizability may reorder calls that overlap, so it reads the run below as %s, "+
			"which %s allows.", prose.Trace(order), e.specName())
	}
	sentences := []string{
		freedom,
		fmt.Sprintf("Trace refinement must keep the order in which the calls are observed, %s, and %s has no such trace.",
			prose.Trace(w.Trace), e.specName()),
	}
	switch {
	case e.Overall(verdict.Constraint3) != verdict.Fails:
		return sentences
	case e.model.Machines != nil:
		return append(sentences, onlyWithOverlap+".")
	}
	return append(sentences, onlyWithOverlap+"; observing each call at the instant when it takes effect, "+
		"with model.Observe or --observe auto, may close it.")
}

func (e explainer) undecided(linearizable, refines verdict.Verdict) []string {
	switch {
	case refines == verdict.Fails:
		return []string{
			fmt.Sprintf("%s is no trace refinement of %s, as the run below shows.", e.Impl, e.specName()),
			"It may still be linearizable, which asks for less, but a limit ended that search.",
		}
	case refines == verdict.Holds:
		return []string{
			fmt.Sprintf("%s is a trace refinement of %s within these bounds.", e.Impl, e.specName()),
			"By Theorem 1 it should then be linearizable too, but a limit ended the search that would confirm it.",
		}
	case linearizable == verdict.Holds:
		return []string{
			fmt.Sprintf("%s is linearizable within these bounds.", e.Impl),
			"Trace refinement asks for more, and a limit ended that search before it had found a failure.",
		}
	}
	return []string{
		fmt.Sprintf("A limit ended both searches of %s before either had found a failure.", e.Impl),
		"That decides nothing: lower the bounds, or raise the limit.",
	}
}

// explainRefinementAlone says why there is nothing to compare.
func explainRefinementAlone(m *system.Model, r *verdict.Report) []string {
	outcome := map[verdict.Verdict]string{
		verdict.Holds:   "Every trace of %s is allowed by %s.",
		verdict.Fails:   "%s has a trace that %s does not allow.",
		verdict.Unknown: "A limit ended the search before it had found a trace of %s that %s does not allow.",
	}[r.Overall(verdict.TraceRefinement)]
	why := "The machines have no call and return events, so they have no histories, " +
		"and linearizability and the constraints do not apply."
	switch {
	case m.Impl == nil:
	case m.Settings.Abort == system.AbortPrefix:
		why = "Under --abort prefix everything is allowed as soon as some call could break its precondition; " +
			"linearizability and the constraints are defined only for --abort call."
	default:
		why = "Under --abort initial everything is allowed if the specification can abort at all; " +
			"linearizability and the constraints are defined only for --abort call."
	}
	return []string{fmt.Sprintf(outcome, r.Impl, r.Spec), why}
}
