package graphviz

// This file makes the text of an SVG fit, whatever fonts its viewer has.

import (
	"encoding/xml"
	"fmt"
	"regexp"
	"strings"

	"github.com/linrefine/linrefine/counterexamples/internal/draw"
)

// Graphviz writes a text element on one line, with its angle brackets escaped inside.
var textElement = regexp.MustCompile(`<text [^>]*>[^<]*</text>`)

// fixLengths gives each line of text the length that it was laid out with. A
// viewer that falls back to a wider font then narrows the glyphs to fit.
func fixLengths(svg []byte) []byte {
	return textElement.ReplaceAllFunc(svg, func(element []byte) []byte {
		var text struct {
			Family  string  `xml:"font-family,attr"`
			Weight  string  `xml:"font-weight,attr"`
			Size    float64 `xml:"font-size,attr"`
			Content string  `xml:",chardata"`
		}
		if xml.Unmarshal(element, &text) != nil {
			return element
		}
		font := draw.Font{Size: text.Size, Bold: text.Weight == "bold", Mono: text.Family == monoFonts}
		// A viewer drops plain spaces at either end. Graphviz has made any that
		// follow another into no-break spaces, which stay.
		length := font.Length(strings.Trim(text.Content, " "))
		rest := element[len("<text"):]
		return fmt.Appendf(nil, `<text textLength="%.1f" lengthAdjust="spacingAndGlyphs"%s`, length, rest)
	})
}
