package historytest

// This file makes random histories.

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
)

// A Shape says what kind of history to make.
type Shape struct {
	Spec           string
	Calls, Threads int
	Values         int     // 0 for distinct ones
	Crashes        float64 // the share of calls whose outcome is unknown
	Faults         int     // results that are changed afterwards
	Initial        bool    // the object may start with something in it
	Observers      bool    // a collection is also asked for its ends and its size
}

// RandomShape returns the shape of a small history.
func RandomShape(random *rand.Rand, spec string, mostCalls int) Shape {
	s := Shape{Spec: spec, Calls: 1 + random.IntN(mostCalls), Threads: 1 + random.IntN(5), Faults: random.IntN(3)}
	s.Initial = random.IntN(5) == 0
	s.Observers = random.IntN(4) == 0
	s.Crashes = []float64{0, 0.1, 0.3}[random.IntN(3)]
	if random.IntN(3) == 0 || spec == "set" {
		s.Values = 1 + random.IntN(3)
	}
	return s
}

// Random runs a correct object, and then plants the faults.
func Random(random *rand.Rand, shape Shape) History {
	g := generator{Rand: random, Shape: shape, fresh: random.Perm(2*shape.Calls + 4)}
	h := History{Spec: shape.Spec, Initial: g.initial()}
	state := h.Initial
	type thread struct {
		process, call int
		phase         int // 0 idle, 1 invoked, 2 taken effect
		speed         float64
	}
	threads := make([]thread, shape.Threads)
	for i := range threads {
		threads[i].process = i
	}
	var late []int // calls that crashed, and may yet take effect
	for position, open := 0, 0; len(h.Calls) < shape.Calls || open > 0; {
		if len(late) > 0 && random.IntN(8) == 0 {
			next, _, ok := Apply(h.Spec, state, h.Calls[late[0]])
			if ok && random.IntN(2) == 0 {
				state = next
			}
			late = late[1:]
		}
		t := &threads[random.IntN(len(threads))]
		switch {
		case t.phase == 0 && len(h.Calls) < shape.Calls:
			c := g.call(state)
			c.Process, c.Start, c.End = t.process, position, -1
			t.call, t.phase, t.speed = len(h.Calls), 1, []float64{1, 1, 0.3}[random.IntN(3)]
			h.Calls = append(h.Calls, c)
			position++
			open++
		case t.phase == 0 || random.Float64() > t.speed:
		case t.phase == 1 && random.Float64() >= shape.Crashes:
			c := &h.Calls[t.call]
			next, out, ok := Apply(h.Spec, state, *c)
			if !ok {
				c.F = insteadOfWaiting[c.F]
				next, out, _ = Apply(h.Spec, state, *c)
			}
			state, c.Out, t.phase = next, out, 2
		case t.phase == 1:
			late = append(late, t.call)
			t.process += len(threads)
			t.phase = 0
			open--
		default:
			h.Calls[t.call].End = position
			t.phase = 0
			position++
			open--
		}
	}
	for range shape.Faults {
		g.spoil(h.Calls)
	}
	return h
}

// insteadOfWaiting gives, for an operation that can wait, one that can go on where it would.
var insteadOfWaiting = map[string]string{"acquire": "release", "release": "acquire", "put": "offer", "take": "poll"}

type generator struct {
	*rand.Rand
	Shape
	fresh []int // the values that have not been used
}

func (g *generator) value() string {
	if g.Values > 0 {
		return strconv.Itoa(g.IntN(g.Values))
	}
	v := g.fresh[0]
	g.fresh = g.fresh[1:]
	return strconv.Itoa(v)
}

func (g *generator) initial() []string {
	switch g.Spec {
	case "register", "cas-register":
		if g.Initial {
			return []string{g.value()}
		}
		return []string{"nil"}
	case "multi-register":
		return []string{"0", "0"}
	case "kv":
		return []string{`""`}
	case "counter":
		return []string{"0"}
	case "mutex":
		return []string{"unlocked"}
	}
	insert := "add"
	if r, ok := rowOf(g.Spec); ok {
		insert = r.inserts[0]
	}
	var s []string
	for i := 0; g.Initial && i < 2; i++ {
		s, _, _ = Apply(g.Spec, s, Call{F: insert, Args: []string{g.value()}})
	}
	return s
}

func (g *generator) pick(names ...string) string {
	if len(names) == 1 {
		return names[0]
	}
	return names[g.IntN(len(names))]
}

func (g *generator) call(state []string) Call {
	heads := g.IntN(2) == 0
	switch g.Spec {
	case "register", "cas-register":
		switch {
		case g.Spec == "cas-register" && g.IntN(3) == 0:
			return Call{F: "cas", Args: []string{g.pick(state[0], state[0], g.value()), g.value()}}
		case heads:
			return Call{F: "write", Args: []string{g.value()}}
		}
		return Call{F: "read"}
	case "multi-register":
		c := Call{F: "txn"}
		for range 1 + g.IntN(2) {
			c.Args = append(c.Args, g.pick("read "+g.pick("0", "1"), "write "+g.pick("0", "1")+" "+g.value()))
		}
		return c
	case "kv":
		if f := g.pick("get", "get", "put", "append", "append"); f != "get" {
			return Call{F: f, Args: []string{`"k"`, strconv.Quote(g.value())}}
		}
		return Call{F: "get", Args: []string{`"k"`}}
	case "counter":
		if heads {
			return Call{F: "add", Args: []string{g.value()}}
		}
		return Call{F: "read"}
	case "mutex":
		return Call{F: g.pick("acquire", "release")}
	case "set":
		return Call{F: g.pick("add", "remove", "contains"), Args: []string{g.value()}}
	default:
		r, _ := rowOf(g.Spec)
		return g.callOnRow(r, heads)
	}
}

// spoil gives a call the result of another, or swaps the two, or the like.
func (g *generator) spoil(calls []Call) {
	r, _ := rowOf(g.Spec)
	for range 20 {
		a, b := &calls[g.IntN(len(calls))], &calls[g.IntN(len(calls))]
		switch {
		case g.Spec == "mutex":
			a.F = b.F
		case a.Out == "" || a.End < 0:
			continue
		case g.Spec == "set" && a.F != "contains" && g.IntN(4) == 0:
			a.Out = ""
		case slices.Contains(slices.Concat(r.removals, r.peeks), a.F) && len(b.Args) > 0:
			a.Out = []string{b.Args[0], "nil"}[g.IntN(2)]
		case a.F != b.F || b.Out == "" || a.Out == b.Out || strings.Count(a.Out, ",") != strings.Count(b.Out, ","):
			continue
		case g.IntN(2) == 0:
			a.Out, b.Out = b.Out, a.Out
		default:
			a.Out = b.Out
		}
		return
	}
}
