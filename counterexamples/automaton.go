package counterexamples

import (
	"fmt"
	"slices"

	"github.com/linrefine/linrefine/counterexamples/internal/draw"
	"github.com/linrefine/linrefine/traces"
)

// WriteAutomaton draws a trace automaton as Write draws a report. Of a large
// one it draws the states nearest the start, and says so in the picture.
func WriteAutomaton(dir, name string, a *traces.Automaton, formats []Format) (files []string, err error) {
	out, err := newOutput(dir, name, formats)
	if err != nil {
		return nil, err
	}
	err = out.pictures([]*picture{{name: "automaton", drawing: automaton(a)}})
	return out.files, err
}

// Beyond these sizes a picture cannot be read, and its layout is slow.
const (
	maxAutomatonStates = 60
	maxAutomatonArrows = 160
)

func automaton(a *traces.Automaton) *draw.Graph {
	from := make([][]traces.AutomatonEdge, len(a.States))
	for _, e := range a.Edges {
		from[e.From] = append(from[e.From], e)
	}
	shown, expanded := nearestStates(a, from)

	g := &draw.Graph{LeftToRight: true, Heading: draw.Title.Line("The traces of " + draw.Title.Fit(a.Name, 900))}
	if expanded < len(a.States) {
		part := fmt.Sprintf("(the first %d of %d states)", len(shown), len(a.States))
		g.Heading = append(g.Heading, draw.Title.Line(part)...)
	}
	nodes := map[int]draw.Node{}
	for i, id := range shown {
		state := a.States[id]
		state.Cut = state.Cut || i >= expanded && len(from[id]) > 0
		style, label := automatonState(state)
		nodes[id] = g.Node(draw.Rounded, style, label)
		if slices.Contains(a.Initial, id) {
			g.Edge(g.Node(draw.Ellipse, draw.Style{Fill: draw.Ink}, nil), nodes[id], draw.Plain, nil)
		}
	}
	for _, id := range shown[:expanded] {
		for _, arrow := range mergeEdges(from[id]) {
			style, font := draw.Style{Stroke: draw.Accent, Dashed: arrow.finitely}, draw.Body
			if a.States[arrow.to].Forbidden {
				style, font = draw.Style{Stroke: draw.Bad, Width: 2}, font.In(draw.Bad)
			}
			var label draw.Label
			for _, text := range firstFew(arrow.labels, 6) {
				label = append(label, font.Line(font.Fit(text, 260))...)
			}
			if arrow.finitely {
				label = append(label, font.Line("(finitely often)")...)
			}
			g.Through(nodes[id], nodes[arrow.to], style, label)
		}
	}
	return g
}

// nearestStates lists the states to draw, breadth first. The states in
// shown[:expanded] are drawn with all their edges.
func nearestStates(a *traces.Automaton, from [][]traces.AutomatonEdge) (shown []int, expanded int) {
	shown = slices.Clone(a.Initial)
	for arrows := 0; expanded < len(shown); expanded++ {
		more, merged := slices.Clone(shown), mergeEdges(from[shown[expanded]])
		for _, arrow := range merged {
			if !slices.Contains(more, arrow.to) {
				more = append(more, arrow.to)
			}
		}
		arrows += len(merged)
		if len(more) > maxAutomatonStates || arrows > maxAutomatonArrows {
			break
		}
		shown = more
	}
	return shown, expanded
}

// An automatonArrow is the edges between two states.
type automatonArrow struct {
	to       int
	finitely bool
	labels   []string
}

func mergeEdges(edges []traces.AutomatonEdge) []automatonArrow {
	var arrows []automatonArrow
	for _, e := range edges {
		i := slices.IndexFunc(arrows, func(a automatonArrow) bool { return a.to == e.To && a.finitely == e.Finitely })
		if i < 0 {
			i, arrows = len(arrows), append(arrows, automatonArrow{to: e.To, finitely: e.Finitely})
		}
		if e.Label == "" {
			e.Label = "(stutter)"
		}
		arrows[i].labels = append(arrows[i].labels, e.Label)
	}
	return arrows
}

// automatonState says in words how a trace can end in a state.
func automatonState(s traces.AutomatonState) (draw.Style, draw.Label) {
	style, font := draw.Plain, draw.Small.In(draw.Ink)
	var label draw.Label
	if s.Label != "" {
		label = font.Line(font.Fit(s.Label, 200))
	}
	for _, ending := range []struct {
		applies bool
		text    string
		style   draw.Style
	}{
		{s.Stops, "can stop", draw.Accented},
		{s.Cut, "goes on …", draw.Style{Stroke: draw.Muted, Fill: draw.Paper, Dashed: true}},
		{s.Diverges, "can stutter for ever", draw.Undecided},
		{s.Deadlocks, "can deadlock", draw.Undecided},
		{s.Aborts, "can abort", draw.Undecided},
		{s.Forbidden, "✗ not in the specification", draw.Failing},
	} {
		if ending.applies {
			style, label = ending.style, append(label, font.Line(ending.text)...)
		}
	}
	return style, label
}
