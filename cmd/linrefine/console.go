package main

// This file finds out what the terminal can show, and shows progress on it.

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"

	"github.com/linrefine/linrefine/internal/report"
	"github.com/linrefine/linrefine/internal/system"
)

const progressDelay = time.Second

// A console is where commands print: results to standard output, progress and
// errors to standard error. In a pipe there is no colour and no progress.
type console struct {
	report.Printer // which writes through Write

	stdout, stderr io.Writer
	stackTrace     bool
	// progressFrom is when progress may first be shown; zero if never.
	progressFrom  time.Time
	progressWidth int

	// Searches report their progress from other goroutines. mu guards the rest.
	mu            sync.Mutex
	progressShown bool
	writeError    error
}

// plainConsole returns a console for writers that are not terminals.
func plainConsole(stdout, stderr io.Writer) *console {
	c := &console{stdout: stdout, stderr: stderr}
	c.Printer = report.Printer{Out: c, Width: report.DefaultWidth}
	return c
}

func newConsole(stdout, stderr *os.File) *console {
	c := plainConsole(stdout, stderr)
	c.ASCII = !localeIsUnicode()
	capable := os.Getenv("TERM") != "dumb"
	if width, ok := terminalWidth(stdout); ok {
		c.Width, c.Colour = width, capable && os.Getenv("NO_COLOR") == ""
	}
	if width, ok := terminalWidth(stderr); ok && capable {
		c.progressFrom, c.progressWidth = time.Now().Add(progressDelay), width
	}
	return c
}

func terminalWidth(f *os.File) (int, bool) {
	if !term.IsTerminal(int(f.Fd())) {
		return 0, false
	}
	if width, _, err := term.GetSize(int(f.Fd())); err == nil && width > 0 {
		return max(width, 40), true
	}
	return 80, true
}

// localeIsUnicode is false only if the locale says so. Containers and Windows
// set none, and show UTF-8.
func localeIsUnicode() bool {
	locale := strings.ToLower(cmp.Or(os.Getenv("LC_ALL"), os.Getenv("LC_CTYPE"), os.Getenv("LANG")))
	return locale == "" || strings.Contains(locale, "utf-8") || strings.Contains(locale, "utf8")
}

// Write sends bytes to standard output as they are. The first error is kept,
// and ends the command with a message.
func (c *console) Write(data []byte) (int, error) {
	c.clearProgress()
	n, err := c.stdout.Write(data)
	c.mu.Lock()
	defer c.mu.Unlock()
	c.writeError = cmp.Or(c.writeError, err)
	return n, err
}

// Errorf prints to standard error.
func (c *console) Errorf(format string, args ...any) {
	c.clearProgress()
	io.WriteString(c.stderr, c.Symbols(fmt.Sprintf(format, args...)))
}

// JSON prints a value on one line.
func (c *console) JSON(value any) error {
	data := new(strings.Builder)
	encoder := json.NewEncoder(data)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		return &system.Fault{What: "cannot encode the result: " + err.Error()}
	}
	io.WriteString(c, data.String())
	return nil
}

// Progress shows how far a search has come, on a terminal and after a second.
// Advice is shown in a pipe too. It suits system.Limits.Progress.
func (c *console) Progress(p system.Progress) {
	if p.Advice != "" {
		c.Errorf("%s\n", p.Advice)
		return
	}
	if c.progressFrom.IsZero() || time.Now().Before(c.progressFrom) {
		return
	}
	elapsed := time.Since(c.progressFrom) + progressDelay
	line := []rune(c.Symbols(fmt.Sprintf("%s: %s states, %d MiB, %s (Ctrl-C stops and reports)",
		p.Phase, report.Grouped(p.States), p.Memory>>20, elapsed.Truncate(time.Second))))
	c.mu.Lock()
	defer c.mu.Unlock()
	fmt.Fprintf(c.stderr, "\r%s\x1b[K", string(line[:min(len(line), c.progressWidth-1)]))
	c.progressShown = true
}

func (c *console) clearProgress() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.progressShown {
		io.WriteString(c.stderr, "\r\x1b[K")
		c.progressShown = false
	}
}
