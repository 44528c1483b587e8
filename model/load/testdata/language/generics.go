package language

type chain[T any] struct {
	value T
	rest  *chain[T]
}

func (c *chain[T]) with(v T) *chain[T] { return &chain[T]{v, c} }

func (c *chain[T]) all(yield func(T) bool) {
	for ; c != nil && yield(c.value); c = c.rest {
	}
}

type entry[K comparable, V any] struct {
	key   K
	value V
}

type named[V any] = entry[string, V]

//linrefine:impl values=3
type Generics struct {
	numbers *chain[int8]
	entries *chain[named[[2]int]]
}

func fold[T, A any](c *chain[T], a A, f func(A, T) A) A {
	for v := range c.all {
		a = f(a, v)
	}
	return a
}

func plus[T ~int8 | ~string](a, b T) T { return a + b }

func (g *Generics) Containers(i int, key string) (int8, string) {
	g.numbers = g.numbers.with(int8(i * 40))
	g.entries = g.entries.with(named[[2]int]{key, [2]int{i, i}})
	return fold(g.numbers, 0, plus), fold(g.entries, "", func(s string, e named[[2]int]) string { return plus(s, e.key) })
}

func kindOf[T any]() string {
	var zero T
	switch any(zero).(type) {
	case nil:
		return "interface"
	case int:
		return "int"
	case chain[int]:
		return "chain of int"
	case chain[T]:
		return "never"
	}
	return "other"
}

func (*Generics) Instances() (a, b, c, d string) {
	return kindOf[error](), kindOf[int](), kindOf[chain[int]](), kindOf[chain[uint]]()
}

type dial int

func (d *dial) set(v int) { *d = dial(v) }

func made[T any, P interface {
	*T
	set(int)
}](v int) (t T) {
	P(&t).set(v)
	return t
}

func (*Generics) PointerMethod(i int) dial { return made[dial](i) }

func lastOf[S ~[]E, E any](s S) E           { return s[len(s)-1] }
func firstByte[S string | []byte](s S) byte { return s[0] }
func equalKeys[K comparable](a, b K) bool   { return a == b }

func (*Generics) Constraints(i int) (int, byte, bool, bool) {
	type row []int
	return lastOf(row{1, i}), firstByte("a") + firstByte([]byte{byte(i)}), equalKeys[any](i, 2),
		equalKeys(entry[int, bool]{1, true}, entry[int, bool]{i, true})
}

func localOf[T any]() any { type local struct{}; return local{} }

func (*Generics) LocalTypes() (bool, bool) {
	return localOf[int]() == localOf[int](), localOf[int]() == localOf[string]()
}
