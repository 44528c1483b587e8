package draw

import (
	"strings"
	"testing"
	"unicode/utf8"

	"pgregory.net/rapid"
)

func TestWrapAndFitKeepToTheirWidth(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := strings.Join(rapid.SliceOf(rapid.String()).Draw(t, "words"), " ")
		font := rapid.SampledFrom([]Font{Title, Body, Code}).Draw(t, "font")
		width := rapid.Float64Range(50, 400).Draw(t, "width")
		fits := func(line string) bool { return font.Width(line) <= width+1e-6 && utf8.ValidString(line) }

		if short := font.Fit(text, width); !fits(short) ||
			!strings.HasPrefix(Printable(text), strings.TrimSuffix(short, "…")) {
			t.Fatalf("Fit gave %q", short)
		}
		joined := ""
		for _, line := range font.Wrap(text, width) {
			joined += line.Text
			if !fits(line.Text) {
				t.Fatalf("%q is too wide", line.Text)
			}
		}
		if strings.ReplaceAll(joined, " ", "") != strings.ReplaceAll(Printable(text), " ", "") {
			t.Fatalf("Wrap gave %q", joined)
		}
	})
}
