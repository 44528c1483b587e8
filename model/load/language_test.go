package load_test

import (
	"errors"
	"fmt"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/model/load/testdata/language"
)

// literal writes a native result as the checker does.
func literal(v reflect.Value) string {
	if v.Kind() == reflect.Interface {
		if v.IsNil() {
			return "nil"
		}
		v = v.Elem()
		if _, isError := v.Interface().(error); !isError && v.Type().PkgPath() != "" {
			return v.Type().Name() + "(" + literal(v) + ")"
		}
	}
	if err, ok := v.Interface().(error); ok {
		return fmt.Sprintf("error(%q)", err.Error())
	}
	if v.Kind() == reflect.String {
		return strconv.Quote(v.String())
	}
	return fmt.Sprint(v.Interface())
}

const panicked = "panic"

// callNatively returns the call's results as text, or panicked.
func callNatively(object any, c system.Call) (results string) {
	var args []reflect.Value
	for _, text := range c.Args {
		var arg any = text == "true"
		if n, err := strconv.Atoi(text); err == nil {
			arg = n
		} else if s, err := strconv.Unquote(text); err == nil {
			arg = s
		}
		args = append(args, reflect.ValueOf(arg))
	}
	method := reflect.ValueOf(object).MethodByName(c.Op)
	defer func() {
		if recover() != nil {
			results = panicked
		}
	}()
	var output system.Output
	for _, v := range method.Call(args) {
		output = append(output, literal(v))
	}
	return output.String()
}

// callAtomically makes each call of the domain in turn in the model's
// specification, and returns what each gave.
func callAtomically(m *system.Model) ([]string, error) {
	states, err := m.Spec.Initial()
	if err != nil {
		return nil, err
	}
	state, results := states[0], []string{}
	for _, call := range m.Domain {
		effect, err := m.Spec.Apply(state, call, 0)
		if errors.Is(err, system.ErrRevised) {
			return nil, err
		} else if err != nil {
			results = append(results, err.Error())
			continue
		}
		var outcomes []string
		for _, r := range effect.Results {
			state, outcomes = r.Next, append(outcomes, m.Alphabet.Output(r.Output).String())
		}
		others := map[string]bool{panicked: effect.Aborts, "diverges": effect.Diverges, "refused": effect.Refused}
		for outcome, possible := range others {
			if possible {
				outcomes = append(outcomes, outcome)
			}
		}
		results = append(results, strings.Join(slices.Compact(outcomes), " or "))
	}
	return results, nil
}

// callInSteps has one thread of the implementation make the calls of want, in the
// domain's order, so that states are also encoded within calls. It counts those that return.
func callInSteps(m *system.Model, preserve system.Preserve, want map[system.CallID]string) (int, error) {
	var script [][]system.CallID
	for _, call := range m.Domain {
		if _, ok := want[call]; ok {
			script = append(script, []system.CallID{call})
		}
	}
	oneThread := m.Impl.(system.Divisible).Only([]system.Program{{script}}, 0)
	stepper, err := oneThread.Stepper(system.StepOptions{Preserve: preserve})
	if err != nil {
		return 0, err
	}
	todo, err := stepper.Initial()
	seen, returned := map[string]bool{}, map[system.CallID]bool{}
	for ; err == nil && len(todo) > 0; todo = todo[1:] {
		var x system.Expansion
		if err = stepper.Expand(todo[0], &x); err != nil {
			break
		}
		for _, move := range x.Moves {
			if move.Events.Has(system.Returned) {
				if got := m.Alphabet.Output(move.Output).String(); got != want[move.Call] {
					err = fmt.Errorf("%s gives %s, not %s", m.Alphabet.Call(move.Call), got, want[move.Call])
				}
				returned[move.Call] = true
			}
			if move.Next != nil && !seen[string(move.Next)] {
				seen[string(move.Next)], todo = true, append(todo, move.Next)
			}
		}
	}
	return len(returned), err
}

func TestInterpreterAgreesWithCompiler(t *testing.T) {
	files, _ := filepath.Glob("testdata/language/*.go")
	topics := language.Topics()
	if len(topics) != len(files)-1 {
		t.Errorf("all.go lists %d topics of %d", len(topics), len(files)-1)
	}
	for file, object := range topics {
		t.Run(file, func(t *testing.T) {
			options := []load.Option{load.Spec("self"), load.Threads(1), {Name: "ticks", Value: "0"}}
			m, err := load.Path(t.Context(), filepath.Join("testdata/language", file), options...)
			if err != nil {
				t.Fatal(err)
			}
			interpreted, err := system.Settled(func() ([]string, error) { return callAtomically(m) })
			if err != nil {
				t.Fatal(err)
			}
			wrong := map[string]bool{} // by operation, to report each once
			returning := map[system.CallID]string{}
			for i, id := range m.Domain {
				call := m.Alphabet.Call(id)
				want := callNatively(object, call)
				if interpreted[i] != want && !wrong[call.Op] {
					t.Errorf("%s\ninterpreted: %s\n   compiled: %s", call, interpreted[i], want)
				}
				wrong[call.Op] = wrong[call.Op] || interpreted[i] != want
				if want != panicked && !wrong[call.Op] {
					returning[id] = want
				}
			}
			for _, preserve := range []system.Preserve{system.Steps, system.Histories} {
				returned, err := system.Settled(func() (int, error) { return callInSteps(m, preserve, returning) })
				if err != nil || returned != len(returning) {
					t.Errorf("at Preserve level %d, %d of %d calls return: %v", preserve, returned, len(returning), err)
				}
			}
			if methods := reflect.TypeOf(object).NumMethod(); len(wrong) != methods {
				t.Errorf("the client calls %d of %d methods", len(wrong), methods)
			}
		})
	}
}
