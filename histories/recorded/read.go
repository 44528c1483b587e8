package recorded

// This file splits the input into items.

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
)

// Read reads a history in any of the formats. The name is for messages. Faults
// of the input are reported as an *Error; an error of in is wrapped.
func Read(in io.Reader, name string) (*History, error) {
	h := &History{Name: name, Values: &Values{}}
	r := &reader{builder: builder{History: h, open: map[Value]int{}}, line: 1}
	r.values = h.Values
	var err error
	if r.in, err = decode(in); err != nil {
		return nil, r.inputError(err)
	}
	if err := r.all(); err != nil {
		return nil, err
	}
	if err := r.finish(); err != nil {
		return nil, err
	}
	return h, nil
}

// A reader splits its input into items: events, brackets and other lines. It
// holds a window of the input, and tries an item again if the window ends in it.
type reader struct {
	builder

	// The input. The parser's text is the window.
	parser
	in           io.Reader
	ended        bool  // the window reaches the end of the input
	unterminated bool  // the input ended without a line feed; one was added
	line         int32 // of the current item

	// What the items so far have shown.
	format    format
	closer    byte   // of the list of events that is open, or 0
	listLine  int32  // where that list starts
	logPrefix []byte // what stood before the process in the last event of a log
	// doubt is a malformed map before the first event. It is an error unless the
	// file turns out to be a log, whose other lines may be anything.
	doubt error
}

// The size of the window at first, and the one that it grows to unless an event needs more.
const firstWindow, window = 4 << 10, 256 << 10

// lookahead is enough bytes to tell what kind of item follows.
const lookahead = 256

// all reads every item.
func (r *reader) all() error {
	for {
		from := r.at
		err := errShort
		if r.at < len(r.text) {
			err = r.item()
		} else if r.ended {
			break
		}
		if err == errShort && !r.ended {
			r.at = from
			if err := r.fill(); err != nil {
				return err
			}
			continue
		}
		if err != nil {
			return r.locate(err)
		}
		lines := bytes.Count(r.text[from:r.at], []byte{'\n'})
		if int(r.line) > math.MaxInt32-lines {
			return r.Errorf(0, "more than %d lines", math.MaxInt32)
		}
		r.line += int32(lines)
	}
	switch {
	case r.doubt != nil && r.format != logLines:
		return r.doubt
	case r.closer != 0:
		const message = "the list of events that starts here has no closing %q; the file may be cut off"
		return r.Errorf(r.listLine, message, r.closer)
	case r.format == undecided:
		return r.Errorf(0, "no events found; want Jepsen EDN, a Jepsen log, "+
			"JSON with the keys process, type, f and value, or inv(p, op, x) notation")
	}
	return nil
}

// locate gives an error the line of the item that is being read.
func (r *reader) locate(err error) error {
	var located *Error
	switch {
	case errors.As(err, &located):
		return err
	case err == errShort:
		return r.Errorf(r.line, "the event is cut off")
	}
	return r.Errorf(r.line, "%v", err)
}

// fill moves the window on, so that it starts at the current item.
func (r *reader) fill() error {
	rest := r.text[r.at:]
	if len(rest) > MaxEventBytes {
		return r.Errorf(r.line, "an event or line is longer than %d MiB, or is never closed", MaxEventBytes>>20)
	}
	buffer := r.text[:cap(r.text)]
	if size := min(max(firstWindow, min(4*len(buffer), window), 4*len(rest)), MaxEventBytes+2); size > len(buffer) {
		buffer = make([]byte, size)
	}
	n := copy(buffer, rest)
	for n < len(buffer)-1 && !r.ended {
		read, err := r.in.Read(buffer[n : len(buffer)-1])
		n += read
		if err == io.EOF {
			r.ended = true
		} else if err != nil {
			return r.inputError(err)
		}
	}
	if r.ended && n > 0 && buffer[n-1] != '\n' {
		buffer[n], r.unterminated = '\n', true
		n++
	}
	r.text, r.at = buffer[:n], 0
	return nil
}

func (r *reader) inputError(err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return r.Errorf(0, "the compressed file is cut off")
	}
	return fmt.Errorf("reading %s: %w", r.Name, err)
}

