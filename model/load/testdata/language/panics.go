package language

import "runtime"

//linrefine:impl values=3
type Panics struct{ cleaned int }

// caught describes how f ends.
func caught(f func()) (how string) {
	defer func() {
		switch r := recover().(type) {
		case runtime.Error:
			how = "runtime error"
		case string:
			how = r
		case int:
			how = "number " + string(rune('0'+r))
		}
	}()
	f()
	return "returned"
}

func (*Panics) DeferOrder(i int) (n int) {
	push := func(d int) { n = n*10 + d }
	for k := range i {
		defer push(k)
	}
	defer push(i)
	i = 9
	defer func() { push(i) }()
	return 5
}

func (*Panics) UnnamedResult(i int) int {
	defer func() { i *= 2 }()
	return i
}

func (*Panics) ZeroAfterRecover(i int) (int, string) {
	defer func() { recover() }()
	if i > 1 {
		panic(i)
	}
	return 1, "one"
}

func (*Panics) DeferredBuiltins() (int, int, bool) {
	m, s, c := map[int]int{1: 1}, []int{0}, make(chan int)
	func() {
		defer delete(m, 1)
		defer copy(s, []int{4})
		defer close(c)
	}()
	_, open := <-c
	return len(m), s[0], open
}

func (*Panics) RuntimeErrors(i int) (all string) {
	var p *int
	var m map[int]int
	var v any = "s"
	var f func()
	for _, fail := range []func(){
		func() { _ = *p },
		func() { m[1] = 1 },
		func() { _ = v.(int) },
		func() { i /= i - i },
		func() { _ = []int{}[i] },
		func() { _ = "a"[i+1:] },
		func() { _ = make([]int, -i) },
		func() { _ = any(m) == any(m) },
		func() { panic(nil) },
		func() { defer f() },
		func() { close(chan int(nil)) },
	} {
		all += caught(fail) + ";"
	}
	return all
}

func (*Panics) Replaced(i int) string {
	return caught(func() {
		defer func() { panic(i) }()
		panic("first")
	})
}

func (*Panics) Repanic(i int) string {
	return caught(func() {
		defer func() { panic(recover().(int) + 1) }()
		panic(i)
	})
}

func (*Panics) OnlyDirectlyDeferred() (indirect, direct, bare string) {
	stop := func() { recover() }
	return caught(func() { defer func() { stop() }(); panic("escaped") }),
		caught(func() { defer stop(); panic("escaped") }),
		caught(func() { defer recover(); panic("escaped") })
}

// NestedRecovery recovers from a second panic while the first goes on.
func (*Panics) NestedRecovery() (inner, outer string) {
	outer = caught(func() {
		defer func() { inner = caught(func() { panic("inner") }) + caught(func() {}) }()
		panic("outer")
	})
	return inner, outer
}

func (*Panics) RecoverOnce() (first, second, later bool) {
	defer func() { later = recover() != nil }()
	defer func() { first = recover() != nil; second = recover() != nil }()
	panic("x")
}

type rescuer struct{ seen *bool }

func (r rescuer) rescue() { *r.seen = recover() != nil }

// RecoverInMethod goes through the wrappers that a compiler makes for methods.
func (*Panics) RecoverInMethod(i int) (seen bool) {
	r := rescuer{&seen}
	switch i {
	case 1:
		defer r.rescue()
	case 2:
		defer interface{ rescue() }(&r).rescue()
	case 3:
		value := r.rescue
		defer value()
	}
	panic("x")
}

func (p *Panics) Unwinding(i int) (string, int) {
	var descend func(int)
	descend = func(depth int) {
		defer func() { p.cleaned++ }()
		if depth == 0 {
			panic("bottom")
		}
		descend(depth - 1)
	}
	how := caught(func() { descend(i) })
	return how, p.cleaned
}

func (*Panics) Unrecovered(i int) int {
	defer func() {
		if i == 2 {
			panic("late")
		}
	}()
	return i
}

func (*Panics) DeferredRecover(i int) string {
	return caught(func() {
		switch i {
		case 1:
			defer recover()
		case 2:
			defer func() { defer recover() }()
		case 3:
			defer func() { defer func() { recover() }() }()
		}
		panic("escaped")
	})
}

func (*Panics) DeferInRangeOverFunction(i int) (n int) {
	count := func(yield func(int) bool) {
		defer func() { n = n*10 + 9 }()
		for k := 1; k <= 3 && yield(k); k++ {
		}
	}
	defer func() { n = n*10 + 8 }()
	for k := range count {
		defer func() { recover(); n = n*10 + k }()
		if k == i && i > 1 {
			panic("stop")
		}
	}
	defer func() { n = n*10 + 7 }()
	return n
}

// Messages returns the text of each kind of run-time panic.
func (*Panics) Messages(i int) (all string) {
	n := []int{-1, 3, 9}[i-1]
	var (
		array [4]int
		slice = array[:2]
		text  = "ab"
		v     any
		m     map[any]int
	)
	for _, f := range []func(){
		func() { _ = slice[n] },
		func() { _ = text[uint64(n)] },
		func() { _ = text[:n] },
		func() { _ = text[n:] },
		func() { _ = slice[n:] },
		func() { _ = slice[:n] },
		func() { _ = array[:n] },
		func() { _ = slice[:1:n] },
		func() { _ = array[:1:n] },
		func() { _ = slice[:n:2] },
		func() { _ = slice[n:2:2] },
		func() { _ = [3]int(slice) },
		func() { slice = make([]int, n<<50) },
		func() { slice = make([]int, n, 2) },
		func() { _ = v.(int) },
		func() { _ = v.(error) },
		func() { _ = any(n).(string) },
		func() { _ = any(n).(error) },
		func() { _ = m[slice] },
		func() { _ = any(slice) == any(slice) },
	} {
		func() {
			defer func() {
				if err, ok := recover().(error); ok {
					all += err.Error() + "\n"
				}
			}()
			f()
		}()
	}
	return all
}

func (*Panics) DeferredMethodOfNil() (reached bool) {
	defer func() { recover() }()
	var err error
	defer err.Error()
	return true
}

func (*Panics) DeferOnlyInRangeOverFunction(i int) (n int) {
	for range func(yield func() bool) { _ = yield() && yield() } {
		defer func() { n *= 10 }()
	}
	return i
}
