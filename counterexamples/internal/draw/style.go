// Package draw builds pictures and writes them as DOT and TikZ.
//
// On a Canvas the caller places everything; in a Graph, Graphviz does. Both take
// any string as text, and escape it. Lengths are in points, and y grows downwards.
package draw

// A Drawing is a picture that Graphviz can render.
type Drawing interface {
	// DOT returns a graph that "dot -Tpdf" renders with no further options.
	DOT() []byte
	// Engine names the Graphviz layout that the graph asks for.
	Engine() string
}

// FormatNote opens each picture file, in a comment.
const FormatNote = "linrefine picture, format 1"

// A Color is one of the palette, as #rrggbb. The zero value is no paint.
// Pages repaint pictures for a dark screen, so no other colours may be used.
type Color string

// The palette. Each strong colour is legible on Paper and on its tint.
const (
	Paper      Color = "#ffffff"
	Band       Color = "#f3f4f6" // a background that groups
	Rule       Color = "#c4c9d1" // lines that only guide the eye
	Muted      Color = "#6b7280" // text of less weight
	Ink        Color = "#1f2430"
	Accent     Color = "#1d5fb4" // calls and observations
	AccentTint Color = "#e3edfb"
	Good       Color = "#17703f" // what holds, or is allowed
	GoodTint   Color = "#e4f4ea"
	Bad        Color = "#b8261c" // what fails
	BadTint    Color = "#fdeae7"
	Unsure     Color = "#8a5a00" // what is unknown, and what repeats
	UnsureTint Color = "#fdf3d9"
)

// A Swatch is a colour of the palette, with its counterpart on a dark page.
type Swatch struct {
	Name        string
	Light, Dark Color
}

// Palette lists every colour.
var Palette = []Swatch{
	{"paper", Paper, "#15181e"},
	{"band", Band, "#20242c"},
	{"rule", Rule, "#4a5260"},
	{"muted", Muted, "#9aa3b2"},
	{"ink", Ink, "#e6e9ef"},
	{"accent", Accent, "#7db4f7"},
	{"accent-tint", AccentTint, "#1b2d47"},
	{"good", Good, "#6fd39a"},
	{"good-tint", GoodTint, "#163224"},
	{"bad", Bad, "#ff8f84"},
	{"bad-tint", BadTint, "#42201e"},
	{"unsure", Unsure, "#e8bd5c"},
	{"unsure-tint", UnsureTint, "#352c14"},
}

// A Style says how a shape or a line is painted.
type Style struct {
	Stroke, Fill Color
	Width        float64 // of the stroke; 0 means 1
	Dashed       bool
}

// Styles that mean the same in every picture. They differ in weight and dash
// as well as in colour.
var (
	Plain     = Style{Stroke: Ink, Fill: Paper}
	Faded     = Style{Stroke: Rule, Fill: Paper}
	Accented  = Style{Stroke: Accent, Fill: AccentTint, Width: 1.2}
	Holding   = Style{Stroke: Good, Fill: GoodTint, Width: 1.2}
	Failing   = Style{Stroke: Bad, Fill: BadTint, Width: 2.5}
	Undecided = Style{Stroke: Unsure, Fill: UnsureTint, Width: 1.2, Dashed: true}
)

func (s Style) width() float64 {
	if s.Width == 0 {
		return 1
	}
	return s.Width
}

// A Shape is the outline of a mark or a node.
type Shape uint8

// The shapes.
const (
	Rounded Shape = iota
	Square
	Ellipse
	Diamond
)
