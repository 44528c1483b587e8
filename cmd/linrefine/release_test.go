package main

// This file pins what scripts and stored files rely on. All that is in
// testdata/release was written by a release: add to it, and never write it again.

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/linrefine/linrefine/counterexamples"
	"github.com/linrefine/linrefine/model/verdict"
)

const released = "testdata/release"

func readReleased(t *testing.T, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(released, name))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestReleasedCommandsAndFlags(t *testing.T) {
	today := map[string]bool{}
	for _, cmd := range newRoot(newConsole(os.Stdout, os.Stderr)).Commands() {
		today[cmd.Name()] = true
		describe := func(f *pflag.Flag) {
			const format = "%s --%s short=%q type=%s bare=%q"
			today[fmt.Sprintf(format, cmd.Name(), f.Name, f.Shorthand, f.Value.Type(), f.NoOptDefVal)] = true
		}
		cmd.LocalFlags().VisitAll(describe)
		cmd.InheritedFlags().VisitAll(describe)
	}
	for line := range strings.Lines(string(readReleased(t, "flags.txt"))) {
		if !today[strings.TrimSpace(line)] {
			t.Errorf("released, but gone or changed: %s", line)
		}
	}
}

// TestReleasedRuns repeats the command lines of runs.tsv, which between them
// open a stored model, machine, history, .subops file, certificate and shard.
// Each must end as it did, and its JSON must have every key that it had.
func TestReleasedRuns(t *testing.T) {
	for line := range strings.Lines(string(readReleased(t, "runs.tsv"))) {
		row := strings.Split(strings.TrimSpace(line), "\t")
		name, wantStatus, args := row[0], row[1], row[2:]
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var stderr bytes.Buffer
			cmd := exec.CommandContext(t.Context(), "linrefine", args...)
			cmd.Dir, cmd.Stderr = released, &stderr
			output, err := cmd.Output()
			if strconv.Itoa(cmd.ProcessState.ExitCode()) != wantStatus {
				t.Fatalf("want exit status %s, got %v\n%s", wantStatus, err, &stderr)
			}
			today := jsonLeaves(t, output)
			for leaf := range jsonLeaves(t, readReleased(t, "output/"+name+".json")) {
				if !today.hasKeyOf(leaf) {
					t.Errorf("released, but gone or changed: %s, a %s", leaf.path, leaf.kind())
				}
			}
		})
	}
}

// TestReleasedReportsOpenWhole reads stored reports, and draws them again.
func TestReleasedReportsOpenWhole(t *testing.T) {
	files, err := filepath.Glob(released + "/output/*.json")
	if err != nil || len(files) == 0 {
		t.Fatalf("no stored output: %v", err)
	}
	for _, file := range files {
		name := strings.TrimSuffix(filepath.Base(file), ".json")
		if slices.Contains([]string{"traces", "histories", "examples"}, name) {
			continue // these print something other than a report
		}
		stored := readReleased(t, "output/"+name+".json")
		var report verdict.Report
		if err := json.Unmarshal(stored, &report); err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		again, err := json.Marshal(&report)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		kept := jsonLeaves(t, again)
		for leaf := range jsonLeaves(t, stored) {
			if !kept[leaf] {
				t.Errorf("%s: reading loses %s = %s", name, leaf.path, leaf.value)
			}
		}
		formats := []counterexamples.Format{counterexamples.DOT}
		if _, err := counterexamples.Write(t.TempDir(), name, &report, formats); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

// A jsonLeaf is a scalar of a JSON text. In its path every index is written [].
type jsonLeaf struct{ path, value string }

func (l jsonLeaf) kind() string {
	switch l.value[0] {
	case '"':
		return "string"
	case 't', 'f':
		return "boolean"
	case 'n':
		return "null"
	}
	return "number"
}

type leafSet map[jsonLeaf]bool

func (s leafSet) hasKeyOf(want jsonLeaf) bool {
	for leaf := range s {
		if leaf.path == want.path && leaf.kind() == want.kind() {
			return true
		}
	}
	return false
}

func jsonLeaves(t *testing.T, text []byte) leafSet {
	t.Helper()
	if !json.Valid(text) {
		t.Fatalf("not JSON: %s", text)
	}
	leaves := leafSet{}
	leaves.add("", bytes.TrimSpace(text))
	return leaves
}

func (s leafSet) add(path string, value json.RawMessage) {
	var object map[string]json.RawMessage
	var array []json.RawMessage
	var text string
	switch {
	case value[0] == '{' && json.Unmarshal(value, &object) == nil:
		for key, member := range object {
			s.add(path+"."+key, member)
		}
	case value[0] == '[' && json.Unmarshal(value, &array) == nil:
		for _, element := range array {
			s.add(path+"[]", element)
		}
	case value[0] == '"' && json.Unmarshal(value, &text) == nil:
		s[jsonLeaf{path, strconv.Quote(text)}] = true // escapes may differ
	default:
		s[jsonLeaf{path, string(value)}] = true
	}
}
