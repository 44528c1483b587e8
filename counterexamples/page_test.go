//go:build browser

package counterexamples

import (
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/linrefine/linrefine/model/verdict"
)

func openReport(t *testing.T, r *verdict.Report) tab {
	t.Helper()
	return openTab(t, mustWrite(t, r, HTML)[0])
}

func wantLegible(t *testing.T, r *verdict.Report) { openReport(t, r).wantLegiblePictures() }

func TestSteppingKeepsEveryPaneInStep(t *testing.T) {
	page := openReport(t, overlapReport("1"))
	page.do(chromedp.Focus(chromedp.CSS(".stepper")), chromedp.KeyEvent(strings.Repeat(kb.ArrowRight, 5)))
	page.screenshot("step")
	for selector, want := range map[string]string{
		".position": "Step 5 of 7", ".action": "T1: CAS s.head succeeds",
		".source .current": "5\t\tif s.head.CompareAndSwap",
		".shared":          "s.head = node1 (was nil)", ".heap .object": "node1val: 1next: nil",
		".possible": "[][1]", ".observed": "nothing",
		"#constraint3-overlap .position": "Before step 1",
	} {
		page.wantText(selector, want)
	}
	if n := evaluate[int](page, `document.querySelectorAll(".heap .pointer").length`); n != 1 {
		t.Errorf("the heap has %d arrows, want 1", n)
	}

	page.do(chromedp.KeyEvent(kb.ArrowLeft))
	page.wantText(".shared", "s.head = nil")
	page.wantText(".heap", "empty")

	page.do(chromedp.KeyEvent(kb.End + kb.ArrowRight))
	page.wantText(".action", "✗ T0: return empty ◆ observed: Pop() → empty — The specification would allow: Pop() → 1.")
	page.wantText(".possible", "none is left")
	page.wantText(".observed", "Push(1)Pop() → empty")
}

func TestEveryKindOfWitnessOnAPage(t *testing.T) {
	page := openReport(t, everyKindReport())
	page.wantText(".verdicts", "the time ran out")
	page.do(chromedp.Focus(chromedp.CSS("#trace_refinement-livelock .stepper")),
		chromedp.KeyEvent(kb.End+kb.ArrowRight))
	page.wantText("#trace_refinement-livelock .position", "Step 2 of 3, which repeats for ever")
	page.screenshot("cycle")
	page.do(chromedp.Click(chromedp.CSS(`#trace_refinement-deadlock [data-key=End]`)))
	page.wantText("#trace_refinement-deadlock .action", "T1 is blocked at stack.go:12")
	page.wantLegiblePictures()

	// A bold typewriter face is wider than any font that a viewer would fall back to.
	evaluate[int](page, `document.querySelectorAll("figure text").forEach((text) => {
		text.style.fontFamily = "monospace";
		text.style.fontWeight = "bold";
	}), 0`)
	page.wantLegiblePictures()
	evaluate[int](page, `document.querySelectorAll("figure text").forEach((t) => t.removeAttribute("textLength")), 0`)
	if len(page.illegible()) == 0 {
		t.Error("the text fits even without its lengths, so the wide font has shown nothing")
	}
}

func TestModelTextCannotEndTheScript(t *testing.T) {
	const markup = `</script><!--<p id="stray">`
	r := overlapReport(awkward)
	r.Impl = markup
	r.Checks[verdict.TraceRefinement].Witnesses[0].Sources["stack.go"] = markup + stackSource
	page := openReport(t, r)
	page.do(chromedp.Focus(chromedp.CSS(".stepper")), chromedp.KeyEvent(kb.End))
	page.wantText("h1", markup)
	page.wantText(".source", markup)
	page.wantText(".observed", awkward)
	page.wantText("#stray", "no such element")
	page.wantLegiblePictures()
}

func TestDarkThemeRepaintsThePictures(t *testing.T) {
	page := openReport(t, overlapReport("1"))
	const colors = `[getComputedStyle(document.body).backgroundColor,
		...["polygon", "text"].map((tag) => getComputedStyle(document.querySelector("figure " + tag)).fill)].join()`
	seen := map[string]bool{evaluate[string](page, colors): true}
	page.do(chromedp.Click(chromedp.ID("theme")))
	page.screenshot("dark")
	seen[evaluate[string](page, colors)] = true
	if !seen["rgb(255, 255, 255),rgb(255, 255, 255),rgb(31, 36, 48)"] ||
		!seen["rgb(21, 24, 30),rgb(21, 24, 30),rgb(230, 233, 239)"] {
		t.Errorf("the page, paper and ink are %v", seen)
	}
}

