package span

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSortByIsAStableSort(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, length := range []int{0, 1, 16, 17, 1023, 1024, 5000} {
		for _, spread := range []int32{1, 50, 1 << 30} {
			calls := make([]Call, length)
			for i := range calls {
				calls[i] = Call{ID: int32(i), End: []int32{Open, random.Int32N(spread) - spread/2}[min(1, i%9)]}
			}
			want := slices.SortedStableFunc(slices.Values(calls), func(a, b Call) int { return cmp.Compare(a.End, b.End) })
			SortBy(calls, func(c Call) int32 { return c.End })
			if !slices.Equal(calls, want) {
				t.Errorf("%d calls with keys over %d are out of order", length, spread)
			}
		}
	}
}
