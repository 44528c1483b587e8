package counterexamples

import (
	"embed"
	"fmt"
	"html/template"
	"io"
	"strings"
	"sync"

	"github.com/linrefine/linrefine/counterexamples/internal/draw"
	"github.com/linrefine/linrefine/counterexamples/internal/graphviz"
	"github.com/linrefine/linrefine/internal/report"
	"github.com/linrefine/linrefine/model/verdict"
)

//go:embed assets
var assets embed.FS

var templates = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("").Funcs(template.FuncMap{
		"style":  styleSheet,
		"script": script,
	}).ParseFS(assets, "assets/*.html"))
})

func script(name string) (template.JS, error) {
	text, err := assets.ReadFile("assets/" + name)
	return template.JS(text), err
}

// styleSheet gives the palette to the page, and has inlined pictures take their
// colours from it, so that they too follow the theme.
func styleSheet() (template.CSS, error) {
	var css strings.Builder
	for _, s := range draw.Palette {
		fmt.Fprintf(&css, ":root{--%s:light-dark(%s,%s)}\n", s.Name, s.Light, s.Dark)
		for _, paint := range []string{"fill", "stroke"} {
			fmt.Fprintf(&css, "svg [%s=%q]{%[1]s:var(--%[3]s)}\n", paint, s.Light, s.Name)
		}
	}
	rules, err := assets.ReadFile("assets/page.css")
	return template.CSS(css.String() + string(rules)), err
}

// A reportPage is what the template report.html shows.
type reportPage struct {
	Title, Scope string
	Report       *verdict.Report
	Explanation  []string // unless the comparison has it as its caption
	Verdicts     []verdictRow
	Overviews    []figure
	Recording    *packedRecording
	Witnesses    []witnessSection
}

type verdictRow struct {
	Title, Meaning, Word string
	*verdict.Check
	Links []link
}

type link struct{ Target, Text string }

type figure struct {
	Title   string
	svg     []byte
	heading float64
}

// SVG returns the picture, in which all text is already escaped.
func (f figure) SVG() template.HTML { return template.HTML(f.svg) }

// Headless returns the figure for a place where the page has said what it shows.
func (f figure) Headless() figure {
	return figure{Title: f.Title, svg: graphviz.CropTop(f.svg, f.heading)}
}

type witnessSection struct {
	ID, Title string
	*verdict.Witness
	Stepper *stepperData // nil for a witness without steps
	Figures []figure
}

// stepperData is what stepper.js reads. What counts as the failure is decided
// here, so that the page and the pictures agree.
type stepperData struct {
	Witness *verdict.Witness `json:"witness"`
	Bars    []stepperBar     `json:"bars"`
	Trace   []string         `json:"trace"`
	Faulty  []bool           `json:"faulty"` // by step
	Ending  []string         `json:"ending"` // what is wrong after the last step
}

type stepperBar struct {
	Thread int    `json:"thread"`
	First  int    `json:"first"`
	Last   int    `json:"last"` // -1 while pending
	Label  string `json:"label"`
	Faulty bool   `json:"faulty"`
}

func verdictRows(r *verdict.Report) []verdictRow {
	var rows []verdictRow
	evidence := evidenceOf(r)
	for _, name := range report.Checks(r) {
		word, _ := verdictLook(r.Checks[name])
		row := verdictRow{Title: titleOf(name), Meaning: definitionOf(name), Word: word, Check: r.Checks[name]}
		if shown, text := report.Headline(r, name); shown != row.Verdict {
			// The badge takes its colour from the verdict, so it must not be that of holds.
			check := *row.Check
			check.Verdict = verdict.Unknown
			row.Check, row.Word, row.Meaning = &check, string(shown), text
		}
		for _, e := range evidence {
			if e.check == name {
				row.Links = append(row.Links, link{e.name, string(e.Kind)})
			}
		}
		rows = append(rows, row)
	}
	return rows
}

// figures renders the pictures of one witness, or with "" those of the whole report.
func figures(pictures []*picture, witness string) ([]figure, error) {
	var all []figure
	for _, p := range pictures {
		if p.witness != witness {
			continue
		}
		svg, err := p.svg()
		if err != nil {
			return nil, fmt.Errorf("drawing %s: %w", p.name, err)
		}
		f := figure{Title: p.title, svg: svg}
		if canvas, ok := p.drawing.(*draw.Canvas); ok {
			f.heading = canvas.HeadingHeight()
		}
		all = append(all, f)
	}
	return all, nil
}

func writeReportPage(w io.Writer, r *verdict.Report, pictures []*picture) (err error) {
	page := reportPage{Title: subject(r), Scope: scope(r), Report: r, Verdicts: verdictRows(r)}
	if !compares(r) {
		page.Explanation = r.Explanation
	}
	if page.Overviews, err = figures(pictures, ""); err != nil {
		return err
	}
	if r.Timeline != nil && len(r.Timeline.Calls) > 0 {
		if page.Recording, err = packRecording(r.Timeline, recordingBudget); err != nil {
			return err
		}
	}
	for _, e := range evidenceOf(r) {
		section := witnessSection{ID: e.name, Title: e.title(), Witness: e.Witness, Stepper: newStepperData(e.Witness)}
		if section.Figures, err = figures(pictures, e.name); err != nil {
			return err
		}
		page.Witnesses = append(page.Witnesses, section)
	}
	return templates().ExecuteTemplate(w, "report.html", page)
}

func newStepperData(w *verdict.Witness) *stepperData {
	if len(w.Steps) == 0 {
		return nil
	}
	data := &stepperData{Witness: w, Bars: []stepperBar{}, Trace: []string{}, Ending: []string{}}
	for _, s := range spansOf(w) {
		bar := stepperBar{
			Thread: s.thread, First: w.History[s.start].Step, Last: -1,
			Label: s.label().Text, Faulty: s.fault != "",
		}
		if s.end >= 0 {
			bar.Last = w.History[s.end].Step
		}
		data.Bars = append(data.Bars, bar)
	}
	for _, o := range w.Trace {
		data.Trace = append(data.Trace, o.String())
	}
	for i := range w.Steps {
		data.Faulty = append(data.Faulty, faultyStep(w, i))
	}
	for _, b := range stopped(w) {
		data.Ending = append(data.Ending, stoppedText(w, b)+".")
	}
	if len(w.Allowed) > 0 {
		data.Ending = append(data.Ending, "The specification would allow: "+strings.Join(firstFew(w.Allowed, 12), "; ")+".")
	}
	return data
}
