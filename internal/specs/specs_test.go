package specs_test

// This file checks that each name works for models and for recorded histories, with one meaning.

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/linrefine/linrefine/histories"
	"github.com/linrefine/linrefine/histories/recorded"
	"github.com/linrefine/linrefine/internal/specs"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/internal/testkit"
	"github.com/linrefine/linrefine/lin"
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/model/verdict"
)

const (
	insert, tryInsert = "(v int)", "(v int) (ok bool)"
	remove, size      = "() (v int, ok bool)", "() (n int)"
	isEmpty           = "() (ok bool)"
)

// signatures gives a Go signature to each operation that both meanings of a specification have.
var signatures = map[string]map[string]string{
	"cas-register": {"read": "() (v int)", "write": insert, "cas": "(from, to int) (ok bool)"},
	"multi-register": { // in a history, these are transactions
		"read": "(k int) (v int)", "read-pair": "(k, l int) (v, w int)",
		"write": "(k, v int)", "write-pair": "(k, v, l, w int)",
	},
	"kv": {
		"get": "(k int) (v string, ok bool)", "delete": "(k int)",
		"put": "(k int, v string)", "append": "(k int, v string)",
	},
	"mutex":          {"acquire": "()", "release": "()"},
	"set":            {"add": tryInsert, "remove": tryInsert, "contains": tryInsert},
	"counter":        {"add": insert, "read": size},
	"queue":          {"enqueue": insert, "dequeue": remove, "peek": remove, "size": size, "is-empty": isEmpty},
	"stack":          {"push": insert, "pop": remove, "peek": remove, "size": size, "is-empty": isEmpty},
	"priority-queue": {"insert": insert, "poll": remove, "peek": remove, "size": size, "is-empty": isEmpty},
	"bounded-queue":  {"enqueue": tryInsert, "dequeue": remove, "peek": remove, "size": size, "is-empty": isEmpty},
	"blocking-queue": {
		"put": insert, "take": "() (v int)", "offer": tryInsert, "poll": remove,
		"peek": remove, "size": size, "is-empty": isEmpty,
	},
	"deque": {
		"push-front": insert, "push-back": insert, "pop-front": remove, "pop-back": remove,
		"peek-front": remove, "peek-back": remove, "size": size, "is-empty": isEmpty,
	},
}

// forEachName runs a subtest for each name, with a capacity of 2 and, where that is optional, with none.
func forEachName(t *testing.T, test func(t *testing.T, name string, spec *specs.Spec)) {
	for _, name := range specs.Names() {
		spec := specs.Lookup(name)
		names := []string{strings.Replace(name, ":N", ":2", 1)}
		if spec.Bound == specs.OptionalCapacity {
			names = append(names, strings.TrimSuffix(name, ":N"))
		}
		for _, name := range names {
			t.Run(name, func(t *testing.T) { test(t, name, spec) })
		}
	}
}

