package main

// This file adapts output to where it goes: width, colour, ASCII and progress.

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"
	"unicode"
	"unicode/utf8"

	"golang.org/x/term"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
)

const (
	pipeWidth     = 100
	maxProseWidth = 100
	progressDelay = time.Second
)

// A console is where commands print: results to standard output, progress and
// errors to standard error. In a pipe there is no colour and no progress.
type console struct {
	stdout, stderr io.Writer
	width          int
	ascii, colour  bool
	stackTrace     bool
	// progressFrom is when progress may first be shown; zero if never.
	progressFrom  time.Time
	progressWidth int

	mu            sync.Mutex
	progressShown bool
	writeError    error
}

func newConsole(stdout, stderr *os.File) *console {
	c := &console{stdout: stdout, stderr: stderr, width: pipeWidth, ascii: !localeIsUnicode()}
	capable := os.Getenv("TERM") != "dumb"
	if width, ok := terminalWidth(stdout); ok {
		c.width, c.colour = width, capable && os.Getenv("NO_COLOR") == ""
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

// Printf prints a result, with symbols such as ⟨ and → spelt in ASCII if need be.
func (c *console) Printf(format string, args ...any) {
	io.WriteString(c, c.symbols(fmt.Sprintf(format, args...)))
}

// Errorf prints to standard error.
func (c *console) Errorf(format string, args ...any) {
	c.clearProgress()
	io.WriteString(c.stderr, c.symbols(fmt.Sprintf(format, args...)))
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

// Paragraph prints text after a lead, such as an indent or a label, and wraps
// it under its own first word.
func (c *console) Paragraph(lead, text string) {
	indent := visibleWidth(lead)
	line, used := lead, indent
	// A call stays with its result. NUL is free to stand for those spaces.
	for i, word := range strings.Split(strings.ReplaceAll(withoutControls(text), " → ", "\x00→\x00"), " ") {
		word = c.symbols(strings.ReplaceAll(word, "\x00", " "))
		n := utf8.RuneCountInString(word)
		switch {
		case i == 0:
		case used+1+n > min(c.width, maxProseWidth):
			c.Printf("%s\n", line)
			line, used = strings.Repeat(" ", indent), indent
		default:
			line, used = line+" ", used+1
		}
		line, used = line+word, used+n
	}
	c.Printf("%s\n", strings.TrimRight(line, " "))
}

// withoutControls keeps a model's text from commanding the terminal.
func withoutControls(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}

func (c *console) symbols(text string) string {
	if c.ascii {
		return verdict.ASCII(text)
	}
	return text
}

// A style is an ANSI graphic rendition. It only ever repeats what the words say.
type style string

const (
	bold   style = "1"
	faint  style = "2"
	red    style = "1;31"
	green  style = "32"
	yellow style = "1;33"
)

var styleCodes = regexp.MustCompile("\x1b\\[[0-9;]*m")

func visibleWidth(text string) int {
	return utf8.RuneCountInString(styleCodes.ReplaceAllString(text, ""))
}

// padRight pads text, which may be styled, to a width.
func padRight(text string, width int) string {
	return text + strings.Repeat(" ", max(0, width-visibleWidth(text)))
}

func (c *console) styled(s style, text string) string {
	if !c.colour {
		return text
	}
	return "\x1b[" + string(s) + "m" + text + "\x1b[0m"
}

// verdictWord returns holds, fails or unknown, in colour where there is colour.
func (c *console) verdictWord(v verdict.Verdict) string {
	switch v {
	case verdict.Holds:
		return c.styled(green, string(v))
	case verdict.Fails:
		return c.styled(red, string(v))
	}
	return c.styled(yellow, string(v))
}

// Progress shows how far a search has come, on a terminal and after a second.
// It suits system.Limits.Progress.
func (c *console) Progress(p system.Progress) {
	if c.progressFrom.IsZero() || time.Now().Before(c.progressFrom) {
		return
	}
	elapsed := time.Since(c.progressFrom) + progressDelay
	line := []rune(c.symbols(fmt.Sprintf("%s: %s states, %d MiB, %s (Ctrl-C stops and reports)",
		p.Phase, grouped(p.States), p.Memory>>20, elapsed.Truncate(time.Second))))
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

// grouped writes a count as 1,234,567.
func grouped(n int64) string {
	digits := strconv.FormatInt(n, 10)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// plural writes a count with its noun, such as 1 state or 1,024 states.
func plural[N int | int64](n N, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return grouped(int64(n)) + " " + noun + "s"
}

var shellWord = regexp.MustCompile(`^[A-Za-z0-9_./:=,+@%-]+$`)

// shellJoin writes words so that a POSIX shell reads them back unchanged.
func shellJoin(words ...string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		if quoted[i] = word; !shellWord.MatchString(word) {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}
