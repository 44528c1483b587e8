// Package span is the vocabulary of the procedures that decide recorded
// histories: calls as intervals, results, and a budget of work.
//
// A history is a slice of calls in order of their starts. A position is the
// place of an event in time, and no two events share one. Gap g is the time
// between positions g and g+1, so a call can take effect in gaps Start to End-1.
package span

import (
	"math"
	"slices"
)

// Open is the End of a call whose outcome is unknown. Such a call may take
// effect at any time after its start, with any result, or never.
const Open = math.MaxInt32

// A Call is an interval of time. ID leads to what it does.
type Call struct {
	ID, Start, End int32
}

// Pending reports whether the call's outcome is unknown.
func (c Call) Pending() bool { return c.End == Open }

// A Verdict is what a procedure found.
type Verdict uint8

// The verdicts.
const (
	Undecided Verdict = iota // the procedure does not apply, or gave up
	Holds
	Fails
)

// A Result is a verdict and what is known of it.
type Result struct {
	Verdict Verdict
	// Order is a linearization, if the history holds and one was asked for.
	Order []Call

	// If it fails, every return before position Explained has an explanation, and
	// the first that has none is likely to be near position Suspect.
	Explained, Suspect int32
	// Certain says that the history fails already when it is cut after Suspect.
	Certain bool
}

// Prefix returns the history as it stood just before a position.
func Prefix(h []Call, before int32) []Call {
	n, _ := slices.BinarySearchFunc(h, before, func(c Call, t int32) int { return int(c.Start) - int(t) })
	prefix := slices.Clone(h[:n])
	for i, c := range prefix {
		if c.End >= before {
			prefix[i].End = Open
		}
	}
	return prefix
}

// Returns lists the indices of the completed calls in order of their ends.
func Returns(h []Call) []int32 {
	indices := make([]int32, 0, len(h))
	for i, c := range h {
		if !c.Pending() {
			indices = append(indices, int32(i))
		}
	}
	SortBy(indices, func(i int32) int32 { return h[i].End })
	return indices
}

// Late returns the first call in order that comes after one which started only
// once it had ended, or -1 if the order keeps to real time.
func Late(order []Call) int {
	latest := int32(math.MinInt32)
	for i, c := range order {
		latest = max(latest, c.Start)
		if c.End < latest {
			return i
		}
	}
	return -1
}

// SortBy sorts items by key, stably and in linear time.
func SortBy[T any](items []T, key func(T) int32) {
	if len(items) <= 16 {
		for i := 1; i < len(items); i++ {
			for j := i; j > 0 && key(items[j]) < key(items[j-1]); j-- {
				items[j], items[j-1] = items[j-1], items[j]
			}
		}
		return
	}
	keys := make([]uint64, len(items)) // the key, with its sign bit flipped, above the index
	for i, item := range items {
		keys[i] = uint64(uint32(key(item))^1<<31)<<32 | uint64(i)
	}
	switch {
	case slices.IsSorted(keys):
		return
	case len(keys) < 1024:
		slices.Sort(keys)
	default:
		keys = radixSort(keys)
	}
	unsorted := slices.Clone(items)
	for i, k := range keys {
		items[i] = unsorted[uint32(k)]
	}
}

// radixSort sorts by the upper 32 bits.
func radixSort(keys []uint64) []uint64 {
	const digit = 11
	spare := make([]uint64, len(keys))
	for shift := 32; shift < 64; shift += digit {
		var next [1 << digit]int32
		for _, k := range keys {
			next[k>>shift%(1<<digit)]++
		}
		if int(next[keys[0]>>shift%(1<<digit)]) == len(keys) {
			continue // all have the same digit
		}
		total := int32(0)
		for d, n := range next {
			next[d], total = total, total+n
		}
		for _, k := range keys {
			d := k >> shift % (1 << digit)
			spare[next[d]] = k
			next[d]++
		}
		keys, spare = spare, keys
	}
	return keys
}
