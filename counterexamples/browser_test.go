//go:build browser

package counterexamples

import (
	"context"
	"encoding/json"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
)

var closeBrowser = func() {}

func TestMain(m *testing.M) {
	m.Run()
	closeBrowser()
}

func browserPath() string {
	for _, name := range []string{os.Getenv("LINREFINE_BROWSER"), "chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	return ""
}

// browser starts one headless browser for all the tests.
var browser = sync.OnceValues(func() (context.Context, error) {
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(browserPath()), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.WSURLReadTimeout(time.Minute))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	allocator, cancelAllocator := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, cancel := chromedp.NewContext(allocator)
	closeBrowser = func() { cancel(); cancelAllocator() }
	return ctx, chromedp.Do(ctx)
})

// A tab shows one of our files. Anything on its console fails the test: that is
// where script errors and refused requests go.
type tab struct {
	*testing.T
	ctx context.Context
}

func skipWithoutBrowser(t *testing.T) {
	t.Helper()
	if browserPath() == "" {
		t.Skip("no Chromium on the PATH; LINREFINE_BROWSER can name one")
	}
}

func openTab(t *testing.T, path string) tab {
	t.Helper()
	skipWithoutBrowser(t)
	parent, err := browser()
	if err != nil {
		t.Fatal(err)
	}
	ctx, closeTab := chromedp.NewContext(parent)
	ctx, cancel := context.WithTimeout(ctx, 2*time.Minute)
	messages := chromedp.Console(ctx)
	var listener sync.WaitGroup
	listener.Go(func() {
		for message, err := range messages {
			if err != nil {
				return
			}
			t.Errorf("console: %s", message)
		}
	})
	t.Cleanup(func() { closeTab(); cancel(); listener.Wait() })
	page := tab{t, ctx}
	page.do(chromedp.EmulateViewport(1240, 900))
	page.open(path)
	return page
}

func (p tab) open(path string) {
	p.Helper()
	p.do(chromedp.Navigate((&url.URL{Scheme: "file", Path: filepath.ToSlash(path)}).String()))
}

func (p tab) do(actions ...chromedp.Action[chromedp.Void]) {
	p.Helper()
	if err := chromedp.Do(p.ctx, actions...); err != nil {
		p.Fatal(err)
	}
}

func evaluate[T any](p tab, expression string) T {
	p.Helper()
	value, err := chromedp.Run(p.ctx, chromedp.Evaluate[T](expression, chromedp.EvalAwaitPromise))
	if err != nil {
		p.Fatalf("%s: %v", expression, err)
	}
	return value
}

// text returns that of the first element that matches.
func (p tab) text(selector string) string {
	p.Helper()
	quoted, _ := json.Marshal(selector)
	return evaluate[string](p, "document.querySelector("+string(quoted)+")?.textContent ?? '(no such element)'")
}

func (p tab) wantText(selector, want string) {
	p.Helper()
	if got := p.text(selector); !strings.Contains(got, want) {
		p.Errorf("%s holds %q, want %q", selector, got, want)
	}
}

// screenshot saves the view where LINREFINE_SCREENSHOTS says, if it is set.
func (p tab) screenshot(name string) {
	p.Helper()
	dir := os.Getenv("LINREFINE_SCREENSHOTS")
	if dir == "" {
		return
	}
	image, err := chromedp.Run(p.ctx, chromedp.CaptureScreenshot())
	if err == nil {
		err = os.WriteFile(filepath.Join(dir, name+".png"), image, 0o666)
	}
	if err != nil {
		p.Fatal(err)
	}
}

func (p tab) wantLegiblePictures() {
	p.Helper()
	for _, problem := range p.illegible() {
		p.Error(problem)
	}
}

// illegible measures the text of the page's pictures as the browser sets it, and
// lists what overlaps other text, crosses the edge of a box, or is cut off.
func (p tab) illegible() []string {
	p.Helper()
	return evaluate[[]string](p, `(() => {
		document.querySelectorAll("details").forEach((d) => d.open = true);
		const problems = [], slack = 1.5;
		const meet = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > slack &&
			Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > slack;
		const within = (a, b) => a.left > b.left - slack && a.right < b.right + slack &&
			a.top > b.top - slack && a.bottom < b.bottom + slack;
		const figures = document.querySelectorAll("figure svg");
		if (!figures.length) problems.push("no pictures");
		for (const svg of figures) {
			svg.style.maxWidth = "none";
			const measure = (selector) => [...svg.querySelectorAll(selector)]
				.map((e) => ({ text: e.textContent.trim(), box: e.getBoundingClientRect() }));
			const texts = measure("text").filter((t) => t.text);
			const boxes = measure(".node path, .node polygon"), paper = measure(".graph > polygon")[0];
			const where = svg.closest("section")?.id + ", " + svg.parentElement.ariaLabel;
			texts.forEach((a, i) => {
				const report = (what) => problems.push(where + ": '" + a.text + "' " + what);
				const crosses = (b) => meet(a.box, b.box) && !within(a.box, b.box);
				if (!within(a.box, paper.box)) report("is cut off");
				for (const b of texts.slice(0, i)) if (meet(a.box, b.box)) report("overlaps '" + b.text + "'");
				if (a.text.length > 2 && boxes.some(crosses)) report("crosses the edge of a box");
			});
		}
		return problems;
	})()`)
}
