package load

// This file writes watchers: functions that call a method, and return what it
// hands over through its arguments after its results. The machine decides whether to run them.

import (
	"fmt"
	"go/types"
	"regexp"
	"slices"
	"strings"

	"github.com/linrefine/linrefine/internal/golang/code"
	"github.com/linrefine/linrefine/internal/golang/source"
	"github.com/linrefine/linrefine/internal/golang/vm"
)

// watchArguments defines the watchers of an implementation that is its own specification.
// An operation that --spurious names has none, since that lists its results alone.
func (s *side) watchArguments(c *config) {
	receiver := receiverOf(s.create.t)
	otherType := func(d definition) bool { return !types.Identical(receiverOf(d.t), receiver) }
	spec, _ := s.pkg.chooseSpec(c.spec) // an error has been reported by now
	if spec != "self" || types.IsInterface(receiver) || slices.ContainsFunc(s.candidates, otherType) {
		return
	}
	for _, method := range s.methods {
		spurious := slices.ContainsFunc(c.spurious, func(text string) bool {
			name, _, _ := strings.Cut(text, "=")
			return strings.TrimSpace(name) == method.Name()
		})
		text, watches := s.pkg.watcherText(receiver, method)
		if !watches || spurious || s.functions[method.Name()] != "" {
			continue
		}
		// The text is rejected if it names a private type of another package. The machine's note then says so.
		if fn, err := s.pkg.DefineFunc(text); err == nil {
			s.functions[method.Name()] = fn.Name()
		}
	}
}

// watcherText returns a watcher as DefineFunc takes it, and whether it watches anything.
func (p *goPackage) watcherText(receiver types.Type, method *types.Func) (text string, watches bool) {
	signature := method.Signature()
	params := []string{"linrefineObject " + p.TypeText(receiver)}
	var results, assigned, args, before, after []string
	for i := range signature.Results().Len() {
		assigned = append(assigned, resultName(i))
		results = append(results, resultName(i)+" "+p.TypeText(signature.Results().At(i).Type()))
	}
	for i := range signature.Params().Len() {
		t, arg, watched := vm.ArgumentType(signature, i), fmt.Sprint("linrefineArg", i), vm.WatchedResult(i)
		if signature.Variadic() && i == signature.Params().Len()-1 {
			params, args = append(params, arg+" ..."+p.TypeText(t)), append(args, arg+"...")
			break
		}
		params, args = append(params, arg+" "+p.TypeText(t)), append(args, arg)
		switch u := t.Underlying().(type) {
		case *types.Signature:
			if isVisitor(method, u) {
				entry, statement := p.recording(u, arg, watched)
				results, before = append(results, watched+" []"+entry), append(before, statement)
			}
		case *types.Pointer, *types.Slice, *types.Map:
			results = append(results, watched+" "+p.TypeText(t))
			after = append(after, filledPart(method, t, arg, watched))
		}
	}
	call := fmt.Sprintf("linrefineObject.%s(%s)", method.Name(), strings.Join(args, ", "))
	if len(assigned) > 0 {
		call = strings.Join(assigned, ", ") + " = " + call
	}
	body := strings.Join(slices.Concat(before, []string{call}, after), "; ")
	text = fmt.Sprintf("(%s) (%s) { %s; return }", strings.Join(params, ", "), strings.Join(results, ", "), body)
	return text, len(results) > len(assigned)
}

func resultName(i int) string { return fmt.Sprint("linrefineResult", i) }

var visitorName = regexp.MustCompile(`Range|Each|Walk|Visit|Iter|Scan|Traverse|scend|^(All|Keys|Values|Backward)$`)

// isVisitor reports whether a callback is there to be told the method's answer, in values that stay as they are.
// One that computes something for the method is not: a correct method may call it again when it retries.
// Nor is one that is told of events until a context or a channel ends that.
func isVisitor(method *types.Func, callback *types.Signature) bool {
	for param := range method.Signature().Params().Variables() {
		_, channel := param.Type().Underlying().(*types.Chan)
		if channel || qualifiedName(param.Type()) == "context.Context" {
			return false
		}
	}
	for param := range callback.Params().Variables() {
		if !source.IsPlain(param.Type()) {
			return false
		}
	}
	switch results := callback.Results(); {
	case callback.Params().Len() == 0 || results.Len() > 1:
		return false
	case results.Len() == 0:
		return true
	default:
		return isStatus(results.At(0).Type()) && visitorName.MatchString(method.Name())
	}
}

func isStatus(t types.Type) bool { return code.Is(t, types.IsBoolean) || qualifiedName(t) == "error" }

// recording returns a statement that has the callback arg append what it is given to log, and the type of an entry.
func (p *goPackage) recording(callback *types.Signature, arg, log string) (entry, statement string) {
	var names, params []string
	for i := range callback.Params().Len() {
		names = append(names, fmt.Sprint("linrefineGiven", i))
		params = append(params, names[i]+" "+p.TypeText(callback.Params().At(i).Type()))
	}
	given := strings.Join(names, ", ")
	entry, value := p.TypeText(callback.Params().At(0).Type()), given
	if len(names) > 1 {
		entry = "struct{ " + strings.Join(params, "; ") + " }"
		value = entry + "{" + given + "}"
	}
	result, call := "", "linrefineCallback("+given+")"
	if callback.Results().Len() > 0 {
		result, call = p.TypeText(callback.Results().At(0).Type()), "return "+call
	}
	const format = "if linrefineCallback := %[1]s; %[1]s != nil { %[1]s = func(%s) %s { %s = append(%[4]s, %s); %s } }"
	return entry, fmt.Sprintf(format, arg, strings.Join(params, ", "), result, log, value, call)
}

// filledPart returns a statement that sets watched to the part of arg that the
// caller may rely on. A method may use the rest as scratch space: all of it if it
// reports failure, and what lies past the count that it returns for a slice.
func filledPart(method *types.Func, t types.Type, arg, watched string) string {
	whole, results := watched+" = "+arg, method.Signature().Results()
	if results.Len() == 0 {
		return whole
	}
	_, slice := t.Underlying().(*types.Slice)
	first, last := results.At(0), results.Len()-1
	counts := first.Name() == "n" || strings.HasPrefix(method.Name(), "Read")
	switch status := results.At(last).Type(); {
	case slice && counts && types.Identical(first.Type(), types.Typ[types.Int]):
		return fmt.Sprintf("%s; if n := %s; 0 <= n && n < len(%s) { %[1]s[:n] }", whole, resultName(0), arg)
	case qualifiedName(status) == "error":
		return fmt.Sprintf("if %s == nil { %s }", resultName(last), whole)
	case code.Is(status, types.IsBoolean):
		return fmt.Sprintf("if %s { %s }", resultName(last), whole)
	}
	return whole
}
