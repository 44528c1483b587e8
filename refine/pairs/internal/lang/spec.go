// Package lang reads the specification language of Singh, Neamtiu and Gupta
// (their Figure 6), and compiles each method to a tree of atomic steps.
//
// Operations whose names agree up to the first underscore are paths of one
// method, and share the steps that they start with. A local sub-operation, one
// that has no guard and touches nothing shared, becomes part of the next step,
// or of the last.
package lang

import (
	"slices"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/refine/pairs/internal/reorder"
)

// Version is the newest version of the language.
const Version = 1

// MaxLiteral bounds the numbers in a specification. No ID is as small.
const MaxLiteral = 1_000_000

// A Spec is a compiled specification.
type Spec struct {
	File, Source string
	Structs      []*Struct
	Shared       []Var // a record Q is here as Q.head and Q.tail
	Arrays       []Var
	Init         *Step // belongs to no method of Methods
	Methods      []*Method
	Steps        []*Step
	Shape        *reorder.Shape
	Bounds       Bounds // zero where the file is silent
	Supplied     []Supplied
	Frees        bool // some statement is a free

	cases map[[2]*Method][]Case
}

// Bounds say which runs are enumerated.
type Bounds struct {
	Threads int // calls in progress at a time
	Calls   int // calls in all
	Values  int // arguments range over 1..Values
}

// A Struct is a type of node. As the type of a variable, nil is int.
type Struct struct {
	Name   string
	Index  int
	Fields []*Field
}

// A Field is a field of a struct.
type Field struct {
	Var
	Owner  *Struct
	Offset int
	Number int // among the fields of all structs
}

// A Var is a variable. A struct type means a pointer.
type Var struct {
	Name string
	Type *Struct
}

// A Method is a set of operations, which a caller cannot choose among.
type Method struct {
	Name   string
	Index  int
	Params int   // the first of Locals
	Locals []Var // those without a name receive what is read or returned
	First  []*Step
	// Compared marks the locals that an interaction names.
	Compared map[int]bool
}

// A Step is a sub-operation on shared state, with the local ones around it.
type Step struct {
	Index     int
	Label     string
	Text      string // without the local ones
	Position  system.Position
	Operation string // the first that has it
	Helped    bool   // marked *
	Method    *Method
	Parent    *Step
	Next      []*Step
	Code      []Instr
	Results   []int // the locals that it returns

	Private []bool // the locals that hold a node no other call can reach, before it
	Bound   []bool // the locals that have a value, after it
	Live    []bool // the locals that matter, after it
	// Dirty says that the call has by now written shared state other than locks.
	Dirty bool
	// Sure says that it can run in any state that the call is in after Parent.
	Sure bool
}

// Last reports whether the step ends its call.
func (s *Step) Last() bool { return len(s.Next) == 0 }

// An Opcode is a kind of instruction.
type Opcode uint8

const (
	Choose Opcode = iota // Place gets any number, or any node that the shared variables reach
	Test                 // the step cannot run unless Left Compare Right
	Assign               // Place gets Right
	Malloc               // Place gets a new node
)

// An Instr is an instruction. All those of a step run at once.
type Instr struct {
	Op          Opcode
	Place       *Place
	Left, Right Expr
	Compare     string // == != < <= > >=
	Guard       bool   // it is part of the precondition
	Result      bool   // it assigns a result
	Private     bool   // it touches only locals and private nodes
	Publishes   bool   // it writes a place that other calls may reach
	Position    system.Position
}

// A Root is the kind of variable that a place starts from.
type Root uint8

const (
	Local Root = iota
	Shared
	Element
)

// A Place is a variable or an array's element, followed by fields.
type Place struct {
	Root   Root
	Slot   int
	Index  Expr
	Fields []*Field
	Type   *Struct
	Text   string
}

// IsLocal reports whether the place is a local variable and no more.
func (p *Place) IsLocal() bool { return p != nil && p.Root == Local && len(p.Fields) == 0 }

// An Expr is Number, plus the value of Place or the call's ID if it has one.
// NULL is the number 0.
type Expr struct {
	Place  *Place
	ID     bool
	Number int64
	Text   string
	null   bool
}

// places lists the places that the instruction reads or writes.
func (in *Instr) places() []*Place {
	var all []*Place
	for _, p := range []*Place{in.Place, in.Left.Place, in.Right.Place} {
		for ; p != nil; p = p.Index.Place {
			all = append(all, p)
		}
	}
	return all
}

// A Supplied is a relation that the file states.
type Supplied struct {
	Pairs     []reorder.Pair // one for each case that it covers
	Relation  reorder.Relation
	OnlyIf    []Instr // tests of the shared state before the pair
	Condition string  // OnlyIf as text
	Text      string
	Position  system.Position
}

// A Case is one way in which two calls interact (§VI).
type Case struct {
	Name  string
	links []link // none for the last case, which is what the others leave
}

// A link says that a local of one call equals, or differs from, one of the other.
type link struct {
	mine, theirs int
	equal        bool
}

// Cases lists the ways in which a call of m can interact with one of n.
func (s *Spec) Cases(m, n *Method) []Case {
	if cases := s.cases[[2]*Method{m, n}]; cases != nil {
		return cases
	}
	return []Case{{}}
}

// PossibleCases lists the cases that two calls may turn out to be in, once they
// have run steps a and b. equal compares a local of each.
func (s *Spec) PossibleCases(a, b *Step, equal func(mine, theirs int) bool) []int {
	var possible []int
	cases, settled := s.Cases(a.Method, b.Method), false
	for i, c := range cases[:len(cases)-1] {
		known := func(l link) bool { return a.Bound[l.mine] && b.Bound[l.theirs] }
		if slices.ContainsFunc(c.links, func(l link) bool { return known(l) && equal(l.mine, l.theirs) != l.equal }) {
			continue
		}
		possible = append(possible, i)
		settled = settled || !slices.ContainsFunc(c.links, func(l link) bool { return !known(l) })
	}
	if !settled {
		possible = append(possible, len(cases)-1)
	}
	return possible
}
