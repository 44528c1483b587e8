package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/anishathalye/porcupine"

	"github.com/linrefine/linrefine/histories/recorded"
	"github.com/linrefine/linrefine/lin"
	"github.com/linrefine/linrefine/model/verdict"
)

// A publicCase is one file, parsed for both checkers.
type publicCase struct {
	history      *recorded.History
	spec         lin.HistorySpec
	model        porcupine.Model
	operations   []porcupine.Operation
	linearizable bool
}

// comparePublic times the checks alone, and sees that every verdict is the expected one.
func comparePublic(dir string) error {
	if dir == "" {
		fmt.Print("No public histories were given; see -histories.\n\n")
		return nil
	}
	table, err := os.ReadFile(filepath.Join(dir, "expected.tsv"))
	if err != nil {
		return err
	}
	fmt.Println("| histories | files | Porcupine | linrefine, verdict | faster by | linrefine, with explanations |")
	fmt.Println("|---|--:|--:|--:|--:|--:|")
	for _, family := range [][2]string{{"etcd", "porcupine/etcd/"}, {"kv", "porcupine/kv/"}, {"Knossos", "knossos/"}} {
		var cases []publicCase
		for row := range strings.Lines(string(table)) {
			if columns := strings.Split(row, "\t"); strings.HasPrefix(columns[0], family[1]) {
				// The etcd logs are read as Porcupine's own tests read them.
				spec := lin.HistorySpec{Name: columns[1], Initial: columns[2], FailedCAS: family[0] == "etcd"}
				c := publicCase{spec: spec, linearizable: columns[3] == "linearizable"}
				if c.history, err = readFile(filepath.Join(dir, columns[0])); err != nil {
					return err
				}
				c.model, c.operations = forPorcupine(c.history, spec)
				cases = append(cases, c)
			}
		}
		var times [3]time.Duration
		for i, check := range []func(publicCase) (bool, error){
			func(c publicCase) (bool, error) { return porcupine.CheckOperations(c.model, c.operations), nil },
			withLinrefine(lin.HistoryOptions{VerdictOnly: true}),
			withLinrefine(lin.HistoryOptions{}),
		} {
			if times[i], err = medianCPU(func() error { return checkAll(cases, check) }); err != nil {
				return err
			}
		}
		fmt.Printf("| %s | %d | %s | %s | %.0f× | %s |\n", family[0], len(cases),
			milliseconds(times[0]), milliseconds(times[1]), times[0].Seconds()/times[1].Seconds(), milliseconds(times[2]))
	}
	fmt.Println()
	return nil
}

func withLinrefine(o lin.HistoryOptions) func(publicCase) (bool, error) {
	return func(c publicCase) (bool, error) {
		r, err := lin.CheckHistory(context.Background(), c.history, c.spec, o)
		if err == nil && r.Overall(verdict.Linearizability) == verdict.Unknown {
			err = fmt.Errorf("%s: no verdict", c.history.Name)
		}
		return err == nil && r.Overall(verdict.Linearizability) == verdict.Holds, err
	}
}

func checkAll(cases []publicCase, check func(publicCase) (bool, error)) error {
	for _, c := range cases {
		if linearizable, err := check(c); err != nil {
			return err
		} else if linearizable != c.linearizable {
			return fmt.Errorf("%s: wrong verdict", c.history.Name)
		}
	}
	return nil
}

func readFile(path string) (*recorded.History, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return recorded.Read(f, path)
}

func milliseconds(d time.Duration) string { return fmt.Sprintf("%.1f ms", d.Seconds()*1000) }
