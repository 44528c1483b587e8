package counterexamples

import (
	"io"
	"maps"
	"path/filepath"
	"strings"

	"github.com/linrefine/linrefine/internal/report"
	"github.com/linrefine/linrefine/model/verdict"
)

// An Exhibit is one model of a gallery.
type Exhibit struct {
	Name   string // as given to Write
	Title  string
	Lesson string // what it teaches; a blank line parts paragraphs
	Source string // the model's text, if it is to be shown
	Report *verdict.Report
	Files  []string // what Write returned
}

// WriteGallery writes dir/index.html and returns its path. The page introduces
// the two notions, sets the verdicts side by side, and shows each exhibit's most
// telling pictures, with links to its files.
func WriteGallery(dir string, exhibits []Exhibit) (file string, err error) {
	page := galleryPage{Constraints: constraintRows(exhibits)}
	all := &verdict.Report{Checks: map[verdict.Name]*verdict.Check{}}
	for _, e := range exhibits {
		maps.Copy(all.Checks, e.Report.Checks)
	}
	for _, name := range report.Checks(all) {
		page.Columns = append(page.Columns, galleryColumn{name, titleOf(name)})
	}
	for _, e := range exhibits {
		section, err := newGallerySection(e, page.Columns)
		if err != nil {
			return "", err
		}
		page.Sections = append(page.Sections, section)
	}
	out := &output{dir: dir, stem: "index"}
	fill := func(w io.Writer) error { return templates().ExecuteTemplate(w, "gallery.html", page) }
	if err := out.write(".html", fill); err != nil {
		return "", err
	}
	return out.files[0], nil
}

// A galleryPage is what the template gallery.html shows.
type galleryPage struct {
	Constraints []verdictRow
	Columns     []galleryColumn
	Sections    []gallerySection
}

type galleryColumn struct {
	check verdict.Name
	Title string
}

type gallerySection struct {
	ID, Name, Title, Scope, Source string
	Page                           string // the file of its report, if one was written
	Paragraphs                     []string
	Cells                          []verdictRow // by column; without a Check where it was not made
	Witness, Overviews             []figure
	Files                          []string
}

// constraintRows lists the constraints, each with the exhibits that break it.
func constraintRows(exhibits []Exhibit) []verdictRow {
	var rows []verdictRow
	for _, name := range constraints {
		row := verdictRow{Title: titleOf(name), Meaning: definitionOf(name)}
		for _, e := range exhibits {
			if e.Report.Overall(name) == verdict.Fails && e.Report.Overall(verdict.Linearizability) == verdict.Holds {
				row.Links = append(row.Links, link{fileStem(e.Name), e.Name})
			}
		}
		rows = append(rows, row)
	}
	return rows
}

func newGallerySection(e Exhibit, columns []galleryColumn) (s gallerySection, err error) {
	s = gallerySection{
		ID: fileStem(e.Name), Name: e.Name, Title: capital(e.Title), Scope: subtitle(e.Report), Source: e.Source,
		Paragraphs: strings.Split(e.Lesson, "\n\n"),
	}
	for _, column := range columns {
		check := e.Report.Checks[column.check]
		word, _ := verdictLook(check)
		s.Cells = append(s.Cells, verdictRow{Title: column.Title, Word: word, Check: check})
	}
	for _, path := range e.Files {
		if name := filepath.Base(path); name == s.ID+HTML.extension() {
			s.Page = name
		} else {
			s.Files = append(s.Files, name)
		}
	}
	if s.Overviews, err = figures(overviewsOf(e.Report), ""); err != nil {
		return s, err
	}
	if all := evidenceOf(e.Report); len(all) > 0 {
		pictures := all[0].pictures()
		s.Witness, err = figures(pictures[:min(len(pictures), 2)], all[0].name)
	}
	return s, err
}
