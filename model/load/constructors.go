package load

// This file writes the expressions that may make an object: calls of its package's constructors.

import (
	"go/types"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/linrefine/linrefine/internal/golang/code"
)

// A constructor is a function of a package that returns a value of some type.
type constructor struct {
	exprs   []string // calls of it, the likeliest to be valid and small first
	result  types.Type
	mayFail bool // it returns an error too
}

// defaultConstructor returns the expression NewT() if that needs no arguments.
func (p *goPackage) defaultConstructor(object *types.TypeName) (string, bool) {
	for _, name := range []string{"New" + object.Name(), "New" + capitalized(object.Name())} {
		fn, ok := p.Types.Scope().Lookup(name).(*types.Func)
		if !ok {
			continue
		}
		signature := fn.Signature()
		if n := signature.Params().Len(); n == 0 || n == 1 && signature.Variadic() {
			return name + p.typeList(typeArguments(signature.TypeParams())) + "()", true
		}
	}
	return "", false
}

func capitalized(name string) string { return strings.ToUpper(name[:1]) + name[1:] }

// zeroValue returns the expression for a pointer to a type's zero value.
func (p *goPackage) zeroValue(object *types.TypeName) string {
	return "new(" + object.Name() + p.typeList(typeArguments(typeParams(object))) + ")"
}

func typeParams(object *types.TypeName) *types.TypeParamList {
	if generic, ok := object.Type().(interface{ TypeParams() *types.TypeParamList }); ok {
		return generic.TypeParams()
	}
	return nil
}

// typeArguments returns int for each parameter, or else a type that its constraint allows.
func typeArguments(params *types.TypeParamList) []types.Type {
	var args []types.Type
	for param := range params.TypeParams() {
		constraint := param.Constraint().Underlying().(*types.Interface)
		candidates := slices.Concat([]types.Type{types.Typ[types.Int], types.Typ[types.String]}, termsOf(constraint))
		if constraint.IsMethodSet() {
			candidates = append(candidates, param.Constraint())
		}
		i := slices.IndexFunc(candidates, func(t types.Type) bool { return types.Satisfies(t, constraint) })
		args = append(args, candidates[max(i, 0)])
	}
	return args
}

// termsOf returns the types that a constraint lists.
func termsOf(t types.Type) []types.Type {
	var terms []types.Type
	switch u := t.Underlying().(type) {
	case *types.Interface:
		for embedded := range u.EmbeddedTypes() {
			terms = append(terms, termsOf(embedded)...)
		}
	case *types.Union:
		for term := range u.Terms() {
			terms = append(terms, termsOf(term.Type())...)
		}
	default:
		terms = append(terms, t)
	}
	return terms
}

// typeList returns type arguments in brackets, or "" if there are none.
func (p *goPackage) typeList(args []types.Type) string {
	if len(args) == 0 {
		return ""
	}
	var texts []string
	for _, t := range args {
		texts = append(texts, p.TypeText(t))
	}
	return "[" + strings.Join(texts, ", ") + "]"
}

var constructorName = regexp.MustCompile(`^([Nn]ew|Make|Create)`)

// constructors returns the functions, such as New..., that return the type and that the
// maker has arguments for: NewT, New, and then the others, with the fewest
// parameters first. A generic one gets the type arguments, if they are given and fit.
func (k *maker) constructors(object *types.TypeName, typeArgs *types.TypeList) []constructor {
	scope := object.Pkg().Scope()
	var funcs []*types.Func
	for _, name := range scope.Names() {
		fn, ok := scope.Lookup(name).(*types.Func)
		if ok && k.visible(fn) && constructorName.MatchString(name) {
			funcs = append(funcs, fn)
		}
	}
	rank := func(fn *types.Func) int {
		if i := slices.Index([]string{"New" + capitalized(object.Name()), "New"}, fn.Name()); i >= 0 {
			return i
		}
		if !fn.Exported() {
			return 100 + fn.Signature().Params().Len()
		}
		return 2 + fn.Signature().Params().Len()
	}
	slices.SortStableFunc(funcs, func(a, b *types.Func) int { return rank(a) - rank(b) })
	var found []constructor
	for _, fn := range funcs {
		if c, ok := k.constructor(fn, object, typeArgs); ok {
			found = append(found, c)
		}
	}
	return found
}

func (k *maker) constructor(fn *types.Func, object *types.TypeName, typeArgs *types.TypeList) (constructor, bool) {
	var c constructor
	callee := strings.TrimPrefix(k.pkg.Qualifier(fn.Pkg())+"."+fn.Name(), ".")
	signature := fn.Signature()
	if params := signature.TypeParams(); params.Len() > 0 {
		args := typeArguments(params)
		if typeArgs.Len() == params.Len() {
			args = slices.Collect(typeArgs.Types())
		}
		instance, err := types.Instantiate(nil, signature, args, true)
		if err != nil {
			return c, false
		}
		signature, callee = instance.(*types.Signature), callee+k.pkg.typeList(args)
	}
	results := signature.Results()
	c.mayFail = results.Len() == 2 && qualifiedName(results.At(1).Type()) == "error"
	if results.Len() != 1 && !c.mayFail {
		return c, false
	}
	c.result = results.At(0).Type()
	suffix := ""
	if !isInstance(c.result, object) {
		// A constructor may hide its type behind an interface.
		pointer, ok := k.hiddenBehind(c.result, object)
		if !ok || c.mayFail {
			return c, false
		}
		c.result, suffix = pointer, ".("+k.pkg.TypeText(pointer)+")"
	}
	for _, guess := range k.guesses(object) {
		args, ok := k.constructorArguments(signature, guess)
		if expr := callee + "(" + args + ")" + suffix; ok && !slices.Contains(c.exprs, expr) {
			c.exprs = append(c.exprs, expr)
		}
	}
	return c, len(c.exprs) > 0
}

