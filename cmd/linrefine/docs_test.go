package main

// This file runs the sessions that the docs show. In a page,
//
//   - a fenced block after <!-- file: NAME --> is written to that file;
//   - a diff block after <!-- patch: NAME --> is applied to it;
//   - in a console block, each "$ " line is run, and must print the lines under
//     it. A last line "..." stands for the rest of the output.
//
// go test -run Docs -update rewrites the outputs.

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/linrefine/linrefine/internal/testkit"
)

var (
	fencedBlock = regexp.MustCompile("(?ms)^(?:<!-- (file|patch): (\\S+) -->\n)?```(\\w*)\n(.*?)^```$")
	// What a search cost varies with the machine and its number of workers.
	searchCost = regexp.MustCompile(`[\d,]+ states? in [\d.]+ s`)
)

func TestDocs(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("the sessions need a POSIX shell")
	}
	for _, path := range docPages(t) {
		if !strings.Contains(readText(t, path), "```console\n") {
			continue
		}
		t.Run(filepath.Base(path), func(t *testing.T) {
			if name := filepath.Base(path); name != "README.md" && name != "tutorial.md" && !*update {
				testkit.OnlyLong(t)
			}
			t.Parallel()
			s := &docSession{T: t, dir: t.TempDir()}
			played := fencedBlock.ReplaceAllStringFunc(readText(t, path), s.play)
			if s.commands == 0 {
				t.Error("no console block of the page has a command")
			}
			if *update {
				writeText(t, path, played)
			}
		})
	}
}

const readme = "../../README.md"

func docPages(t *testing.T) []string {
	pages, err := filepath.Glob("../../docs/*.md")
	if err != nil || len(pages) == 0 {
		t.Fatalf("no pages: %v", err)
	}
	return append(pages, readme)
}

func readText(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(data), "\r\n", "\n")
}

func writeText(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

type docSession struct {
	*testing.T
	dir      string
	commands int
}

// play acts on a block, and returns it with the outputs that it really has.
func (s *docSession) play(block string) string {
	parts := fencedBlock.FindStringSubmatch(block)
	action, file, language, body := parts[1], filepath.Join(s.dir, parts[2]), parts[3], parts[4]
	switch {
	case action == "file":
		writeText(s.T, file, body)
	case action == "patch":
		s.patch(file, body)
	case language == "console":
		played := "```console\n"
		for _, entry := range regexp.MustCompile(`(?m)^\$ `).Split(body, -1)[1:] {
			command, shown, _ := strings.Cut(entry, "\n")
			played += "$ " + command + "\n" + s.run(command, shown)
		}
		return played + "```"
	}
	return block
}

// patch applies hunks that are parted by @@ lines.
func (s *docSession) patch(file, diff string) {
	text := readText(s.T, file)
	for hunk := range strings.SplitSeq(diff, "@@\n") {
		var before, after string
		for line := range strings.Lines(hunk) {
			if line == "\n" {
				line = " \n"
			}
			if line[0] != '+' {
				before += line[1:]
			}
			if line[0] != '-' {
				after += line[1:]
			}
		}
		if n := strings.Count(text, before); n != 1 {
			s.Fatalf("%s has these lines %d times:\n%s", filepath.Base(file), n, before)
		}
		text = strings.Replace(text, before, after, 1)
	}
	writeText(s.T, file, text)
}

func (s *docSession) run(command, shown string) string {
	s.commands++
	cmd := exec.CommandContext(s.Context(), "sh", "-c", command)
	cmd.Dir, cmd.Env = s.dir, append(os.Environ(), "LC_ALL=C.UTF-8")
	output, err := cmd.CombinedOutput()
	if exit, ok := errors.AsType[*exec.ExitError](err); err != nil && (!ok || exit.ExitCode() != int(exitFails)) {
		s.Fatalf("%s: %v\n%s", command, err, output)
	}
	got := string(output)
	if lines := strings.SplitAfter(got, "\n"); strings.HasSuffix(shown, "\n...\n") {
		got = strings.Join(lines[:min(len(lines), strings.Count(shown, "\n")-1)], "") + "...\n"
	}
	if searchCost.ReplaceAllString(got, "") != searchCost.ReplaceAllString(shown, "") && !*update {
		s.Errorf("$ %s\nprints\n%s\nbut the page shows\n%s\nif that is right, run go test ./cmd/linrefine "+
			"-run Docs -update", command, got, shown)
	}
	return got
}

var (
	relativeLink = regexp.MustCompile(`\]\(([\w./-]*)(?:#([^)\s]+))?\)`)
	heading      = regexp.MustCompile(`(?m)^#+ (.*)$`)
	notInAnchors = regexp.MustCompile(`[^\pL\pN _-]`)
)

func TestDocsLinkToWhatExists(t *testing.T) {
	for _, page := range docPages(t) {
		prose := regexp.MustCompile("`[^`\n]*`").
			ReplaceAllString(fencedBlock.ReplaceAllString(readText(t, page), ""), "")
		for _, link := range relativeLink.FindAllStringSubmatch(prose, -1) {
			target := page
			if link[1] != "" {
				target = filepath.Join(filepath.Dir(page), link[1])
			}
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s links to %s, which does not exist", page, link[1])
			} else if link[2] != "" && !slices.Contains(anchors(readText(t, target)), link[2]) {
				t.Errorf("%s links to #%s, which is no heading of %s", page, link[2], target)
			}
		}
		if name := filepath.Base(page); name != "README.md" &&
			!strings.Contains(readText(t, readme), "(docs/"+name+")") {
			t.Errorf("the README's table of pages lacks docs/%s", name)
		}
	}
}

// anchors names a page's headings as GitHub does.
func anchors(text string) []string {
	var names []string
	for _, match := range heading.FindAllStringSubmatch(text, -1) {
		names = append(names,
			strings.ReplaceAll(notInAnchors.ReplaceAllString(strings.ToLower(match[1]), ""), " ", "-"))
	}
	return names
}
