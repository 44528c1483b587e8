package simulation

// This file reads a history that a user has typed.

import (
	"fmt"
	"go/ast"
	"go/format"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/linrefine/linrefine/internal/system"
)

// A Script is a history, and perhaps the steps that a run takes between its events.
type Script struct{ items []item }

type item struct {
	text   string
	thread int
	events system.Events // Called, Returned, or none for a step
	call   system.Call   // the thread's latest
	output string
}

const scriptHint = "write events like 'T0 Push(1); T1 Pop(); T1 step 2; T1 return 1, true; T0 return'"

// maxScriptSteps bounds the count of one step item.
const maxScriptSteps = 10_000

// ParseScript reads items separated by semicolons or new lines. Each is a thread,
// T0 and so on, and then a call, "return" with any results, or "step" with any count.
func ParseScript(text string) (*Script, error) {
	s, pending := new(Script), map[int]*system.Call{}
	for i, part := range splitItems(text) {
		items, err := parseItem(part, pending)
		if err != nil {
			cause := fmt.Sprintf("item %d of the history, %q: %v", i+1, part, err)
			return nil, &system.ModelError{Cause: cause, Hint: scriptHint}
		}
		s.items = append(s.items, items...)
	}
	return s, nil
}

// Threads returns one more than the highest number of a thread.
func (s *Script) Threads() (n int) {
	for _, it := range s.items {
		n = max(n, it.thread+1)
	}
	return n
}

func splitItems(text string) (parts []string) {
	start := 0
	for i := 0; i <= len(text); i++ {
		if quoted, err := strconv.QuotedPrefix(text[i:]); err == nil {
			i += len(quoted) - 1
		} else if i == len(text) || text[i] == ';' || text[i] == '\n' {
			if part := strings.TrimSpace(text[start:i]); part != "" {
				parts = append(parts, part)
			}
			start = i + 1
		}
	}
	return parts
}

// cutWord splits off the first word.
func cutWord(text string) (word, rest string) {
	i := strings.IndexAny(text+" ", " \t")
	return text[:i], strings.TrimSpace(text[i:])
}

func parseItem(text string, pending map[int]*system.Call) ([]item, error) {
	name, rest := cutWord(text)
	thread, err := strconv.Atoi(strings.TrimPrefix(strings.TrimSuffix(strings.ToUpper(name), ":"), "T"))
	if err != nil || thread < 0 || thread >= system.MaxThreads {
		return nil, fmt.Errorf("it must start with a thread, from T0 to T%d", system.MaxThreads-1)
	}
	verb, operand := cutWord(rest)
	it := item{text: text, thread: thread}
	if verb != "return" && verb != "step" {
		if pending[thread] != nil {
			return nil, fmt.Errorf("thread T%d is still in its call of %s", thread, pending[thread])
		}
		if verb == "call" {
			rest = operand
		}
		it.events, pending[thread] = system.Called, &it.call
		it.call, err = parseCall(rest)
		return []item{it}, err
	}
	if pending[thread] == nil {
		return nil, fmt.Errorf("thread T%d is in no call", thread)
	}
	it.call = *pending[thread]
	if verb == "return" {
		it.events, it.output = system.Returned, operand
		delete(pending, thread)
		return []item{it}, nil
	}
	count := 1
	if operand != "" {
		count, err = strconv.Atoi(operand)
		if err != nil || count < 1 || count > maxScriptSteps {
			return nil, fmt.Errorf("a number of steps is from 1 to %d", maxScriptSteps)
		}
	}
	return slices.Repeat([]item{it}, count), nil
}

func parseCall(text string) (system.Call, error) {
	if rest, ok := strings.CutPrefix(text, system.JumpOp+"("); ok { // its argument is no Go expression
		length, err := time.ParseDuration(strings.TrimSuffix(rest, ")"))
		if err != nil || length <= 0 || !strings.HasSuffix(rest, ")") {
			return system.Call{}, fmt.Errorf("a jump has a positive duration, as in %s(1m30s)", system.JumpOp)
		}
		return system.Call{Op: system.JumpOp, Args: []string{strings.TrimSuffix(rest, ")")}}, nil
	}
	positions := token.NewFileSet()
	expr, _ := parser.ParseExprFrom(positions, "", text, 0)
	call, ok := expr.(*ast.CallExpr)
	if !ok || !call.Rparen.IsValid() || !strings.HasSuffix(text, ")") {
		return system.Call{}, fmt.Errorf("after the thread comes a call such as Pop(), or return, or step")
	}
	parsed := system.Call{Op: types.ExprString(call.Fun)}
	for _, arg := range call.Args {
		var printed strings.Builder // types.ExprString would abbreviate a literal
		if err := format.Node(&printed, positions, arg); err != nil {
			return system.Call{}, fmt.Errorf("an argument is not a Go expression")
		}
		parsed.Args = append(parsed.Args, printed.String())
	}
	return parsed, nil
}

// check holds the script to the model's threads and operations.
func (s *Script) check(m *system.Model) error {
	var names []string
	for _, op := range m.Operations {
		names = append(names, op.Name)
	}
	for _, it := range s.items {
		i, cause := slices.Index(names, it.call.Op), ""
		switch {
		case it.thread >= m.Impl.Threads():
			cause = fmt.Sprintf("the model has only %d threads", m.Impl.Threads())
		case m.Machines != nil:
		case it.call.Op == system.JumpOp && m.Settings.Ticks > 0:
		case i < 0:
			cause = fmt.Sprintf("there is no operation %s, only %s", it.call.Op, strings.Join(names, ", "))
		case !m.Operations[i].Takes(len(it.call.Args)):
			cause = fmt.Sprintf("the parameters of %s are (%s)", it.call.Op, strings.Join(m.Operations[i].Params, ", "))
		case it.events == system.Returned && !fits(it.output, len(m.Operations[i].Results)):
			cause = fmt.Sprintf("the results of %s are (%s)", it.call.Op, strings.Join(m.Operations[i].Results, ", "))
		}
		if cause != "" {
			return &system.ModelError{Cause: fmt.Sprintf("in the history, at %q: %s", it.text, cause), Hint: scriptHint}
		}
	}
	return nil
}

// fits reports whether text could be so many results.
func fits(text string, results int) bool {
	return (text == "") == (results == 0) && strings.Count(text, ",") >= results-1
}

// returns reports whether the item's results are an output, whatever the spaces between them.
func (it item) returns(output system.Output) bool {
	rest := it.output
	for i, result := range output {
		words := []string{",", result}
		if i == 0 {
			words = words[1:]
		}
		for _, word := range words {
			if !strings.HasPrefix(rest, word) {
				return false
			}
			rest = strings.TrimSpace(rest[len(word):])
		}
	}
	return rest == ""
}
