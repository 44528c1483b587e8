package load

// This file settles the arguments of calls: it checks those that the options
// give, and chooses the others.

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/linrefine/linrefine/internal/golang/code"
	"github.com/linrefine/linrefine/internal/golang/vm"
	"github.com/linrefine/linrefine/internal/spell"
	"github.com/linrefine/linrefine/internal/system"
)

// maxDomain is the most calls that a thread may have to choose from.
const maxDomain = 10_000

// The states of a search grow with the square of the number of calls, or faster.
// An unmarked type with more operations and calls than these gets one value by default.
const (
	manyOperations = 16
	manyCalls      = 64
)

// A domain holds the arguments with which the most general client calls each operation.
type domain struct {
	impl   *side
	maker  *maker
	custom map[*types.Var][]string // from --domain
	tuples map[string][][]string   // by operation
	// leftOut lists the operations for which it has no arguments.
	leftOut []string
	notes   []string
}

// newDomain finds arguments for the operations that the client offers or that
// have a role. One for which there are none is left out, unless an option asks for it.
func newDomain(impl *side, c *config) (*domain, error) {
	d := &domain{impl: impl, maker: newMaker(impl), custom: map[*types.Var][]string{}}
	for _, text := range c.domains {
		if err := d.read(text); err != nil {
			return nil, err
		}
	}
	missing, err := d.fill(c)
	if err != nil {
		return nil, err
	}
	calls := len(slices.Concat(slices.Collect(maps.Values(d.tuples))...))
	wide := len(d.tuples) > manyOperations && calls > manyCalls
	if wide && !impl.pkg.isMarked() && !c.given["values"] && c.scenario == "" {
		d.notes = append(d.notes, fmt.Sprintf("With %d operations, one value is tried, so that the search ends soon. "+
			"For more, pass --values 2, best with a few operations in --methods.", len(d.tuples)))
		c.Values = 1
		if _, err := d.fill(c); err != nil {
			return nil, err
		}
	}
	impl.watchArguments(c)
	return d, d.leaveOut(missing, c)
}

// A gap is a parameter for which the client has no values.
type gap struct {
	method *types.Func
	param  int
}

func (g gap) typeName() string { return code.TypeName(vm.ArgumentType(g.method.Signature(), g.param)) }

// fill sets the tuples, and returns the first gap of each operation that has one.
func (d *domain) fill(c *config) (missing []gap, err error) {
	d.tuples = map[string][][]string{}
	for _, method := range d.impl.methods {
		if !c.offers(method.Name()) && !mentions(method.Name(), c.roles) {
			continue
		}
		tuples, lacking, err := d.product(method, c.Values)
		switch {
		case err != nil && c.scenario == "":
			return nil, err
		case err != nil: // a scenario gives its own arguments
		case tuples == nil:
			missing = append(missing, gap{method, lacking})
		default:
			d.tuples[method.Name()] = tuples
		}
	}
	return missing, nil
}

// leaveOut takes the operations with gaps from the client's offer.
func (d *domain) leaveOut(missing []gap, c *config) error {
	var reasons []string
	for _, g := range missing {
		name := g.method.Name()
		asked := slices.Contains(c.methods, name) || mentions(name, c.roles)
		if c.scenario == "" && (asked || len(d.tuples) == 0) {
			hint := fmt.Sprintf("list its values with --domain '%s.%d=EXPR,EXPR', "+
				"or leave the operation out with --skip %[1]s", name, g.param+1)
			return d.impl.pkg.errorAt(g.method.Signature().Params().At(g.param).Pos(), hint,
				"the client has no values of type %s for a parameter of %s", g.typeName(), name)
		}
		c.onRequest = append(c.onRequest, name)
		if c.scenario == "" && c.roles == "" {
			d.leftOut, reasons = append(d.leftOut, name), append(reasons, name+" ("+g.typeName()+")")
		}
	}
	if len(reasons) > 0 {
		d.notes = append(d.notes, fmt.Sprintf("Left out, since the client has no values for a parameter: %s. "+
			"Give some as in --domain '%s.%d=EXPR'.", strings.Join(reasons, ", "), d.leftOut[0], missing[0].param+1))
	}
	return nil
}

