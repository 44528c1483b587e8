package recorded

// This file reads the events of a Jepsen log.

import (
	"bytes"
	"errors"
	"fmt"
)

// logLine reads a line such as "INFO jepsen.util - 3 :ok :read 1", and reports
// whether it is an event. The process comes first, or after a logger's "-" or ":".
func (r *reader) logLine(line []byte) (bool, error) {
	var previous []byte
	for rest := line; len(rest) > 0; {
		from := len(line) - len(rest)
		var word []byte
		word, rest = cutWord(rest)
		afterLogger := previous == nil || endsLogger(previous)
		previous = word
		if !afterLogger || len(word) == 0 {
			continue
		}
		process, isClient := smallInteger(word)
		if !isClient && string(word) != ":nemesis" {
			continue
		}
		typeName, after := cutWord(rest)
		kind := noType
		if len(typeName) > 0 && typeName[0] == ':' {
			kind = typeNamed(typeName[1:])
		}
		if kind == noType {
			if isClient && r.isBrokenLogEvent(line[:from], typeName, after) {
				const message = "want :invoke, :ok, :fail or :info after the process, found %s"
				return true, fmt.Errorf(message, excerpt(rest))
			}
			continue
		}
		if err := r.use(logLines); err != nil || !isClient {
			return true, err
		}
		r.closer = 0
		r.logPrefix = append(r.logPrefix[:0], line[:from]...)
		return true, r.logEvent(event{kind: kind, process: inline(process), line: r.line}, after)
	}
	if r.format == logLines && r.onUnterminatedLine(line) && bytes.HasPrefix(r.logPrefix, bytes.TrimSpace(line)) {
		return true, r.locate(errShort)
	}
	return false, nil
}

// endsLogger reports whether a word can be the last that a logger puts before its message.
func endsLogger(word []byte) bool {
	return string(word) == "-" || bytes.HasSuffix(word, []byte(":")) || bytes.HasSuffix(word, []byte("]"))
}

// onUnterminatedLine reports whether the input stops in the line at which the reader stands.
func (r *reader) onUnterminatedLine(line []byte) bool {
	return r.unterminated && r.at+len(line) == len(r.text)-1
}

// isBrokenLogEvent reports whether a line in which a process is not followed by a
// type was meant to be an event all the same.
func (r *reader) isBrokenLogEvent(prefix, typeName, after []byte) bool {
	if len(typeName) > 0 && typeName[0] != ':' {
		return false
	}
	sameLogger := r.format == logLines && bytes.Equal(prefix, r.logPrefix) && (len(prefix) > 0 || len(typeName) > 0)
	twoKeywords := len(typeName) > 0 && bytes.HasPrefix(after, []byte(":"))
	return sameLogger || twoKeywords || bytes.Contains(prefix, []byte("jepsen.util"))
}

// cutWord splits text at its first run of white space.
func cutWord(text []byte) (word, rest []byte) {
	n := 0
	for n < len(text) && classes[text[n]]&blank == 0 {
		n++
	}
	word = text[:n]
	for n < len(text) && classes[text[n]]&blank != 0 {
		n++
	}
	return word, text[n:]
}

// logEvent reads the operation and the value of a log line.
func (r *reader) logEvent(e event, text []byte) error {
	f, text := cutWord(text)
	if len(f) == 0 || len(text) == 0 {
		return errors.New("the event is cut off; want a process, a type, an operation and a value")
	}
	e.f = r.values.atom(KindString, bytes.TrimPrefix(f, []byte(":")))
	if e.kind == infoType || e.kind == failType { // what follows may be any message
		p := parser{text: text[:len(text)+1], values: r.values}
		e.value, _ = p.value(1)
		return r.add(e)
	}
	p := parser{text: text[:len(text)+1], values: r.values, stack: r.stack} // with its line feed
	var err error
	if e.value, err = p.value(1); err != nil {
		return r.locate(err)
	}
	r.stack = p.stack
	rest := p.text[p.at:]
	switch {
	case len(bytes.TrimSpace(rest)) > 0 && rest[0] != '\t' && !bytes.HasPrefix(rest, []byte("  ")):
		return fmt.Errorf("unexpected %s after the value", excerpt(rest))
	case r.unterminated && r.values.Kind(e.value) == KindSymbol && bytes.HasPrefix([]byte("nil"), text):
		return r.locate(errShort)
	}
	return r.add(e)
}
