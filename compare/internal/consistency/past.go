package consistency

// This file holds what a condition must remember of a history, and orders it.

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/linrefine/linrefine/internal/system"
)

// A past is a history, less what the condition cannot tell. The history is cut
// at its latest barrier: a point across which no call may be reordered.
type past struct {
	start uint32 // numbers the set of specification states that the barrier can have
	// calls are those since. They fall into chains, which are contiguous; the
	// order within a chain is binding, and chains interleave freely.
	calls []call
}

type call struct {
	id     system.CallID
	output system.OutputID
	thread uint32 // 0 if neither the condition nor the specification can tell
}

// pending is the output of a call that has not returned.
const pending = ^system.OutputID(0)

func (c call) pending() bool { return c.output == pending }

// rank sorts calls into chains. Sequential consistency has one for each thread.
// Quiescent consistency has one for each set of equal calls, since any order of
// those is as good as another.
func (c Condition) rank(a, b call) int {
	if c == Sequential {
		return cmp.Compare(a.thread, b.thread)
	}
	return cmp.Or(cmp.Compare(a.thread, b.thread), cmp.Compare(a.id, b.id), cmp.Compare(a.output, b.output))
}

func (p past) encode(key []byte) []byte {
	key = binary.AppendUvarint(key, uint64(p.start))
	for _, c := range p.calls {
		key = binary.AppendUvarint(key, uint64(c.id)<<4|uint64(c.thread))
		key = binary.AppendUvarint(key, uint64(c.output+1))
	}
	return key
}

func decode(key []byte, room []call) past {
	next := func() uint64 {
		v, n := binary.Uvarint(key)
		key = key[n:]
		return v
	}
	p := past{uint32(next()), room[:0]}
	for len(key) > 0 {
		made := next()
		p.calls = append(p.calls, call{system.CallID(made >> 4), system.OutputID(next()) - 1, uint32(made & 15)})
	}
	return p
}

// An outcome is what the permitted orders of a past come to.
type outcome struct {
	// ends holds the states after the orders of all the calls that have returned, sorted.
	ends  []system.SpecState
	abort *abort // a call that aborts after a part of some order, if there is one
}

type abort struct {
	call  system.CallID
	state system.SpecState
}

// A cut says how many calls of each chain have taken effect, as the digits of a
// number, and where that has led.
type cut struct {
	taken uint64
	state system.SpecState
}

type chain struct {
	calls []call
	unit  uint64 // the weight of its digit in cut.taken
}

func (c chain) taken(at cut) int { return int(at.taken / c.unit % uint64(len(c.calls)+1)) }

// interleave follows every permitted order of the calls, merging equal cuts.
func (m *monitor) interleave(p past) (result outcome, err error) {
	chains, unit := m.chains[:0], uint64(1)
	for rest := p.calls; len(rest) > 0; {
		n := 1
		for n < len(rest) && m.condition.rank(rest[0], rest[n]) == 0 {
			n++
		}
		if unit >= 1<<62/uint64(n+1) {
			return result, &system.LimitError{Reason: "stopped at a history with too many unordered calls; lower the bounds"}
		}
		chains = append(chains, chain{rest[:n], unit})
		unit *= uint64(n + 1)
		rest = rest[n:]
	}
	m.chains = chains

	// Each round places one more call, so equal cuts meet in the same round.
	round, next := m.round[:0], m.nextRound
	for _, s := range m.stateSets[p.start] {
		round = append(round, cut{0, s})
	}
	for len(round) > 0 {
		next = next[:0]
		for _, at := range round {
			if err := m.spend(1); err != nil {
				return result, err
			}
			complete := true
			for _, ch := range chains {
				taken := ch.taken(at)
				if taken == len(ch.calls) {
					continue
				}
				c := ch.calls[taken]
				complete = complete && c.pending()
				effect, err := m.model.Spec.Apply(at.state, c.id, int(c.thread))
				if err != nil {
					return result, err
				}
				if effect.Aborts && !m.model.SelfSpec {
					return outcome{abort: &abort{c.id, at.state}}, nil
				}
				for _, r := range effect.Results {
					if c.pending() || c.output == r.Output {
						next = append(next, cut{at.taken + ch.unit, r.Next})
					}
				}
			}
			if complete {
				result.ends = append(result.ends, at.state)
			}
		}
		slices.SortFunc(next, func(a, b cut) int {
			return cmp.Or(cmp.Compare(a.taken, b.taken), cmp.Compare(a.state, b.state))
		})
		round, next = slices.Compact(next), round
	}
	m.round, m.nextRound = round, next
	slices.Sort(result.ends)
	result.ends = slices.Compact(result.ends)
	return result, nil
}
