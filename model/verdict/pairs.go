package verdict

import (
	"slices"
	"strings"

	"github.com/linrefine/linrefine/model/lts"
)

// Pairs is the evidence of the pair-wise checker of Singh, Neamtiu and Gupta.
type Pairs struct {
	// Size says which runs were enumerated. It is empty if none were.
	Size          string         `json:"size,omitempty"`
	SubOperations []SubOperation `json:"sub_operations"`
	// Table has a row for each sub-operation, and in it a cell for each that may
	// follow it in another call.
	Table [][]PairCell `json:"table"`

	Refuted []RefutedRelation `json:"refuted,omitempty"`
	// Failing is the sequence that Algorithm 1 cannot make sequential.
	Failing *Sequence `json:"failing_sequence,omitempty"`
	// Tangled is a run that can happen, and that the table cannot make sequential.
	Tangled *Sequence `json:"tangled_run,omitempty"`
	// Stranded is a run after which a call that has written cannot finish.
	Stranded *Sequence `json:"stranded_run,omitempty"`

	// AlgorithmSeconds is the time of Algorithm 1 alone, given the table.
	AlgorithmSeconds float64 `json:"algorithm_seconds"`
}

// A SubOperation is an atomic step on shared state.
type SubOperation struct {
	Label     string       `json:"label"`
	Operation string       `json:"operation"` // the first that has it
	Text      string       `json:"text"`
	Position  lts.Position `json:"position"`
	AnyThread bool         `json:"any_thread,omitempty"` // its thread mark is *
}

// A PairRelation is what is known of one sub-operation followed at once by one
// of another call.
type PairRelation string

// The relations.
const (
	NeverOrderable PairRelation = "never"      // the second cannot follow the first
	Reversible     PairRelation = "reversible" // the other order has the same effect
	Orderable      PairRelation = "orderable"  // it may follow, and may not be swapped
)

// A PairCell is the relation of a pair, which is the weakest of its cases.
type PairCell struct {
	PairCase
	// Boundary says that the first ends a call and the second starts one.
	Boundary bool `json:"boundary,omitempty"`
	// Condition holds in the shared state wherever the pair starts.
	Condition string `json:"condition,omitempty"`
	// Cases is set if the interaction cases of the two calls differ in relation.
	Cases []PairCase `json:"cases,omitempty"`
}

// A PairCase is a relation and the ground for it. Orderable claims nothing, and
// has no Basis.
type PairCase struct {
	Case     string       `json:"case,omitempty"`
	Relation PairRelation `json:"relation"`
	Basis    Basis        `json:"basis,omitempty"`
}

// Sign returns the cell in a character or two. PairLegend explains them.
func (c PairCell) Sign() string {
	sign := map[PairRelation]string{NeverOrderable: "-", Reversible: "R", Orderable: "X"}[c.Relation]
	if c.Boundary && c.Relation == Orderable {
		sign = "B"
	}
	return sign + map[Basis]string{UpToSize: "?", Supplied: "!"}[c.Basis]
}

// PairLegend explains the signs of a table.
const PairLegend = "The row runs first, and then the column in another call. " +
	"-: never. R: reversible. X: orderable, not reversible. " +
	"B: boundary pair, never swapped. ?: checked only up to a size. !: supplied, unchecked."

// A RefutedRelation is a supplied relation that a run contradicts.
type RefutedRelation struct {
	Text     string       `json:"text"`
	Position lts.Position `json:"position"`
	Why      string       `json:"why"`
	Run      *Sequence    `json:"run"` // it ends with the pair
}

// A Sequence is sub-operations of several calls, in order.
type Sequence struct {
	Calls []string       `json:"calls"`
	Steps []SequenceStep `json:"steps"`
	// Stuck lists pairs of indices in Steps that cannot be swapped. Together they
	// keep other calls in the middle of one.
	Stuck [][2]int `json:"stuck,omitempty"`
}

// A SequenceStep holds indices in Sequence.Calls and in Pairs.SubOperations.
type SequenceStep struct {
	Call         int `json:"call"`
	SubOperation int `json:"sub_operation"`
}

// A TitledSequence is a sequence with a short name for files and a title for people.
type TitledSequence struct {
	Name, Title string
	*Sequence
}

// Sequences lists the sequences that show why no argument was found.
func (p *Pairs) Sequences() []TitledSequence {
	return slices.DeleteFunc([]TitledSequence{
		{"failing-sequence", "The sequence on which Algorithm 1 fails", p.Failing},
		{"tangled-run", "A real run that the table cannot reorder", p.Tangled},
		{"stranded-run", "A run after which a call that has written cannot finish", p.Stranded},
	}, func(s TitledSequence) bool { return s.Sequence == nil })
}

// Remarks says what the signs of the table leave out: conditions, and the cases
// in which more is known.
func (p *Pairs) Remarks() []string {
	var remarks []string
	for a, row := range p.Table {
		for b, cell := range row {
			name := "(" + p.SubOperations[a].Label + "," + p.SubOperations[b].Label + ")"
			if cell.Condition != "" {
				remarks = append(remarks, name+" only if "+cell.Condition)
			}
			var cases []string
			for _, c := range cell.Cases {
				if c.Relation == cell.Relation {
					cases = append(cases, c.Case)
				}
			}
			if len(cases) > 0 && cell.Relation == Orderable && !cell.Boundary {
				remarks = append(remarks, name+" is X only in case "+strings.Join(cases, " or "))
			}
		}
	}
	return remarks
}
