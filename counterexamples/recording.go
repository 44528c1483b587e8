package counterexamples

import (
	"compress/gzip"
	"encoding/base64"
	"encoding/json"
	"errors"
	"strings"
	"unicode/utf8"

	"github.com/linrefine/linrefine/model/verdict"
)

const (
	// recordingBudget is the most bytes that a history takes in a page of under 5 MB.
	recordingBudget = 4_400_000
	// maxRecordingCalls keeps a page quick to open.
	maxRecordingCalls = 250_000
	// nearFailure is how many calls on each side of the failure keep their texts whole.
	nearFailure = 200
)

// A packedRecording is a recorded history, made small enough for a page.
type packedRecording struct {
	Data               string // a recordingColumns as JSON, gzip and base64
	First, Last, Total int    // it holds calls First to Last, counted from 1
	Shortened, Fails   bool
}

// recordingColumns is what recording.js reads. Columns of small differences
// compress far better than a list of calls.
type recordingColumns struct {
	Threads []string `json:"threads"`
	First   int      `json:"first"`
	Culprit int      `json:"culprit"` // -1 if there is none
	Core    []int    `json:"core"`

	Thread []int    `json:"thread"`
	Start  []int    `json:"start"`  // less that of the call before
	Length []int    `json:"length"` // 0 if it never returns
	Line   []int    `json:"line"`   // less that of the call before
	Rank   []int    `json:"rank"`   // place in the linearization from 1, or 0; less that of the call before
	Call   []string `json:"call"`
	Output []string `json:"output"`
	Part   []string `json:"part"`
	State  []string `json:"state"`
}

// packRecording keeps all that fits in the budget. It first shortens texts, and
// then keeps only the calls around the failure.
func packRecording(t *verdict.Timeline, budget int) (*packedRecording, error) {
	focus := 0
	if t.Culprit != nil {
		focus = *t.Culprit
	}
	textLimits := []int{400, 48, 20, 10}
	for count := min(len(t.Calls), maxRecordingCalls); count > 0; {
		first := min(max(focus-count*3/4, 0), len(t.Calls)-count)
		columns, shortened := columnsOf(t, first, count, textLimits[0])
		data, err := columns.encode(budget)
		switch {
		case err == nil:
			return &packedRecording{data, first + 1, first + count, len(t.Calls), shortened, t.Culprit != nil}, nil
		case !errors.Is(err, errOverBudget):
			return nil, err
		case len(textLimits) > 1:
			textLimits = textLimits[1:]
		default:
			count = count * 2 / 3
		}
	}
	return nil, errOverBudget
}

func columnsOf(t *verdict.Timeline, first, count, textLimit int) (c *recordingColumns, shortened bool) {
	c = &recordingColumns{First: first, Culprit: -1, Core: []int{}}
	if t.Culprit != nil {
		c.Culprit = *t.Culprit - first
	}
	core := map[int]bool{}
	for _, i := range t.Core {
		i -= first
		if 0 <= i && i < count {
			c.Core, core[i] = append(c.Core, i), true
		}
	}
	ranks := make([]int, len(t.Calls))
	for rank, i := range t.Linearization {
		ranks[i] = rank + 1
	}
	lanes := map[int]int{}
	var start, line, rank int
	for i, call := range t.Calls[first : first+count] {
		limit := textLimit
		if core[i] || c.Culprit >= 0 && max(i-c.Culprit, c.Culprit-i) <= nearFailure {
			limit = 400
		}
		short := func(text string) string {
			if len(text) <= limit {
				return text
			}
			end := limit
			for end > 0 && !utf8.RuneStart(text[end]) {
				end--
			}
			shortened = true
			return text[:end] + "…"
		}
		if _, ok := lanes[call.Thread]; !ok {
			lanes[call.Thread] = len(lanes)
			c.Threads = append(c.Threads, short(t.Threads[call.Thread]))
		}
		c.Thread = append(c.Thread, lanes[call.Thread])
		c.Start, start = append(c.Start, call.Start-start), call.Start
		c.Line, line = append(c.Line, call.Line-line), call.Line
		c.Rank, rank = append(c.Rank, ranks[first+i]-rank), ranks[first+i]
		c.Length = append(c.Length, max(call.End-call.Start, 0))
		c.Call, c.Output = append(c.Call, short(call.Call)), append(c.Output, short(call.Output))
		// The page tells parts apart by their names, so those stay whole.
		c.Part, c.State = append(c.Part, call.Part), append(c.State, short(call.State))
	}
	return c, shortened
}

func (c *recordingColumns) encode(budget int) (string, error) {
	text := &boundedText{room: budget}
	// This alphabet has no character that HTML would need escaped.
	printable := base64.NewEncoder(base64.URLEncoding, text)
	compressed := gzip.NewWriter(printable)
	err := errors.Join(json.NewEncoder(compressed).Encode(c), compressed.Close(), printable.Close())
	return text.String(), err
}

var errOverBudget = errors.New("the history does not fit in a page")

// boundedText stops the compression of what is going to be too large.
type boundedText struct {
	strings.Builder
	room int
}

func (b *boundedText) Write(p []byte) (int, error) {
	b.room -= len(p)
	if b.room < 0 {
		return 0, errOverBudget
	}
	return b.Builder.Write(p)
}
