package language

var initOrder string

func noted(name string, v int) int { initOrder += name; return v }

// Variables are initialised in the order of their dependencies.
var (
	lastInit       = noted("c", middleInit+1)
	middleInit     = noted("b", firstInit*2)
	firstInit      = noted("a", 4)
	left, right    = func() (int, int) { return lastInit, firstInit }()
	squares        [6]int
	byName         = map[string]*int{"a": &firstInit, "b": &squares[3]}
	handlers       = []func(int) int{func(v int) int { return v + left }, func(v int) int { return v * right }}
	sharedCounter  int
	sharedPointers []*int
)

func init() {
	for i := range squares {
		squares[i] = noted("", i*i)
	}
}

func init() { initOrder += "!" }

//linrefine:impl values=2
type Globals struct{ calls int }

func (*Globals) Initialised(i int, name string) (string, int, int, int) {
	return initOrder, lastInit, *byName[name], handlers[i-1](10)
}

// Mutate changes package variables, which last from call to call.
func (g *Globals) Mutate(i, j int) (int, int) {
	if g.calls++; g.calls == 1 {
		sharedCounter, sharedPointers = 0, nil
	}
	sharedCounter += i
	sharedPointers = append(sharedPointers, &j)
	*sharedPointers[0] += j
	return sharedCounter, *sharedPointers[0]
}
