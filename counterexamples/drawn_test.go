package counterexamples

import (
	"bytes"
	"encoding/xml"
	"io"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/linrefine/linrefine/counterexamples/internal/draw"
	"github.com/linrefine/linrefine/model/verdict"
)

// A drawnText is a line of text in a rendered picture.
type drawnText struct {
	text  string
	x, y  float64
	color draw.Color
}

// drawn is the text of a rendered picture, in the order of painting.
type drawn []drawnText

// readSVG also checks that the picture is well-formed XML.
func readSVG(t *testing.T, svg []byte) drawn {
	t.Helper()
	var texts drawn
	for decoder := xml.NewDecoder(bytes.NewReader(svg)); ; {
		token, err := decoder.Token()
		if err == io.EOF {
			return texts
		}
		if err != nil {
			t.Fatal(err)
		}
		start, ok := token.(xml.StartElement)
		if !ok || start.Name.Local != "text" {
			continue
		}
		var element struct {
			X    string `xml:"x,attr"`
			Y    string `xml:"y,attr"`
			Fill string `xml:"fill,attr"`
			Text string `xml:",chardata"`
		}
		if err := decoder.DecodeElement(&element, &start); err != nil {
			t.Fatal(err)
		}
		x, _ := strconv.ParseFloat(element.X, 64)
		y, _ := strconv.ParseFloat(element.Y, 64)
		if text := strings.Join(strings.Fields(element.Text), " "); text != "" {
			texts = append(texts, drawnText{text, x, y, draw.Color(element.Fill)})
		}
	}
}

func drawnFrom(t *testing.T, d draw.Drawing) drawn {
	t.Helper()
	svg, err := (&picture{drawing: d}).svg()
	if err != nil {
		t.Fatal(err)
	}
	return readSVG(t, svg)
}

// drawnPicture renders the picture of a report that has the given name.
func drawnPicture(t *testing.T, r *verdict.Report, name string) drawn {
	t.Helper()
	for _, p := range picturesOf(r) {
		if p.name == name {
			return drawnFrom(t, p.drawing)
		}
	}
	t.Fatalf("no picture is named %s", name)
	return nil
}

func (d drawn) String() string {
	var lines []string
	for _, text := range d {
		lines = append(lines, text.text)
	}
	return strings.Join(lines, "\n")
}

// line returns the first line that is exactly the text.
func (d drawn) line(t *testing.T, text string) drawnText {
	t.Helper()
	i := slices.IndexFunc(d, func(line drawnText) bool { return line.text == text })
	if i < 0 {
		t.Fatalf("no line %q in:\n%s", text, d)
	}
	return d[i]
}

// wantText checks that each text is there, perhaps broken over lines.
func (d drawn) wantText(t *testing.T, texts ...string) {
	t.Helper()
	all := strings.ReplaceAll(d.String(), "\n", " ")
	for _, text := range texts {
		if !strings.Contains(all, text) {
			t.Errorf("no %q in:\n%s", text, d)
		}
	}
}
