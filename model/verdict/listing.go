package verdict

// This file lays a Simulation's points and statuses over its source.

import (
	"maps"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/model/lts"
)

// An Excerpt is consecutive lines of a file.
type Excerpt struct {
	File  string
	Lines []ListedLine
}

// A ListedLine is a line of source, with spaces for tabs, and what is known of it.
type ListedLine struct {
	Number int
	Text   string
	Status string // such as "IN/OUT"
	Points []Point
}

// Listing returns the functions in which a line has a point or a status.
func (s *Simulation) Listing() []Excerpt {
	noted := map[lts.Position]ListedLine{}
	for _, line := range s.Lines {
		noted[line.Position] = ListedLine{Status: strings.Join(line.Status, "/")}
	}
	for _, p := range s.Points {
		at := lts.Position{File: p.Position.File, Line: p.Position.Line}
		noted[at] = ListedLine{Status: noted[at].Status, Points: append(noted[at].Points, p)}
	}
	var excerpts []Excerpt
	for _, file := range slices.Sorted(maps.Keys(s.Sources)) {
		lines := strings.Split(strings.ReplaceAll(s.Sources[file], "\r\n", "\n"), "\n")
		shown := make([]bool, len(lines))
		for at := range noted {
			if at.File == file && at.Line >= 1 && at.Line <= len(lines) {
				for first, last := functionAround(lines, at.Line-1); first <= last; first++ {
					shown[first] = true
				}
			}
		}
		for i, text := range lines {
			if !shown[i] {
				continue
			}
			if i == 0 || !shown[i-1] {
				excerpts = append(excerpts, Excerpt{File: file})
			}
			line, last := noted[lts.Position{File: file, Line: i + 1}], &excerpts[len(excerpts)-1]
			line.Number, line.Text = i+1, strings.ReplaceAll(text, "\t", "    ")
			last.Lines = append(last.Lines, line)
		}
	}
	return excerpts
}

// functionAround returns the lines of the function that holds a line, as gofmt
// lays one out. In any other text it returns the line alone.
func functionAround(lines []string, line int) (first, last int) {
	first = line
	for ; !strings.HasPrefix(lines[first], "func "); first-- {
		if first == 0 || first < line && strings.HasPrefix(lines[first], "}") {
			return line, line
		}
	}
	last = first
	for ; last < len(lines); last++ {
		code, _, _ := strings.Cut(lines[last], "//")
		if last == first && strings.HasSuffix(strings.TrimSpace(code), "}") || strings.HasPrefix(code, "}") {
			break
		}
	}
	if last < line || last == len(lines) {
		return line, line
	}
	return first, last
}
