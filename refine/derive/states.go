package derive

// This file words a derivation whose premises were checked on states.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/refine/derive/internal/movers"
)

// A narrator puts a derivation into words, and collects the premises that it uses.
type narrator struct {
	wording
	*movers.Derivation
	premises texts
}

// fromStates words a derivation whose premises were checked up to a size.
func fromStates(m *system.Model, d *movers.Derivation, size string) *verdict.Proof {
	n := &narrator{wording: wording{m}, Derivation: d}
	proof := &verdict.Proof{Found: len(d.Obstacles) == 0}
	const complete = "The operations have no steps, and no paths through them, but those that runs took, and none panics."
	n.premises.add(strings.TrimSpace(complete + " " + unreached(m)))
	for _, op := range m.Operations {
		if i := slices.IndexFunc(d.Steps, func(s *movers.Step) bool { return s.Op == op.Name }); i >= 0 {
			proof.Steps = append(proof.Steps, n.operation(op.Name, d.Steps[i].Position)...) // the call comes first
		}
	}
	if !proof.Found {
		proof.Obstacle = n.obstacle(d.Obstacles[0]) + " That was found with " + size + "."
		return proof
	}
	proof.Premises = []verdict.Premise{{
		Text:  "No other thread can reach a local variable, or an object that has not been shared.",
		Basis: verdict.AllStates,
	}}
	for _, text := range n.premises {
		proof.Premises = append(proof.Premises, verdict.Premise{Text: text, Basis: verdict.UpToSize, Size: size})
	}
	return proof
}

// unreached names the lines that no run reached, if the model keeps track.
func unreached(m *system.Model) string {
	var lines texts
	if covered, ok := m.Impl.(system.Covered); ok {
		for _, at := range covered.Unreached() {
			lines.add(wording{m}.line(at))
		}
	}
	if len(lines) == 0 {
		return ""
	}
	return fmt.Sprintf("No run reached %s, so the derivation says nothing of that code.", lines)
}

func (n *narrator) step(s *movers.Step) string { return n.access(s.Access, s.Writes) }

func (n *narrator) stretch(s movers.Stretch) string {
	var steps []string
	for _, step := range s {
		steps = append(steps, n.step(step))
	}
	return sequence(steps)
}

// statement names a statement by its anchor.
func (n *narrator) statement(s *movers.Statement) string {
	return s.Anchor().Op + "'s " + n.step(s.Anchor())
}

// operation returns the uses of the rules on one operation.
func (n *narrator) operation(op string, entry system.Position) []verdict.ProofStep {
	a := newAccount(op, entry)
	shorter := func(a, b movers.Stretch) int { return len(a) - len(b) }
	for _, round := range slices.SortedStableFunc(slices.Values(n.Cancelled), shorter) {
		if round[0].Op != op {
			continue
		}
		a.rounds.add(n.stretch(round))
		n.premises.add("The cancelled rounds write nothing shared, and what they change in their thread is dead.")
		for _, step := range round {
			a.mark(step.Position, cancelled)
		}
	}
	rule, weak := atomicity, texts{}
	for _, s := range n.Statements {
		if s.Anchor().Op != op {
			continue
		}
		m := n.markOf(s)
		for _, b := range s.Blocks {
			n.block(a, b, m)
		}
		var passed []*movers.Statement // weakly
		switch m {
		case weakRight:
			passed = s.Right.Weakly
		case weakLeft:
			passed = s.Left.Weakly
		}
		if passed != nil {
			rule = strengthened
			weak.add(n.weakly(s, m, passed))
		}
		if m != nonMover {
			n.premises.add("Each step marked R, L or B commutes that way, weakly if marked ~, " +
				"with every step of another thread.")
		}
	}
	if slices.ContainsFunc(n.Obstacles, func(o movers.Obstacle) bool { return o.Early.Anchor().Op == op }) {
		const conclusion = "does not apply, since what is left is not right movers, one step, and left movers."
		return a.steps(n.wording, atomicity, conclusion)
	}
	n.premises.add("A call that has only left movers to go can return by itself.")
	conclusion := "each path is right movers, at most one other step, and left movers, so " +
		op + " refines its atomic version."
	return a.steps(n.wording, rule, strings.Join(slices.Insert(weak, 0, conclusion), " "))
}

// markOf returns the way that a statement moves in the derivation, preferring a strict way to a weak one.
func (n *narrator) markOf(s *movers.Statement) mark {
	right, left := s.Right.Against == nil, s.Left.Against == nil
	strictRight, strictLeft := right && s.Right.Weakly == nil, left && s.Left.Weakly == nil
	switch {
	case strictRight && strictLeft:
		return bothMover
	case s.Late && strictLeft:
		return leftMover
	case s.Late:
		return weakLeft
	case strictRight:
		return rightMover
	case right && !s.Commits:
		return weakRight
	case strictLeft:
		return leftMover
	}
	return nonMover
}

func (n *narrator) weakly(s *movers.Statement, m mark, passed []*movers.Statement) string {
	var others texts
	for _, other := range passed {
		others.add(n.statement(other))
	}
	format := "The %s moves right past %s if the other thread may do that work instead."
	if m == weakLeft {
		format = "The %s moves left past %s if the other thread may then do more or less of its work."
	}
	return fmt.Sprintf(format, n.step(s.Anchor()), others)
}

// block marks the steps of a block, and says why they are one.
func (n *narrator) block(a *account, b movers.Block, anchor mark) {
	var before, after texts
	for i, step := range b.Steps {
		switch {
		case !step.Conflicts && !step.Writes && (i != b.Anchor || anchor == bothMover):
			a.mark(step.Position, bothMover)
			a.unshared.add(n.step(step))
			n.premises.add("The reads named under Locality commute with every write of another thread.")
		case i < b.Anchor:
			a.mark(step.Position, movedDown)
			before.add(n.step(step))
		case i > b.Anchor:
			a.mark(step.Position, movedUp)
			after.add(n.step(step))
		default:
			a.mark(step.Position, anchor)
		}
	}
	if moved := append(before, after...); len(moved) > 0 {
		at := n.step(b.Steps[b.Anchor])
		a.absorbed.addf("%s can be done at the instant of %s with the same outcome, so they become one step.", moved, at)
		n.premises.add("Wherever a call completes the steps that Absorption joins, " +
			"running them all at that instant ends in the same state.")
	}
}

func (n *narrator) obstacle(o movers.Obstacle) string {
	text := fmt.Sprintf("%s does not move right past another thread's %s",
		n.statement(o.Early), n.step(o.Early.Right.Against.Anchor()))
	switch {
	case o.Late == nil:
		return text + ", and after it the call may be unable to return by itself."
	case o.Late == o.Early:
		return text + ", nor left past " + n.step(o.Late.Left.Against.Anchor()) + ", and a loop can repeat it."
	}
	return fmt.Sprintf(
		"%s, and the later %s does not move left past another thread's %s. No rule brings the two together.",
		text, n.step(o.Late.Anchor()), n.step(o.Late.Left.Against.Anchor()))
}
