package historytest

// This file holds the collections that keep their values in a row.

import (
	"slices"
	"strconv"
	"strings"
)

// A row names the operations of a collection.
type row struct {
	inserts, removals, peeks []string
}

// rows is keyed by the name of a specification, without its capacity.
var rows = map[string]row{
	"queue":          {[]string{"enqueue"}, []string{"dequeue"}, []string{"peek"}},
	"stack":          {[]string{"push"}, []string{"pop"}, []string{"peek"}},
	"priority-queue": {[]string{"insert"}, []string{"poll"}, []string{"peek"}},
	"bounded-queue":  {[]string{"enqueue"}, []string{"dequeue"}, []string{"peek"}},
	"blocking-queue": {[]string{"put", "offer"}, []string{"take", "poll"}, []string{"peek"}},
	"deque": {
		[]string{"push-back", "push-front"}, []string{"pop-front", "pop-back"}, []string{"peek-front", "peek-back"},
	},
}

// rowOf returns the operations of a specification, if it is of such a collection.
func rowOf(spec string) (row, bool) {
	name, _, _ := strings.Cut(spec, ":")
	r, ok := rows[name]
	return r, ok
}

// applyToRow is Apply for such a collection. The state lists its values, front first.
func applyToRow(spec string, s []string, c Call) (next []string, out string, ok bool) {
	_, capacity, _ := strings.Cut(spec, ":")
	full := capacity == strconv.Itoa(len(s))
	answers := c.F == "offer" || strings.HasPrefix(spec, "bounded")
	switch {
	case c.F == "size":
		return s, strconv.Itoa(len(s)), true
	case c.F == "is-empty":
		return s, strconv.FormatBool(len(s) == 0), true
	case len(c.Args) == 0 && len(s) == 0:
		return s, "nil", c.F != "take"
	case len(c.Args) == 0:
		at := 0
		if spec == "stack" || strings.HasSuffix(c.F, "back") {
			at = len(s) - 1
		}
		if strings.HasPrefix(c.F, "peek") {
			return s, s[at], true
		}
		return slices.Concat(s[:at], s[at+1:]), s[at], true
	case full:
		return s, "false", answers
	case answers:
		return slices.Concat(s, c.Args), "true", true
	case c.F == "push-front":
		return slices.Concat(c.Args, s), "", true
	}
	next = slices.Concat(s, c.Args)
	if spec == "priority-queue" {
		slices.SortFunc(next, func(a, b string) int { return number(a) - number(b) })
	}
	return next, "", true
}

// callOnRow returns a random call.
func (g *generator) callOnRow(r row, insert bool) Call {
	switch {
	case g.Observers && g.IntN(4) == 0:
		return Call{F: g.pick(slices.Concat(r.peeks, []string{"size", "is-empty"})...)}
	case insert:
		return Call{F: g.pick(r.inserts...), Args: []string{g.value()}}
	}
	return Call{F: g.pick(r.removals...)}
}
