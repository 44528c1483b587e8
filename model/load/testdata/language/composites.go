package language

import "unsafe"

type point struct{ x, y int }

type shape struct {
	tag     byte
	corners [2]point
	_       [64]byte
	label   string
	nothing struct{}
	next    *shape
}

//linrefine:impl values=4
type Composites struct {
	shape    shape
	interior *int
	grid     [3][2]int16
	ring     *shape
	raw      unsafe.Pointer
}

func (c *Composites) Copy(i int) (int, int, bool, bool) {
	a := c.shape
	b := a
	b.corners[i%2].y += i
	c.shape = b
	return a.corners[i%2].y, c.shape.corners[i%2].y, a == b, b == c.shape
}

// Interior keeps a pointer into the middle of an object between calls.
func (c *Composites) Interior(i int) (int, bool) {
	if c.interior != nil {
		*c.interior += i
	}
	c.interior = &c.shape.corners[i%2].x
	return c.shape.corners[0].x*100 + c.shape.corners[1].x, c.interior == &c.shape.corners[1].x
}

func (c *Composites) Grid(i, j int) (int16, bool) {
	old := c.grid
	row := &c.grid[i-1]
	row[j%2] += int16(i * j)
	return c.grid[i-1][j%2], old[0] == c.grid[0]
}

func (c *Composites) Cycle(i int) (tags int) {
	s := &shape{tag: byte(i)}
	if s.next = s; c.ring != nil {
		s.next, c.ring.next = c.ring.next, s
	}
	c.ring = s
	for p := s.next; p != s; p = p.next {
		tags = tags*10 + int(p.tag)
	}
	return tags
}

func (*Composites) Assign(i int) (int, int, int, int) {
	a, k := [3]int{1, 2, 3}, 0
	k, a[k] = i%3, 9
	a[0], a[k] = a[k], a[0]
	p := point{1, i}
	p = point{p.y, p.x}
	a = [3]int{a[2], a[0], a[1]}
	return a[0]*100 + a[1]*10 + a[2], k, p.x, p.y
}

func (*Composites) Pointers(i int) (int, int, bool, bool) {
	a, b := i, i
	p, q := &a, &b
	pp := &p
	**pp *= 3
	*pp = q
	*p++
	return a, b, p == q, &a == &b
}

func (*Composites) New(i int) (int, int) {
	p, q := new(i*2), new(point)
	q.x = *p
	return *p, q.x + q.y
}

func (*Composites) RangeCopiesArray(i int) (byValue, byPointer int) {
	a := [3]int{1, 2, 3}
	for k, v := range a {
		a[2] = i * 10
		byValue += k * v
	}
	for k, v := range &a {
		a[2] = i
		byPointer += k * v
	}
	return
}

func triple(i int) [3]point { return [...]point{2: {y: i}, 0: {i, 1}} }

func (*Composites) IndexValue(i int) int { return triple(i)[i-1].y }

func (*Composites) NilPointer(i int) int {
	var s *shape
	var a *[3]int
	switch i {
	case 1:
		return s.corners[1].y
	case 2:
		_ = &s.label
	case 3:
		a[1] = 1
	}
	return len(a)
}

func (*Composites) Convert(i int) int {
	type other struct{ x, y int }
	p := point{i, 2}
	(*other)(&p).y = 7
	return other(p).x * p.y
}

func (c *Composites) UnsafePointer(i int) (previous int) {
	if c.raw != nil {
		previous = (*point)(c.raw).y
	}
	c.raw = unsafe.Pointer(&point{0, i})
	return previous
}

func (c *Composites) Sizes() (uintptr, uintptr, uintptr) {
	return unsafe.Sizeof(c.shape), unsafe.Offsetof(c.shape.label), unsafe.Alignof(c.grid)
}
