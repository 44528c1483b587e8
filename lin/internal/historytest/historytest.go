// Package historytest makes random histories for tests, and decides them by
// trying every order. It is the oracle for the checker of recorded histories,
// and on purpose shares no code with it but the reader of files.
package historytest

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/linrefine/linrefine/histories/recorded"
)

// Specs lists the specifications that this package knows, as the checker names them.
var Specs = []string{
	"cas-register", "register", "multi-register", "kv", "mutex", "queue", "stack", "set", "priority-queue", "counter",
	"deque", "bounded-queue:2", "blocking-queue:2", "blocking-queue",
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

func number(text string) int {
	n, _ := strconv.Atoi(text)
	return n
}

// Apply returns the state after a call, its result, and whether it can return.
func Apply(spec string, s []string, c Call) (next []string, out string, ok bool) {
	if _, ok := rowOf(spec); ok {
		return applyToRow(spec, s, c)
	}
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
	}
	if spec == "counter" {
		return []string{strconv.Itoa(number(s[0]) + number(c.Args[0]))}, "", true
	}
	switch i := slices.Index(s, c.Args[0]); {
	case c.F == "contains":
		return s, strconv.FormatBool(i >= 0), true
	case c.F == "add" && i < 0:
		return slices.Sorted(slices.Values(slices.Concat(s, c.Args))), "true", true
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
			next, out, ok := Apply(h.Spec, s, c)
			if ok && (c.End < 0 || c.Out == "" || out == c.Out) && extend(placed|1<<i, next) {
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

// InitialText returns the initial state as the checker takes it.
func (h History) InitialText() string {
	if _, isRow := rowOf(h.Spec); isRow || h.Spec == "set" {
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
		put(c.Start, c, "invoke", "")
		if c.End >= 0 && c.Out == "fail" {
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
				result, out, _ = strings.Cut(out, ", ")
				if result == "" {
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
	case out != "":
		return prefix + out
	case len(args) > 0:
		return prefix + args[0]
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
