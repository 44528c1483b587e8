package code

import (
	"slices"
	"strings"
	"testing"

	"github.com/linrefine/linrefine/internal/golang/source"
)

const example = `package p

type T struct{ n int }

func Drain(t *T) (sum int) {
	for t.n > 0 {
		sum += t.n
	}
	return sum
}`

// compileExample returns a compiler that has emitted the example's code, and not yet checked it.
func compileExample(t *testing.T) *compiler {
	pkg, err := source.Check(t.Context(), "", []source.File{{Name: "p.go", Text: []byte(example)}})
	if err != nil {
		t.Fatal(err)
	}
	src, err := pkg.Build(false)
	if err != nil {
		t.Fatal(err)
	}
	fn := src.Bodied(src.Root.Func("Drain"))
	c := newCompiler(NewProgram(src, false).Func(fn), "Drain")
	c.function(fn)
	return c
}

func TestPrint(t *testing.T) {
	c := compileExample(t)
	c.finish()
	const want = `func Drain: 10 registers, 1 of parameters
   0  r2 = Const K=0
   1  Moves (r1, r2)
   2  Jump @9
   3  r3 = Field r0 K=0
   4  r4 = Load r3 K=0 N=1 int  ; live (r0, r1, r3)
   5  r5 = Add r1 r4 int64
   6  Moves (r1, r5)
   7  Loop @9  ; live (r0, r1)
   8  Return (r1)
   9  r6 = Field r0 K=0
  10  r7 = Load r6 K=0 N=1 int  ; live (r0, r1, r6)
  11  r9 = Const K=0
  12  r8 = Lt r9 r7 int64
  13  JumpIf r8 @3 @8
  14  Jump @3
  15  Jump @8
`
	if got := c.body.String(); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestEveryOperationIsDescribed(t *testing.T) {
	in := Instr{Type: wordType, Shape: &Shape{}, Func: &Func{}}
	for op := range opCount {
		in.Op = op
		if in.Op.String() == "" {
			t.Errorf("operation %d has no row in the table", in.Op)
		}
		for operand := range strings.FieldsSeq(ops[in.Op].operands) {
			if _, known := in.operand(operand); !known && in.has(operand) {
				t.Errorf("%s has the unknown operand %s", in.Op, operand)
			}
		}
	}
}

func TestSanityCheckFindsFaults(t *testing.T) {
	faults := []struct {
		op    Op // the first such instruction is spoiled
		spoil func(*Instr, *flow)
		want  string
	}{
		{Load, func(in *Instr, _ *flow) { in.Type = nil }, "has no Type"},
		{Add, func(_ *Instr, f *flow) { f.uses = f.uses[:1] }, "not among its uses"},
		{Add, func(_ *Instr, f *flow) { f.def[0].reg = 99 }, "outside the frame"},
		{Loop, func(in *Instr, _ *flow) { in.K = 99 }, "outside the code"},
		{Loop, func(in *Instr, _ *flow) { in.Op = Jump }, "a cycle has no Loop"},
		{Load, func(_ *Instr, f *flow) { f.def = nil }, "before it is set"},
	}
	for _, fault := range faults {
		c := compileExample(t)
		pc := slices.IndexFunc(c.body.Code, func(in Instr) bool { return in.Op == fault.op })
		fault.spoil(&c.body.Code[pc], &c.flows[pc])
		c.body.Regs = int32(len(c.kinds))
		err := c.checkCode()
		if err == nil {
			c.findPoints()
			err = c.checkLiveness()
		}
		if err == nil || !strings.Contains(err.Error(), fault.want) {
			t.Errorf("want an error with %q, got %v", fault.want, err)
		}
	}
}
