package draw

import (
	"bytes"
	"fmt"
	"strings"
	"unicode"
)

// TikZ returns the picture as a tikzpicture environment, to be \input in a
// document that loads tikz and amssymb.
func (c *Canvas) TikZ() []byte {
	w := &tikzWriter{}
	fmt.Fprintf(w, "%% %s\n%% Needs \\usepackage{tikz,amssymb}.\n", FormatNote)
	w.WriteString("\\begin{tikzpicture}[x=1pt, y=-1pt, every node/.style={inner sep=0pt}]\n")
	for _, s := range Palette {
		fmt.Fprintf(w, "\\definecolor{%s}{HTML}{%s}\n", tikzColor(s.Light), strings.ToUpper(string(s.Light[1:])))
	}
	for _, p := range c.parts {
		p.tikz(w)
	}
	w.WriteString("\\end{tikzpicture}%\n")
	return w.Bytes()
}

type tikzWriter struct{ bytes.Buffer }

func tikzColor(c Color) string {
	for _, s := range Palette {
		if s.Light == c {
			return "lr-" + s.Name
		}
	}
	return "none"
}

func tikzPoints(join string, points ...Point) string {
	texts := make([]string, len(points))
	for i, p := range points {
		texts[i] = fmt.Sprintf("(%.1f,%.1f)", p.X, p.Y)
	}
	return strings.Join(texts, join)
}

func (s Style) tikzOptions() string {
	options := fmt.Sprintf("draw=%s, line width=%gpt", tikzColor(s.Stroke), s.width())
	if s.Dashed {
		options += ", dashed"
	}
	return options
}

func (p shapePart) tikz(w *tikzWriter) {
	r, mid := p.rect, p.rect.Centre()
	options := p.style.tikzOptions() + ", fill=" + tikzColor(p.style.Fill)
	outline := tikzPoints(" rectangle ", Point{r.X, r.Y}, Point{r.Right(), r.Bottom()})
	switch p.shape {
	case Rounded:
		options += fmt.Sprintf(", rounded corners=%.1fpt", min(6, r.W/3, r.H/3))
	case Ellipse:
		outline = fmt.Sprintf("%s ellipse (%.1f and %.1f)", tikzPoints("", mid), r.W/2, r.H/2)
	case Diamond:
		corners := []Point{{r.X, mid.Y}, {mid.X, r.Y}, {r.Right(), mid.Y}, {mid.X, r.Bottom()}}
		outline = tikzPoints(" -- ", corners...) + " -- cycle"
	}
	fmt.Fprintf(w, "\\path[%s] %s;\n", options, outline)
}

func (p textPart) tikz(w *tikzWriter) {
	font := `\sffamily`
	if p.Font.Mono {
		font = `\ttfamily`
	} else if p.Font.Bold {
		font += `\bfseries`
	}
	anchor := [...]string{Left: "base west", Centre: "base", Right: "base east"}[p.align]
	at := Point{p.rect.X + p.rect.W*float64(p.align)/2, p.rect.Centre().Y + p.Font.Size/3}
	fmt.Fprintf(w, "\\node[anchor=%s, text=%s, font=\\fontsize{%g}{%[3]g}%s\\selectfont] at %s {%s};\n",
		anchor, tikzColor(p.Font.Color), texSize(p.Font.Size), font, tikzPoints("", at), escapeTeX(p.Text))
}

// texSize rounds to a size that Computer Modern has.
func texSize(size float64) float64 {
	for _, available := range []float64{14.4, 12, 10.95, 10, 9, 8} {
		if available < size+0.5 {
			return available
		}
	}
	return 7
}

func (p pathPart) tikz(w *tikzWriter) {
	options := p.style.tikzOptions() + ", rounded corners=4pt"
	if p.arrow {
		options += ", -latex"
	}
	fmt.Fprintf(w, "\\path[%s] %s;\n", options, tikzPoints(" -- ", p.points...))
}

// texSymbols spells the characters that TeX would obey, join or lack.
var texSymbols = map[rune]string{
	'\\': `\textbackslash{}`, '{': `\{`, '}': `\}`, '$': `\$`, '&': `\&`, '#': `\#`, '%': `\%`, '_': `\_`,
	'^': `\textasciicircum{}`, '~': `\textasciitilde{}`, '<': `\textless{}`, '>': `\textgreater{}`, '|': `\textbar{}`,
	'"': `\texttt{\char34}`, '`': `\textasciigrave{}`, '\'': `'{}`, '-': `-{}`, ' ': `\ `,
	'→': `$\rightarrow$`, '←': `$\leftarrow$`, '⇒': `$\Rightarrow$`, '⊥': `$\bot$`, '⊑': `$\sqsubseteq$`,
	'⟨': `$\langle$`, '⟩': `$\rangle$`, 'ω': `$\omega$`, '✓': `$\checkmark$`, '✗': `$\times$`, '×': `$\times$`,
	'…': `\dots{}`, '·': `$\cdot$`, '–': `--{}`, '—': `---{}`, '’': `'{}`, '≠': `$\neq$`, '≤': `$\leq$`, '≥': `$\geq$`,
}

// escapeTeX gives text that compiles under pdfLaTeX's default encoding. A
// character that it has no glyph for is written as its code point.
func escapeTeX(text string) string {
	const accented = "àáâãäåæçèéêëìíîïñòóôõöøùúûüýÿß"
	var out strings.Builder
	for _, r := range Printable(text) {
		if symbol, ok := texSymbols[r]; ok {
			out.WriteString(symbol)
		} else if r <= unicode.MaxASCII || r <= unicode.MaxLatin1 && strings.ContainsRune(accented, unicode.ToLower(r)) {
			out.WriteRune(r)
		} else {
			fmt.Fprintf(&out, `{\tiny %U}`, r)
		}
	}
	return out.String()
}
