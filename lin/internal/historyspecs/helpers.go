package historyspecs

// This file holds small things that several machines use.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/histories/recorded"
	"github.com/linrefine/linrefine/lin/internal/span"
)

// numbers numbers values from 0 in order of first use.
type numbers struct {
	values []recorded.Value
	index  map[recorded.Value]int32 // nil while there are so few that a scan is faster
}

func (n *numbers) of(v recorded.Value) int32 {
	const few = 12
	if n.index == nil {
		if i := slices.Index(n.values, v); i >= 0 {
			return int32(i)
		}
	} else if i, ok := n.index[v]; ok {
		return i
	}
	number := int32(len(n.values))
	n.values = append(n.values, v)
	switch {
	case n.index != nil:
		n.index[v] = number
	case len(n.values) > few:
		n.index = make(map[recorded.Value]int32, 4*few)
		for i, known := range n.values {
			n.index[known] = int32(i)
		}
	}
	return number
}

// plain is part of each machine whose states are small numbers.
type plain[S int32 | int64] struct{}

func (plain[S]) Hash(s S) uint64   { return uint64(s) }
func (plain[S]) Equal(a, b S) bool { return a == b }

// hashRow is the hash of a state that is a row of numbers.
func hashRow[T int32 | recorded.Value](row []T) uint64 {
	hash := uint64(len(row))
	for _, v := range row {
		hash = (hash ^ hash>>32 ^ uint64(v)) * 0x9E3779B97F4A7C15
	}
	return hash
}

// callsWith returns the calls that have a value, given calls in order of valueOf.
func callsWith(calls []span.Call, valueOf func(span.Call) int32, value int32) []span.Call {
	compare := func(c span.Call, v int32) int { return int(valueOf(c) - v) }
	from, _ := slices.BinarySearchFunc(calls, value, compare)
	to, _ := slices.BinarySearchFunc(calls, value+1, compare)
	return calls[from:to]
}

// listing writes n elements between brackets, or the first and last few of many.
func listing(opening string, n int, closing string, element func(i int) string) string {
	const end = 4
	var texts []string
	for i := 0; i < n; i++ {
		if i == end && n > 2*end+1 {
			texts = append(texts, fmt.Sprintf("…%d more…", n-2*end))
			i = n - end
		}
		texts = append(texts, element(i))
	}
	return opening + strings.Join(texts, " ") + closing
}
