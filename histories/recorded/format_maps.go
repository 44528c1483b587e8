package recorded

// This file reads events that are EDN maps or JSON objects.

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
)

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
	// It is no well-formed map. It may be an ordinary line of a log.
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

// A field is a key of an event's map that has a meaning.
type field uint8

const (
	processField field = iota
	typeField
	fField
	keyField
	valueField
	inputField
	outputField
	startField
	endField
	otherField
)

func fieldNamed(name []byte) field {
	switch string(name) {
	case "process":
		return processField
	case "type":
		return typeField
	case "f":
		return fField
	case "key":
		return keyField
	case "value":
		return valueField
	case "input":
		return inputField
	case "output":
		return outputField
	case "start", "call":
		return startField
	case "end", "return":
		return endField
	case "time", "index", "error": // common enough to be spared the slow path below
		return otherField
	}
	// encoding/json writes the fields of a Go struct with capitals.
	if lower := bytes.TrimSpace(bytes.ToLower(name)); !bytes.Equal(lower, name) {
		return fieldNamed(lower)
	}
	return otherField
}

// fields is the content of one map.
type fields struct {
	values      [otherField]Value
	present     uint16    // a bit for each field
	kind        eventType // of the type field
	wrapsEvents bool      // another key holds what look like events
}

func (f *fields) has(key field) bool { return f.present&(1<<key) != 0 }

// isEvent tells an event, whole or not, from the other maps in a log.
func (f *fields) isEvent() bool {
	switch {
	case f.has(fField):
		return f.present != 1<<fField
	case f.has(processField):
		return f.kind != noType && f.kind != infoType || f.has(valueField) || f.has(startField)
	}
	return f.kind == invokeType || f.kind != noType && f.has(valueField)
}

// fields reads the map at which the reader stands.
func (r *reader) fields(f *fields) error {
	r.at++
	r.json = startsJSON(r.text[r.at:])
	for first := true; ; first = false {
		more, err := r.more('}', first, 1)
		if !more || err != nil {
			return err
		}
		name, named, err := r.name()
		if err == nil && !named {
			err = r.skip(1)
		}
		key := fieldNamed(name)
		if err == nil && f.has(key) {
			err = fmt.Errorf("the key %s occurs twice in one event", excerpt(name))
		}
		if err == nil && r.json {
			err = r.expect(':')
		}
		if err == nil {
			err = r.field(f, key)
		}
		if err != nil {
			return err
		}
	}
}

// field reads the value of one key.
func (r *reader) field(f *fields, key field) (err error) {
	if key == otherField {
		from := r.at
		err = r.skip(1)
		f.wrapsEvents = f.wrapsEvents || r.format == undecided && isListOfEvents(r.text[from:r.at])
		return err
	}
	f.present |= 1 << key
	if key == typeField || key == fField {
		name, named, err := r.name()
		switch {
		case err != nil:
			return err
		case named && key == typeField:
			f.kind = typeNamed(name)
			if f.kind != noType {
				return nil
			}
			fallthrough
		case named:
			f.values[key] = r.values.atom(KindString, name)
			return nil
		}
	}
	f.values[key], err = r.value(1)
	return err
}

func isListOfEvents(text []byte) bool {
	text = bytes.TrimSpace(text)
	return len(text) > 0 && text[0] == '[' && mentionsEvent(text) && bytes.Contains(text, []byte("invoke"))
}

// name reads a string or a keyword, if one comes next.
func (p *parser) name() (name []byte, ok bool, err error) {
	c, err := p.peek(1)
	switch {
	case err != nil:
		return nil, false, err
	case c == '"':
		name, err = p.quoted()
		return name, true, err
	case c == ':' && !p.json:
		p.at++
		name, err = p.word()
		return name, true, err
	}
	return nil, false, nil
}

// startsJSON reports whether the inside of a map starts with a string and a colon.
func startsJSON(text []byte) bool {
	p := parser{text: text, json: true}
	p.space()
	if p.at == len(text) || text[p.at] != '"' {
		return false
	}
	if _, err := p.quoted(); err != nil {
		return true
	}
	end := p.at
	if p.expect(':') != nil {
		return false
	}
	// In EDN, {"type" :ok} has a keyword there.
	rest := text[p.at:]
	if p.at == end+1 || len(rest) == 0 || rest[0] < 'a' || rest[0] > 'z' {
		return true
	}
	return bytes.HasPrefix(rest, []byte("null")) || bytes.HasPrefix(rest, []byte("true")) ||
		bytes.HasPrefix(rest, []byte("false"))
}

// mapEvent adds the event, or the operation with times, that a map describes.
func (r *reader) mapEvent(f *fields) error {
	if err := r.use(maps); err != nil {
		return err
	}
	e := event{
		kind: f.kind, line: r.line, process: f.values[processField], f: f.values[fField],
		key: f.values[keyField], hasKey: f.values[keyField] != Nil, value: f.values[valueField],
	}
	timed := f.has(startField) && (r.times != nil || len(r.Operations) == 0 && f.kind != invokeType)
	switch {
	case r.isNemesis(e.process):
		return nil
	case f.has(typeField) && f.kind == noType:
		return fmt.Errorf("unknown type %s; want invoke, ok, fail or info", r.values.Format(f.values[typeField]))
	case !f.has(fField):
		return errors.New("the event has no f, the name of its operation")
	case r.values.Kind(e.f) == KindSymbol:
		e.f = r.values.String(r.values.Text(e.f))
	case r.values.Kind(e.f) != KindString:
		return fmt.Errorf("f is %s; want the name of an operation", r.values.Format(e.f))
	}
	input, output := e.value, e.value
	if f.has(inputField) {
		input = f.values[inputField]
	}
	if f.has(outputField) {
		output = f.values[outputField]
	}
	switch {
	case timed:
		e.value = input
		return r.addTimed(e, output, f.values[startField], f.values[endField])
	case r.times != nil:
		return errors.New("the operation has no start time, though the earlier ones have")
	case !f.has(typeField):
		return errors.New("the event has no type; want invoke, ok, fail or info")
	case e.process == Nil:
		return errors.New("the event has no process")
	case e.kind == invokeType:
		e.value = input
	default:
		e.value = output
	}
	return r.add(e)
}

func (r *reader) isNemesis(process Value) bool {
	_, isNumber := process.Int()
	return !isNumber && strings.EqualFold(r.values.Text(process), "nemesis")
}
