package draw

import (
	"bytes"
	"fmt"
	"strings"
)

// A Graph is a picture of nodes and arrows that Graphviz lays out in ranks.
// The zero value is empty, and runs from top to bottom.
//
// Graphviz gives a plain label one font: that of its first line.
type Graph struct {
	Heading     Label
	LeftToRight bool

	body  bytes.Buffer
	nodes int
}

// A Node is a node of a Graph.
type Node int

// Node adds a node. With an empty label it is a small mark.
func (g *Graph) Node(shape Shape, style Style, label Label) Node {
	// Graphviz only estimates the widths of text, so ours set the least size.
	width, height := CardSize(label)
	g.nodes++
	fmt.Fprintf(&g.body, "\tn%d [%s, %s, width=%.3f, height=%.3f];\n",
		g.nodes, label.dotAttributes(`\n`, ""), shape.dotAttributes(style), width/72, max(height, 14)/72)
	return Node(g.nodes)
}

// Edge adds an arrow, whose label may be empty.
func (g *Graph) Edge(from, to Node, style Style, label Label) {
	attributes := style.dotAttributes()
	if len(label) > 0 {
		attributes += ", " + label.dotAttributes(`\n`, "  ")
	}
	fmt.Fprintf(&g.body, "\tn%d -> n%d [%s];\n", from, to, attributes)
}

// Through adds an arrow that passes through its label, which takes a rank of its
// own. Where edges are close, that leaves no doubt whose label it is.
func (g *Graph) Through(from, to Node, style Style, label Label) {
	if from == to {
		g.Edge(from, to, style, label)
		return
	}
	middle := g.Node(Square, Style{Fill: Paper}, label)
	fmt.Fprintf(&g.body, "\tn%d -> n%d [dir=none, %s];\n", from, middle, style.dotAttributes())
	g.Edge(middle, to, style, nil)
}

// SameRank puts nodes level with each other.
func (g *Graph) SameRank(nodes ...Node) {
	g.body.WriteString("\t{ rank=same;")
	for _, n := range nodes {
		fmt.Fprintf(&g.body, " n%d;", n)
	}
	g.body.WriteString(" }\n")
}

func (l Label) dotAttributes(lineEnd, pad string) string {
	if len(l) == 0 || len(l) == 1 && l[0].Text == "" {
		return noLabel
	}
	var text strings.Builder
	for _, line := range l {
		text.WriteString(pad + escapeDOT(line.Text) + pad + lineEnd)
	}
	return fmt.Sprintf(`label="%s", %s`, text.String(), l[0].Font.dotAttributes())
}

// Engine implements Drawing.
func (g *Graph) Engine() string { return "dot" }

// DOT implements Drawing.
func (g *Graph) DOT() []byte {
	direction := "TB"
	if g.LeftToRight {
		direction = "LR"
	}
	// Graphviz takes bold text to be narrower than it is, and leaves no room under a label.
	var heading Label
	for _, line := range g.Heading {
		heading = append(heading, Line{line.Font, line.Text + strings.Repeat(" ", len(line.Text)/3+2)})
	}
	if heading != nil {
		heading = append(heading, Line{Text: " "})
	}
	return fmt.Appendf(nil, `// %s
digraph {
	graph [rankdir=%s, bgcolor="%s", pad=0.25, nodesep=0.3, ranksep=0.35, labelloc=t, labeljust=l, %s];
	node [margin="0.08,0.04"];
	edge [arrowsize=0.8];
%s}
`, FormatNote, direction, Paper, heading.dotAttributes(`\l`, ""), g.body.Bytes())
}
