package simulation

// This file shows why a model with a forward simulation has no fixed points.

import (
	"fmt"
	"slices"

	"github.com/linrefine/linrefine/internal/explore"
	"github.com/linrefine/linrefine/internal/possible"
	"github.com/linrefine/linrefine/internal/report/prose"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/refine/simulation/internal/game"
	"github.com/linrefine/linrefine/refine/simulation/internal/points"
)

// A turn is a move in a play of a game, and the position before it.
type turn struct {
	game.Position
	move int
	edge explore.Edge
}

// attack plays a lost game to the first move for which pick, given the answers,
// finds none to go on with.
func (d *defeat) attack(
	pick func([]game.Position) (game.Position, bool, error),
) (turns []turn, path system.Path, err error) {
	path.Initial = d.initial
	for p, thread, more := d.from, -1, true; more; {
		move, err := d.Attack(p, thread)
		if err != nil {
			return nil, path, err
		}
		e := d.Graph.Edges(p.Impl)[move]
		turns = append(turns, turn{p, move, e})
		path.Moves = append(path.Moves, move)
		thread = game.Mover(d.Graph, e)
		answers, err := d.Answers(nil, p, e)
		if err == nil {
			p, more, err = pick(answers)
		}
		if err != nil {
			return nil, path, err
		}
	}
	return turns, path, nil
}

// A lin is a Lin step.
type lin struct {
	thread int
	output system.OutputID
}

// helpingStep follows the run that defeats own steps. Calls take effect at
// their own steps as soon as that is safe, until a return needs more. The step
// shown is the first after which those further Lin steps would have been safe.
func (a *arena) helpingStep(lost *defeat) ([]*verdict.Witness, []verdict.Point, error) {
	whole := &game.Game{Graph: a.graph, Level: a.level, Rule: game.Lazy}
	safe := func(impl explore.State, s possible.State) (bool, error) {
		return whole.Wins(game.Position{Impl: impl, Level: s})
	}
	turns, path, err := lost.attack(func(answers []game.Position) (game.Position, bool, error) {
		for _, p := range slices.Backward(answers) {
			if ok, err := safe(p.Impl, p.Level); ok || err != nil {
				return p, ok, err
			}
		}
		return game.Position{}, false, nil
	})
	if err != nil {
		return nil, nil, err
	}
	at := len(turns) - 1
	lins, err := a.needed(turns[at], safe)
	if err != nil {
		return nil, nil, err
	}
	// Go back while the Lin steps would be safe. Their threads are numbered as before turns[at].
	for ; at > 0; at-- {
		s, ok, err := a.apply(turns[at].Level, lins)
		if ok {
			ok, err = safe(turns[at].Impl, s)
		}
		if err != nil {
			return nil, nil, err
		}
		if !ok || len(lins) == 0 {
			break
		}
		for i := range lins {
			lins[i].thread = a.graph.Perm(turns[at-1].edge).Inverse().Of(lins[i].thread)
		}
	}
	run, err := a.graph.Stepper.Replay(path)
	if err != nil {
		return nil, nil, err
	}
	w := a.witness(verdict.KindHelped, run)
	return []*verdict.Witness{w}, a.describeHelp(w, turns[:at+1], lins), addLinearization(a.model, w, run)
}

// needed returns the fewest Lin steps after which a return is safe. It returns
// none if the way out is an abort.
func (a *arena) needed(last turn, safe func(explore.State, possible.State) (bool, error)) ([]lin, error) {
	type attempt struct {
		state possible.State
		lins  []lin
	}
	label, from := a.graph.Label(last.edge), last.Level
	if label.Events.Has(system.Called) {
		from = a.level.Inv(from, int(label.Thread), label.Call)
	}
	seen := map[possible.State]bool{}
	for queue := []attempt{{from, nil}}; len(queue) > 0; queue = queue[1:] {
		try := queue[0]
		next, canReturn := a.level.Ret(try.state, int(label.Thread), label.Output)
		if canReturn && label.Events.Has(system.Returned) {
			if ok, err := safe(last.edge.To, a.level.Permute(next, a.graph.Perm(last.edge))); ok || err != nil {
				return try.lins, err
			}
		}
		for thread := range a.level.Threads {
			to, _, err := a.level.Lin(try.state, thread)
			if err != nil {
				return nil, err
			}
			for _, s := range to {
				if !seen[s] {
					seen[s] = true
					step := lin{thread, a.level.Slot(s, thread).Output}
					queue = append(queue, attempt{s, append(slices.Clone(try.lins), step)})
				}
			}
		}
	}
	return nil, nil
}

