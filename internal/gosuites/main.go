// Command gosuites runs two of Go's own test suites through the interpreter, as
// evidence that linrefine did not write: the "// run" programs of GOROOT/test, and
// the race detector's tests in GOROOT/src/runtime/race/testdata.
//
//	go run ./internal/gosuites [-run REGEXP] [-v] [-source] [-timeout D]
//
// It reads them from GOROOT and makes each a model in memory. A test either
// agrees with Go, is refused for a cause that the summary lists, or is wrong.
// The exit status is 1 if any is wrong, or if too few agree.
package main

import (
	"cmp"
	"flag"
	"fmt"
	"log"
	"maps"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"time"
)

var (
	only       = flag.String("run", "", "run only the tests whose names match this regular expression")
	verbose    = flag.Bool("v", false, "print each test's result, in full, as it comes")
	showSource = flag.Bool("source", false, "print the tests' models, and run nothing")
	timeout    = flag.Duration("timeout", 5*time.Second, "the time for one test")
	workers    = flag.Int("workers", runtime.NumCPU(), "how many tests to run at once")
	child      = flag.Bool("child", false, "run the tests on the standard input (for the command's own use)")
)

// A test is a model, and what Go says must come of it.
type test struct {
	Name    string
	Source  string
	Output  string // what a program prints
	IsRace  bool   // it is a test of the race detector, and not a program
	HasRace bool
	// Refusal, if set, says what the test examines that no model has. It is not run.
	Refusal string
}

type status string

const (
	agrees  status = "agrees"
	refused status = "refused"
	excused status = "excused" // it differs from Go, for a reason in exceptions.go
	wrong   status = "wrong"
)

type result struct {
	Status status
	Cause  string // short, so that tests can be grouped by it
	Detail string
}

// A suite is a source of tests.
type suite struct {
	title string
	read  func(goroot string) ([]test, error)
	// floor is the percentage that must agree, so that refusing cannot pass for being right.
	floor int
}

var suites = []suite{{"race tests", readRaceTests, 85}, {"programs", readPrograms, 70}}

func main() {
	log.SetFlags(0)
	flag.Parse()
	if *child {
		if err := serve(); err != nil {
			log.Fatal(err)
		}
		return
	}
	passed, err := runSuites()
	if err != nil {
		log.Fatal(err)
	}
	if !passed {
		os.Exit(1)
	}
}

func runSuites() (passed bool, err error) {
	pattern, err := regexp.Compile(*only)
	if err != nil {
		return false, fmt.Errorf("-run: %w", err)
	}
	goroot, err := exec.Command("go", "env", "GOROOT").Output()
	if err != nil {
		return false, fmt.Errorf("go env GOROOT: %w", err)
	}
	passed = true
	ran := 0
	for _, s := range suites {
		tests, err := s.read(strings.TrimSpace(string(goroot)))
		if err != nil {
			return false, err
		}
		if len(tests) == 0 {
			return false, fmt.Errorf("this installation of Go has no %s", s.title)
		}
		tests = slices.DeleteFunc(tests, func(t test) bool { return !pattern.MatchString(t.Name) })
		ran += len(tests)
		if *showSource {
			for _, t := range tests {
				fmt.Print(t.Source)
			}
		} else if len(tests) > 0 && !s.summarize(tests, runAll(tests)) {
			passed = false
		}
	}
	if ran == 0 {
		return false, fmt.Errorf("no test's name matches %s", pattern)
	}
	return passed, nil
}

// summarize prints the counts and every test that does not agree, and reports whether the suite passes.
func (s suite) summarize(tests []test, results []result) bool {
	counts, byCause := map[status]int{}, map[string][]string{}
	for i, r := range results {
		counts[r.Status]++
		if r.Status == refused || r.Status == excused {
			heading := fmt.Sprintf("%s: %s", r.Status, r.Cause)
			byCause[heading] = append(byCause[heading], tests[i].Name)
		}
	}
	commonFirst := func(a, b string) int { return cmp.Or(len(byCause[b])-len(byCause[a]), cmp.Compare(a, b)) }
	for _, heading := range slices.SortedFunc(maps.Keys(byCause), commonFirst) {
		fmt.Printf("%4d %s\n       %s\n", len(byCause[heading]), heading, strings.Join(byCause[heading], " "))
	}
	for i, r := range results {
		if r.Status == wrong {
			fmt.Printf("WRONG %s: %s: %s\n", tests[i].Name, r.Cause, r.Detail)
		}
	}
	fmt.Printf("%d %s: %d agree, %d are refused, %d are excused, %d are wrong\n\n",
		len(tests), s.title, counts[agrees], counts[refused], counts[excused], counts[wrong])
	if *only == "" && 100*counts[agrees] < s.floor*len(tests) {
		fmt.Printf("TOO FEW: at least %d%% of the %s must agree\n", s.floor, s.title)
		return false
	}
	return counts[wrong] == 0
}
