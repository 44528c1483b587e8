package draw

import (
	"bytes"
	"fmt"
	"math"
	"strings"
)

// dotEscapes covers DOT's own escapes, and the entities that Graphviz reads even
// in plain labels. HTML labels are never used: a malformed one vanishes.
var dotEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, `&`, `&amp;`)

func escapeDOT(text string) string { return dotEscapes.Replace(Printable(text)) }

// noLabel stands for an empty label, which go-graphviz would replace by the node's name.
const noLabel = `label=" ", fontsize=1`

func (f Font) dotAttributes() string {
	name := "Helvetica"
	if f.Mono {
		name = "Courier"
	}
	if f.Bold {
		name += "-Bold"
	}
	return fmt.Sprintf(`fontname="%s", fontsize=%g, fontcolor="%s"`, name, f.Size, f.Color)
}

func (s Style) dotAttributes(styles ...string) string {
	stroke := s.Stroke
	if stroke == "" {
		stroke = s.Fill
	}
	if s.Dashed {
		styles = append(styles, "dashed")
	}
	return fmt.Sprintf(`color="%s", penwidth=%g, style="%s"`, stroke, s.width(), strings.Join(styles, ","))
}

func (s Shape) dotAttributes(style Style) string {
	var styles []string
	if s == Rounded {
		styles = append(styles, "rounded")
	}
	attributes := "shape=" + [...]string{Rounded: "box", Square: "box", Ellipse: "ellipse", Diamond: "diamond"}[s]
	if style.Fill != "" {
		styles = append(styles, "filled")
		attributes += fmt.Sprintf(`, fillcolor="%s"`, style.Fill)
	}
	return attributes + ", " + style.dotAttributes(styles...)
}

// Engine implements Drawing: nop2 keeps the given places of nodes and edges.
func (c *Canvas) Engine() string { return "nop2" }

// DOT implements Drawing. Graphviz paints each node and then its edges, so
// giving every path end nodes of its own keeps the order of the parts.
func (c *Canvas) DOT() []byte {
	w := &dotWriter{frame: c.frame()}
	fmt.Fprintf(w, "// %s\ndigraph {\n", FormatNote)
	fmt.Fprintf(w, "\tgraph [layout=%s, bgcolor=\"%s\", pad=0, bb=\"0,0,%.1f,%.1f\"];\n",
		c.Engine(), Paper, w.frame.W, w.frame.H)
	w.WriteString("\tnode [margin=0];\n")
	w.node(w.frame, "shape=box, style=invis, "+noLabel)
	for _, p := range c.parts {
		p.dot(w)
	}
	w.WriteString("}\n")
	return w.Bytes()
}

type dotWriter struct {
	bytes.Buffer
	frame Rect
	nodes int
}

func (w *dotWriter) point(p Point) string {
	return fmt.Sprintf("%.1f,%.1f", p.X-w.frame.X, w.frame.Bottom()-p.Y)
}

func (w *dotWriter) node(r Rect, attributes string) int {
	w.nodes++
	fmt.Fprintf(w, "\tn%d [%s, pos=\"%s\", width=%.3f, height=%.3f];\n", w.nodes, attributes,
		w.point(r.Centre()), r.W/72, r.H/72)
	return w.nodes
}

func (p shapePart) dot(w *dotWriter) {
	w.node(p.rect, p.shape.dotAttributes(p.style)+", fixedsize=true, "+noLabel)
}

func (p textPart) dot(w *dotWriter) {
	// Graphviz justifies within the node unless it takes the text to be wider,
	// and its idea of a width differs from ours. So the node gets room to spare.
	r, spare := p.rect, p.rect.W/2+10
	if p.align != Right {
		spare = min(spare, w.frame.Right()-r.Right())
	}
	if p.align != Left {
		spare = min(spare, r.X-w.frame.X)
	}
	r.X, r.W = r.X-spare*float64(p.align)/2, r.W+spare
	end := [...]string{Left: `\l`, Centre: "", Right: `\r`}[p.align]
	w.node(r, fmt.Sprintf(`label="%s%s", shape=none, %s`, escapeDOT(p.Text), end, p.Font.dotAttributes()))
}

func (p pathPart) dot(w *dotWriter) {
	const headLength, endNode = 8, "shape=point, style=invis"
	points := append([]Point(nil), p.points...)
	last := len(points) - 1
	tail, head := w.node(Around(points[0], 1, 1), endNode), w.node(Around(points[last], 1, 1), endNode)
	var spline []string
	arrow := "dir=none"
	if p.arrow {
		arrow = fmt.Sprintf("arrowsize=%g", headLength/10.0)
		spline = append(spline, "e,"+w.point(points[last]))
		points[last] = towards(points[last], points[last-1], headLength+p.style.width())
	}
	for _, point := range bezier(points) {
		spline = append(spline, w.point(point))
	}
	fmt.Fprintf(w, "\tn%d -> n%d [%s, %s, pos=\"%s\"];\n", tail, head, arrow, p.style.dotAttributes(),
		strings.Join(spline, " "))
}

// bezier returns the control points of cubic curves that follow a polyline.
func bezier(points []Point) []Point {
	controls := []Point{points[0]}
	for i := 1; i < len(points); i++ {
		from, corner := controls[len(controls)-1], points[i]
		if i == len(points)-1 {
			return append(controls, from, corner, corner)
		}
		enter, leave := towards(corner, points[i-1], cornerRadius), towards(corner, points[i+1], cornerRadius)
		controls = append(controls, from, enter, enter, corner, corner, leave)
	}
	return controls
}

// towards moves from one point to another by distance, but at most half way.
func towards(from, to Point, distance float64) Point {
	share := min(distance/math.Hypot(to.X-from.X, to.Y-from.Y), 0.5)
	return Point{from.X + (to.X-from.X)*share, from.Y + (to.Y-from.Y)*share}
}