// apply takes Lin steps, and reports whether the level has them all.
func (a *arena) apply(s possible.State, lins []lin) (possible.State, bool, error) {
	for _, step := range lins {
		to, _, err := a.level.Lin(s, step.thread)
		i := slices.IndexFunc(to, func(s possible.State) bool {
			return a.level.Slot(s, step.thread).Output == step.output
		})
		if i < 0 {
			return 0, false, err
		}
		s = to[i]
	}
	return s, true, nil
}

// describeHelp says in w that the Lin steps happen at the last of the turns.
func (a *arena) describeHelp(w *verdict.Witness, turns []turn, lins []lin) (marks []verdict.Point) {
	// The stepper may have renumbered the threads at each turn, and in the first state.
	last, step := turns[len(turns)-1], &w.Steps[len(turns)-1]
	real := func(thread int) int {
		for i := len(turns) - 1; ; i-- {
			if int(a.graph.Label(turns[i].edge).Thread) == thread {
				return w.Steps[i].Thread
			}
			thread = a.graph.Perm(turns[i-1].edge).Inverse().Of(thread)
		}
	}
	label := a.graph.Label(last.edge)
	if len(lins) == 0 {
		w.Summary = "Only an abort of the specification explains the last step, " +
			"and that needs another thread's call to take effect at a step that is not its own."
		return nil
	}
	helper := "a goroutine"
	if int(label.Thread) < a.level.Threads {
		helper = a.model.Alphabet.Call(label.Call).Op
	}
	var calls []string
	for _, l := range lins {
		call := a.model.Alphabet.Call(label.Call)
		if l.thread != int(label.Thread) {
			call = a.model.Alphabet.Call(a.level.Slot(last.Level, l.thread).Call)
			marks = append(marks, verdict.Point{
				Op: call.Op, Position: step.Position, Helper: helper, Condition: "in the run below",
			})
		}
		effect := verdict.Observation{Call: call, Output: a.model.Alphabet.Output(l.output)}
		calls = append(calls, fmt.Sprintf("%s's %s", w.Threads[real(l.thread)], effect))
	}
	takes := prose.Verb(len(calls), "takes", "take")
	w.Summary = fmt.Sprintf("At step %d, by %s at line %d (%s), %s %s effect.",
		len(turns), w.Threads[step.Thread], step.Position.Line, step.Action, prose.List(calls, "and then"), takes)
	if len(calls) > 1 {
		w.Summary += " One step of the implementation can match only one of the specification, so with several calls " +
			"taking effect in one step no choice of points gives trace refinement (Smith and Winter, §7.1.3)."
	}
	step.Action += fmt.Sprintf(" [%s %s effect]", prose.List(calls, "and"), takes)
	return slices.Compact(marks)
}

// firstWinning returns the answer with the fewest Lin steps from which the simulator wins.
func firstWinning(g *game.Game, p game.Position, e explore.Edge) (to game.Position, wins []bool, err error) {
	answers, err := g.Answers(nil, p, e)
	wins = make([]bool, len(answers))
	for i := 0; i < len(answers) && err == nil; i++ {
		wins[i], err = g.Wins(answers[i])
	}
	i := slices.Index(wins, true)
	if err == nil && i < 0 {
		err = &system.Fault{What: "a won position of a simulation game has no answer"}
	}
	if err != nil {
		return to, nil, err
	}
	return answers[i], wins, nil
}

