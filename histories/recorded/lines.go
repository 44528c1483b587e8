package recorded

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
)

// logLine reads a line such as "INFO jepsen.util - 3 :ok :read 1", and reports
// whether it is an event. The process comes first, or after a logger's "-" or ":".
func (r *reader) logLine(line []byte) (bool, error) {
	var previous []byte
	for rest := line; len(rest) > 0; {
		from := len(line) - len(rest)
		var word []byte
		word, rest = cutWord(rest)
		afterLogger := previous == nil || string(previous) == "-" || bytes.HasSuffix(previous, []byte(":")) || bytes.HasSuffix(previous, []byte("]"))
		if previous = word; !afterLogger || len(word) == 0 {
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
				return true, fmt.Errorf("want :invoke, :ok, :fail or :info after the process, found %s", excerpt(rest))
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

// onUnterminatedLine reports whether the input stops in the line at which the reader stands.
func (r *reader) onUnterminatedLine(line []byte) bool {
	return r.unterminated && r.at+len(line) == len(r.text)-1
}

// isBrokenLogEvent judges a line in which a process is not followed by a type.
func (r *reader) isBrokenLogEvent(prefix, typeName, after []byte) bool {
	if len(typeName) > 0 && typeName[0] != ':' {
		return false
	}
	sameLogger := r.format == logLines && bytes.Equal(prefix, r.logPrefix) && (len(prefix) > 0 || len(typeName) > 0)
	return sameLogger || bytes.Contains(prefix, []byte("jepsen.util")) || len(typeName) > 0 && bytes.HasPrefix(after, []byte(":"))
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

var (
	// An event may follow the name of the history and brackets.
	notationOpening = regexp.MustCompile(`^(?:[\pL\pN_']+ *= *)?[ <\[(·.\x{27E8}\x{2329}\x{3008}]*(inv|ret|resp?) ?\(`)
	notationWord    = regexp.MustCompile(`\b(?:inv|ret|resp?) ?\(`)
)

// notationStart returns where the name of an event stands, if text starts with one, or -1.
func notationStart(text []byte) int {
	if bytes.HasPrefix(text, []byte("inv(")) || bytes.HasPrefix(text, []byte("ret(")) {
		return 0
	}
	head := text[:min(len(text), 64)]
	if bytes.IndexByte(head, '(') < 0 {
		return -1
	}
	if match := notationOpening.FindSubmatchIndex(head); match != nil {
		return match[2]
	}
	return -1
}

func mentionsNotation(line []byte) bool { return notationWord.Match(line) }

func isNotationPrefix(line []byte) bool {
	return slices.ContainsFunc([]string{"inv", "ret", "resp"}, func(word string) bool { return bytes.HasPrefix([]byte(word), line) })
}

// notationEvent reads inv(p, op, arguments...) or ret(p, op, results...). The
// process and the operation may be a pair in brackets, as Smith and Winter have it.
func (r *reader) notationEvent() error {
	e := event{kind: okType, line: r.line}
	if r.text[r.at] == 'i' {
		e.kind = invokeType
	}
	r.at += bytes.IndexByte(r.text[r.at:], '(')
	list, err := r.value(0)
	if err != nil {
		return err
	}
	if r.at == len(r.text) {
		return errShort
	}
	if r.text[r.at] == ';' { // a separator here, not a comment
		r.at++
	}
	parts := slices.Clone(r.values.Elements(list))
	if len(parts) > 0 && r.values.Kind(parts[0]) == KindList {
		parts = slices.Concat(r.values.Elements(parts[0]), parts[1:])
	}
	if len(parts) < 2 || r.values.Kind(parts[1]) < KindString || r.values.Kind(parts[1]) > KindSymbol {
		return errors.New("want a process and an operation, as in inv(p, push, 1)")
	}
	e.process, e.f = parts[0], r.values.String(r.values.Text(parts[1]))
	if slices.ContainsFunc(parts[2:], func(v Value) bool { return r.values.Kind(v) == KindSymbol && isNotationWord(r.values.Text(v)) }) {
		return errors.New("the event has no closing parenthesis")
	}
	switch values := parts[2:]; {
	case len(values) > 1:
		e.value = r.values.collection(KindList, values)
	case len(values) == 1 && r.values.Format(values[0]) != "⊥":
		e.value = values[0]
	}
	if err := r.use(notation); err != nil {
		return err
	}
	return r.add(e)
}

func isNotationWord(word string) bool { return word == "inv" || word == "ret" || word == "resp" }
