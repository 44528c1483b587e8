package verdict

// This file renders a witness as text.

import (
	"fmt"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/linrefine/linrefine/model/lts"
)

// TableOptions say how a witness is laid out. The zero value suits a log.
type TableOptions struct {
	Width   int  // of a line, in columns; 100 by default
	ASCII   bool // use no symbol outside ASCII
	MaxRows int  // leave out all but so many last steps; 0 keeps all
}

const (
	defaultTableWidth = 100
	minLaneWidth      = 16 // below this, threads share one column
	minSourceWidth    = 24
	ampleSourceWidth  = 36
	columnGap         = "  "
	partSeparator     = "; "
)

// A row is a step, an event or a blocked thread.
type row struct {
	number  string
	thread  int
	parts   []string // the action and its effects; they share a line if there is room
	place   lts.Position
	source  string
	pending []int  // the threads that are inside a call meanwhile
	rule    string // a heading to put above it
}

// Table returns the witness with a column for each thread and a row for each
// step, beside its source line. A recorded history has a row for each event.
// A bar shows that a thread is inside a call while another one steps.
func (w *Witness) Table(o TableOptions) string {
	rows := w.stepRows()
	if len(w.Steps) == 0 {
		rows = w.eventRows()
	}
	if extra := len(rows) - o.MaxRows; o.MaxRows > 0 && extra > 0 {
		rows = rows[extra:]
		rows[0].rule = strings.TrimSuffix(count(extra, "earlier row")+" left out; "+rows[0].rule, "; ")
	}
	rows = append(rows, w.blockedRows()...)
	if len(rows) == 0 {
		return ""
	}
	if o.Width <= 0 {
		o.Width = defaultTableWidth
	}
	return newTable(w, rows, o).String()
}

func (w *Witness) stepRows() []row {
	var rows []row
	var pending []int
	for i, s := range w.Steps {
		r := row{
			number: strconv.Itoa(i + 1), thread: s.Thread, parts: []string{s.Action},
			place: s.Position, source: s.Source, pending: pending,
		}
		for _, c := range s.Changes {
			// A plain write reads the same as its change, which is then not repeated.
			if change := c.Name + " = " + c.To; !strings.Contains(s.Action+" ", " "+change+" ") {
				r.parts = append(r.parts, change)
			}
		}
		if w.showsObservations() {
			for _, o := range w.Trace {
				if o.Step == i {
					r.parts = append(r.parts, "◆ "+o.String())
				}
			}
		}
		if w.blames(i) {
			r.parts[0] += " ✗"
		}
		if w.Cycle > 0 && i == len(w.Steps)-w.Cycle {
			r.rule = "from here on, for ever"
		}
		pending = updatePending(pending, s.Thread, s.Called, s.Returned)
		rows = append(rows, r)
	}
	return rows
}

// blames reports whether a step is marked as the failure. The accesses of a race
// need the mark only if they are not the last two steps.
func (w *Witness) blames(step int) bool {
	if w.Culprit != nil {
		return w.History[*w.Culprit].Step == step
	}
	return slices.Contains(w.Racing, step) && w.Racing[0] < len(w.Steps)-2
}

// showsObservations reports whether the failure concerns the trace. If it
// concerns only the history, observations would be noise.
func (w *Witness) showsObservations() bool {
	return !slices.Contains([]Kind{KindHistory, KindHang, KindRace, KindLeak}, w.Kind)
}

func (w *Witness) eventRows() []row {
	var rows []row
	var pending []int
	for i, e := range w.History {
		text := "call " + e.Call.String()
		if e.Type == Return {
			text = "return"
			if len(e.Output) > 0 {
				text += " " + e.Output.String()
			}
		}
		if w.Culprit != nil && *w.Culprit == i {
			text += " ✗"
		}
		rows = append(rows, row{
			number: strconv.Itoa(i + 1), thread: e.Thread, parts: []string{text},
			place: lts.Position{Line: e.Line}, pending: pending,
		})
		pending = updatePending(pending, e.Thread, e.Type == Invoke, e.Type == Return)
	}
	return rows
}