// product returns every choice of arguments for a method, or else the index of a parameter that has no values.
func (d *domain) product(method *types.Func, n int) (tuples [][]string, lacking int, err error) {
	tuples = [][]string{nil}
	signature := method.Signature()
	for i := range signature.Params().Len() {
		values, err := d.valuesOf(signature, i, n)
		switch variadic := signature.Variadic() && i == signature.Params().Len()-1; {
		case err != nil:
			return nil, 0, err
		case len(values) == 0 && variadic:
			return tuples, 0, nil
		case len(values) == 0:
			return nil, i, nil
		case len(tuples)*len(values) > maxDomain:
			return nil, 0, d.impl.pkg.errorAt(method.Pos(), "lower --values, or narrow a parameter with --domain",
				"%s has over %d choices of arguments", method.Name(), maxDomain)
		}
		var longer [][]string
		for _, tuple := range tuples {
			for _, value := range values {
				longer = append(longer, append(slices.Clip(tuple), value))
			}
		}
		tuples = longer
	}
	return tuples, 0, nil
}

// valuesOf returns the values of a parameter. Variadic options have none.
func (d *domain) valuesOf(signature *types.Signature, i, n int) ([]string, error) {
	param, t := signature.Params().At(i), vm.ArgumentType(signature, i)
	if values := d.custom[param]; values != nil {
		return values, nil
	}
	if variadic := t != param.Type(); variadic && isOption(t) {
		return nil, nil
	}
	var values []string
	for _, expr := range d.maker.domain(param.Name(), t, n) {
		value, err := d.impl.argument("values", expr, t)
		if err == nil {
			values = append(values, value)
		} else if code.Is(t, types.IsNumeric) { // --values is too large for it
			return nil, err
		}
	}
	return values, nil
}

// newMaker returns the maker of arguments for a side's operations.
func newMaker(s *side) *maker {
	k := &maker{pkg: s.pkg, object: withoutPointer(s.create.t)}
	if _, pointer := s.create.t.(*types.Pointer); pointer || types.IsInterface(s.create.t) {
		k.newObject = s.create.expr
	}
	exported, _ := s.pkg.methodsOf(s.create.t)
	for _, method := range slices.Concat(exported, s.methods) {
		for result := range method.Signature().Results().Variables() {
			t := withoutPointer(result.Type())
			named, ok := types.Unalias(t).(*types.Named)
			if ok && hasPrivateFields(t) && !types.Identical(t, k.object) && s.pkg.madeByMethod(named.Obj()) {
				k.handles = append(k.handles, types.NewPointer(t))
				if !k.isPlainData(t) {
					k.handles = append(k.handles, t)
				}
			}
		}
	}
	return k
}

// madeByMethod reports whether some method of the package has a literal of the type, or calls new on it.
func (p *goPackage) madeByMethod(object *types.TypeName) bool {
	if object.Pkg() != p.Types {
		return false
	}
	names := func(expr ast.Expr) bool {
		return expr != nil && identifier.FindString(types.ExprString(expr)) == object.Name()
	}
	for _, file := range p.Files {
		for _, decl := range file.Decls {
			if fn, ok := decl.(*ast.FuncDecl); !ok || fn.Recv == nil {
				continue
			}
			for n := range ast.Preorder(decl) {
				if literal, ok := n.(*ast.CompositeLit); ok && names(literal.Type) {
					return true
				}
				if call, ok := n.(*ast.CallExpr); ok && types.ExprString(call.Fun) == "new" && names(call.Args[0]) {
					return true
				}
			}
		}
	}
	return false
}

