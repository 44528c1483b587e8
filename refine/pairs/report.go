package pairs

// This file puts the outcome into words and sequences.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/refine/pairs/internal/heaps"
	"github.com/linrefine/linrefine/refine/pairs/internal/reorder"
)

func (c *checker) describeDerivation(needed *reorder.Table, finishing verdict.Basis) {
	proof := c.report.Proof
	proof.Found = true
	closures := reorder.Check(needed).Closures
	for _, m := range c.spec.Methods {
		before := len(proof.Steps)
		for x, step := range c.spec.Steps {
			if step.Method != m || step.Last() {
				continue
			}
			var next []int
			for _, n := range step.Next {
				next = append(next, n.Index)
			}
			text := fmt.Sprintf("whatever follows %s can be moved before it.", c.prefixName(x))
			if closure := closures[x]; len(closure) > 0 {
				text = fmt.Sprintf("the prefixes that end with %s can be stuck behind %s; "+
					"%s cannot follow them or moves before them.",
					c.labels(closure, ", "), c.prefixName(x), c.labels(next, " or "))
			}
			proof.Steps = append(proof.Steps, verdict.ProofStep{Subject: m.Name, Rule: "closure", Text: text})
		}
		if len(proof.Steps) == before {
			const text = "each path has one sub-operation on shared state."
			proof.Steps = append(proof.Steps, verdict.ProofStep{Subject: m.Name, Rule: "one step", Text: text})
		}
	}
	if len(closures) > 0 {
		c.describeRelationsUsed(needed)
	}
	c.premise(finishing, "A call that has written shared state, other than locks, "+
		"can run to its end with no further calls.")
	further := []string{
		"Calls made one at a time behave as the abstract object does (the paper's Assumption 1).",
		"The operations cover every path of the code, and the loop iterations left out have no effect.",
	}
	if c.spec.Frees {
		further = append(further, "A freed node is not reused while a call can still reach it.")
	}
	for _, text := range further {
		proof.Further = append(proof.Further, verdict.Premise{Basis: verdict.Supplied, Text: text})
	}
	proof.Assumptions = []string{"Memory is sequentially consistent, and no sub-operation's body goes through NULL."}
}

func (c *checker) describeRelationsUsed(needed *reorder.Table) {
	type kind struct {
		relation reorder.Relation
		basis    verdict.Basis
	}
	names := map[kind][]string{}
	for _, p := range needed.Pairs() {
		k := kind{needed.At(p), verdict.AllStates}
		if k.relation != c.always.At(p) {
			k.basis = c.bases[p]
		}
		names[k] = append(names[k], c.pairName(p))
	}
	for _, basis := range []verdict.Basis{verdict.AllStates, verdict.UpToSize, verdict.Supplied} {
		for relation, title := range []string{
			reorder.Never: "Never orderable: ", reorder.Reversible: "Reversible, where orderable: ",
		} {
			if list := names[kind{reorder.Relation(relation), basis}]; len(list) > 0 {
				c.premise(basis, title+strings.Join(list, ", ")+".")
			}
		}
	}
}

func (c *checker) premise(basis verdict.Basis, text string) {
	p := verdict.Premise{Text: text, Basis: basis}
	if basis == verdict.UpToSize {
		p.Size = c.report.Pairs.Size
	}
	c.report.Proof.Premises = append(c.report.Proof.Premises, p)
}

func (c *checker) prefixName(step int) string { return c.labels(c.table.Prefix(step), ".") }

func (c *checker) describeFailure(f *reorder.Failure) {
	seq := new(verdict.Sequence)
	for call, prefix := range append([]int{f.Prefix}, f.Between...) {
		seq.Calls = append(seq.Calls, c.spec.Steps[prefix].Method.Name)
		for _, step := range c.table.Prefix(prefix) {
			seq.Steps = append(seq.Steps, verdict.SequenceStep{Call: call, SubOperation: step})
		}
	}
	seq.Steps = append(seq.Steps, verdict.SequenceStep{SubOperation: f.Next})
	for call, p := range f.Stuck {
		seq.Stuck = append(seq.Stuck, [2]int{
			slices.Index(seq.Steps, verdict.SequenceStep{Call: call, SubOperation: p.A}),
			slices.Index(seq.Steps, verdict.SequenceStep{Call: (call + 1) % len(seq.Calls), SubOperation: p.B}),
		})
	}
	c.report.Pairs.Failing = seq
	c.report.Proof.Obstacle = fmt.Sprintf("In %s, what other calls do between %s and %s "+
		"can be moved neither before the call nor after it. Not reversible: %s.",
		seq.Calls[0], c.spec.Steps[f.Prefix].Label, c.spec.Steps[f.Next].Label,
		strings.Join(slices.Compact([]string{c.pairName(f.Stuck[0]), c.pairName(f.Stuck[len(f.Stuck)-1])}), " and "))
}

