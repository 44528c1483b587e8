package draw

// A Point is a place on a Canvas.
type Point struct{ X, Y float64 }

// Pt returns the point (x, y).
func Pt(x, y float64) Point { return Point{x, y} }

// A Rect is given by its top left corner and its size.
type Rect struct{ X, Y, W, H float64 }

// Around returns the rectangle of a given size and centre.
func Around(centre Point, w, h float64) Rect { return Rect{centre.X - w/2, centre.Y - h/2, w, h} }

// Right returns the x of the right edge.
func (r Rect) Right() float64 { return r.X + r.W }

// Bottom returns the y of the bottom edge.
func (r Rect) Bottom() float64 { return r.Y + r.H }

// Centre returns the middle of the rectangle.
func (r Rect) Centre() Point { return Point{r.X + r.W/2, r.Y + r.H/2} }

func (r Rect) union(s Rect) Rect {
	x, y := min(r.X, s.X), min(r.Y, s.Y)
	return Rect{x, y, max(r.Right(), s.Right()) - x, max(r.Bottom(), s.Bottom()) - y}
}

// Align says which part of a text is at its point.
type Align uint8

// The alignments.
const (
	Left Align = iota
	Centre
	Right
)

// A Canvas is a picture whose parts the caller places. Later parts cover earlier
// ones. It grows to hold them, in any direction. The zero value is empty.
type Canvas struct {
	parts   []part
	bounds  Rect
	heading float64
}

// A part can write itself in each output language.
type part interface {
	dot(*dotWriter)
	tikz(*tikzWriter)
}

type shapePart struct {
	shape Shape
	rect  Rect
	style Style
}

type textPart struct {
	Line
	rect  Rect
	align Align
}

type pathPart struct {
	points []Point
	style  Style
	arrow  bool
}

const (
	// Padding is the space between a card's edge and its label.
	Padding = 7
	// cornerRadius rounds the bends of paths.
	cornerRadius = 8
	margin       = 14
)

func (c *Canvas) add(p part, r Rect) {
	if len(c.parts) == 0 {
		c.bounds = r
	}
	c.parts, c.bounds = append(c.parts, p), c.bounds.union(r)
}

// Bounds returns the rectangle around everything drawn so far.
func (c *Canvas) Bounds() Rect { return c.bounds }

// frame is the edge of the finished picture.
func (c *Canvas) frame() Rect {
	return Around(c.bounds.Centre(), c.bounds.W+2*margin, c.bounds.H+2*margin)
}

// Shape draws a shape that fills r.
func (c *Canvas) Shape(shape Shape, r Rect, style Style) { c.add(shapePart{shape, r, style}, r) }

// Text draws one line whose middle is level with at, and returns its extent.
func (c *Canvas) Text(at Point, align Align, font Font, text string) Rect {
	width := font.Width(text)
	r := Rect{at.X - width*float64(align)/2, at.Y - font.Height()/2, width, font.Height()}
	if text != "" {
		c.add(textPart{Line{font, text}, r, align}, r)
	}
	return r
}

// Label draws lines downwards from top, and returns the y below the last.
func (c *Canvas) Label(top Point, align Align, label Label) float64 {
	for _, line := range label {
		top.Y = c.Text(Point{top.X, top.Y + line.Font.Height()/2}, align, line.Font, line.Text).Bottom()
	}
	return top.Y
}

// CardSize returns the size of the smallest card that holds the label.
func CardSize(label Label) (width, height float64) {
	width, height = label.Size()
	return width + 2*Padding, height + Padding
}

// Card draws a box with a label in it.
func (c *Canvas) Card(r Rect, style Style, align Align, label Label) {
	c.Shape(Rounded, r, style)
	_, height := label.Size()
	c.Label(Point{r.X + Padding + (r.W-2*Padding)*float64(align)/2, r.Centre().Y - height/2}, align, label)
}

// Line joins the points by straight lines with rounded bends.
func (c *Canvas) Line(style Style, points ...Point) { c.path(pathPart{points, style, false}) }

// Arrow is Line with a head whose tip is at the last point.
func (c *Canvas) Arrow(style Style, points ...Point) { c.path(pathPart{points, style, true}) }

func (c *Canvas) path(p pathPart) {
	var distinct []Point
	r := Around(p.points[0], 0, 0)
	for i, point := range p.points {
		if i == 0 || point != p.points[i-1] {
			distinct = append(distinct, point)
		}
		r = r.union(Around(point, 0, 0))
	}
	p.points = distinct
	if len(distinct) > 1 {
		c.add(p, r)
	}
}

// proseWidth is the width at which a heading or a caption wraps.
func (c *Canvas) proseWidth() float64 { return min(max(c.bounds.W, 540), 760) }

// Heading puts a title and a quieter line above everything drawn so far.
func (c *Canvas) Heading(title, subtitle string) {
	label := append(Title.Wrap(title, c.proseWidth()), Body.In(Muted).Wrap(subtitle, c.proseWidth())...)
	_, height := label.Size()
	c.heading = height + 16
	c.Label(Point{c.bounds.X, c.bounds.Y - c.heading}, Left, label)
}

// HeadingHeight returns how much taller the heading made the picture.
func (c *Canvas) HeadingHeight() float64 { return c.heading }

// Caption puts paragraphs below everything drawn so far.
func (c *Canvas) Caption(font Font, paragraphs ...string) {
	gap := 14.0
	for _, text := range paragraphs {
		if text != "" {
			c.Label(Point{c.bounds.X, c.bounds.Bottom() + gap}, Left, font.Wrap(text, c.proseWidth()))
			gap = 4
		}
	}
}
