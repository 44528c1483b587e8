package language

//linrefine:impl values=5
type Control struct{}

func (Control) Loops(i int) (n int) {
	for k := range i {
		n += k
	}
	for k := range uint8(i) {
		k += 254
		n += int(k)
	}
	for range i - 3 {
		n *= 2
	}
	for a, b := 0, i; a < b; a, b = a+1, b-1 {
		n += a * b
	}
	for n%7 != 0 {
		n++
	}
	for {
		if n++; n%4 == 0 {
			return n
		}
	}
}

// Rotate needs the assignments at the head of a loop to be simultaneous.
func (Control) Rotate(i int) (int, int, int) {
	a, b, c := 1, 2, 3
	for range i {
		a, b, c = b, c, a
	}
	return a, b, c
}

func (Control) LostCopy(i int) int {
	previous, k := 0, 0
	for {
		previous = k
		if k++; k >= i {
			return previous*10 + k
		}
	}
}

func (Control) Labels(i int) (n int) {
rows:
	for r := range 5 {
		for c := range 5 {
			switch {
			case c > r:
				continue rows
			case r*c == i+3:
				break rows
			case c == 1:
				break
			default:
				n++
			}
			n += 10
		}
	}
	return n
}

// Goto has a loop with two entries.
func (Control) Goto(i int) (n int) {
	if i%2 == 0 {
		goto odd
	}
even:
	n = n*2 + 1
odd:
	n += 3
	if i--; i > 0 {
		goto even
	}
	return n
}

func (Control) Switch(i int) (path string) {
	try := func(v int) int { path += "?"; return v }
	switch k := i - 1; k {
	case try(0), try(1):
		path += "a"
		fallthrough
	default:
		path += "d"
		fallthrough
	case try(2):
		path += "b"
	case try(3):
	}
	return path
}

func (Control) LongLoop(i int) (n uint32) {
	for k := range uint32(i * 1000) {
		n = n*31 + k
	}
	return n
}

func upTo(n int) func(func(int, int) bool) {
	return func(yield func(int, int) bool) {
		for i := 0; i < n && yield(i, i*i); i++ {
		}
	}
}

func (Control) RangeFunction(i int) (n int) {
outer:
	for a, square := range upTo(5) {
		for b := range upTo(a) {
			if b == 2 {
				continue outer
			}
			if a+b == i+2 {
				break outer
			}
			if square == i+7 {
				return -n
			}
			n += square + b
		}
	}
	return n
}

func (Control) IteratorIgnoresStop(i int) int {
	for a := range func(yield func(int) bool) { yield(1); yield(2) } {
		if a == i {
			break
		}
	}
	return i
}
