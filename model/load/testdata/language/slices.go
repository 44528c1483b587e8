package language

//linrefine:impl values=5
type Slices struct {
	window, whole []int
	short         []int
	grown         []int32
	rows          [][]string
}

func digits(s []int) (n int) {
	for _, v := range s {
		n = n*10 + v
	}
	return n
}

func (*Slices) Bounds(i, j int) (int, int, int) {
	s := []int{1, 2, 3, 4}[:2][i-1 : j]
	return digits(s), len(s), cap(s)
}

func (*Slices) ThreeIndices(i, j int) (int, int) {
	a := [4]int{1, 2, 3, 4}
	s := append(a[1:i:j], 9)
	s[0] = 8
	return digits(a[:]), digits(s)
}

func (*Slices) Index(i int) int { return make([]int, 2, 9)[i-2] }

func (*Slices) Make(i, j int) (int, int) {
	s := make([]int, i-2, j-2)
	return len(s), cap(s)
}

func (*Slices) Aliasing(i int) (int, int) {
	base := make([]int, 2, i+1)
	a, b := append(base, 1), append(base, 2)
	a[0] = 7
	return digits(a), digits(b)
}

func (*Slices) Overlap(i, j int) (int, int, int) {
	s, t := []int{1, 2, 3, 4, 5, 6}, []int{1, 2, 3, 4, 5, 6}
	n := copy(s[i:], s[j:])
	return n, digits(s), digits(append(t[:i], t[j:]...))
}

func (*Slices) Nil() (bool, bool, bool, bool, bool, int) {
	var s []int
	return s == nil, s[:0] == nil, []int{} == nil, append(s, s...) == nil, make([]int, 0) == nil, copy(s, s)
}

func (*Slices) Clear(i int) int {
	s := []int{1, 2, 3, 4, 5}
	clear(s[1:i])
	return digits(s)
}

func (*Slices) ToArray(i int) (int, int) {
	s := []int{1, 2, 3, 4, 5}[:i]
	copied, shared := [3]int(s), (*[2]int)(s)
	shared[1] = 9
	return digits(copied[:]), digits(s)
}

func (*Slices) RangeEvaluatesOnce(i int) int {
	s := []int{1, 2}
	for _, v := range s {
		s[1] = i
		s = append(s, v)
	}
	return digits(s)
}

// Shared keeps two views of one array between calls.
func (s *Slices) Shared(i int) int {
	if s.whole == nil {
		s.whole = make([]int, 8)
		s.window = s.whole[1:2]
	}
	s.window = append(s.window, i)[1:]
	return digits(s.whole)
}

// Beyond finds what an earlier call left past the length.
func (s *Slices) Beyond(i int) int {
	if s.short == nil {
		s.short = make([]int, 0, 5)
	}
	all := s.short[:5]
	all[i-1] = i
	return digits(all)
}

// Growth shows in which appends share an array.
func (s *Slices) Growth(i, j int) (int, int) {
	s.grown = append(s.grown, make([]int32, i*j)...)
	return len(s.grown), cap(s.grown)
}

func (s *Slices) Nested(word string) string {
	s.rows = append(s.rows, nil)
	for i := range s.rows {
		s.rows[i] = append(s.rows[i], word)
	}
	return s.rows[0][len(s.rows)-1] + s.rows[len(s.rows)/2][0]
}

func (*Slices) Structs(i int) (int, int) {
	type pair struct{ a, b int }
	s := make([]pair, 2)
	p := &s[1]
	s = append(s, pair{i, i})
	p.b, s[1].a = 4, 5
	return s[1].a*10 + s[1].b + s[2].b, len(append(make([]struct{}, i), struct{}{}))
}
