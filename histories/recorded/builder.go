package recorded

// This file makes a history of events, whatever their format.

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
)

type eventType uint8

const (
	noType eventType = iota
	invokeType
	okType
	failType
	infoType
)

var outcomes = [...]Outcome{noType: OK, okType: OK, failType: Failed, invokeType: Unknown, infoType: Unknown}

func typeNamed(name []byte) eventType {
	switch string(name) {
	case "invoke":
		return invokeType
	case "ok":
		return okType
	case "fail":
		return failType
	case "info":
		return infoType
	}
	if lower := bytes.ToLower(name); !bytes.Equal(lower, name) {
		return typeNamed(lower)
	}
	return noType
}

// An event is an invocation or a completion.
type event struct {
	process, f, key, value Value
	line                   int32
	kind                   eventType
	hasKey                 bool
}

// A builder pairs events into operations, and sees that the history is legal.
type builder struct {
	*History
	open   map[Value]int // by process, 1 + the index of its open operation, or 0
	events int32         // so far
	times  [][2]Value    // of each operation, if the history has times in place of events
}

// add adds the next event in the order of time.
func (b *builder) add(e event) error {
	format := b.Values.Format
	i := b.open[e.process] - 1
	if e.kind == invokeType {
		if i >= 0 {
			return fmt.Errorf("process %s invokes %s while its %s of line %d is still open",
				format(e.process), b.nameOf(e.f), b.nameOf(b.Operations[i].F), b.Operations[i].Line)
		}
		b.open[e.process] = len(b.Operations) + 1
		return b.invoke(e)
	}
	if i < 0 {
		return fmt.Errorf("process %s completes %s, but has no open invocation", format(e.process), b.nameOf(e.f))
	}
	op := &b.Operations[i]
	switch {
	case op.F != e.f:
		return fmt.Errorf("process %s completes %s, but invoked %s on line %d",
			format(e.process), b.nameOf(e.f), b.nameOf(op.F), op.Line)
	case e.hasKey && op.HasKey && e.key != op.Key:
		return fmt.Errorf("process %s completes with key %s, but invoked with key %s on line %d",
			format(e.process), format(e.key), format(op.Key), op.Line)
	case e.hasKey:
		op.Key, op.HasKey = e.key, true
	}
	op.Outcome, op.Output, op.End, op.EndLine = outcomes[e.kind], e.value, b.events, e.line
	b.events++
	b.open[e.process] = 0
	return nil
}

// nameOf writes an operation's name, in quotes if it would be hard to see.
func (b *builder) nameOf(f Value) string {
	if name := b.Values.Text(f); name != "" && !strings.Contains(name, " ") {
		return printable(name)
	}
	return b.Values.Format(f)
}

func (b *builder) invoke(e event) error {
	n := len(b.Operations)
	if n == MaxOperations {
		return fmt.Errorf("more than %d operations", MaxOperations)
	}
	if n == cap(b.Operations) { // append grows large slices too timidly
		b.Operations = slices.Grow(b.Operations, max(n, 64))
	}
	b.Operations = append(b.Operations, Operation{
		Process: e.process, F: e.f, Key: e.key, HasKey: e.hasKey, Input: e.value, Start: b.events, Line: e.line,
	})
	b.events++
	return nil
}

// addTimed adds a whole operation, which finish gives its place.
func (b *builder) addTimed(e event, output, start, end Value) (err error) {
	outcome := outcomes[e.kind]
	if end == Nil && e.kind == okType {
		return errors.New("the operation is ok, but has no end time")
	}
	if start, err = b.instant(start); err != nil {
		return fmt.Errorf("start %w", err)
	}
	if end == Nil || outcome == Unknown {
		end = start
		if outcome == OK {
			outcome = Unknown
		}
	} else if end, err = b.instant(end); err != nil {
		return fmt.Errorf("end %w", err)
	}
	if b.Values.Compare(end, start) < 0 {
		return errors.New("the operation ends before it starts")
	}
	if err := b.invoke(e); err != nil {
		return err
	}
	op := &b.Operations[len(b.Operations)-1]
	op.Outcome, op.Output, op.EndLine = outcome, output, e.line
	b.times = append(b.times, [2]Value{start, end})
	return nil
}

// instant returns a time as a number.
func (b *builder) instant(v Value) (Value, error) {
	switch b.Values.Kind(v) {
	case KindNumber:
		return v, nil
	case KindTagged:
		return b.instant(b.Values.Elements(v)[1])
	case KindString:
		if t, err := time.Parse(time.RFC3339Nano, b.Values.Text(v)); err == nil && t.Unix() >= 0 {
			seconds, _ := b.Values.number(fmt.Appendf(nil, "%d.%09d", t.Unix(), t.Nanosecond()))
			return seconds, nil
		}
	}
	return Nil, fmt.Errorf("is %s; want a number, or a time such as \"2024-05-01T12:00:00.5Z\"", b.Values.Format(v))
}

// finish puts operations with times in order. Intervals are closed: at one
// instant, starts come before ends.
func (b *builder) finish() error {
	if b.times == nil {
		return nil
	}
	type instant struct {
		time Value
		end  int32 // 0 for a start, 1 for an end
		op   int32
	}
	instants := make([]instant, 0, 2*len(b.times))
	for i, t := range b.times {
		instants = append(instants, instant{t[0], 0, int32(i)}, instant{t[1], 1, int32(i)})
	}
	slices.SortFunc(instants, func(x, y instant) int {
		return cmp.Or(b.Values.Compare(x.time, y.time), cmp.Compare(x.end, y.end), cmp.Compare(x.op, y.op))
	})
	ordered := make([]Operation, 0, len(b.times))
	place := make([]int32, len(b.times)) // in ordered
	latest := map[Value]int32{}          // by process, its operation that ends last so far
	for position, at := range instants {
		if at.end == 1 {
			ordered[place[at.op]].End = int32(position)
			continue
		}
		op, times := b.Operations[at.op], b.times[at.op]
		op.Start = int32(position)
		place[at.op] = int32(len(ordered))
		ordered = append(ordered, op)
		before, ok := latest[op.Process]
		// An operation that takes no time may share its instant with the start of another.
		overlaps := ok && b.Values.Compare(times[0], b.times[before][1]) < 0 && times[1] != b.times[before][0]
		if overlaps && op.Process != Nil {
			earlier := b.Operations[before]
			return b.Errorf(op.Line, "process %s starts %s before its %s of line %d has ended",
				b.Values.Format(op.Process), b.nameOf(op.F), b.nameOf(earlier.F), earlier.Line)
		}
		if !ok || b.Values.Compare(times[1], b.times[before][1]) > 0 {
			latest[op.Process] = at.op
		}
	}
	b.Operations = ordered
	return nil
}
