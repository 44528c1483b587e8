// Package historytest makes random histories for tests, and decides them by
// trying every order. It shares no code with the checker.
package historytest

import (
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/linrefine/linrefine/histories/recorded"
)

// Rounds scales a number of random cases by the variable LINREFINE_SCALE.
func Rounds(n int) int {
	if scale, err := strconv.Atoi(os.Getenv("LINREFINE_SCALE")); err == nil {
		return n * scale
	}
	return n
}

// A Call has its values as EDN. Out is "" if it has no result, or that is not recorded.
type Call struct {
	Process    int
	F          string
	Args       []string
	Out        string
	Start, End int // End is -1 if the outcome is unknown
}

// A History is calls on an object with one of the built-in specifications.
type History struct {
	Spec    string
	Initial []string
	Calls   []Call // in order of start
}

// Apply returns the state after a call, its result, and whether it can return.
func Apply(spec string, s []string, c Call) (next []string, out string, ok bool) {
	number := func(text string) int { n, _ := strconv.Atoi(text); return n }
	with := func(v string) []string { return append(slices.Clip(s), v) }
	switch c.F {
	case "read", "get":
		return s, s[0], true
	case "write":
		return c.Args, "", true
	case "put":
		return c.Args[1:], "", true
	case "append":
		return []string{s[0][:len(s[0])-1] + c.Args[1][1:]}, "", true
	case "cas":
		if s[0] != c.Args[0] {
			return s, "fail", true
		}
		return c.Args[1:], "ok", true
	case "txn": // on the registers 0 and 1
		next = slices.Clone(s)
		var reads []string
		for _, arg := range c.Args {
			if words := strings.Fields(arg); words[0] == "write" {
				next[number(words[1])] = words[2]
			} else {
				reads = append(reads, next[number(words[1])])
			}
		}
		return next, strings.Join(reads, ", "), true
	case "acquire":
		return []string{"locked"}, "", s[0] == "unlocked"
	case "release":
		return []string{"unlocked"}, "", s[0] == "locked"
	case "enqueue", "push":
		return with(c.Args[0]), "", true
	case "insert":
		return slices.SortedFunc(slices.Values(with(c.Args[0])), func(a, b string) int { return number(a) - number(b) }), "", true
	case "dequeue", "poll", "pop":
		if len(s) == 0 {
			return s, "nil", true
		} else if c.F == "pop" {
			return s[:len(s)-1], s[len(s)-1], true
		}
		return s[1:], s[0], true
	}
	if spec == "counter" {
		return []string{strconv.Itoa(number(s[0]) + number(c.Args[0]))}, "", true
	}
	switch i := slices.Index(s, c.Args[0]); {
	case c.F == "contains":
		return s, strconv.FormatBool(i >= 0), true
	case c.F == "add" && i < 0:
		return slices.Sorted(slices.Values(with(c.Args[0]))), "true", true
	case c.F == "remove" && i >= 0:
		return slices.Concat(s[:i], s[i+1:]), "true", true
	}
	return s, "false", true
}

// Linearizable tries every order of up to 64 calls.
func (h History) Linearizable() bool {
	type attempt struct {
		placed uint64
		state  string
	}
	failed := map[attempt]bool{}
	var extend func(placed uint64, s []string) bool
	extend = func(placed uint64, s []string) bool {
		deadline := -1
		for i, c := range h.Calls {
			if placed&(1<<i) == 0 && c.End >= 0 && (deadline < 0 || c.End < deadline) {
				deadline = c.End
			}
		}
		key := attempt{placed, strings.Join(s, " ")}
		if deadline < 0 || failed[key] {
			return deadline < 0
		}
		for i, c := range h.Calls {
			if placed&(1<<i) != 0 || c.Start > deadline {
				continue
			}
			if next, out, ok := Apply(h.Spec, s, c); ok && (c.End < 0 || c.Out == "" || out == c.Out) && extend(placed|1<<i, next) {
				return true
			}
		}
		failed[key] = true
		return false
	}
	return extend(0, h.Initial)
}

// Prefix returns the events before a position.
func (h History) Prefix(before int) History {
	h.Calls = slices.DeleteFunc(slices.Clone(h.Calls), func(c Call) bool { return c.Start >= before })
	for i, c := range h.Calls {
		if c.End >= before {
			h.Calls[i].End = -1
		}
	}
	return h
}

// A Shape says what kind of history to make.
type Shape struct {
	Spec           string
	Calls, Threads int
	Values         int     // 0 for distinct ones
	Crashes        float64 // the share of calls whose outcome is unknown
	Faults         int     // results that are changed afterwards
	Initial        bool    // the object may start with something in it
}

