// Package shard divides a check among processes that share nothing, and merges
// their results. docs/shards.md says how.
//
// The types are aliases. Their fields and methods are documented in this
// module's internal/shard.
package shard

import (
	"context"

	"github.com/linrefine/linrefine/internal/shard"
	"github.com/linrefine/linrefine/model/lts"
	"github.com/linrefine/linrefine/model/verdict"
)

// Version is that of a shard file, and of the way in which programs are divided.
const Version = shard.Version

// A Header says what a shard is a share of.
type Header = shard.Header

// A Result is a shard's report on one input.
type Result = shard.Result

// ErrCutOff says that a shard file is empty or ends early, as when its job was killed.
var ErrCutOff = shard.ErrCutOff

// Decode reads a shard file: one JSON object for each input.
func Decode(data []byte) ([]Result, error) {
	return shard.Decode(data)
}

// A Merged is what some shards of one check show together.
type Merged = shard.Merged

// Merge combines results, of which there must be at least one.
func Merge(results []Result) (*Merged, error) {
	return shard.Merge(results)
}

// MaxShares is the most shards that a check can be divided into.
const MaxShares = shard.MaxShares

// A Share is one of the parts of a check, counted from 1.
type Share = shard.Share

// Divisible returns an error if the model cannot be checked in shards.
func Divisible(m *lts.Model) error {
	return shard.Divisible(m)
}

// Check runs a check, such as lin.Check or refine.Check, on one share of a model.
func Check(
	ctx context.Context, m *lts.Model, reload func() (*lts.Model, error),
	check func(context.Context, *lts.Model) (*verdict.Report, error), share Share,
) (*verdict.Report, error) {
	return shard.Check(ctx, m, reload, check, share)
}

// Fingerprint identifies a model's sources, and the settings that its verdicts depend
// on.
func Fingerprint(m *lts.Model) string {
	return shard.Fingerprint(m)
}
