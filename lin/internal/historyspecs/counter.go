package historyspecs

// This file holds the counter.

import (
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/linrefine/linrefine/histories/recorded"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/lin/internal/historycheck"
	"github.com/linrefine/linrefine/lin/internal/historysearch"
	"github.com/linrefine/linrefine/lin/internal/span"
)

const opAdd = 0

// A counter's state is its sum, in the given arithmetic.
type counter[N any] struct {
	arithmetic[N]
	*history
	amounts []N     // by ID: what is added, or what was read
	classes []int32 // by ID: equal for calls that add equal amounts
	start   N
}

type arithmetic[N any] interface {
	add(a, b N) N
	Hash(N) uint64
	Equal(a, b N) bool
	Describe(N) string
}

// compileCounter counts in 64 bits unless that could overflow or round.
func compileCounter(h *history) error {
	amounts := make([]recorded.Value, len(h.calls)+1) // the last is the initial value
	amounts[len(h.calls)] = h.initial
	if h.initial != recorded.Nil && !h.isAmount(h.initial) {
		return h.badInitial("a number")
	}
	for _, c := range h.subject.Calls {
		v, line := h.calls[c.ID].out, h.Operations[c.ID].EndLine
		if h.calls[c.ID].op == opAdd {
			var err error
			if v, err = h.argument(c); err != nil {
				return err
			}
			line = h.Operations[c.ID].Line
		} else if c.Pending() {
			continue
		}
		if !h.isAmount(v) {
			return h.Errorf(line, "%s of a counter needs a number, not %s", h.nameOf(c.ID), h.Values.Format(v))
		}
		amounts[c.ID] = v
	}
	// No sum can overflow if the magnitudes of all the amounts together leave room.
	small, room := make([]int64, len(amounts)), int64(math.MaxInt64)
	for i, v := range amounts {
		if n, ok := v.Int(); ok && room >= 0 {
			small[i] = n
			room -= max(n, -n)
		} else if v != recorded.Nil {
			room = -1
		}
	}
	if room >= 0 {
		return useCounter(h, integers{}, small)
	}
	exact := make([]*big.Rat, len(amounts))
	for i, v := range amounts {
		exact[i] = new(big.Rat)
		if v != recorded.Nil {
			exact[i].SetString(h.Values.Format(v))
		}
	}
	return useCounter(h, rationals{}, exact)
}

// isAmount leaves out numbers whose exponents are too large to write out.
func (h *history) isAmount(v recorded.Value) bool {
	_, small := v.Int()
	return small || h.Values.Kind(v) == recorded.KindNumber && !strings.Contains(h.Values.Format(v), "e")
}

func useCounter[N any](h *history, a arithmetic[N], amounts []N) error {
	m := &counter[N]{arithmetic: a, history: h, amounts: amounts, start: amounts[len(h.calls)]}
	m.classes = make([]int32, len(h.calls))
	var distinct numbers
	for id, c := range h.calls {
		m.classes[id] = 1 + distinct.of(c.in)
	}
	object := &historycheck.Spec[N]{Machine: m}
	h.subject.Object = func(int) historycheck.Object { return object }
	h.describeWith(func(id int32) ([]string, system.Output) {
		if h.calls[id].op == opAdd {
			return h.texts(h.calls[id].in), nil
		}
		return nil, h.texts(h.calls[id].out)
	})
	_, err := h.splitByKey()
	return err
}

func (m *counter[N]) Initial() []N { return []N{m.start} }

func (m *counter[N]) Step(s N, c span.Call, next []N) []N {
	switch {
	case m.calls[c.ID].op == opAdd:
		return append(next, m.add(s, m.amounts[c.ID]))
	case c.Pending() || m.Equal(s, m.amounts[c.ID]):
		return append(next, s)
	}
	return next
}

func (m *counter[N]) Traits(c span.Call) historysearch.Traits {
	return historysearch.Traits{Class: int64(m.classes[c.ID]), Pure: m.calls[c.ID].op != opAdd, SameIfPending: true}
}

func (m *counter[N]) Results(s N, id int32) []historycheck.Result[N] {
	if m.calls[id].op == opAdd {
		return []historycheck.Result[N]{{Next: m.add(s, m.amounts[id])}}
	}
	return []historycheck.Result[N]{{Next: s, Output: system.Output{m.Describe(s)}}}
}

type integers struct{ plain[int64] }

func (integers) add(a, b int64) int64    { return a + b }
func (integers) Describe(n int64) string { return strconv.FormatInt(n, 10) }

type rationals struct{}

func (rationals) add(a, b *big.Rat) *big.Rat { return new(big.Rat).Add(a, b) }
func (rationals) Equal(a, b *big.Rat) bool   { return a.Cmp(b) == 0 }

func (rationals) Hash(n *big.Rat) (hash uint64) {
	for _, word := range n.Num().Bits() {
		hash = 31*hash + uint64(word)
	}
	return hash
}

func (rationals) Describe(n *big.Rat) string {
	digits, _ := n.FloatPrec()
	return n.FloatString(digits)
}