// loadIdle loads an object whose methods do nothing, with a built-in specification.
func loadIdle(t *testing.T, name string, spec *specs.Spec) *system.Model {
	t.Helper()
	if signatures[spec.Name] == nil {
		t.Fatalf("signatures has no entry for %s", spec.Name)
	}
	source := "package p\n\n//linrefine:impl\ntype Idle struct{}\n"
	for _, op := range spec.Operations {
		if signature, ok := signatures[spec.Name][op.Name]; ok {
			source += fmt.Sprintf("func (*Idle) %s%s { return }\n", op.Methods[0], signature)
		}
	}
	path := filepath.Join(t.TempDir(), "idle.go")
	if err := os.WriteFile(path, []byte(source), 0o666); err != nil {
		t.Fatal(err)
	}
	m, err := load.Path(t.Context(), path, load.Spec(name))
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func checkRecorded(t *testing.T, name, text string) (*verdict.Report, error) {
	t.Helper()
	h, err := recorded.Read(strings.NewReader(text), "test")
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	spec := lin.HistorySpec{Name: name, Independent: new(false)}
	if strings.HasSuffix(name, "register") {
		spec.Initial = "0" // as in Go
	}
	return lin.CheckHistory(t.Context(), h, spec, lin.HistoryOptions{})
}

func TestNoNameHasTwoMeanings(t *testing.T) {
	unique := func(what string, names []string) {
		slices.Sort(names)
		for i := 1; i < len(names); i++ {
			if names[i] == names[i-1] {
				t.Errorf("two %s are called %s", what, names[i])
			}
		}
	}
	unique("specifications", specs.Names())
	for _, spec := range specs.All {
		var names []string
		for _, op := range spec.Operations {
			var own []string
			for _, name := range slices.Concat([]string{op.Name}, op.Aliases, op.Methods) {
				own = append(own, strings.ToLower(strings.ReplaceAll(name, "-", "")))
			}
			slices.Sort(own)
			names = append(names, slices.Compact(own)...)
		}
		unique("operations of "+spec.Name, names)
	}
}

// The comparison below must not miss an operation that recorded histories have.
func TestSignaturesAreComplete(t *testing.T) {
	forEachName(t, func(t *testing.T, name string, spec *specs.Spec) {
		for _, op := range spec.Operations {
			_, err := checkRecorded(t, name, fmt.Sprintf("inv(p, %s)", op.Name))
			inHistories := err == nil || !strings.Contains(err.Error(), "unknown operation")
			if _, compared := signatures[spec.Name][op.Name]; inHistories && !compared && len(op.Methods) > 0 {
				t.Errorf("signatures lacks %s", op.Name)
			}
		}
	})
}

// Definition 2, applied to the specification in Go, must give the verdict of
// check-history. The histories name their operations by the Go methods.
func TestBothMeaningsAgree(t *testing.T) {
	forEachName(t, func(t *testing.T, name string, spec *specs.Spec) {
		m := loadIdle(t, name, spec)
		r, err := lin.Check(t.Context(), m)
		if err != nil || r.Overall(verdict.Linearizability) != verdict.Fails {
			t.Fatalf("an object that does nothing does not fail: %v", err)
		}
		// A history of a mutex fails where it releases a free one. In a model that is excused.
		m.SelfSpec = true
		verdicts := map[bool]int{}
		for _, seed := range testkit.SeedList(t, 200) {
			var h histories.History
			linearization, err := system.Settled(func() (_ *histories.Linearization, err error) {
				if h, err = randomHistory(rand.New(rand.NewPCG(seed, 0)), m); err != nil {
					return nil, err
				}
				return histories.Linearize(m, h)
			})
			if err != nil {
				t.Fatal(err)
			}
			text := asEDN(m, spec, h)
			r, err := checkRecorded(t, name, text)
			if err != nil {
				t.Fatalf("seed %d: %v in\n%s", seed, err, text)
			}
			holds := r.Overall(verdict.Linearizability) == verdict.Holds
			if holds != (linearization != nil) {
				t.Fatalf("seed %d: holds is %v as a recorded history, but not in Go:\n%s", seed, holds, text)
			}
			verdicts[holds]++
		}
		if len(verdicts) < 2 {
			t.Errorf("the verdicts are %v; want both", verdicts)
		}
	})
}

// randomHistory runs the specification on three threads. Some calls find a state that is out of date.
func randomHistory(random *rand.Rand, m *system.Model) (h histories.History, err error) {
	states, err := m.Spec.Initial()
	if err != nil {
		return nil, err
	}
	states = slices.Clone(states)
	open := map[int]system.CallID{}
	for range 20 {
		thread := random.IntN(3)
		call, inCall := open[thread]
		if !inCall {
			open[thread] = m.Domain[random.IntN(len(m.Domain))]
			h = append(h, histories.Inv(thread, open[thread]))
			continue
		}
		state := states[len(states)-1]
		if random.IntN(3) == 0 {
			state = states[random.IntN(len(states))]
		}
		effect, err := m.Spec.Apply(state, call, thread)
		if err != nil {
			return nil, err
		}
		if len(effect.Results) > 0 {
			states = append(states, effect.Results[0].Next)
			h = append(h, histories.Resp(thread, call, effect.Results[0].Output))
			delete(open, thread)
		}
	}
	return h, nil
}

// asEDN writes a history as Jepsen would.
func asEDN(m *system.Model, spec *specs.Spec, h histories.History) string {
	var text strings.Builder
	for _, e := range h {
		call, kind := m.Alphabet.Call(e.Call), "invoke"
		var output system.Output
		if e.Response {
			kind, output = "ok", m.Alphabet.Output(e.Output)
		}
		f, args, key := call.Op, call.Args, ""
		if spec.Name == "kv" {
			args, key = args[1:], " :key "+args[0]
		}
		value := "nil"
		switch {
		case spec.Name == "multi-register":
			f, value = "txn", asTransaction(call, output)
		case len(output) == 2 && output[1] == "false":
		case len(output) > 0:
			value = output[0]
		case len(args) == 1:
			value = args[0]
		case len(args) > 1:
			value = fmt.Sprint(args)
		}
		fmt.Fprintf(&text, "{:process %d :type :%s :f :%s%s :value %s}\n", e.Thread, kind, f, key, value)
	}
	return text.String()
}

func asTransaction(call system.Call, output system.Output) string {
	var steps []string
	for i, arg := range call.Args {
		switch {
		case strings.HasPrefix(call.Op, "Load") && output == nil:
			steps = append(steps, fmt.Sprintf("[:read %s nil]", arg))
		case strings.HasPrefix(call.Op, "Load"):
			steps = append(steps, fmt.Sprintf("[:read %s %s]", arg, output[i]))
		case i%2 == 1:
			steps = append(steps, fmt.Sprintf("[:write %s %s]", call.Args[i-1], arg))
		}
	}
	return fmt.Sprint(steps)
}