func (w *Witness) blockedRows() []row {
	var rows []row
	for _, b := range w.Blocked {
		rows = append(rows, row{thread: b.Thread, parts: []string{"blocked"}, place: b.Position, source: b.Source})
	}
	if len(rows) > 0 {
		rows[0].rule = "at the end"
	}
	return rows
}

// updatePending returns a new list, since earlier rows keep the old one.
func updatePending(pending []int, thread int, called, returned bool) []int {
	switch {
	case returned:
		return slices.DeleteFunc(slices.Clone(pending), func(t int) bool { return t == thread })
	case called:
		return append(slices.Clone(pending), thread)
	}
	return pending
}

// A table is rows with their columns measured.
type table struct {
	TableOptions
	witness *Witness
	rows    []row
	threads []int // those with a row, in order
	// lanes holds the width of each thread's column. If they do not fit side by
	// side, it has one column for all, and nameWidth is not 0.
	lanes                              []int
	numberWidth, nameWidth, placeWidth int
	file                               string // the file of most rows, whose name they leave out
}

func newTable(w *Witness, rows []row, o TableOptions) *table {
	t := &table{TableOptions: o, witness: w, rows: rows}
	uses := map[string]int{}
	for _, r := range rows {
		if !slices.Contains(t.threads, r.thread) {
			t.threads = append(t.threads, r.thread)
		}
		uses[r.place.File]++
		if r.place.File != "" && (t.file == "" || uses[r.place.File] > uses[t.file]) {
			t.file = r.place.File
		}
	}
	slices.Sort(t.threads)
	for _, thread := range t.threads {
		t.lanes = append(t.lanes, columns(t.name(thread)))
	}
	sourceWidth := 0
	for _, r := range rows {
		t.numberWidth = max(t.numberWidth, len(r.number))
		t.placeWidth = max(t.placeWidth, columns(t.place(r)))
		sourceWidth = max(sourceWidth, columns(t.clean(r.source)))
		lane := slices.Index(t.threads, r.thread)
		for i, part := range r.parts {
			t.lanes[lane] = max(t.lanes[lane], columns(t.clean(part))+min(i, 1)*len(columnGap))
		}
	}
	room := t.Width - t.numberWidth - t.placeWidth - 2*len(columnGap)
	t.widenLanes(room - min(sourceWidth, ampleSourceWidth))
	t.fitLanes(room - min(sourceWidth, minSourceWidth))
	return t
}

// widenLanes spends spare room on letting rows fit one line, shortest first.
func (t *table) widenLanes(room int) {
	for _, width := range t.lanes {
		room -= width + len(columnGap)
	}
	oneLine := func(r row) int { return columns(t.clean(strings.Join(r.parts, partSeparator))) }
	shorterFirst := func(a, b row) int { return oneLine(a) - oneLine(b) }
	for _, r := range slices.SortedStableFunc(slices.Values(t.rows), shorterFirst) {
		lane := slices.Index(t.threads, r.thread)
		if more := oneLine(r) - t.lanes[lane]; more > 0 && more <= room {
			t.lanes[lane] += more
			room -= more
		}
	}
}

// fitLanes narrows the widest lanes until all fit in the room, gaps included.
func (t *table) fitLanes(room int) {
	widest, total := slices.Max(t.lanes), 0
	for i := range t.lanes {
		t.lanes[i] = min(t.lanes[i], max(room, minLaneWidth))
		total += t.lanes[i] + len(columnGap)
	}
	for ; total > room && slices.Max(t.lanes) > minLaneWidth; total-- {
		t.lanes[slices.Index(t.lanes, slices.Max(t.lanes))]--
	}
	// The source gives way before the columns do.
	if total > room+minSourceWidth/2 && len(t.lanes) > 1 {
		for _, thread := range t.threads {
			t.nameWidth = max(t.nameWidth, columns(t.name(thread)))
		}
		t.lanes = []int{min(widest, max(minLaneWidth, room-t.nameWidth-2*len(columnGap)))}
	}
}

