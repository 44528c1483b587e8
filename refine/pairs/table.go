package pairs

// This file joins what is known of each pair from three sources: the analysis
// of all states, the enumeration, and the specification's own relations.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/refine/pairs/internal/reorder"
)

// fillTable starts from the relations for all states, and strengthens them by the survey and then by those supplied.
func (c *checker) fillTable() error {
	c.table, c.bases = c.always.Clone(), map[reorder.Pair]verdict.Basis{}
	claim := func(p reorder.Pair, r reorder.Relation, basis verdict.Basis) {
		delete(c.bases, p)
		c.table.Set(p, min(r, c.always.At(p)))
		if c.table.At(p) != c.always.At(p) {
			c.bases[p] = basis
		}
	}
	basis := verdict.Supplied
	if c.telling {
		basis = verdict.UpToSize
	}
	for _, p := range c.table.Pairs() {
		if c.survey != nil && c.survey.Table.At(p) > c.always.At(p) {
			return &system.Fault{What: fmt.Sprintf("%s was found %v in all states, but a run contradicts that",
				c.pairName(p), c.always.At(p))}
		}
		if c.telling {
			claim(p, c.survey.Table.At(p), basis)
		}
	}
	for i, s := range c.spec.Supplied {
		if c.usable(i) {
			for _, p := range s.Pairs {
				claim(p, s.Relation, basis)
			}
		}
	}
	return nil
}

// usable reports whether a supplied relation goes into the table. One that was
// to be checked does not if a limit prevented that.
func (c *checker) usable(supplied int) bool {
	return c.trusting || c.survey != nil && c.survey.Refuted[supplied].Run == nil
}

// neededTable returns a table that Algorithm 1 accepts, and that keeps as few as
// it can of the relations that are not known for all states.
func (c *checker) neededTable() *reorder.Table {
	if reorder.Check(c.always).Failure == nil {
		return c.always
	}
	needed, pairs := c.table.Clone(), c.table.Pairs()
	tries := 20_000_000 / len(pairs) // bounds the time; to stop early only leaves a premise that is not needed
	for _, p := range pairs {
		if c.bases[p] == "" {
			continue
		}
		tries--
		if tries < 0 || c.meter.Check("choosing premises", 0) != nil {
			break
		}
		needed.Set(p, c.always.At(p))
		if reorder.Check(needed).Failure != nil {
			needed.Set(p, c.table.At(p))
		}
	}
	return needed
}

func (c *checker) caseName(p reorder.Pair) string {
	return c.spec.Cases(c.spec.Steps[p.A].Method, c.spec.Steps[p.B].Method)[p.Case].Name
}

func (c *checker) pairName(p reorder.Pair) string {
	name := "(" + c.labels([]int{p.A, p.B}, ",") + ")"
	if in := c.caseName(p); in != "" {
		name += " in case " + in
	}
	return name
}

func (c *checker) labels(steps []int, separator string) string {
	var labels []string
	for _, step := range steps {
		labels = append(labels, c.spec.Steps[step].Label)
	}
	return strings.Join(labels, separator)
}

func (c *checker) describeTable() {
	out := c.report.Pairs
	for a, step := range c.spec.Steps {
		out.SubOperations = append(out.SubOperations, verdict.SubOperation{
			Label: step.Label, Operation: step.Operation, Text: step.Text, Position: step.Position, AnyThread: step.Helped,
		})
		var row []verdict.PairCell
		for b := range c.spec.Steps {
			row = append(row, c.cell(a, b))
		}
		out.Table = append(out.Table, row)
	}
	for i, s := range c.spec.Supplied {
		if p := s.Pairs[0]; c.usable(i) {
			if s.Condition != "" && len(s.Pairs) == c.table.Cases(p.A, p.B) {
				out.Table[p.A][p.B].Condition = s.Condition
			}
		} else if c.survey != nil {
			r := c.survey.Refuted[i]
			out.Refuted = append(out.Refuted, verdict.RefutedRelation{
				Text: s.Text, Position: s.Position, Why: r.Why, Run: sequenceOf(r.Run),
			})
			c.note("The relation \"%s\" at line %d is false, and was not used.", s.Text, s.Position.Line)
		}
	}
}

func (c *checker) cell(a, b int) verdict.PairCell {
	cell := verdict.PairCell{Boundary: c.table.Boundary(a, b)}
	weakest := c.table.Weakest(a, b)
	cell.Relation = verdict.PairRelation(weakest.String())
	if weakest != reorder.Orderable {
		cell.Basis = verdict.AllStates
	}
	for k := range c.table.Cases(a, b) {
		p := reorder.Pair{A: a, B: b, Case: k}
		relation := verdict.PairRelation(c.table.At(p).String())
		one := verdict.PairCase{Case: c.caseName(p), Relation: relation, Basis: c.bases[p]}
		if one.Basis == "" && one.Relation != verdict.Orderable {
			one.Basis = verdict.AllStates
		}
		cell.Cases = append(cell.Cases, one)
		if c.always.At(p) > weakest {
			cell.Basis = one.Basis
		}
	}
	if !slices.ContainsFunc(cell.Cases, func(one verdict.PairCase) bool { return one.Relation != cell.Relation }) {
		cell.Cases = nil
	}
	if c.telling {
		cell.Condition = strings.Join(c.survey.Conditions[[2]int{a, b}], ", ")
	}
	return cell
}
