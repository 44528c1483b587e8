package span

import (
	"errors"
	"math"

	"github.com/linrefine/linrefine/internal/system"
)

// ErrSpent says that the work that Budget.Within allowed is done.
var ErrSpent = errors.New("the allowance of work is spent")

// A Budget counts work, in units of about one step of a specification. It holds
// a check to the user's limits, and each optional piece of work, such as a
// step of an explanation, to an allowance.
// Allowances do not depend on the clock, so neither do results.
type Budget struct {
	States int64 // configurations visited
	Held   int64 // configurations in memory now

	meter *system.Meter
	spent int64 // the units so far
	poll  int64 // when spent reaches this, Spend looks at the limits
	stop  int64 // when spent reaches this, the innermost allowance is used up
	err   error // what ended the whole check, or nil
}

// NewBudget returns a budget that ends only at the meter's limits.
func NewBudget(meter *system.Meter) *Budget { return &Budget{meter: meter, stop: math.MaxInt64} }

// Spend counts work, and fails if there must be no more.
func (b *Budget) Spend(units int) error {
	b.spent += int64(units)
	if b.spent < b.poll {
		return nil
	}
	return b.Poll()
}

// Poll looks at the limits now.
func (b *Budget) Poll() error {
	if b.err == nil {
		b.err = b.meter.Check("linearizability", b.Held)
	}
	switch {
	case b.err != nil:
		return b.err
	case b.spent >= b.stop:
		return ErrSpent
	}
	b.poll = min(b.spent+512, b.stop)
	return nil
}

// Fail makes every later Spend fail with err. It is how a specification reports an error.
func (b *Budget) Fail(err error) {
	if b.err == nil {
		b.err, b.poll = err, 0
	}
}

// Spent returns the work done so far.
func (b *Budget) Spent() int64 { return b.spent }

// Err returns the error that ended the budget, if one has.
func (b *Budget) Err() error { return b.err }

// Within calls attempt, during which Spend fails with ErrSpent after so many units.
func (b *Budget) Within(units int64, attempt func() error) error {
	outer := b.stop
	b.stop, b.poll = b.spent+min(units, outer-b.spent), 0
	defer func() { b.stop = outer }()
	return attempt()
}
