package recorded

// This file reads events in the notation of the papers, such as inv(p, push, 1).

import (
	"bytes"
	"errors"
	"regexp"
	"slices"
)

var (
	// An event may follow the name of the history and brackets.
	notationOpening = regexp.MustCompile(
		`^(?:[\pL\pN_']+ *= *)?[ <\[(·.\x{27E8}\x{2329}\x{3008}]*(inv|ret|resp?) ?\(`)
	notationWord = regexp.MustCompile(`\b(?:inv|ret|resp?) ?\(`)
)

var notationNames = []string{"inv", "ret", "resp"}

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

// isNotationPrefix reports whether a line is the start of the name of an event.
func isNotationPrefix(line []byte) bool {
	return slices.ContainsFunc(notationNames, func(word string) bool { return bytes.HasPrefix([]byte(word), line) })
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
	startsEvent := func(v Value) bool {
		return r.values.Kind(v) == KindSymbol && slices.Contains(notationNames, r.values.Text(v))
	}
	if slices.ContainsFunc(parts[2:], startsEvent) {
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