// strategy runs the graph beside a simulator that wins the game last won, and
// lets calls take effect as late as it can. It shows visit which answers to each
// step win, until that returns false. It also returns the position at a node.
func (a *arena) strategy(
	visit func(p game.Position, e explore.Edge, wins []bool) bool,
) (*explore.Product, func(explore.Node) game.Position, error) {
	// A mark numbers a position less its state of the implementation.
	rests := []game.Position{{Level: a.start}}
	marks := map[game.Position]explore.Mark{rests[0]: 0}
	more := true
	position := func(state explore.State, mark explore.Mark) game.Position {
		p := rests[mark]
		p.Impl = state
		return p
	}
	answer := func(mark explore.Mark, from explore.State, e explore.Edge) (explore.Mark, error) {
		at := position(from, mark)
		if !a.won.Allows(at, e) {
			return explore.Drop, nil
		}
		to, wins, err := firstWinning(a.won, at, e)
		if err != nil {
			return 0, err
		}
		if more {
			more = visit(at, e, wins)
		}
		if to.Level == possible.Anything {
			return explore.Drop, nil
		}
		to.Impl = 0
		if _, known := marks[to]; !known {
			marks[to], rests = explore.Mark(len(rests)), append(rests, to)
		}
		return marks[to], nil
	}
	p := explore.NewProduct(a.graph, 0, answer)
	err := p.Explore(func(explore.Node) (bool, error) { return more, nil })
	if limit := p.Stopped(); limit != nil && err == nil {
		err = limit
	}
	return p, func(n explore.Node) game.Position { return position(p.State(n), p.Mark(n)) }, err
}

// sharedDecision finds two steps that their threads cannot tell apart, of which
// one must be its call's point and the other is not. If there were none, the
// latest strategy for own steps would be a choice of fixed points.
func (a *arena) sharedDecision() ([]*verdict.Witness, []verdict.Point, error) {
	type sighting struct {
		turn
		forced bool // the call loses if it takes effect here
	}
	var classes []points.Class // the keys of must, in order
	// For each class, a step at which the call must take effect, and one at which it can wait.
	must, waits := map[points.Class]sighting{}, map[points.Class]sighting{}
	product, positionAt, err := a.strategy(func(p game.Position, e explore.Edge, wins []bool) bool {
		if !a.steps.CanBePoint(e) || a.level.Slot(p.Level, int(a.graph.Label(e).Thread)).Status == possible.Out {
			return true
		}
		class := a.steps.ClassOf(p.Impl, e)
		seen := sighting{turn{p, slices.Index(a.graph.Edges(p.Impl), e), e}, !slices.Contains(wins[1:], true)}
		_, mustKnown := must[class]
		old, waitKnown := waits[class]
		switch canWait := wins[0]; {
		case !canWait && !mustKnown:
			must[class], mustKnown = seen, true
			classes = append(classes, class)
		case canWait && (!waitKnown || seen.forced && !old.forced):
			waits[class] = seen
		}
		return !mustKnown || !waits[class].forced
	})
	if err != nil {
		return nil, nil, err
	}
	classes = slices.DeleteFunc(classes, func(c points.Class) bool { _, known := waits[c]; return !known })
	if len(classes) == 0 { // the game was cut short, or the state decides only which output a call takes
		return nil, nil, nil
	}
	class := classes[max(0, slices.IndexFunc(classes, func(c points.Class) bool { return waits[c].forced }))]
	second := "has no need to"
	if waits[class].forced {
		second = "must not"
	}
	var witnesses []*verdict.Witness
	for _, seen := range []sighting{must[class], waits[class]} {
		route, found, err := product.PathTo(func(n explore.Node) bool { return positionAt(n) == seen.Position })
		if !found {
			return nil, nil, err
		}
		path := route.Path()
		path.Moves = append(path.Moves, seen.move)
		run, err := a.graph.Stepper.Replay(path)
		if err != nil {
			return nil, nil, err
		}
		witnesses = append(witnesses, a.witness(verdict.KindShared, run))
	}
	for i, format := range []string{
		"%s must take effect at the last step of this run, at line %d.",
		"Here %s takes the same step at line %d with the same local state, and " + second +
			" take effect. Only state outside the thread tells the two apart.",
	} {
		w := witnesses[i]
		last := w.Steps[len(w.Steps)-1]
		w.Summary = fmt.Sprintf(format, prose.Actor(w, last.Thread), last.Position.Line)
	}
	at := a.steps.Position(a.graph.Label(must[class].edge))
	point := verdict.Point{Op: class.Op, Position: at, Condition: "in some runs, as shared state decides"}
	return witnesses, []verdict.Point{point}, nil
}
