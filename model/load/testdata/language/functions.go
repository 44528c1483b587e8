package language

//linrefine:impl values=4
type Functions struct {
	next  func() int
	bound func(int) int
	total tally
}

type tally struct{ n int }

func (t tally) plus(v int) int { t.n += v; return t.n }
func (t *tally) add(v int) int { t.n += v; return t.n }

func (t *tally) orZero() int {
	if t == nil {
		return 0
	}
	return t.n
}

type celsius int

func (c celsius) doubled() celsius { return c * 2 }

type step func(int) step

func (*Functions) Receivers(i int) (int, int, int, int, celsius) {
	t := tally{1}
	copied, shared := t.plus, t.add
	t.n = 10
	return copied(i), shared(i), (&t).plus(1), (*tally)(nil).orZero(), celsius(i).doubled()
}

func (*Functions) MethodExpressions(i int) (int, int, int) {
	t := tally{1}
	first := tally.plus(t, i)
	second := (*tally).add(&t, i)
	return first, second, (*tally).plus(&t, i)
}

// Closure keeps a closure and a method value between calls.
func (f *Functions) Closure(i int) (int, int) {
	if f.next == nil {
		a, b := 0, i
		f.next = func() int { a, b = b, a+b; return a }
		f.bound = f.total.add
	}
	f.bound(i)
	return f.next(), f.total.n
}

func (*Functions) LoopVariables(i int) (seen int) {
	var calls []func() int
	for k := 0; k < i; k++ {
		calls = append(calls, func() int { k++; return k })
	}
	for _, v := range []int{5, 7} {
		calls = append(calls, func() int { return v })
	}
	for _, call := range calls {
		call()
		seen = seen*10 + call()
	}
	return seen
}

func isEven(n int) bool { return n == 0 || isOdd(n-1) }
func isOdd(n int) bool  { return n != 0 && isEven(n-1) }

func (*Functions) Recursion(i int) (int, bool) {
	var fib func(int) int
	fib = func(n int) int {
		if n < 2 {
			return n
		}
		return fib(n-1) + fib(n-2)
	}
	return fib(i * 2), isEven(i * 25)
}

func divide(a, b int) (q, r int) { q, r = a/b, a%b; return r, q }

func weigh(first int, rest ...int) (sum int, none bool) {
	for i, v := range rest {
		sum += v * (i + 2)
		rest[i] = 0
	}
	return first + sum, rest == nil
}

func (*Functions) Variadic(i int) (int, bool, int, int, int) {
	alone, none := weigh(i)
	spread, _ := weigh(divide(17, i))
	s := []int{i, 2}
	passed, _ := weigh(1, s...)
	return alone, none, spread, passed, s[0]
}

func (*Functions) Order(i int) (log int, result bool) {
	note := func(n int) int { log = log*10 + n; return n }
	_ = []int{note(1), note(2)}[note(0)] + note(3)
	result = note(4) < i || note(5) > i+2 && note(6) > 0
	return log, result
}

func (*Functions) SelfTyped(i int) (sum int) {
	var s step
	s = func(v int) step { sum += v; return s }
	s(1)(i)(10)
	return sum
}

func (*Functions) NilFunction(i int) bool {
	var f func()
	if i == 1 {
		f()
	}
	return f == nil
}

func (*Functions) NilValueReceiver() int { return (*tally)(nil).plus(1) }
