package counterexamples

import (
	"fmt"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/counterexamples/internal/graphviz"
)

// A Format is a kind of file that can be written.
type Format string

// The formats.
const (
	SVG  Format = "svg"
	DOT  Format = "dot"
	HTML Format = "html" // one page for a whole report
	PNG  Format = "png"  // needs the dot program
	PDF  Format = "pdf"  // needs the dot program
	TikZ Format = "tikz" // for every picture but those that Graphviz lays out
	Aut  Format = "aut"  // state graphs, which come from a model and not from a report
)

// Formats lists every format.
func Formats() []Format { return []Format{SVG, DOT, HTML, PNG, PDF, TikZ, Aut} }

// DefaultFormats lists what is written when no format is named.
func DefaultFormats() []Format { return []Format{SVG, DOT, HTML} }

// ParseFormats reads a comma-separated list; an empty one means DefaultFormats.
// It fails if a format is unknown, or needs a program that is not installed.
func ParseFormats(list string) ([]Format, error) {
	var formats []Format
	for word := range strings.SplitSeq(list, ",") {
		f := Format(strings.ToLower(strings.TrimSpace(word)))
		if f == "" || slices.Contains(formats, f) {
			continue
		}
		if err := f.available(); err != nil {
			return nil, err
		}
		formats = append(formats, f)
	}
	if len(formats) == 0 {
		return DefaultFormats(), nil
	}
	return formats, nil
}

func (f Format) available() error {
	if f == PNG || f == PDF {
		_, err := graphviz.Program(string(f))
		return err
	}
	if slices.Contains(Formats(), f) {
		return nil
	}
	var names []string
	for _, known := range Formats() {
		names = append(names, string(known))
	}
	return fmt.Errorf("unknown format %q; choose from %s", string(f), strings.Join(names, ", "))
}

func (f Format) extension() string {
	if f == TikZ {
		return ".tex"
	}
	return "." + string(f)
}
