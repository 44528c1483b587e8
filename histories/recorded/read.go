package recorded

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

// A format is a family of ways to write events. A file keeps to one.
type format uint8

const (
	undecided format = iota
	maps
	logLines
	notation
)

var formatNames = [...]string{maps: "EDN or JSON", logLines: "a Jepsen log", notation: "inv(…) notation"}

// A reader splits its input into items: events, brackets and other lines. It
// holds a window of the input, and tries an item again if the window ends in it.
type reader struct {
	builder
	parser
	in    io.Reader
	ended bool // the window reaches the end of the input
	// unterminated says that the input ended without a line feed; one was added.
	unterminated bool
	line         int32

	format    format
	closer    byte  // of the list of events that is open, or 0
	listLine  int32 // where that list starts
	logPrefix []byte
	// doubt is a malformed map before the first event. It is an error unless the
	// file turns out to be a log, whose other lines may be anything.
	doubt error
}

// The size of the window at first, and the one that it grows to unless an event needs more.
const firstWindow, window = 4 << 10, 256 << 10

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
		return r.Errorf(r.listLine, "the list of events that starts here has no closing %q; the file may be cut off", r.closer)
	case r.format == undecided:
		return r.Errorf(0, "no events found; want Jepsen EDN, a Jepsen log, JSON with the keys process, type, f and value, or inv(p, op, x) notation")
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
		if n += read; err == io.EOF {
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

// item reads one item. It has no other effect if it fails with errShort.
func (r *reader) item() error {
	r.json = false
	rest := r.text[r.at:]
	switch c := rest[0]; {
	case classes[c]&blank != 0 || c == ',' || c == 0x1e || c == 0x1a: // also JSON's record separator and DOS's end of file
		r.at++
		return nil
	case c == r.closer && c != 0:
		r.at, r.closer = r.at+1, 0
		return nil
	case c == '{' && r.format != logLines:
		return r.bareMap()
	case len(rest) < 256 && !r.ended: // enough to tell what follows
		return errShort
	case bytes.HasPrefix(rest, []byte("\ufeff")):
		r.at += len("\ufeff")
		return nil
	case r.format == logLines:
	case c == '#' && bytes.HasPrefix(rest, []byte("#_")):
		r.at += 2
		return r.skip(0)
	case tagLength(rest) > 0:
		r.at += tagLength(rest)
		return r.bareMap()
	case (c == '[' || c == '(') && r.closer == 0:
		if opened, err := r.openList(); opened || err != nil {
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
	if len(rest) < 256 && !r.ended {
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

// bareMap reads a map that starts an item.
func (r *reader) bareMap() error {
	from := r.at
	var f fields
	err := r.fields(&f)
	switch {
	case err == nil && (f.isEvent() || r.closer != 0 && r.format == maps):
		return r.mapEvent(&f)
	case err == nil && r.format == undecided && f.wrapsEvents:
		return errors.New("the events are inside a map; want them at the top level, or in one list")
	case err == nil, err == errShort && !r.ended:
		return err
	}
	rest := r.text[from:]
	n := bytes.IndexByte(rest, '\n')
	if n < 0 {
		return errShort
	}
	if startsLikeMap(rest[:n]) || r.closer != 0 {
		if r.format != undecided || f.isEvent() {
			return err
		}
		if r.doubt == nil {
			r.doubt = r.locate(err)
		}
	}
	r.at = from + n
	return nil
}

// startsLikeMap tells the start of a map from prose in braces.
func startsLikeMap(line []byte) bool {
	inside := bytes.TrimSpace(line[1:])
	return len(inside) == 0 || bytes.IndexByte([]byte(`:"'`), inside[0]) >= 0 || mentionsEvent(inside)
}

// otherLine reads the rest of a line that does not start with a map.
func (r *reader) otherLine(line []byte) error {
	end := r.at + len(line)
	if line[0] == ';' || line[0] == '#' || bytes.HasPrefix(line, []byte("//")) {
		if r.format == maps && r.onUnterminatedLine(line) && len(line) > 1 && line[0] == '#' && !bytes.ContainsAny(line, " \t") {
			return errShort // a tag without its map
		}
		r.at = end
		return nil
	}
	if isEvent, err := r.logLine(line); isEvent || err != nil {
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

// mentionsEvent reports whether text holds two of the keys of an event.
func mentionsEvent(text []byte) bool {
	keys := 0
	for _, key := range [...]string{"process", "type", "f", "value"} {
		for _, form := range [...]string{":" + key + " ", `"` + key + `":`, `'` + key + `':`} {
			if bytes.Contains(text, []byte(form)) {
				keys++
				break
			}
		}
	}
	return keys >= 2
}

// use notes the format of an event.
func (r *reader) use(f format) error {
	if r.format != undecided && r.format != f {
		return fmt.Errorf("this event is written as in %s, and the earlier ones as in %s", formatNames[f], formatNames[r.format])
	}
	if r.format = f; r.doubt != nil && f != logLines {
		return r.doubt
	}
	return nil
}
