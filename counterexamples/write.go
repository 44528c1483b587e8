// Package counterexamples turns the results of checks into pictures and pages.
//
// Write draws a verdict.Report: how the notions compare, and each witness as a
// timeline, as a schedule of steps, and beside the specification's run. Every
// file is written whole or not at all, and a model's text always stays text.
// The functions are safe for concurrent use.
//
// Importing this package starts Graphviz's WebAssembly module, whose compiled
// form is kept under os.UserCacheDir.
package counterexamples

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/linrefine/linrefine/counterexamples/internal/draw"
	"github.com/linrefine/linrefine/counterexamples/internal/graphviz"
	"github.com/linrefine/linrefine/internal/report/wholefile"
	"github.com/linrefine/linrefine/model/verdict"
)

// Write draws the report into dir, which it creates if need be, and returns the
// paths of the files that it wrote, even if it then fails. Their names start
// with name. No formats means DefaultFormats; Aut is passed over.
func Write(dir, name string, r *verdict.Report, formats []Format) (files []string, err error) {
	out, err := newOutput(dir, name, formats)
	if err != nil {
		return nil, err
	}
	pictures := picturesOf(r)
	err = out.pictures(pictures)
	if err == nil && out.wants(HTML) {
		err = out.write(HTML.extension(), func(w io.Writer) error { return writeReportPage(w, r, pictures) })
	}
	return out.files, err
}

// A picture is a drawing with what a file or a page needs to know of it.
type picture struct {
	name    string // the end of its file name, such as "comparison"
	title   string
	drawing draw.Drawing
	// witness names the evidence that it shows, if it is not about the whole report.
	witness string

	rendered []byte
}

// overviews draw what concerns a whole report, in the order of the page. Each
// returns nothing for a report that it has nothing to say about.
var overviews = []func(*verdict.Report) []*picture{
	latticePictures, comparisonPictures, pairsPictures, possibilityPictures, forkPictures, pointPictures,
}

func overviewsOf(r *verdict.Report) []*picture {
	var pictures []*picture
	for _, overview := range overviews {
		pictures = append(pictures, overview(r)...)
	}
	return pictures
}

func picturesOf(r *verdict.Report) []*picture {
	pictures := overviewsOf(r)
	for _, e := range evidenceOf(r) {
		pictures = append(pictures, e.pictures()...)
	}
	return pictures
}

// svg returns the picture as an svg element.
func (p *picture) svg() ([]byte, error) {
	if p.rendered != nil {
		return p.rendered, nil
	}
	var err error
	p.rendered, err = graphviz.SVG(p.drawing.DOT(), p.drawing.Engine())
	return p.rendered, err
}

// encode returns the picture's file, or nil if it has none in that format.
func (p *picture) encode(f Format) ([]byte, error) {
	switch f {
	case DOT:
		return p.drawing.DOT(), nil
	case SVG:
		svg, err := p.svg()
		return fmt.Appendf(nil, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<!-- %s -->\n%s", draw.FormatNote, svg), err
	case PNG, PDF:
		return graphviz.Convert(p.drawing.DOT(), string(f))
	case TikZ:
		if canvas, ok := p.drawing.(*draw.Canvas); ok {
			return canvas.TikZ(), nil
		}
	}
	return nil, nil
}

// An output is a set of files whose names start alike.
type output struct {
	dir, stem string
	formats   []Format
	files     []string
}

func newOutput(dir, name string, formats []Format) (*output, error) {
	if len(formats) == 0 {
		formats = DefaultFormats()
	}
	for _, f := range formats {
		if err := f.available(); err != nil {
			return nil, err
		}
	}
	return &output{dir: dir, stem: fileStem(name), formats: formats}, nil
}

func (o *output) wants(f Format) bool { return slices.Contains(o.formats, f) }

func (o *output) pictures(pictures []*picture) error {
	for _, p := range pictures {
		for _, f := range Formats() {
			if !o.wants(f) {
				continue
			}
			data, err := p.encode(f)
			if err != nil {
				return fmt.Errorf("drawing %s-%s: %w", o.stem, p.name, err)
			}
			if data == nil {
				continue
			}
			err = o.write("-"+fileStem(p.name)+f.extension(), func(w io.Writer) error {
				_, err := w.Write(data)
				return err
			})
			if err != nil {
				return err
			}
		}
	}
	return nil
}

func (o *output) write(suffix string, fill func(io.Writer) error) error {
	path := filepath.Join(o.dir, o.stem+suffix)
	if err := wholefile.Write(path, fill); err != nil {
		return err
	}
	o.files = append(o.files, path)
	return nil
}

// fileStem makes a name safe as part of a file name and of a link.
func fileStem(name string) string {
	stem := strings.Trim(strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || r == '_' || r == '.' {
			return r
		}
		return '-'
	}, name), "-.")
	if stem == "" {
		return "report"
	}
	return stem
}
