// Package sets lists and counts the sets of sequences that a model has: its
// traces, behaviours and histories.
//
// The types are aliases. Their fields and methods are documented in this
// module's internal/sets.
package sets

import (
	"context"

	"github.com/linrefine/linrefine/internal/sets"
	"github.com/linrefine/linrefine/model/lts"
)

// A Listing is the start of a set: shortest first, and then in alphabetical order.
type Listing = sets.Listing

// A Sequence is a member of a set.
type Sequence = sets.Sequence

// List lists a set of a model.
func List(ctx context.Context, m *lts.Model, q Query, unfold Unfolder) (*Listing, error) {
	return sets.List(ctx, m, q, unfold)
}

// Counts says how many sequences a set has.
type Counts = sets.Counts

// Count counts a set of a model without listing it.
func Count(ctx context.Context, m *lts.Model, q Query, unfold Unfolder) (*Counts, error) {
	return sets.Count(ctx, m, q, unfold)
}

// A Query chooses a set of a model, and how much of it.
type Query = sets.Query

// An Unfolder builds a set of a model.
type Unfolder = sets.Unfolder

// Schema is the version of the JSON form of a Listing and of Counts.
const Schema = sets.Schema

// A Scope says which part of which set a result covers.
type Scope = sets.Scope

// An Ending is the way in which a sequence ends.
type Ending = sets.Ending

// The endings.
const (
	Stops     = sets.Stops
	Deadlocks = sets.Deadlocks
	Forbidden = sets.Forbidden
	Diverges  = sets.Diverges
	Aborts    = sets.Aborts
	Repeats   = sets.Repeats
)