func (t *table) String() string {
	var b strings.Builder
	if t.nameWidth == 0 {
		var names []string
		for _, thread := range t.threads {
			names = append(names, t.name(thread))
		}
		b.WriteString(t.line("", "", names, t.sourceHeading()))
	} else {
		b.WriteString(t.line("", "", []string{""}, t.sourceHeading()))
	}
	for _, r := range t.rows {
		if r.rule != "" {
			b.WriteString(t.clean(fmt.Sprintf("%*s%s── %s ──", t.numberWidth, "", columnGap, r.rule)) + "\n")
		}
		t.writeRow(&b, r)
	}
	return strings.TrimPrefix(b.String(), "\n")
}

func (t *table) writeRow(b *strings.Builder, r row) {
	cells := make([]string, len(t.lanes))
	lane, name := 0, t.name(r.thread)
	if t.nameWidth == 0 {
		lane = slices.Index(t.threads, r.thread)
		for i, thread := range t.threads {
			if slices.Contains(r.pending, thread) {
				cells[i] = t.clean("│")
			}
		}
	}
	number := r.number
	source := strings.Repeat(" ", t.placeWidth-columns(t.place(r))) + t.place(r) + columnGap + t.clean(r.source)
	indent := ""
	for _, part := range t.pack(r.parts, t.lanes[lane]) {
		for rest := part; rest != "" || indent == ""; indent = columnGap {
			var piece string
			piece, rest = breakLine(rest, t.lanes[lane]-len(indent))
			cells[lane] = indent + piece
			b.WriteString(t.line(number, name, cells, source))
			number, name, source = "", "", ""
		}
	}
}

// pack joins neighbouring parts where the result fits a line of the lane.
func (t *table) pack(parts []string, width int) []string {
	lines := []string{t.clean(parts[0])}
	for _, part := range parts[1:] {
		last := len(lines) - 1
		if joined := lines[last] + partSeparator + t.clean(part); columns(joined)+min(last, 1)*len(columnGap) <= width {
			lines[last] = joined
		} else {
			lines = append(lines, t.clean(part))
		}
	}
	return lines
}

// line joins the columns of one line, and cuts the source to the width.
func (t *table) line(number, name string, cells []string, source string) string {
	text := fmt.Sprintf("%*s", t.numberWidth, number) + columnGap
	if t.nameWidth > 0 {
		text += pad(name, t.nameWidth) + columnGap
	}
	for i, cell := range cells {
		text += pad(cell, t.lanes[i]) + columnGap
	}
	room := max(t.Width-columns(text), t.placeWidth)
	if ellipsis := t.clean("…"); columns(source) > room {
		if room < t.placeWidth+len(columnGap)+2*len(ellipsis) {
			source = prefix(source, t.placeWidth)
		} else {
			source = prefix(source, room-columns(ellipsis)) + ellipsis
		}
	}
	return strings.TrimRight(text+source, " ") + "\n"
}

func (t *table) sourceHeading() string {
	switch {
	case t.placeWidth == 0:
		return ""
	case t.file == "":
		return "line"
	}
	return t.baseName(t.file)
}

func (t *table) place(r row) string {
	switch {
	case r.place.Line == 0:
		return ""
	case r.place.File == t.file:
		return strconv.Itoa(r.place.Line)
	}
	return t.baseName(r.place.File) + ":" + strconv.Itoa(r.place.Line)
}

func (t *table) baseName(file string) string {
	return t.clean(path.Base(strings.ReplaceAll(file, `\`, "/")))
}

func (t *table) name(thread int) string {
	if thread >= 0 && thread < len(t.witness.Threads) {
		return t.clean(t.witness.Threads[thread])
	}
	return "T" + strconv.Itoa(thread)
}

func (t *table) clean(text string) string {
	text = printable(text)
	if t.ASCII {
		return ASCII(text)
	}
	return text
}
