package lintest

import (
	"fmt"
	"os/exec"
	"runtime"
	"strings"
	"testing"
	"time"
)

// A recorder is a test that only notes what happens to it.
type recorder struct {
	testing.TB
	deadline time.Time
	outcome  string
	log      strings.Builder
}

func (r *recorder) Deadline() (time.Time, bool) { return r.deadline, !r.deadline.IsZero() }

func (r *recorder) Logf(format string, args ...any) { fmt.Fprintf(&r.log, format+"\n", args...) }

func (r *recorder) Errorf(format string, args ...any) {
	r.Logf(format, args...)
	r.outcome = "fail"
}

func (r *recorder) Fatalf(format string, args ...any) {
	r.Errorf(format, args...)
	runtime.Goexit()
}

func (r *recorder) Skipf(format string, args ...any) {
	r.Logf(format, args...)
	r.outcome = "skip"
	runtime.Goexit()
}

func TestOutcomes(t *testing.T) {
	endless := []Option{Ops(Unbounded), {Name: "max-states", Value: "1000000000"}}
	for _, test := range []struct {
		name, impl string
		options    []Option
		short      bool
		deadline   time.Duration
		outcome    string
		log        []string
	}{
		{name: "holds", impl: "Counter", options: []Option{Threads(3), Ops(1), Values(3), Spec("counter")},
			outcome: "pass",
			log:     []string{"is linearizable (against counter; 3 threads, up to 1 call each, values 1..3"}},
		{name: "fails", impl: "Lossy", options: []Option{Skip("Get"), Domain("delta", "5")},
			outcome: "fail",
			log:     []string{"Lossy is not linearizable", "c.n.Store(n)", "lintest.Scenario(`Add(5) | Add(5)`)"}},
		{name: "scenario", impl: "Lossy", options: []Option{New("&Lossy{}"), Setup("Add(1)"),
			Scenario("Add(2) | Get()"), Finally("Get()")}, outcome: "pass"},
		{name: "roles", impl: "Lossy", options: []Option{Roles("Add", "Get")}, outcome: "pass"},
		{name: "race", impl: "Racy", outcome: "pass", log: []string{"has a data race", "r.v = v"}},
		{name: "strict", impl: "Racy", options: []Option{Strict()}, outcome: "fail", log: []string{"has a data race"}},
		{name: "misspelt", impl: "Countr", outcome: "fail", log: []string{"did you mean Counter?"}},
		{name: "limit", impl: "Counter", options: []Option{{Name: "max-states", Value: "3"}}, outcome: "fail",
			log: []string{"no verdict", "limit of 3 states"}},
		{name: "deadline", impl: "Counter", options: endless, deadline: 400 * time.Millisecond, outcome: "fail",
			log: []string{"deadline"}},
		{name: "short", impl: "Counter", options: endless, short: true, outcome: "skip", log: []string{"-short"}},
	} {
		t.Run(test.name, func(t *testing.T) {
			r := &recorder{TB: t, outcome: "pass"}
			if test.deadline > 0 {
				r.deadline = time.Now().Add(test.deadline)
			}
			done := make(chan struct{})
			go func() {
				defer close(done)
				check(r, "testdata/counters", test.short, test.impl, test.options)
			}()
			<-done
			if r.outcome != test.outcome {
				t.Errorf("outcome %s, want %s; the log is\n%s", r.outcome, test.outcome, &r.log)
			}
			for _, want := range test.log {
				if !strings.Contains(r.log.String(), want) {
					t.Errorf("no %q in the log\n%s", want, &r.log)
				}
			}
		})
	}
}

func TestCheckReadsTheWorkingDirectory(t *testing.T) {
	t.Chdir("testdata/counters")
	Check(t, "Counter", Methods("Add"), Spurious("Add", "0"))
}

// Every test binary that imports lintest would pay for Graphviz at its start.
func TestImportsNeitherGraphvizNorCobra(t *testing.T) {
	imports, err := exec.Command("go", "list", "-deps", ".").Output()
	if err != nil || !strings.Contains(string(imports), "internal/report") {
		t.Fatalf("go list: %v", err)
	}
	for _, heavy := range []string{"go-graphviz", "cobra"} {
		if strings.Contains(string(imports), heavy) {
			t.Errorf("lintest imports %s", heavy)
		}
	}
}