// isInstance reports whether t is the declared type, an instance of it, or a pointer to either.
func isInstance(t types.Type, object *types.TypeName) bool {
	named, ok := types.Unalias(withoutPointer(t)).(*types.Named)
	declared, isNamed := types.Unalias(object.Type()).(*types.Named)
	return ok && isNamed && named.Obj() == declared.Obj()
}

// hiddenBehind returns a pointer to the declared type, if that implements t, an interface of the same package.
func (k *maker) hiddenBehind(t types.Type, object *types.TypeName) (types.Type, bool) {
	iface, ok := t.Underlying().(*types.Interface)
	named, isNamed := types.Unalias(t).(*types.Named)
	if !ok || !isNamed || named.Obj().Pkg() != object.Pkg() || iface.Empty() {
		return nil, false
	}
	concrete := object.Type()
	if params := typeParams(object); params.Len() > 0 {
		var err error
		if concrete, err = types.Instantiate(nil, concrete, typeArguments(params), true); err != nil {
			return nil, false
		}
	}
	pointer := types.NewPointer(concrete)
	return pointer, types.Implements(pointer, iface)
}

// A guess is one way to choose all the arguments of a constructor.
type guess struct {
	size int
	// full says that durations are positive, and that settings are filled in and not left to their defaults.
	full bool
}

var cacheName = regexp.MustCompile(`(?i)cache|lru|lfu`)

// guesses starts with a size of 2, the least that most rings and pools accept.
// A cache starts with 1, so that two keys are enough to evict one.
func (k *maker) guesses(object *types.TypeName) []guess {
	all := []guess{{2, false}, {2, true}, {1, true}, {16, true}}
	switch {
	case k.pkg.capacity > 0:
		return []guess{{k.pkg.capacity, false}, {k.pkg.capacity, true}}
	case cacheName.MatchString(object.Name()):
		return slices.Insert(all, 0, guess{1, false})
	}
	return all
}

func (k *maker) constructorArguments(signature *types.Signature, g guess) (string, bool) {
	params := slices.Collect(signature.Params().Variables())
	if signature.Variadic() {
		params = params[:len(params)-1]
	}
	var args []string
	for _, param := range params {
		arg, ok := k.constructorArgument(param.Name(), param.Type(), g)
		if !ok {
			return "", false
		}
		args = append(args, arg)
	}
	return strings.Join(args, ", "), true
}

var (
	// A Duration with such a name is usually 0 for "never", which saves a goroutine that sweeps.
	expiryName   = regexp.MustCompile(`(?i)ttl|expir|clean|purge|janitor|idle|maxage`)
	fractionName = regexp.MustCompile(`(?i)ratio|factor|fraction|prob|alpha|^p$|^fp`)
	settingsName = regexp.MustCompile(`(?i)(config|conf|cfg|settings|options?|opts|params)$`)
)

func (k *maker) constructorArgument(name string, t types.Type, g guess) (string, bool) {
	if constant, ok := k.firstConstant(t); ok {
		return constant, true
	}
	switch {
	case qualifiedName(t) == "time.Duration" && expiryName.MatchString(name) && !g.full:
		return "0", true
	case qualifiedName(t) == "time.Duration":
		return "time.Second", true
	case code.Is(t, types.IsInteger):
		return strconv.Itoa(g.size), true
	case code.Is(t, types.IsFloat) && fractionName.MatchString(name):
		return "0.5", true
	case settingsName.MatchString(qualifiedName(withoutPointer(t))):
		if text, ok := k.settings(t, g); ok {
			return text, true
		}
	}
	if _, ok := t.Underlying().(*types.Signature); ok {
		// A factory must make something, so the second is better than the first.
		all := k.callbacks(name, t)
		if len(all) > 1 && !strings.Contains(all[1], "errors.New") {
			return all[1], true
		}
		return all[0], true
	}
	return k.value(t, 0)
}

// settings returns a struct of settings, or a pointer to one.
func (k *maker) settings(t types.Type, g guess) (string, bool) {
	s, ok := withoutPointer(t).Underlying().(*types.Struct)
	if !ok || len(k.within) > maxNesting {
		return "", false
	}
	k.within = append(k.within, t)
	defer func() { k.within = k.within[:len(k.within)-1] }()
	var items []string
	for field := range s.Fields() {
		if !g.full || !field.Exported() || code.Is(field.Type(), types.IsBoolean) {
			continue
		}
		if text, ok := k.constructorArgument(field.Name(), field.Type(), g); ok {
			items = append(items, field.Name()+": "+text)
		}
	}
	text := k.pkg.TypeText(t) + "{" + strings.Join(items, ", ") + "}"
	if rest, ok := strings.CutPrefix(text, "*"); ok {
		text = "&" + rest
	}
	return text, true
}

// firstConstant returns the first constant of an enumeration: a named integer or string type with several.
func (k *maker) firstConstant(t types.Type) (string, bool) {
	named, ok := types.Unalias(t).(*types.Named)
	if !ok || named.Obj().Pkg() != k.pkg.Types || !code.Is(t, types.IsInteger|types.IsString) {
		return "", false
	}
	var constants []types.Object
	for _, name := range k.pkg.Types.Scope().Names() {
		if c, ok := k.pkg.Types.Scope().Lookup(name).(*types.Const); ok && types.Identical(c.Type(), t) {
			constants = append(constants, c)
		}
	}
	if len(constants) < 2 {
		return "", false
	}
	return slices.MinFunc(constants, func(a, b types.Object) int { return int(a.Pos() - b.Pos()) }).Name(), true
}
