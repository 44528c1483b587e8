// Package report writes a verdict.Report as text, and holds the titles and the
// wording of every check. The command and lintest both print through it.
//
// Text is for people. No program may take a decision from it: what a program
// needs is a field of the Report.
package report

// This file adapts text to where it goes: width, colour and ASCII.

import (
	"fmt"
	"io"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/linrefine/linrefine/model/verdict"
)

// DefaultWidth is the width of text that goes to no terminal. Prose is never wider.
const DefaultWidth = 100

// A Printer writes text. It ignores errors: a writer that can fail must keep its own.
type Printer struct {
	Out    io.Writer
	Width  int  // in columns
	ASCII  bool // spell symbols such as ⟨ and → in ASCII
	Colour bool // use ANSI styles
}

// Printf prints text, with its symbols spelt in ASCII if need be.
func (p *Printer) Printf(format string, args ...any) {
	io.WriteString(p.Out, p.Symbols(fmt.Sprintf(format, args...)))
}

// Paragraph prints text after a lead, such as an indent or a label, and wraps
// it under its own first word.
func (p *Printer) Paragraph(lead, text string) {
	indent := VisibleWidth(lead)
	line, used := lead, indent
	// A call stays on one line with its result. NUL can stand for the spaces
	// round the arrow, since the text has no control characters.
	text = strings.ReplaceAll(WithoutControls(text), " → ", "\x00→\x00")
	for i, word := range strings.Split(text, " ") {
		word = p.Symbols(strings.ReplaceAll(word, "\x00", " "))
		n := utf8.RuneCountInString(word)
		switch {
		case i == 0:
		case used+1+n > min(p.Width, DefaultWidth):
			p.Printf("%s\n", line)
			line, used = strings.Repeat(" ", indent), indent
		default:
			line, used = line+" ", used+1
		}
		line, used = line+word, used+n
	}
	p.Printf("%s\n", strings.TrimRight(line, " "))
}

// Section prints an empty line and a title.
func (p *Printer) Section(title string) { p.Printf("\n%s\n", p.Styled(Bold, title)) }

// Symbols returns text as Printf would print it, so that it can be measured.
func (p *Printer) Symbols(text string) string {
	if p.ASCII {
		return verdict.ASCII(text)
	}
	return text
}

// A Style is an ANSI graphic rendition. It only ever repeats what the words say.
type Style string

// The styles that are not the colour of a verdict.
const (
	Bold  Style = "1"
	Faint Style = "2"
)

// Styled returns text in a style, if the printer has colour.
func (p *Printer) Styled(s Style, text string) string {
	if !p.Colour {
		return text
	}
	return "\x1b[" + string(s) + "m" + text + "\x1b[0m"
}

// Name returns a name that the user chose, in bold and safe to print.
func (p *Printer) Name(name string) string { return p.Styled(Bold, WithoutControls(name)) }

// VerdictWord returns holds, fails or unknown, in its colour.
func (p *Printer) VerdictWord(v verdict.Verdict) string { return p.Styled(colourOf(v), string(v)) }

func colourOf(v verdict.Verdict) Style {
	const green, red, yellow Style = "32", "1;31", "1;33"
	switch v {
	case verdict.Holds:
		return green
	case verdict.Fails:
		return red
	}
	return yellow
}

// WithoutControls keeps a model's text from commanding the terminal.
func WithoutControls(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}

var styleCodes = regexp.MustCompile("\x1b\\[[0-9;]*m")

// VisibleWidth counts the characters of text, less those that set its style.
func VisibleWidth(text string) int {
	return utf8.RuneCountInString(styleCodes.ReplaceAllString(text, ""))
}

// PadRight pads text, which may be styled, to a width.
func PadRight(text string, width int) string {
	return text + strings.Repeat(" ", max(0, width-VisibleWidth(text)))
}
