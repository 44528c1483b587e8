// Package pairs argues that an object is atomic for any number of threads, from
// relations between pairs of its steps. It is the static checker of Singh,
// Neamtiu and Gupta, "Proving Concurrent Data Structures Linearizable";
// docs/pairs.md describes the language and where the checker departs from them.
//
// The argument has two halves. Every run can be extended until each call has
// finished or has written nothing but locks, and the latter can be left out.
// Then swaps of neighbouring steps make what remains sequential.
package pairs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"time"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/lts"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/refine/pairs/internal/heaps"
	"github.com/linrefine/linrefine/refine/pairs/internal/lang"
	"github.com/linrefine/linrefine/refine/pairs/internal/reorder"
	"github.com/linrefine/linrefine/refine/pairs/internal/symbolic"
)

// Extension ends the name of a specification's file.
const Extension = ".subops"

// Relations says what becomes of the relations that a specification supplies.
type Relations string

// In each case, the pairs that are not supplied are derived.
const (
	Checked Relations = "checked" // use those that enumeration does not refute; the default
	Trusted Relations = "trusted" // use them all, and enumerate nothing
	Ignored Relations = "ignored" // derive every pair
)

// Options are the choices of a check. A bound that is zero is the file's, or
// else 3 threads, 4 instances and 2 values.
type Options struct {
	Threads   int // calls in progress at a time, in the runs that are enumerated
	Instances int // calls in all
	Values    int // arguments range over 1..Values
	Relations Relations
	Limits    lts.Limits
}

// The enumeration keeps whole states, so it gives up sooner than other searches.
const defaultMaxStates = 5_000_000

// Check reads a specification and looks for the argument. The report has a Proof
// and Pairs. Atomicity holds if the argument is found; it fails, and so does
// Linearizability, only if a run has results that no sequential run has.
// An error is an *lts.ModelError, an *lts.LimitError or an *lts.Fault.
func Check(ctx context.Context, filename string, text []byte, o Options) (*verdict.Report, error) {
	o.Limits.MaxStates = cmp.Or(o.Limits.MaxStates, defaultMaxStates)
	c := &checker{meter: system.NewMeter(ctx, system.Settings{Limits: o.Limits}), trusting: o.Relations == Trusted}
	var err error
	if c.spec, err = lang.Parse(filename, text); err != nil {
		return nil, err
	}
	if err := c.configure(o); err != nil {
		return nil, err
	}
	if c.always, err = symbolic.Table(c.spec, c.meter); err != nil {
		return nil, err
	}
	c.report = &verdict.Report{
		Schema: verdict.Schema, Impl: filepath.Base(filename), Spec: "its own sequential runs",
		Checks: map[verdict.Name]*verdict.Check{verdict.Atomicity: &c.atomicity},
		Proof:  &verdict.Proof{Method: "pair-wise ordering and reversibility"}, Pairs: new(verdict.Pairs),
	}
	if err := c.run(); err != nil {
		return nil, err
	}
	c.report.Stats.Seconds = c.meter.Elapsed().Seconds()
	if c.machine != nil {
		c.report.Stats.States = c.machine.States
	}
	return c.report, nil
}

// A checker is the work on one specification.
type checker struct {
	spec     *lang.Spec
	bounds   lang.Bounds
	trusting bool // the supplied relations are used unchecked
	meter    *system.Meter
	machine  *heaps.Machine

	always *reorder.Table // the relations that hold in all states
	survey *heaps.Survey  // nil if the enumeration was not asked for or not finished
	// telling says that the survey saw every step run, so that what it did not
	// see counts as evidence.
	telling bool
	limit   string                         // why the enumeration was not finished
	table   *reorder.Table                 // the strongest relations from all sources
	bases   map[reorder.Pair]verdict.Basis // of the pairs that table knows better than always

	report    *verdict.Report
	atomicity verdict.Check
}

