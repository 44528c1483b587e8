// Package shard divides a check among processes that share nothing, and merges
// their results.
//
// A shard checks the model under a share of the client's programs. Every run
// belongs to some program, and every failure is one of a single run, so the
// model fails just if some shard does.
package shard

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
)

// MaxShares is the most shards that a check can be divided into.
const MaxShares = 10_000

// A Share is one of the parts of a check, counted from 1.
type Share struct {
	Index int `json:"index"`
	Of    int `json:"of"`
}

// ParseShare reads I/N.
func ParseShare(text string) (Share, error) {
	index, of, _ := strings.Cut(text, "/")
	i, errIndex := strconv.Atoi(index)
	n, errOf := strconv.Atoi(of)
	s := Share{Index: i, Of: n}
	if errIndex != nil || errOf != nil || !s.valid() {
		return s, fmt.Errorf("want I/N with 1 ≤ I ≤ N ≤ %d, such as 3/8", MaxShares)
	}
	return s, nil
}

func (s Share) valid() bool { return 1 <= s.Index && s.Index <= s.Of && s.Of <= MaxShares }

// String returns I/N.
func (s Share) String() string { return fmt.Sprintf("%d/%d", s.Index, s.Of) }

// Divisible returns an error if the model cannot be checked in shards.
func Divisible(m *system.Model) error {
	switch _, ok := m.Impl.(system.Divisible); {
	case m.Settings.Observe == system.ObserveAuto:
		return &system.ModelError{
			Cause: "a shard cannot infer observation points, which depend on all runs",
			Hint:  "mark the points that explain finds with model.Observe",
		}
	case !ok:
		return &system.ModelError{Cause: "an explicit machine has no client to divide into shards", Hint: "check it whole"}
	}
	return nil
}

// Check runs a check, such as lin.Check or refine.Check, on one share of a model.
//
// If it finds a failure, it looks among all programs, up to that many calls, for
// the witness that one whole run would show. That needs a fresh model, from
// reload. If a limit ends this second search, the shard's own witness stands.
func Check(
	ctx context.Context, m *system.Model, reload func() (*system.Model, error),
	check func(context.Context, *system.Model) (*verdict.Report, error), share Share,
) (*verdict.Report, error) {
	if err := Divisible(m); err != nil {
		return nil, err
	}
	part, client := *m, m.Impl.(system.Divisible)
	part.Impl = client.Only(programs(m, client, share), 0)
	report, err := check(ctx, &part)
	if err != nil {
		return nil, err
	}
	calls := 0
	for _, c := range report.Checks {
		for _, w := range c.Witnesses {
			calls = max(calls, 1, costOf(w).calls)
		}
	}
	if calls == 0 || share.Of == 1 {
		return report, nil
	}
	shallow, err := reload()
	if err != nil {
		return nil, err
	}
	client = shallow.Impl.(system.Divisible)
	whole, _ := client.Client()
	if m.Settings.Scenario {
		calls = 0 // no limit: a thread that is kept from finishing its program could seem to hang another
	}
	shallow.Impl = client.Only([]system.Program{whole}, calls)
	canonical, err := check(ctx, shallow)
	if err != nil {
		return nil, err
	}
	adopt(report, canonical)
	return report, nil
}

// adopt gives a shard's report the failures of a search of all programs.
func adopt(report, canonical *verdict.Report) {
	report.Stats.Seconds += canonical.Stats.Seconds
	if c := canonical.Checks[verdict.Linearizability]; c != nil && len(c.Witnesses) > 0 {
		report.Checks = canonical.Checks // what it says of hazards goes with its witness
		return
	}
	for name, c := range canonical.Checks {
		if len(c.Witnesses) == 0 {
			continue
		}
		own := report.Checks[name]
		if own == nil || own.Verdict != verdict.Fails {
			report.Checks[name] = c
			continue
		}
		// Of each kind the canonical witness wins, even over a shorter one.
		others := slices.DeleteFunc(own.Witnesses, func(w *verdict.Witness) bool {
			return slices.ContainsFunc(c.Witnesses, func(v *verdict.Witness) bool { return v.Kind == w.Kind })
		})
		own.Witnesses = shortestOfEachKind(slices.Concat(c.Witnesses, others))
	}
}

// Fingerprint identifies a model's sources, and the settings that its verdicts depend on.
func Fingerprint(m *system.Model) string {
	s := m.Settings
	client := s.Client
	if s.Ticks > 0 {
		client += fmt.Sprint(" ", s.Ticks, " ", s.Jumps)
	}
	return Digest(slices.Concat(slices.Sorted(maps.Values(m.Sources)), []string{
		m.SpecName, m.ImplName, client,
		fmt.Sprint(s.Threads, s.Ops, s.Values, s.Observe, " ", s.Abort, s.Fair, s.Strict, s.NoReduce),
	})...)
}

// Digest returns a hash of a list of texts.
func Digest(texts ...string) string {
	hash := sha256.New()
	for _, text := range texts {
		fmt.Fprintf(hash, "%d:%s", len(text), text)
	}
	return hex.EncodeToString(hash.Sum(nil))
}