func TestLongRecordedHistory(t *testing.T) {
	r := recordedReport(100_000, 12, 70_000, strconv.Itoa)
	path := mustWrite(t, r, HTML)[0]
	size := len(mustRead(t, path))
	if size > 5_000_000 {
		t.Errorf("the page has %d bytes", size)
	}
	page := openTab(t, path)
	page.do(chromedp.WaitReady(chromedp.CSS("#recording.ready")), chromedp.Focus(chromedp.ID("recording")))
	page.wantText(".details", "✗ read() → "+awkward)
	ready := evaluate[float64](page, "performance.now()")
	frame := evaluate[float64](page, `{
		const keys = commands.get(activeWidget()), start = performance.now();
		keys[0]();
		const took = performance.now() - start;
		keys.f();
		took
	}`)
	t.Logf("%d bytes; ready after %.0f ms; a frame of the whole history takes %.0f ms", size, ready, frame)
	atFailure := page.text(".position")

	// What a frame costs is the number of bars that it paints.
	evaluate[int](page, `{
		window.painted = 0;
		const paint = Recording.prototype.drawCall;
		Recording.prototype.drawCall = function (...a) { painted++; paint.apply(this, a); };
		0
	}`)
	page.do(chromedp.KeyEvent("0"))
	page.screenshot("whole-history")
	page.wantText(".position", "Events 1 to 199,99")
	if painted := evaluate[int](page, "painted"); painted < 12 || painted > 12*1240 {
		t.Errorf("the whole history took %d bars, want at most one for each pixel of each lane", painted)
	}
	page.do(chromedp.KeyEvent(kb.Home + "+"))
	page.wantText(".position", "Events 1 to 99,99")
	page.do(chromedp.KeyEvent("f"))
	page.wantText(".position", atFailure)

	// Zoomed right in at the start, the first two calls are wide enough to point at.
	page.do(chromedp.KeyEvent(kb.Home + "++++" + kb.Home + kb.ArrowRight))
	page.wantText(".details", "write(1)")
	page.wantText(".details", "State beforeholds 0State afterholds 1")
	corner := evaluate[[]float64](page,
		`(({ x, y }) => [x, y])(document.querySelector(".lanes canvas").getBoundingClientRect())`)
	const laneHeight, intoTheFirstCall = 26, 260
	page.do(chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved,
		corner[0]+intoTheFirstCall, math.Round(corner[1]+(float64(r.Timeline.Calls[0].Thread)+0.5)*laneHeight)))
	page.screenshot("hover")
	page.wantText(".details", "write(0)")
	page.wantText(".details", "State afterholds 0")
}

func TestHistoryThatHoldsHasAPageToo(t *testing.T) {
	page := openReport(t, recordedReport(3, 2, -1, strconv.Itoa))
	page.do(chromedp.WaitReady(chromedp.CSS("#recording.ready")))
	page.wantText(".verdicts", "✓ holds")
	page.wantText(".details", "as number 1 of the linearization")
	page.wantText("[data-key=f]", "no such element")
}

func TestGallery(t *testing.T) {
	r := overlapReport("1")
	files := mustWrite(t, r)
	dir := filepath.Dir(files[0])
	index, err := WriteGallery(dir, []Exhibit{
		{Name: "model", Title: "Late <observation>", Lesson: "First.\n\nSecond.", Source: stackSource,
			Report: r, Files: files},
		{Name: "bare",
			Report: reportWith(map[verdict.Name]*verdict.Check{verdict.RaceFreedom: {Verdict: verdict.Holds}})},
	})
	if err != nil {
		t.Fatal(err)
	}
	if text := string(mustRead(t, index)); !strings.Contains(text, "<p>First.</p><p>Second.</p>") {
		t.Error("the lesson is not in paragraphs")
	}
	page := openTab(t, index)
	page.wantText(".matrix tr:nth-child(2)", "model Late <observation>✓ holds✗ fails✓ holds✓ holds✗ fails✓ holds–")
	page.wantText("#model figure", "cannot follow")
	page.wantText("#model pre", stackSource)
	page.wantText(".verdicts tr:nth-child(4)", "Constraint 3overlapping calls add no new tracemodel")
	links := evaluate[[]string](page, `[...document.links].map((a) => a.getAttribute("href"))
		.filter((href) => !document.getElementById(href.slice(1)))`)
	if len(links) != len(files) {
		t.Errorf("links to %q, want one for each of %q", links, files)
	}
	for _, link := range links {
		if _, err := os.Stat(filepath.Join(dir, link)); err != nil {
			t.Error(err)
		}
	}
}