func (c *checker) configure(o Options) error {
	given := c.spec.Bounds
	c.bounds = lang.Bounds{
		Threads: cmp.Or(o.Threads, given.Threads, 3),
		Calls:   cmp.Or(o.Instances, given.Calls, 4),
		Values:  cmp.Or(o.Values, given.Values, 2),
	}
	refuse := func(format string, args ...any) error { return &system.ModelError{Cause: fmt.Sprintf(format, args...)} }
	switch b := c.bounds; {
	case b.Threads < 2 || b.Threads > heaps.MaxThreads:
		return refuse("threads must be from 2 to %d, not %d: a pair takes two calls at a time", heaps.MaxThreads, b.Threads)
	case b.Calls < 2 || b.Calls > 100:
		return refuse("instances must be from 2 to 100, not %d: a pair takes two calls", b.Calls)
	case b.Values < 1 || b.Values > 1000:
		return refuse("values must be from 1 to 1000, not %d", b.Values)
	}
	c.bounds.Threads = min(c.bounds.Threads, c.bounds.Calls)
	switch o.Relations {
	case Ignored:
		c.spec.Supplied = nil
	case Checked, Trusted, "":
	default:
		return refuse("relations must be %s, %s or %s, not %q", Checked, Trusted, Ignored, o.Relations)
	}
	return nil
}

// run fills the table and applies Algorithm 1. If that gives no argument, it looks for real runs that show why.
func (c *checker) run() error {
	if !c.trusting {
		if err := c.enumerate(); err != nil {
			return err
		}
	}
	if err := c.fillTable(); err != nil {
		return err
	}
	c.describeTable()

	start := time.Now()
	failure := reorder.Check(c.table).Failure
	c.report.Pairs.AlgorithmSeconds = time.Since(start).Seconds()
	if failure != nil && reorder.Check(c.always).Failure == nil {
		failure = nil
	}
	finishing, known := c.finishing()
	switch {
	case failure != nil:
		c.describeFailure(failure)
	case !known:
		c.describeStranding()
	default:
		c.atomicity.Verdict = verdict.Holds
		c.describeDerivation(c.neededTable(), finishing)
		return nil
	}
	c.atomicity.Verdict, c.atomicity.Reason = verdict.Unknown, cmp.Or(c.limit, "no derivation was found")
	if c.survey == nil {
		return nil
	}
	return c.investigate(failure != nil)
}

func (c *checker) enumerate() (err error) {
	c.machine, err = heaps.New(c.spec, c.bounds, c.meter)
	if err == nil {
		c.survey, err = c.machine.Survey(c.always)
	}
	if limit, ok := errors.AsType[*system.LimitError](err); ok {
		c.limit = limit.Reason
		c.note("The enumeration was not finished (%s), so it gives no relation and checks none.", limit.Reason)
		return nil
	} else if err != nil {
		return err
	}
	c.report.Pairs.Size = fmt.Sprintf("%d calls, %d at a time, values 1..%d",
		c.bounds.Calls, c.bounds.Threads, c.bounds.Values)
	var unseen []int
	for step, ran := range c.survey.Ran {
		if !ran {
			unseen = append(unseen, step)
		}
	}
	c.telling = unseen == nil
	if !c.telling {
		advice := "Raise --instances or --threads, or remove what cannot run."
		if c.spec.Init == nil {
			advice = "There is no init block, so every variable starts as 0 or NULL."
		}
		c.note("No run within the bounds that finishes its calls has %s, so no relation is taken from the enumeration. %s",
			c.labels(unseen, ", "), advice)
	}
	return nil
}

// finishing returns the basis of the premise that a call which has written can finish.
func (c *checker) finishing() (verdict.Basis, bool) {
	switch {
	case c.spec.SurelyFinishes():
		return verdict.AllStates, true
	case c.trusting:
		return verdict.Supplied, true
	}
	return verdict.UpToSize, c.telling && c.survey.Stranded == nil
}

// investigate looks for real runs behind a failure to find the argument.
func (c *checker) investigate(tangled bool) error {
	found, err := c.seekWitness()
	if !found && err == nil && tangled {
		var run []heaps.Event
		run, err = c.machine.Tangled(c.table)
		if err == nil {
			c.describeTangle(run)
		}
	}
	if limit, ok := errors.AsType[*system.LimitError](err); ok {
		c.note("The search for a real run was not finished (%s).", limit.Reason)
		return nil
	}
	return err
}

// seekWitness looks for a run whose results no sequential run has.
func (c *checker) seekWitness() (found bool, _ error) {
	if heaps.ChoosesNumbers(c.spec) {
		c.note("No witness was sought: a sub-operation chooses a number, so the sequential runs cannot all be listed.")
		return false, nil
	}
	run, err := c.machine.Unexplained()
	if run != nil {
		c.describeWitness(run)
		return true, nil
	}
	if err == nil {
		c.note("Up to %s, some sequential run has the same results as each run.", c.report.Pairs.Size)
	}
	return false, err
}

func (c *checker) note(format string, args ...any) {
	c.atomicity.Notes = append(c.atomicity.Notes, fmt.Sprintf(format, args...))
}
