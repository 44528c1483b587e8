package language

type mapKey struct {
	n    int8
	name string
}

//linrefine:impl values=3
type Maps struct {
	counts   map[int]int
	alias    map[int]int
	byObject map[*mapKey]int
	objects  [3]*mapKey
}

func (m *Maps) Count(i, j int) (int, bool, int) {
	if m.counts == nil {
		m.counts = make(map[int]int, 100)
		m.alias = m.counts
	}
	m.counts[i] += j
	delete(m.counts, j+1)
	v, ok := m.alias[j]
	return v, ok, len(m.alias)
}

// PointerKeys must survive the renumbering of objects between calls.
func (m *Maps) PointerKeys(i, j int) (int, int) {
	if m.byObject == nil {
		m.byObject = map[*mapKey]int{}
	}
	m.objects[i-1] = new(mapKey)
	m.byObject[m.objects[i-1]] = i*10 + j
	return m.byObject[m.objects[j-1]], len(m.byObject)
}

func (*Maps) Nil(i int) (int, bool, int) {
	var m map[string]int
	delete(m, "a")
	clear(m)
	for range m {
		i = 0
	}
	if i == 3 {
		m["a"] = 1
	}
	return m["a"], m == nil, len(m) + i
}

func (*Maps) Keys(i int) (int, int, int) {
	structs := map[mapKey]int{{1, "a"}: 1, {2, "a"}: 2}
	arrays := map[[2]int]int{{1, 2}: 3, {2, 1}: 4}
	mixed := map[any]int{1: 5, int8(1): 6, "1": 7, nil: 8, mapKey{n: 1}: 9}
	return structs[mapKey{int8(i), "a"}], arrays[[2]int{i, 3 - i}],
		mixed[i] + mixed[int8(i)]*10 + mixed[nil]*100 + mixed[mapKey{n: int8(i)}]*1000
}

func (*Maps) Unhashable(i int) int {
	m := map[any]int{}
	key := []any{1, []int{1}, struct{ f any }{func() {}}}[i-1]
	return m[key]
}

func (*Maps) Values(i int) (string, int, int) {
	structs, lists := map[int]mapKey{1: {1, "x"}}, map[int][]int{}
	v := structs[i]
	v.name += "y"
	lists[i] = append(lists[i], 1, 2)
	nested := map[int]map[int]int{1: {2: 3}}
	return structs[1].name + v.name, len(lists[i]), nested[i][2]
}

func (*Maps) Range(i int) (sum, visits, left int) {
	m := map[int]int{1: 10, 2: 20, 3: i}
	for k, v := range m {
		sum += k * v
		m[k] = 0
	}
	for range m {
		visits++
		clear(m)
	}
	return sum, visits, len(m)
}

func (*Maps) DeleteWhileRanging(i int) (left int) {
	m := map[int]bool{1: true, 2: true, 3: true}
	for k := range m {
		if k != i {
			delete(m, k)
		}
	}
	for k := range m {
		left = left*10 + k
	}
	return left
}