// Bytes that some writers put between events.
const (
	recordSeparator = 0x1e // of JSON text sequences
	endOfFile       = 0x1a // of DOS
)

// item reads one item. It has no other effect if it fails with errShort.
func (r *reader) item() error {
	r.json = false
	rest := r.text[r.at:]
	switch c := rest[0]; {
	case classes[c]&blank != 0 || c == ',' || c == recordSeparator || c == endOfFile:
		r.at++
		return nil
	case c == r.closer && c != 0:
		r.at++
		r.closer = 0
		return nil
	case c == '{' && r.format != logLines:
		return r.bareMap()
	case len(rest) < lookahead && !r.ended:
		return errShort
	case bytes.HasPrefix(rest, []byte("\ufeff")):
		r.at += len("\ufeff")
		return nil
	case r.format == logLines: // a log is read by lines, below
	case c == '#' && bytes.HasPrefix(rest, []byte("#_")): // EDN discards the next value
		r.at += 2
		return r.skip(0)
	case tagLength(rest) > 0:
		r.at += tagLength(rest)
		return r.bareMap()
	case (c == '[' || c == '(') && r.closer == 0:
		opened, err := r.openList()
		if opened || err != nil {
			return err
		}
	}
	if r.format != logLines {
		if n := notationStart(rest); n >= 0 {
			r.at += n
			return r.notationEvent()
		}
	}
	n := bytes.IndexByte(rest, '\n')
	if n < 0 {
		return errShort
	}
	return r.otherLine(rest[:n])
}

// tagLength returns the length of a tag that stands before a map, or 0.
func tagLength(text []byte) int {
	if len(text) < 2 || text[0] != '#' || classes[text[1]] != 0 {
		return 0
	}
	n := 1
	for n < len(text) && classes[text[n]] == 0 {
		n++
	}
	for n < len(text) && text[n] == ' ' {
		n++
	}
	if n == len(text) || text[n] != '{' {
		return 0
	}
	return n
}

// openList passes over a bracket if a map follows it. Lines of a log start with brackets, too.
func (r *reader) openList() (bool, error) {
	from := r.at
	r.at++
	r.space()
	rest := r.text[r.at:]
	r.at = from
	if len(rest) < lookahead && !r.ended {
		return false, errShort
	}
	if len(rest) == 0 || rest[0] != '{' && tagLength(rest) == 0 && !bytes.HasPrefix(rest, []byte("#_")) {
		return false, nil
	}
	r.closer, r.listLine = ']', r.line
	if r.text[from] == '(' {
		r.closer = ')'
	}
	r.at++
	return true, nil
}

// otherLine reads the rest of a line that does not start with a map. It passes over
// the line only if that is plainly no event.
func (r *reader) otherLine(line []byte) error {
	end := r.at + len(line)
	if line[0] == ';' || line[0] == '#' || bytes.HasPrefix(line, []byte("//")) {
		isTag := len(line) > 1 && line[0] == '#' && !bytes.ContainsAny(line, " \t")
		if isTag && r.format == maps && r.onUnterminatedLine(line) {
			return errShort // a tag without its map
		}
		r.at = end
		return nil
	}
	isEvent, err := r.logLine(line)
	if isEvent || err != nil {
		r.at = end
		return err
	}
	if r.format == logLines {
		r.at = end
		return nil
	}
	// A logger may have put its own text before the event.
	if brace := bytes.IndexByte(line, '{'); brace >= 0 && mentionsEvent(line[brace:]) {
		r.at += brace
		return r.bareMap()
	}
	if r.format == notation && r.onUnterminatedLine(line) && isNotationPrefix(line) {
		return errShort
	}
	if r.format == notation && mentionsNotation(line) {
		return fmt.Errorf("unexpected text before an event: %s", excerpt(line))
	}
	if r.format != notation && mentionsEvent(line) {
		err := r.locate(fmt.Errorf("part of an event without its opening brace: %s", excerpt(line)))
		if r.format == maps {
			return err
		}
		if r.doubt == nil {
			r.doubt = err
		}
	}
	r.at = end
	return nil
}
