// Package graphviz turns DOT into SVG with go-graphviz, which needs nothing
// installed, and into PNG and PDF with the dot program.
package graphviz

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/goccy/go-graphviz"

	"github.com/linrefine/linrefine/counterexamples/internal/wasmcache"
)

func init() { wasmcache.Restore() }

// All instances of go-graphviz share one WebAssembly module.
var (
	mu       sync.Mutex
	instance *graphviz.Graphviz
)

// SVG lays out a DOT graph with the named engine and returns an svg element.
func SVG(dot []byte, engine string) (svg []byte, err error) {
	mu.Lock()
	defer mu.Unlock()
	// Cancelling a render would close the module for good.
	ctx := context.Background()
	if instance == nil {
		// The default plugins are for raster images, which lack their edges.
		if instance, err = graphviz.NewWithPlugins(ctx); err != nil {
			return nil, fmt.Errorf("starting Graphviz: %w", err)
		}
	}
	graph, err := graphviz.ParseBytes(dot)
	if err != nil || graph == nil {
		return nil, errors.Join(errors.New("malformed DOT"), err)
	}
	defer graph.Close()
	var out bytes.Buffer
	if err := instance.SetLayout(graphviz.Layout(engine)).Render(ctx, graph, graphviz.SVG, &out); err != nil {
		return nil, fmt.Errorf("rendering SVG: %w", err)
	}
	start := bytes.Index(out.Bytes(), []byte("<svg"))
	if start < 0 {
		return nil, errors.New("rendering SVG: no output")
	}
	return tidy(out.Bytes()[start:]), nil
}

// clutter is blank labels and the names of a graph's parts. Browsers would show
// the titles as tooltips, and the ids would clash between the pictures of one
// page. Text cannot match, since its angle brackets and quotes are escaped.
var clutter = regexp.MustCompile(`<!--.*-->\n|<title>.*</title>\n|<text.*> </text>\n| id="[a-z0-9_]*"`)

// These name fonts of equal widths, of which most systems have one.
const (
	sansFonts = "Helvetica,Arial,Liberation Sans,sans-serif"
	monoFonts = "Menlo,DejaVu Sans Mono,Consolas,monospace"
)

var fontStacks = strings.NewReplacer(
	`font-family="Helvetica,sans-Serif"`, `font-family="`+sansFonts+`"`,
	`font-family="Courier,monospace"`, `font-family="`+monoFonts+`"`,
)

func tidy(svg []byte) []byte {
	svg = clutter.ReplaceAll(svg, nil)
	return fixLengths([]byte(fontStacks.Replace(string(svg))))
}

var extent = regexp.MustCompile(`height="[0-9]+pt"\s+viewBox="[0-9.]+ [0-9.]+ ([0-9.]+) ([0-9.]+)"`)

// CropTop hides so many points at the top of what SVG returned.
func CropTop(svg []byte, points float64) []byte {
	match := extent.FindSubmatch(svg)
	if match == nil {
		return svg
	}
	height, _ := strconv.ParseFloat(string(match[2]), 64)
	cropped := fmt.Appendf(nil, `height="%.0fpt" viewBox="0 %.2f %s %.2[1]f"`, height-points, points, match[1])
	return bytes.Replace(svg, match[0], cropped, 1)
}

// Program returns the path of dot, or an error that says how to do without it.
func Program(format string) (string, error) {
	path, err := exec.LookPath("dot")
	if err != nil {
		return "", fmt.Errorf("format %s needs Graphviz's dot program, which is not on the PATH; "+
			"install Graphviz, or use svg, which needs nothing", format)
	}
	return path, nil
}

// pangoFonts keeps the widths of text. The dot program takes Helvetica to mean
// one particular clone, and where that is missing falls back to a wider font.
var pangoFonts = strings.NewReplacer(
	`fontname="Helvetica"`, `fontname="Helvetica,Arial,Liberation Sans"`,
	`fontname="Helvetica-Bold"`, `fontname="Helvetica,Arial,Liberation Sans Bold"`,
)

// Convert runs the dot program to make a "png" or a "pdf".
func Convert(dot []byte, format string) ([]byte, error) {
	path, err := Program(format)
	if err != nil {
		return nil, err
	}
	cmd := exec.Command(path, "-T"+format)
	if format == "png" {
		cmd.Args = append(cmd.Args, "-Gdpi=144")
	}
	var complaints bytes.Buffer
	cmd.Stdin, cmd.Stderr = strings.NewReader(pangoFonts.Replace(string(dot))), &complaints
	out, err := cmd.Output()
	if err == nil && len(out) == 0 {
		err = errors.New("no output")
	}
	if err != nil {
		return nil, fmt.Errorf("dot -T%s: %w: %s", format, err, bytes.TrimSpace(complaints.Bytes()))
	}
	return out, nil
}
