package verdict

import (
	"fmt"
	"strings"
	"testing"

	"github.com/linrefine/linrefine/model/lts"
)

func overlapWitness() *Witness {
	at := func(line int) lts.Position { return lts.Position{File: "dir/flag.go", Line: line} }
	return &Witness{
		Kind: KindTrace, Threads: []string{"T0", "T1"},
		Trace: []Observation{{Call: lts.Call{Op: "Op1"}, Output: lts.Output{"2"}, Thread: 1, Step: 4}},
		Steps: []Step{
			{Thread: 0, Position: at(9), Source: "func (f *Flag) Op2() int {", Action: "call Op2()", Called: true},
			{Thread: 0, Position: at(10), Source: "f.a.Store(1)", Action: "store f.a",
				Changes: []lts.Change{{Name: "f.a", From: "0", To: "1"}}},
			{Thread: 1, Position: at(2), Source: "func (f *Flag) Op1() int {", Action: "call Op1()", Called: true},
			{Thread: 1, Position: lts.Position{File: "dir/b.go", Line: 3},
				Source: "if f.a.Load() == 0 {", Action: "load f.a"},
			{Thread: 1, Position: at(6), Source: "return 2", Action: "return 2", Observed: true, Returned: true},
		},
	}
}

func wantTable(t *testing.T, got, want string) {
	t.Helper()
	want = strings.TrimPrefix(want, "\n")
	if got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestTableOfSteps(t *testing.T) {
	wantTable(t, overlapWitness().Table(TableOptions{}), `
   T0                  T1                     flag.go
1  call Op2()                                      9  func (f *Flag) Op2() int {
2  store f.a; f.a = 1                             10  f.a.Store(1)
3  │                   call Op1()                  2  func (f *Flag) Op1() int {
4  │                   load f.a               b.go:3  if f.a.Load() == 0 {
5  │                   return 2; ◆ Op1() → 2       6  return 2
`)
	wantTable(t, overlapWitness().Table(TableOptions{Width: 64}), `
   T0          T1             flag.go
1  call Op2()                      9  func (f *Flag) Op2() int {
2  store f.a                      10  f.a.Store(1)
     f.a = 1
3  │           call Op1()          2  func (f *Flag) Op1() int {
4  │           load f.a       b.go:3  if f.a.Load() == 0 {
5  │           return 2            6  return 2
   │             ◆ Op1() → 2
`)
}

func TestTableOfCycleInASCII(t *testing.T) {
	w := overlapWitness()
	w.Steps, w.Cycle = w.Steps[:4], 1
	w.Blocked = []Blocked{{Thread: 0, Position: lts.Position{File: "dir/flag.go", Line: 11}, Source: "mu.Lock()"}}
	wantTable(t, w.Table(TableOptions{ASCII: true, MaxRows: 2}), `
   T0       T1          flag.go
   -- 2 earlier rows left out --
3  |        call Op1()       2  func (f *Flag) Op1() int {
   -- from here on, for ever --
4  |        load f.a    b.go:3  if f.a.Load() == 0 {
   -- at the end --
   blocked                  11  mu.Lock()
`)
}

func TestTableOfRecordedHistory(t *testing.T) {
	culprit := 2
	write, read := lts.Call{Op: "write", Args: []string{"\"日本\x1b[2J\n\""}}, lts.Call{Op: "read"}
	w := &Witness{Kind: KindHistory, Threads: []string{"p0", "unused", "p2"}, Culprit: &culprit, History: []Event{
		{Type: Invoke, Thread: 0, Call: write, Line: 4},
		{Type: Invoke, Thread: 2, Call: read, Line: 7},
		{Type: Return, Thread: 2, Call: read, Output: lts.Output{"3"}, Line: 12},
	}}
	wantTable(t, w.Table(TableOptions{}), `
   p0                           p2           line
1  call write("日本\x1b[2J\n")                4
2  │                            call read()   7
3  │                            return 3 ✗   12
`)
}

func TestTableKeepsItsWidthAndEveryAction(t *testing.T) {
	for threads := 1; threads <= 15; threads++ {
		w := &Witness{}
		for i := range threads {
			w.Steps = append(w.Steps, Step{
				Thread: i, Action: fmt.Sprintf("CAS queue.tail.next of node%d fails; mark%d", i, i),
				Position: lts.Position{File: "q.go", Line: 100 + i}, Source: strings.Repeat("long source ", 20),
			})
		}
		for _, width := range []int{50, 80, 120} {
			table := w.Table(TableOptions{Width: width})
			for line := range strings.SplitSeq(table, "\n") {
				if columns(line) > width {
					t.Fatalf("%d threads: a line is over %d columns:\n%s", threads, width, table)
				}
			}
			for i := range threads {
				if !strings.Contains(table, fmt.Sprint("mark", i)) || !strings.Contains(table, fmt.Sprint(100+i)) {
					t.Fatalf("%d threads in %d columns: step %d is cut:\n%s", threads, width, i+1, table)
				}
			}
		}
	}
}