// read reads METHOD.PARAM=values or PARAM=values, where PARAM is a name or a position.
func (d *domain) read(text string) error {
	target, list, _ := strings.Cut(text, "=")
	exprs := expandRanges(splitList(list, ','))
	if len(exprs) == 0 {
		return usage("write it as in --domain 'Put.item=1,2,nil' or --domain 'n=0..3'",
			"--domain %q gives no values", text)
	}
	methods, wanted := d.impl.methods, strings.TrimSpace(target)
	if name, param, qualified := strings.Cut(wanted, "."); qualified {
		method, err := d.impl.operation("domain", name)
		if err != nil {
			return err
		}
		methods, wanted = []*types.Func{method}, param
	}
	var names []string
	found := false
	for _, method := range methods {
		for i := range method.Signature().Params().Len() {
			param := method.Signature().Params().At(i)
			names = append(names, param.Name())
			if param.Name() != wanted && strconv.Itoa(i+1) != wanted {
				continue
			}
			found, d.custom[param] = true, nil
			for _, expr := range exprs {
				value, err := d.impl.argument("domain", expr, vm.ArgumentType(method.Signature(), i))
				if err != nil {
					return err
				}
				if !slices.Contains(d.custom[param], value) {
					d.custom[param] = append(d.custom[param], value)
				}
			}
		}
	}
	if !found {
		slices.Sort(names)
		hint := spell.Hint(wanted, slices.Compact(names), "the parameters are")
		return usage(hint, "--domain: there is no parameter %s", target)
	}
	return nil
}

// expandRanges replaces each range, such as 0..3, by its numbers.
func expandRanges(items []string) []string {
	var exprs []string
	for _, item := range items {
		var low, high int
		if n, _ := fmt.Sscanf(item, "%d..%d", &low, &high); n < 2 {
			exprs = append(exprs, item)
			continue
		}
		for ; low <= high && len(exprs) <= maxDomain; low++ {
			exprs = append(exprs, strconv.Itoa(low))
		}
	}
	return exprs
}

// calls returns the calls of an operation with every choice of arguments.
func (d *domain) calls(alphabet *system.Alphabet, operation string) []system.CallID {
	var calls []system.CallID
	for _, args := range d.tuples[operation] {
		calls = append(calls, alphabet.CallID(system.Call{Op: operation, Args: args}))
	}
	return calls
}

// operation returns the operation that a flag names.
func (s *side) operation(flag, name string) (*types.Func, error) {
	if method := s.method(name); method != nil {
		return method, nil
	}
	hint := spell.Hint(name, s.methodNames(), "the operations are")
	return nil, usage(hint, "--%s: %s has no operation %q", flag, s.name, name)
}

// literal returns the text by which a constant or nil is compared, and its value.
func (p *goPackage) literal(expr string) (text string, v types.TypeAndValue, ok bool) {
	v, err := types.Eval(p.Fset, p.Types, token.NoPos, expr)
	switch {
	case err != nil || v.Value == nil:
		return "nil", v, err == nil && v.IsNil()
	case v.Value.Kind() == constant.Float:
		f, _ := constant.Float64Val(v.Value)
		return strconv.FormatFloat(f, 'g', -1, 64), v, true
	}
	return v.Value.ExactString(), v, true
}

// argument checks an expression as a value of type t, and returns its text in calls.
func (s *side) argument(flag, expr string, t types.Type) (string, error) {
	text, v, isLiteral := s.pkg.literal(expr)
	if isLiteral && types.IsInterface(t) {
		// In an interface the type counts, and the text of a literal may have lost it.
		_, reread, _ := s.pkg.literal(text)
		isLiteral = types.Identical(types.Default(v.Type), types.Default(reread.Type))
	}
	var fits bool
	switch {
	case !isLiteral:
		d, err := s.define(expr)
		if err != nil {
			hint := "an argument is a Go expression in the package's scope; a string needs its quotes"
			return "", usage(hint, "--%s: %s: %v", flag, expr, err)
		}
		text, fits = expr, types.AssignableTo(d.t, t)
		if !fits && code.Is(t, types.IsConstType) {
			text, fits = s.convertConstant(expr, t)
		}
	case v.IsNil() || types.IsInterface(t):
		fits = types.AssignableTo(v.Type, t)
	default:
		_, fits = code.Word(v.Value, t, func(string) uint64 { return 0 })
	}
	if !fits {
		return "", usage("", "--%s: %s is not a value of type %s", flag, expr, code.TypeName(t))
	}
	return text, nil
}

// convertConstant defines an untyped constant of another package, such as math.MaxInt32, as a value of type t.
func (s *side) convertConstant(expr string, t types.Type) (text string, ok bool) {
	name := s.pkg.TypeText(t)
	if _, err := s.pkg.DefineFunc(fmt.Sprintf("() { const _ %s = %s }", name, expr)); err != nil {
		return "", false
	}
	text = name + "(" + expr + ")"
	_, err := s.define(text)
	return text, err == nil
}
