// Package aldebaran exports the state graphs of a model in the .aut format of
// CADP and mCRL2. It shares no search with the checks, so that another tool's
// answer on these graphs is a second opinion. docs/pictures.md gives the labels.
//
// It states the rules for calls, returns and aborts again, and on purpose shares
// no code with internal/possible.
package aldebaran

import (
	"fmt"
	"io"
	"strings"

	"github.com/linrefine/linrefine/internal/system"
)

// Tau is the label of a step that cannot be seen.
const Tau = "tau"

// A Graph is a labelled transition system whose initial state is 0.
type Graph struct {
	States int
	Edges  []Edge
}

// An Edge is a transition.
type Edge struct {
	From, To int32
	Label    string
}

func (g *Graph) visibleLabels() []string {
	return distinct(g.Edges, func(e Edge) (string, bool) { return e.Label, e.Label != Tau })
}

// Write writes the graph as an .aut file.
func (g *Graph) Write(w io.Writer) error {
	_, err := fmt.Fprintf(w, "des (0, %d, %d)\n", len(g.Edges), g.States)
	for i := 0; i < len(g.Edges) && err == nil; i++ {
		e := g.Edges[i]
		_, err = fmt.Fprintf(w, "(%d, \"%s\", %d)\n", e.From, escape(e.Label), e.To)
	}
	return err
}

// escape keeps distinct labels distinct. The format cannot quote a double
// quote, and mCRL2 splits a label at a bar.
func escape(label string) string {
	var out strings.Builder
	for _, b := range []byte(label) {
		switch {
		case b == '"':
			out.WriteByte('\'')
		case b < ' ' || b > '~' || strings.IndexByte(`'\|%`, b) >= 0:
			fmt.Fprintf(&out, "%%%02X", b)
		default:
			out.WriteByte(b)
		}
	}
	return out.String()
}

// noBound lets explore go on until it has every state.
const noBound = -1

// A move leads to the state next. Counted moves are those that a bound limits.
type move[S comparable, L any] struct {
	label   L
	next    S
	counted bool
}

// explore calls edge for every move on the paths from root that have at most
// bound counted moves, and returns the number of states. The root is state 0.
//
// The search is breadth first in counted moves: a layer holds the states that
// depth of them reach, and grows as uncounted moves are followed.
func explore[S comparable, L any](
	meter *system.Meter, root S, bound int,
	moves func(S) ([]move[S, L], error), edge func(from, to int32, label L),
) (int, error) {
	ids := map[S]int32{root: 0}
	expanded := []bool{false}
	layer := []S{root}
	for depth, work := 0, 0; len(layer) > 0; depth++ {
		var deeper []S
		for i := 0; i < len(layer); i++ {
			from := ids[layer[i]]
			if expanded[from] {
				continue
			}
			expanded[from] = true
			work++
			if work%256 == 1 {
				if err := meter.Check("exporting state graphs", int64(len(ids))); err != nil {
					return 0, err
				}
			}
			out, err := moves(layer[i])
			if err != nil {
				return 0, err
			}
			for _, m := range out {
				if m.counted && depth == bound {
					continue
				}
				to, known := ids[m.next]
				if !known {
					to = int32(len(ids))
					ids[m.next], expanded = to, append(expanded, false)
				}
				edge(from, to, m.label)
				if m.counted && !expanded[to] {
					deeper = append(deeper, m.next)
				} else if !expanded[to] {
					layer = append(layer, m.next)
				}
			}
		}
		layer = deeper
	}
	return len(ids), nil
}
