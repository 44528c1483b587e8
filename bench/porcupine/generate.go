package main

import (
	"bufio"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
)

// A workload describes a generated history.
type workload struct {
	spec           string
	calls, threads int
	fault          fault
	timedOut       int // writes that never return, before the last 20 calls
}

// A fault is what goes wrong, once, nine tenths of the way in.
type fault string

const (
	noFault fault = "none"
	stale   fault = "stale result" // a value that is long gone; in a set, the wrong answer
	lost    fault = "lost value"   // an insertion without effect
)

// A simulation runs a correct object. Each thread is in a call nine tenths of the
// time, with exponentially distributed delays before and after the call takes effect.
type simulation struct {
	workload
	*rand.Rand
	started, fresh int
	planted        bool

	register string
	items    []int
	present  map[int]bool
	past     []string // values that were read or removed
}

type thread struct {
	next                    float64 // the time of its next event
	phase                   int     // 0 idle, 1 invoked, 2 taken effect
	f, input, output, state string
	argument                int
}

// generate writes the history as JSON Lines.
func generate(w workload, path string) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	defer file.Close()
	out := bufio.NewWriter(file)
	emit := func(process int, kind, f, value string) {
		out.WriteString(`{"process": ` + strconv.Itoa(process) + `, "type": "` + kind +
			`", "f": "` + f + `", "value": ` + value + "}\n")
	}
	s := &simulation{workload: w, Rand: rand.New(rand.NewPCG(1, 2)), register: "null", present: map[int]bool{}}
	threads := make([]thread, w.threads)
	for open := 0; s.started < w.calls || open > 0; {
		id := -1
		for i := range threads {
			if (threads[i].phase > 0 || s.started < w.calls) && (id < 0 || threads[i].next < threads[id].next) {
				id = i
			}
		}
		t, delay := &threads[id], 4.5
		switch t.phase {
		case 0:
			for i := 0; s.started == w.calls-20 && i < w.timedOut; i++ {
				emit(w.threads+i, "invoke", "write", strconv.Itoa(100+i))
				emit(w.threads+i, "info", "write", `"timed-out"`)
			}
			s.invoke(t)
			emit(id, "invoke", t.f, t.input)
			open++
		case 1:
			s.perform(t)
		default:
			emit(id, t.state, t.f, t.output)
			open--
			delay = 1
		}
		t.phase = (t.phase + 1) % 3
		t.next += delay * s.ExpFloat64()
	}
	if w.fault != noFault && !s.planted {
		return fmt.Errorf("the history is too short for a %s", w.fault)
	}
	if err := out.Flush(); err != nil {
		return err
	}
	return file.Close()
}

var operationNames = map[string][]string{
	"register": {"write", "read"}, "cas-register": {"write", "read", "cas"}, "set": {"add", "remove", "contains"},
	"queue": {"enqueue", "dequeue"}, "stack": {"push", "pop"}, "priority-queue": {"insert", "poll"},
}

func (s *simulation) invoke(t *thread) {
	s.started++
	names := operationNames[s.spec]
	choice := s.IntN(len(names))
	t.f, t.input, t.state = names[choice], "null", "ok"
	switch {
	case s.spec == "cas-register":
		t.argument = s.IntN(25)
		from, to := t.argument/5, t.argument%5
		t.input = []string{strconv.Itoa(to), "null", fmt.Sprintf("[%d, %d]", from, to)}[choice]
	case choice == 0:
		s.fresh++
		t.argument = s.fresh
		if s.spec == "priority-queue" {
			t.argument = s.IntN(1000)*s.calls + s.fresh
		}
		t.input = strconv.Itoa(t.argument)
	case s.spec == "set":
		t.argument = max(0, s.fresh-s.IntN(4*s.threads))
		t.input = strconv.Itoa(t.argument)
	}
}

func (s *simulation) perform(t *thread) {
	due := !s.planted && s.started >= s.calls/10*9
	t.output = t.input
	switch t.f {
	case "write":
		s.register = t.input
	case "cas":
		if s.register == strconv.Itoa(t.argument/5) {
			s.register = strconv.Itoa(t.argument % 5)
		} else {
			t.state = "fail"
		}
	case "enqueue", "push", "insert":
		at := len(s.items)
		if t.f == "insert" {
			at, _ = slices.BinarySearch(s.items, t.argument)
		}
		if due && s.fault == lost {
			s.planted = true
		} else {
			s.items = slices.Insert(s.items, at, t.argument)
		}
	case "add", "remove", "contains":
		answer := s.present[t.argument] != (t.f == "add")
		if t.f != "contains" {
			s.present[t.argument] = t.f == "add"
		}
		if due && s.fault == stale && t.f == "remove" && !answer && t.argument < s.fresh-3*s.threads {
			answer, s.planted = true, true
		}
		t.output = fmt.Sprintf("[%d, %t]", t.argument, answer)
	default:
		s.observe(t, due && s.fault == stale)
	}
}

// observe performs a read or a removal.
func (s *simulation) observe(t *thread, wrongly bool) {
	switch last := len(s.items) - 1; {
	case t.f == "read":
		t.output = s.register
	case last < 0:
		return
	case t.f == "pop":
		t.output, s.items = strconv.Itoa(s.items[last]), s.items[:last]
	default:
		t.output, s.items = strconv.Itoa(s.items[0]), s.items[1:]
	}
	s.past = append(s.past, t.output)
	if wrongly {
		t.output, s.planted = s.past[len(s.past)/2], true
		if s.spec == "cas-register" {
			t.output = "null" // any other value may be current
		}
	}
}
