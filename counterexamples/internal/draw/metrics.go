package draw

// This file says how wide characters are. The reader's fonts are not known, so
// pictures are laid out for Helvetica and a common typewriter face, and an SVG
// tells its viewer to set each line in just that width.

import "unicode"

// helvetica and helveticaBold hold the advances of the ASCII characters from the
// space on, in thousandths of an em. Arial and Liberation Sans have the same.
var (
	helvetica = [...]uint16{
		278, 278, 355, 556, 556, 889, 667, 191, 333, 333, 389, 584, 278, 333, 278, 278,
		556, 556, 556, 556, 556, 556, 556, 556, 556, 556, 278, 278, 584, 584, 584, 556,
		1015, 667, 667, 722, 722, 667, 611, 778, 722, 278, 500, 667, 556, 833, 722, 778,
		667, 778, 722, 667, 611, 722, 667, 944, 667, 667, 611, 278, 278, 278, 469, 556,
		333, 556, 556, 500, 556, 556, 278, 556, 556, 222, 222, 500, 222, 833, 556, 556,
		556, 556, 333, 500, 278, 556, 500, 722, 500, 500, 500, 334, 260, 334, 584,
	}
	helveticaBold = [...]uint16{
		278, 333, 474, 556, 556, 889, 722, 238, 333, 333, 389, 584, 278, 333, 278, 278,
		556, 556, 556, 556, 556, 556, 556, 556, 556, 556, 333, 333, 584, 584, 584, 611,
		975, 722, 722, 722, 722, 667, 611, 778, 722, 278, 556, 722, 611, 833, 722, 778,
		667, 778, 722, 667, 611, 722, 667, 944, 667, 667, 611, 333, 278, 333, 584, 556,
		333, 556, 611, 556, 611, 556, 333, 611, 611, 278, 278, 556, 278, 889, 611, 611,
		611, 611, 389, 556, 333, 611, 556, 778, 556, 556, 500, 389, 280, 389, 584,
	}
)

// symbols holds, in ems, the further characters that pictures often have.
var symbols = map[rune]float64{
	'\u00a0': 0.278, '·': 0.278, '’': 0.25, '–': 0.556, '×': 0.584, '⟨': 0.39, '⟩': 0.39,
	'✓': 0.838, '✗': 0.838, '◆': 0.769, '⊥': 0.871, 'ω': 0.8,
}

// Length returns the width in which a line of text is set.
func (f Font) Length(text string) float64 {
	ems := 0.0
	for _, r := range Printable(text) {
		ems += f.advance(r)
	}
	return ems * f.Size
}

// Width returns the room that a line of text needs: its Length, and a little more.
func (f Font) Width(text string) float64 { return f.Length(text) * 1.05 }

// advance returns the width of a graphic character in ems. Beyond the tables it is a guess.
func (f Font) advance(r rune) float64 {
	const firstSymbol, firstIdeograph, firstEmoji = 0x2000, 0x2e80, 0x1f000
	switch {
	case r >= firstEmoji:
		return 1.3
	case r >= firstIdeograph:
		return 1
	case r > unicode.MaxASCII && unicode.Is(unicode.Mn, r): // an accent on the character before
		return 0
	case f.Mono:
		return 0.602
	case r <= unicode.MaxASCII && f.Bold:
		return float64(helveticaBold[r-' ']) / 1000
	case r <= unicode.MaxASCII:
		return float64(helvetica[r-' ']) / 1000
	case symbols[r] > 0:
		return symbols[r]
	case r >= firstSymbol:
		return 1
	case unicode.IsUpper(r):
		return 0.75
	}
	return 0.6
}