func (c *checker) describeStranding() {
	if c.survey == nil || c.survey.Stranded == nil {
		c.report.Proof.Obstacle = "The steps can be reordered, " +
			"but nothing shows that a call which has written shared state can finish."
		return
	}
	c.report.Pairs.Stranded = sequenceOf(c.survey.Stranded)
	c.report.Proof.Obstacle = "The steps can be reordered, " +
		"but a call can write shared state and then be unable to finish, so other calls may see half of it."
}

func (c *checker) describeTangle(run []heaps.Event) {
	if run == nil {
		c.note("No run was found that the table cannot reorder, so the failing sequence may be one that cannot happen.")
		return
	}
	seq := sequenceOf(run)
	seq.Stuck = c.cycle(seq)
	slices.SortFunc(seq.Stuck, func(a, b [2]int) int { return slices.Compare(a[:], b[:]) })
	c.report.Pairs.Tangled = seq
}

// cycle returns a shortest chain of pairs that cannot be swapped and that leads
// from a call back to itself.
func (c *checker) cycle(seq *verdict.Sequence) [][2]int {
	stuck := func(i, j int) bool {
		a, b := seq.Steps[i], seq.Steps[j]
		return a.Call != b.Call && !c.table.Swappable(a.SubOperation, b.SubOperation)
	}
	var best [][2]int
	for anchor := range seq.Calls {
		chains := map[int][][2]int{anchor: nil}
		for queue := []int{anchor}; len(queue) > 0; queue = queue[1:] {
			for gap := 1; gap < len(seq.Steps); gap++ { // near pairs are the easier to follow
				for i, step := range seq.Steps[:len(seq.Steps)-gap] {
					if step.Call != queue[0] || !stuck(i, i+gap) {
						continue
					}
					to, chain := seq.Steps[i+gap].Call, append(slices.Clip(chains[step.Call]), [2]int{i, i + gap})
					if _, seen := chains[to]; !seen {
						chains[to], queue = chain, append(queue, to)
					} else if to == anchor && (best == nil || len(chain) < len(best)) {
						best = chain
					}
				}
			}
		}
	}
	return best
}

func sequenceOf(run []heaps.Event) *verdict.Sequence {
	seq := new(verdict.Sequence)
	for _, e := range run {
		if e.Serial == len(seq.Calls) {
			seq.Calls = append(seq.Calls, "")
		}
		seq.Calls[e.Serial] = verdict.Observation{Call: e.Call, Output: e.Output}.String()
		seq.Steps = append(seq.Steps, verdict.SequenceStep{Call: e.Serial, SubOperation: e.Step.Index})
	}
	return seq
}

func (c *checker) describeWitness(run []heaps.Event) {
	w := &verdict.Witness{
		Kind: verdict.KindHistory, Trace: []verdict.Observation{}, Start: run[0].Before,
		Sources: map[string]string{c.spec.File: c.spec.Source},
	}
	lines := strings.Split(c.spec.Source, "\n")
	var busy []int // the call of each thread, or -1
	for i, e := range run {
		if e.Step.Parent == nil {
			if !slices.Contains(busy, -1) {
				w.Threads = append(w.Threads, fmt.Sprint("T", len(busy)))
				busy = append(busy, -1)
			}
			busy[slices.Index(busy, -1)] = e.Serial
			w.History = append(w.History, verdict.Event{
				Type: verdict.Invoke, Thread: slices.Index(busy, e.Serial), Call: e.Call, Step: i,
			})
		}
		thread := slices.Index(busy, e.Serial)
		for j, view := range e.After.Threads {
			e.After.Threads[j].Thread = slices.Index(busy, view.Thread)
		}
		w.Steps = append(w.Steps, verdict.Step{
			Thread: thread, Position: system.Position{File: c.spec.File, Line: e.Step.Position.Line},
			Source: strings.TrimSpace(lines[e.Step.Position.Line-1]), Action: action(e),
			Changes: e.Changes, After: e.After, Called: e.Step.Parent == nil, Returned: e.Step.Last(),
		})
		if e.Step.Last() {
			busy[thread] = -1
			w.History = append(w.History, verdict.Event{
				Type: verdict.Return, Thread: thread, Call: e.Call, Output: e.Output, Step: i,
			})
		}
	}
	last := run[len(run)-1]
	w.Culprit = new(len(w.History) - 1)
	w.Summary = fmt.Sprintf("No order of these calls, run one at a time, ends with %v.",
		verdict.Observation{Call: last.Call, Output: last.Output})
	c.atomicity.Verdict, c.atomicity.Reason = verdict.Fails, ""
	c.report.Checks[verdict.Linearizability] = &verdict.Check{Verdict: verdict.Fails, Witnesses: []*verdict.Witness{w}}
}

func action(e heaps.Event) string {
	text := e.Step.Label
	if e.Step.Parent == nil {
		text = "call " + e.Call.String() + "; " + text
	}
	if e.Step.Last() {
		text += strings.TrimRight("; return "+strings.Join(e.Output, ", "), " ")
	}
	return text
}