// RandomShape returns the shape of a small history.
func RandomShape(random *rand.Rand, spec string, mostCalls int) Shape {
	s := Shape{Spec: spec, Calls: 1 + random.IntN(mostCalls), Threads: 1 + random.IntN(5), Faults: random.IntN(3), Initial: random.IntN(5) == 0}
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
			if next, _, ok := Apply(h.Spec, state, h.Calls[late[0]]); ok && random.IntN(2) == 0 {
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
			h.Calls, position, open = append(h.Calls, c), position+1, open+1
		case t.phase == 0 || random.Float64() > t.speed:
		case t.phase == 1 && random.Float64() >= shape.Crashes:
			c := &h.Calls[t.call]
			next, out, ok := Apply(h.Spec, state, *c)
			if !ok { // a mutex: do the other thing
				c.F = map[string]string{"acquire": "release", "release": "acquire"}[c.F]
				next, out, _ = Apply(h.Spec, state, *c)
			}
			state, c.Out, t.phase = next, out, 2
		case t.phase == 1:
			late, t.process, t.phase, open = append(late, t.call), t.process+len(threads), 0, open-1
		default:
			h.Calls[t.call].End, t.phase, position, open = position, 0, position+1, open-1
		}
	}
	for range shape.Faults {
		g.spoil(h.Calls)
	}
	return h
}

type generator struct {
	*rand.Rand
	Shape
	fresh []int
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
	var s []string
	for i := 0; g.Initial && i < 2; i++ {
		s, _, _ = Apply(g.Spec, s, Call{F: inserts[g.Spec], Args: []string{g.value()}})
	}
	return s
}

var (
	inserts  = map[string]string{"queue": "enqueue", "stack": "push", "priority-queue": "insert", "set": "add"}
	removals = map[string]string{"queue": "dequeue", "stack": "pop", "priority-queue": "poll"}
)

func (g *generator) call(state []string) Call {
	pick := func(names ...string) string { return names[g.IntN(len(names))] }
	switch heads := g.IntN(2) == 0; g.Spec {
	case "register", "cas-register":
		switch {
		case g.Spec == "cas-register" && g.IntN(3) == 0:
			return Call{F: "cas", Args: []string{pick(state[0], state[0], g.value()), g.value()}}
		case heads:
			return Call{F: "write", Args: []string{g.value()}}
		}
		return Call{F: "read"}
	case "multi-register":
		c := Call{F: "txn"}
		for range 1 + g.IntN(2) {
			c.Args = append(c.Args, pick("read "+pick("0", "1"), "write "+pick("0", "1")+" "+g.value()))
		}
		return c
	case "kv":
		if f := pick("get", "get", "put", "append", "append"); f != "get" {
			return Call{F: f, Args: []string{`"k"`, strconv.Quote(g.value())}}
		}
		return Call{F: "get", Args: []string{`"k"`}}
	case "counter":
		if heads {
			return Call{F: "add", Args: []string{g.value()}}
		}
		return Call{F: "read"}
	case "mutex":
		return Call{F: pick("acquire", "release")}
	case "set":
		return Call{F: pick("add", "remove", "contains"), Args: []string{g.value()}}
	default:
		if heads {
			return Call{F: inserts[g.Spec], Args: []string{g.value()}}
		}
		return Call{F: removals[g.Spec]}
	}
}

// spoil gives a call the result of another, or swaps the two, or the like.
func (g *generator) spoil(calls []Call) {
	for range 20 {
		a, b := &calls[g.IntN(len(calls))], &calls[g.IntN(len(calls))]
		switch {
		case g.Spec == "mutex":
			a.F = b.F
		case a.Out == "" || a.End < 0:
			continue
		case g.Spec == "set" && a.F != "contains" && g.IntN(4) == 0:
			a.Out = ""
		case removals[g.Spec] != "" && len(b.Args) > 0:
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

// InitialText returns the initial state as the checker takes it.
func (h History) InitialText() string {
	if inserts[h.Spec] != "" {
		return "[" + strings.Join(h.Initial, " ") + "]"
	}
	return h.Initial[0]
}

// String writes the history as EDN, with the event at position n on line n+1.
func (h History) String() string {
	var lines []string
	put := func(position int, c Call, kind, out string) {
		for len(lines) <= position {
			lines = append(lines, "")
		}
		lines[position] = fmt.Sprintf("{:process %d, :type :%s, :f :%s, %s}", c.Process, kind, c.F, h.value(c, out))
	}
	for _, c := range h.Calls {
		if put(c.Start, c, "invoke", ""); c.End >= 0 && c.Out == "fail" {
			put(c.End, c, "fail", "")
		} else if c.End >= 0 {
			put(c.End, c, "ok", c.Out)
		}
	}
	return strings.Join(lines, "\n") + "\n"
}

func (h History) value(c Call, out string) string {
	prefix, args := ":value ", c.Args
	if h.Spec == "kv" {
		prefix, args = ":key "+args[0]+", :value ", args[1:]
	}
	switch {
	case c.F == "txn":
		var steps []string
		for _, arg := range args {
			if strings.HasPrefix(arg, "read") {
				var result string
				if result, out, _ = strings.Cut(out, ", "); result == "" {
					result = "nil"
				}
				arg += " " + result
			}
			steps = append(steps, "[:"+arg+"]")
		}
		return prefix + "[" + strings.Join(steps, " ") + "]"
	case c.F == "cas":
		return prefix + "[" + strings.Join(args, " ") + "]"
	case h.Spec == "set" && out != "":
		return prefix + "[" + args[0] + " " + out + "]"
	case len(args) > 0:
		return prefix + args[0]
	case out != "":
		return prefix + out
	}
	return prefix + "nil"
}

// Read parses a history for a test.
func Read(t testing.TB, text string) *recorded.History {
	t.Helper()
	h, err := recorded.Read(strings.NewReader(text), "test")
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	return h
}
