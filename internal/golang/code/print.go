package code

// This file prints the register code, for those who work on the compiler or the machine.

import (
	"fmt"
	"strconv"
	"strings"
)

// String returns the function's code, an instruction to a line. Where a thread
// can be left, the line ends with the registers that are live:
//
//	func Counter.Inc: 3 registers, 1 of parameters
//	   0  r1 = Field r0 K=0
//	   1  r2 = Load r1 K=0 N=1 int  ; live (r1)
func (b *Body) String() string {
	var text strings.Builder
	fmt.Fprintf(&text, "func %s: %d registers, %d of parameters", b.Name, b.Regs, b.Params)
	if b.Captured > 0 {
		fmt.Fprintf(&text, ", %d captured", b.Captured)
	}
	if b.Defers >= 0 {
		fmt.Fprintf(&text, "; defers in r%d, panics land @%d", b.Defers, b.Landing)
	}
	for pc := range b.Code {
		in := &b.Code[pc]
		fmt.Fprintf(&text, "\n%4d  %s", pc, in)
		if in.Point != nil {
			fmt.Fprintf(&text, "  ; live %s", registerList(in.Point.Live))
		}
	}
	return text.String() + "\n"
}

// String returns the instruction, with the operands that its operation has.
func (in *Instr) String() string {
	parts := []string{in.Op.String()}
	for operand := range strings.FieldsSeq(ops[in.Op].operands) {
		if operand == "A=" {
			parts[0] = register(in.A) + " = " + parts[0]
		} else if text, present := in.operand(operand); present {
			parts = append(parts, text)
		} else {
			parts = append(parts, "<no "+operand+">")
		}
	}
	if in.Atomic {
		parts = append(parts, "atomic")
	}
	if in.Ghost {
		parts = append(parts, "ghost")
	}
	return strings.Join(parts, " ")
}

// register returns the register of an operand as opInfo names it, if it is one.
func (in *Instr) register(operand string) (reg int32, ok bool) {
	switch operand {
	case "A", "A=":
		return in.A, true
	case "B":
		return in.B, true
	case "C":
		return in.C, true
	case "D":
		return in.D, true
	}
	return 0, false
}

// has reports whether an operand that is a pointer is set. Any other always is.
func (in *Instr) has(operand string) bool {
	switch operand {
	case "Type":
		return in.Type != nil
	case "Shape":
		return in.Shape != nil
	case "Func":
		return in.Func != nil
	case "Text", "From", "Global", "Method", "Cases":
		return in.More != nil
	}
	return true
}

// operand returns the text of an operand as opInfo names it.
func (in *Instr) operand(name string) (text string, present bool) {
	if reg, ok := in.register(name); ok {
		return register(reg), true
	}
	if !in.has(name) {
		return "", false
	}
	switch name {
	case "K":
		text = fmt.Sprint("K=", in.K)
	case "N":
		text = fmt.Sprint("N=", in.N)
	case "@K":
		text = fmt.Sprint("@", in.K)
	case "@N":
		text = fmt.Sprint("@", in.N)
	case "Int":
		text = fmt.Sprint("int", 64-in.Shift)
		if !in.Signed {
			text = "u" + text
		}
	case "Args":
		text = registerList(in.Args)
	case "Type":
		text = in.Type.String()
	case "Shape":
		text = in.Shape.String()
	case "Func":
		text = in.Func.String()
	case "Text":
		text = strconv.Quote(in.More.Text)
	case "From":
		text = "from " + in.More.From.String() + " to"
	case "Global":
		text = in.More.Global.Name()
	case "Method":
		text = in.More.Method.Name()
	case "Cases":
		text = list(in.More.Cases, Case.String)
	}
	return text, text != ""
}

func register(reg int32) string { return fmt.Sprint("r", reg) }

func registerList(regs []int32) string { return list(regs, register) }

func list[T any](items []T, show func(T) string) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = show(item)
	}
	return "(" + strings.Join(texts, ", ") + ")"
}

// String returns the communication as Go would write it.
func (c Case) String() string {
	if c.Send {
		return register(c.Chan) + " <- " + register(c.Value)
	}
	return register(c.Value) + " = <-" + register(c.Chan)
}

// String returns the name of the Go type, or the size of a run of words that has none.
func (t *Type) String() string {
	if t.Go == nil {
		return fmt.Sprintf("words[%d]", t.Size())
	}
	return TypeName(t.Go)
}

// String returns the shape's role and what an element holds.
func (s *Shape) String() string {
	role := [...]string{Variable: "var", Boxed: "box", Map: "map", Channel: "chan", Buffer: "buffer",
		Iterator: "iterator", Record: "record"}[s.Role]
	switch {
	case s.Elem == nil:
		return fmt.Sprintf("%s[%d]", role, len(s.Words))
	case s.Key != nil:
		return fmt.Sprintf("%s[%s, %s]", role, s.Key, s.Elem)
	}
	return fmt.Sprintf("%s[%s]", role, s.Elem)
}

// String returns the function's name.
func (f *Func) String() string {
	if f.SSA == nil {
		return "thunk"
	}
	return f.SSA.Name()
}
