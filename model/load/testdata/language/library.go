package language

import (
	"cmp"
	"container/heap"
	"container/list"
	"container/ring"
	"maps"
	"math/bits"
	"slices"
	"sort"
	"strconv"
	"strings"
)

//linrefine:impl values=4
type Library struct {
	recent list.List
	heap   minHeap
}

type minHeap struct{ sort.IntSlice }

func (h *minHeap) Push(v any) { h.IntSlice = append(h.IntSlice, v.(int)) }

func (h *minHeap) Pop() (v any) {
	v, h.IntSlice = h.IntSlice[h.Len()-1], h.IntSlice[:h.Len()-1]
	return v
}

func spelt(s []int) (text string) {
	for _, v := range s {
		text += strconv.Itoa(v) + " "
	}
	return text
}

func scrambled(i int) []int {
	s := make([]int, i*5)
	for k := range s {
		s[k] = (k*7+i)%11 - 3
	}
	return s
}

func (l *Library) List(i int) (order int) {
	l.recent.PushBack(i)
	l.recent.MoveToBack(l.recent.Front())
	if l.recent.Len() > 3 {
		l.recent.Remove(l.recent.Back().Prev())
	}
	for e := l.recent.Front(); e != nil; e = e.Next() {
		order = order*10 + e.Value.(int)
	}
	return order
}

func (l *Library) Heap(i int) any {
	heap.Push(&l.heap, 9-i)
	heap.Push(&l.heap, i*3)
	return heap.Pop(&l.heap)
}

func (*Library) Ring(i int) int { return ring.New(i + 2).Unlink(i).Len() }

func (*Library) Bits(i int) (int, int, int, int, uint32, uint64, uint64) {
	v := uint64(0xf0f1) << (i * 11)
	high, _ := bits.Mul64(v, v)
	return bits.Len64(v), bits.TrailingZeros64(v), bits.OnesCount64(v), bits.LeadingZeros32(uint32(v)),
		bits.RotateLeft32(uint32(v), -i), bits.Reverse64(v), high
}

func (*Library) SlicesSort(i int) (string, int, bool) {
	s := scrambled(i)
	slices.Sort(s)
	at, found := slices.BinarySearch(s, 2)
	slices.SortStableFunc(s, func(a, b int) int { return cmp.Compare(a&1, b&1) })
	return spelt(s), at, found
}

func (*Library) SlicesEdit(i int) (string, int, bool) {
	s := slices.Delete(slices.Clone(scrambled(i)), 1, 3)
	slices.Reverse(s)
	return spelt(slices.Compact(slices.Concat(s, s[len(s)-1:]))), slices.Max(s), slices.Contains(s, 4)
}

func (*Library) SlicesInsert(i int) string {
	return spelt(slices.Insert(slices.Grow(scrambled(1), 4), i, 8, 9))
}

func (*Library) SortInterface(i int) (string, int) {
	s := scrambled(i)
	sort.Sort(sort.Reverse(sort.IntSlice(s)))
	return spelt(s), sort.Search(len(s), func(k int) bool { return s[k] < 2 })
}

func (*Library) MapKeys(i int) string {
	return spelt(slices.Sorted(maps.Keys(map[int]bool{i: true, 2: true, 7: true})))
}

func (*Library) StringsSearch(s string) (bool, int, bool) {
	return strings.HasPrefix("abc", s), strings.Index("xabcd", s), strings.Contains("abcd", s+"c")
}

func (*Library) StringsBuild(i int) string {
	var b strings.Builder
	b.WriteString(strings.Repeat("ab", i))
	b.WriteByte('!')
	return strings.Join(strings.Split(strings.ToUpper(b.String()), "B"), "-")
}
