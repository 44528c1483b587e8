package verdict

// This file measures and cuts text as a terminal shows it.

import (
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

var asciiSymbols = strings.NewReplacer(
	"⟨", "<", "⟩", ">", "⊥", "_|_", "ω", "w", "ε", "e", "τ", "tau", "∞", "inf", "∅", "{}",
	"→", "->", "←", "<-", "⇒", "=>", "⊑", "[=", "⋢", "![=", "≤", "<=", "≥", ">=", "≠", "!=",
	"◆", "*", "·", ".", "•", "*", "✗", "(!)", "✓", "ok", "×", "x", "…", "...",
	"│", "|", "─", "-", "–", "-", "—", "--", "‘", "'", "’", "'", "“", `"`, "”", `"`, "§", "section ",
)

// ASCII spells the symbols that reports use in ASCII. Other text is unchanged.
func ASCII(text string) string { return asciiSymbols.Replace(text) }

// printable escapes control characters, so that a model's text can neither
// break a table nor command the terminal.
func printable(text string) string {
	var b strings.Builder
	for _, r := range text {
		switch {
		case r == '\t':
			b.WriteByte(' ')
		case unicode.IsGraphic(r):
			b.WriteRune(r)
		default:
			b.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		}
	}
	return b.String()
}

func runeColumns(r rune) int {
	if unicode.Is(unicode.Mn, r) {
		return 0
	}
	if kind := width.LookupRune(r).Kind(); kind == width.EastAsianWide || kind == width.EastAsianFullwidth {
		return 2
	}
	return 1
}

func columns(text string) int {
	n := 0
	for _, r := range text {
		n += runeColumns(r)
	}
	return n
}

func pad(text string, n int) string { return text + strings.Repeat(" ", max(0, n-columns(text))) }

// prefix returns the longest start of text that fits in n columns.
func prefix(text string, n int) string {
	for i, r := range text {
		n -= runeColumns(r)
		if n < 0 {
			return text[:i]
		}
	}
	return text
}

// breakLine splits off what fits in n columns, at a space if there is one.
func breakLine(text string, n int) (line, rest string) {
	line = prefix(text, max(n, 2))
	if len(line) < len(text) && text[len(line)] != ' ' {
		if i := strings.LastIndexByte(line, ' '); i > 0 {
			line = line[:i]
		}
	}
	return line, strings.TrimLeft(text[len(line):], " ")
}
