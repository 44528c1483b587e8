package language

// The language leaves open whether a variable is read before or after a call beside it.
// These methods show what the compiler does.
//
//linrefine:impl values=1
type Order struct {
	n    int
	flag bool
	list []int
	next *Order
}

type twoInts struct{ a, b int }

// bump changes everything that a statement could have read.
func (o *Order) bump() int {
	o.n++
	o.flag, o.list, o.next = !o.flag, []int{o.n, o.n, o.n}[:1+o.n%3], &Order{n: 10 * o.n}
	return 0
}

func sumOf(values ...int) (sum int) {
	for _, v := range values {
		sum = 100*sum + v
	}
	return sum
}

func (o *Order) plus(k int) int { return o.n + k }

// A is called first, and gives the fields values.
func (o *Order) A() int { return o.bump() }

func (o *Order) Results() (int, int) { return o.n, o.bump() }
func (o *Order) Operators() int      { return o.n*2 + o.bump() }
func (o *Order) Arguments() int      { return sumOf(o.n, o.bump(), o.n) }
func (o *Order) InnerCall() int      { return sumOf(o.n) + o.bump() }
func (o *Order) Receiver() int       { return o.next.plus(o.bump()) }
func (o *Order) Element() int        { return o.list[0] + o.bump() }
func (o *Order) Length() int         { return len(o.list) + o.bump() }
func (o *Order) Slicing() int        { return o.list[:1][o.bump()] }
func (o *Order) Struct() int         { return twoInts{o.n, o.bump()}.a }
func (o *Order) StructArgument() int {
	return func(p twoInts, _ int) int { return p.a }(twoInts{a: o.n}, o.bump())
}
func (o *Order) Literal() int           { return []int{o.n, o.bump()}[0] }
func (o *Order) MapLiteral() int        { return map[int]int{1: o.n, 2: o.bump()}[1] }
func (o *Order) Boxed() (any, any, int) { return o.n, o.flag, o.bump() }
func (o *Order) And() (int, bool)       { return o.n, o.n > 0 && o.bump() == 0 }
func (o *Order) AndFirst() (bool, int)  { return o.n > 0 && o.flag, o.bump() }
func (o *Order) Or() (int, bool, bool) {
	return o.n, o.n < 0 || o.n == 0 || o.bump() == 0, o.n > 0 && o.bump() == 0
}

func (o *Order) Statements() int {
	n := o.n
	return n + o.bump()
}

func (o *Order) Target() (int, int) {
	old := o.next
	o.next.n = o.bump()
	return old.n, o.next.n
}

func (o *Order) Assignment() int {
	a, b := o.n, o.bump()
	var c, d = o.n, o.bump()
	return sumOf(a, b, c, d)
}

func (o *Order) Condition() bool {
	before := o.n
	if o.n+o.bump() == before {
		return true
	}
	switch o.n {
	case before + 1 + o.bump():
		return false
	}
	return true
}

func (*Order) Local() (int, any, any, int) {
	n, small := 1, false
	change := func() int { n, small = 2, true; return 0 }
	return n, n, small, change()
}

func (*Order) Assertion() (int, int) {
	var v any = 1
	return v.(int), func() int { v = 2; return 0 }()
}

func (*Order) NamedResult() (n, other int) {
	return n, func() int { n = 2; return 0 }()
}

func (*Order) RestoredResult() (n int) {
	defer func() { n *= 10 }()
	n = 1
	saved := n
	n = 2
	return saved
}

func (*Order) RangeOverNil() (sum int) {
	var p *struct{ inner *struct{ a [3]int } }
	for i := range p.inner.a {
		sum += i
	}
	return sum
}
