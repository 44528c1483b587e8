package load

// This file finds the constants that stand for all the values of a type.

import (
	"cmp"
	"go/constant"
	"go/types"
	"regexp"
	"slices"

	"github.com/linrefine/linrefine/internal/golang/code"
)

// maxConstants is how many constants of an enumeration are tried, unless --values is larger.
const maxConstants = 8

// A last constant with such a name counts the others.
var countName = regexp.MustCompile(`^([nN]um|[mM]ax|[cC]ount)[A-Z]|(Count|Max|End)$`)

// enumeration returns the constants of a type that has no other values, in the order of
// their declarations. That is a named string type with several, or an integer type whose
// constants are consecutive or are flags. If some are exported, the others are not for callers.
func (k *maker) enumeration(t types.Type) []string {
	named, ok := types.Unalias(t).(*types.Named)
	if !ok || !code.Is(t, types.IsInteger|types.IsString) {
		return nil
	}
	pkg := named.Obj().Pkg()
	var constants []*types.Const
	for _, name := range pkg.Scope().Names() {
		if c, ok := pkg.Scope().Lookup(name).(*types.Const); ok && k.visible(c) && types.Identical(c.Type(), t) {
			constants = append(constants, c)
		}
	}
	slices.SortFunc(constants, func(a, b *types.Const) int { return cmp.Compare(a.Pos(), b.Pos()) })
	if slices.ContainsFunc(constants, (*types.Const).Exported) {
		constants = slices.DeleteFunc(constants, func(c *types.Const) bool { return !c.Exported() })
	}
	if n := len(constants); n > 2 && countName.MatchString(constants[n-1].Name()) {
		constants = constants[:n-1]
	}
	var names []string
	var numbers []int64
	seen := map[string]bool{}
	for _, c := range constants {
		if seen[c.Val().ExactString()] {
			continue
		}
		seen[c.Val().ExactString()] = true
		name := c.Name()
		if qualifier := k.pkg.Qualifier(pkg); qualifier != "" {
			name = qualifier + "." + name
		}
		number, _ := constant.Int64Val(constant.ToInt(c.Val()))
		names, numbers = append(names, name), append(numbers, number)
	}
	if len(names) < 2 || code.Is(t, types.IsInteger) && !areConsecutive(numbers) && !areFlags(numbers) {
		return nil
	}
	return names
}

// areConsecutive is for numbers that all differ.
func areConsecutive(numbers []int64) bool {
	return slices.Max(numbers)-slices.Min(numbers) == int64(len(numbers)-1)
}

func areFlags(numbers []int64) bool {
	return slices.Contains(numbers, 1) && !slices.ContainsFunc(numbers, func(n int64) bool { return n&(n-1) != 0 })
}
