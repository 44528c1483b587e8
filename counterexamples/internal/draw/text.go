package draw

import (
	"strconv"
	"strings"
	"unicode"
)

// A Font is Helvetica or a typewriter face, in a size and a colour.
type Font struct {
	Size       float64
	Color      Color
	Bold, Mono bool
}

// The fonts that pictures share.
var (
	Title = Font{Size: 15, Color: Ink, Bold: true}
	Body  = Font{Size: 11, Color: Ink}
	Small = Font{Size: 9.5, Color: Muted}
	Code  = Font{Size: 9.5, Color: Ink, Mono: true}
)

// In returns the font in another colour.
func (f Font) In(c Color) Font {
	f.Color = c
	return f
}

// Strong returns the font in bold.
func (f Font) Strong() Font {
	f.Bold = true
	return f
}

// Height is the distance between lines.
func (f Font) Height() float64 { return f.Size * 1.35 }

// Fit cuts the text short, with an ellipsis, if it is wider than width.
func (f Font) Fit(text string, width float64) string {
	text = Printable(text)
	if f.Width(text) <= width {
		return text
	}
	return text[:f.prefix(text, width-f.Width("…"))] + "…"
}

// prefix returns the length of the longest start of text that fits in width,
// which has at least one character.
func (f Font) prefix(text string, width float64) int {
	for i, r := range text {
		width -= f.Width(string(r))
		if width < 0 && i > 0 {
			return i
		}
	}
	return len(text)
}

// Wrap breaks the text into lines no wider than width, at spaces where it can.
func (f Font) Wrap(text string, width float64) Label {
	var lines Label
	text = Printable(text)
	for text != "" {
		end := f.prefix(text, width)
		if end < len(text) {
			if space := strings.LastIndexByte(text[:end+1], ' '); space > 0 {
				end = space
			}
		}
		lines = append(lines, Line{f, text[:end]})
		text = strings.TrimLeft(text[end:], " ")
	}
	return lines
}

// Line returns a label of one line.
func (f Font) Line(text string) Label { return Label{{f, text}} }

// A Line is a line of a Label.
type Line struct {
	Font Font
	Text string
}

// A Label is lines of text, one under another.
type Label []Line

// Size returns the room that the label needs.
func (l Label) Size() (width, height float64) {
	for _, line := range l {
		width = max(width, line.Font.Width(line.Text))
		height += line.Font.Height()
	}
	return width, height
}

// Printable writes as Go escapes the characters that have no glyph. XML has no
// way to hold some of them, and others would reorder the text around them.
func Printable(text string) string {
	text = strings.ToValidUTF8(text, "\ufffd")
	if !strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsGraphic(r) }) {
		return text
	}
	var out strings.Builder
	for _, r := range text {
		switch {
		case unicode.IsGraphic(r):
			out.WriteRune(r)
		case r == '\t':
			out.WriteByte(' ')
		default:
			out.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		}
	}
	return out.String()
}
