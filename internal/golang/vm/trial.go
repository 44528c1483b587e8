package vm

// This file tries an object's operations, one at a time, for a few calls. A
// trial decides no verdict: it chooses a constructor, and completes an error.

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/linrefine/linrefine/internal/system"
)

// A Use is the most that a trial has seen an operation do.
type Use int

// The uses, from least to most.
const (
	NeverReturns Use = iota // each call panicked, blocked or could not be run
	Returns
	ChangesState
)

// A Trial is what a few short runs have shown of each operation.
type Trial struct {
	Uses map[string]Use
	// CutShort says that the object's goroutines give it too many states for each call to be tried.
	CutShort bool
	// Concurrent says that the constructor starts a goroutine.
	Concurrent bool
	// refusals holds an error for each operation that led to unsupported Go.
	refusals map[string]*system.ModelError
}

// Refused returns the number of operations that led to unsupported Go.
func (t *Trial) Refused() int { return len(t.refusals) }

// These bound the work of a trial.
const (
	maxTrialCalls  = 2000 // once each call has been made in the initial state
	maxTrialStates = 2000
)

// Try makes sequences of up to depth of the calls. It fails only if the object cannot be made.
func Try(config Config, calls []system.CallID, depth int) (*Trial, error) {
	// Outputs do not matter here, so none is to be refused.
	config.Survey, config.Comparison = nil, &Comparison{SameCode: true}
	spec, err := NewSpec(config)
	if err != nil {
		return nil, err
	}
	t := &Trial{Uses: map[string]Use{}, refusals: map[string]*system.ModelError{}}
	t.Concurrent = spec.machine.image.concurrent
	givenUp := map[string]bool{}
	return system.Settled(func() (*Trial, error) { return t, t.search(spec, calls, depth, givenUp) })
}

// search goes breadth first. An operation that gives an error is not called again.
func (t *Trial) search(spec *Spec, calls []system.CallID, depth int, givenUp map[string]bool) error {
	type visit struct {
		state system.SpecState
		depth int
		after string // the operation that led here
	}
	lazy := spec.Lazy()
	initial, err := lazy.Initial()
	if err != nil {
		return err
	}
	queue, seen := []visit{{state: initial[0]}}, map[system.SpecState]bool{initial[0]: true}
	for made := 0; len(queue) > 0 && made < maxTrialCalls; queue = queue[1:] {
		from := queue[0]
		for _, call := range calls {
			op := spec.object.Alphabet.Call(call).Op
			if givenUp[op] || givenUp[from.after] {
				continue
			}
			if len(spec.states) > maxTrialStates {
				t.CutShort = true
				return nil
			}
			made++
			effect, err := lazy.Apply(from.state, call, 0)
			if errors.Is(err, system.ErrRevised) {
				return err
			}
			if err != nil {
				if inGoroutine := spec.machine.index > 0; inGoroutine && from.after != "" {
					op = from.after // which started the goroutine, or gave it work
				}
				givenUp[op] = true
				if refused, ok := errors.AsType[refusedError](err); ok {
					t.refusals[op] = refused.ModelError
				}
				continue
			}
			for _, result := range effect.Results {
				t.Uses[op] = max(t.Uses[op], Returns)
				if result.Next != from.state {
					t.Uses[op] = ChangesState
				}
				if !seen[result.Next] && from.depth+1 < depth {
					seen[result.Next] = true
					queue = append(queue, visit{result.Next, from.depth + 1, op})
				}
			}
		}
	}
	return nil
}

// A Survey finds, when a run first reaches unsupported Go, the other operations that reach some.
type Survey struct {
	// Calls are those that the threads may make.
	Calls []system.CallID
	// Skipped lists the operations that the user has left out already.
	Skipped []string

	once     sync.Once
	refusals map[string]*system.ModelError
}

// advise gives the running thread's refusal the next step that suits it best.
func (m *machine) advise(refusal *system.ModelError) {
	if m.booting {
		return
	}
	if constructing := m.threadID < 0; constructing {
		refusal.Hint = "no verdict is given for code that cannot be run: make the object in another way with --new"
		return
	}
	survey := m.Survey
	if survey == nil {
		return
	}
	survey.once.Do(func() {
		const depth = 3
		survey.refusals = map[string]*system.ModelError{}
		if trial, err := Try(m.Config, survey.Calls, depth); err == nil {
			survey.refusals = trial.refusals
		}
	})
	refusals := maps.Clone(survey.refusals)
	if m.index < m.clients {
		refusals[m.Alphabet.Call(m.threads[m.index].call).Op] = refusal
	}
	survey.report(refusals, m.Alphabet, refusal)
}

// report lists the refusals in the hint of one, if skipping their operations leaves any.
func (s *Survey) report(refusals map[string]*system.ModelError, alphabet *system.Alphabet, to *system.ModelError) {
	usable := func(call system.CallID) bool { return refusals[alphabet.Call(call).Op] == nil }
	if len(refusals) == 0 || !slices.ContainsFunc(s.Calls, usable) {
		return
	}
	ops := slices.Sorted(maps.Keys(refusals))
	var hint strings.Builder
	if len(ops) > 1 {
		fmt.Fprintf(&hint, "%d operations reach unsupported Go:\n", len(ops))
		for _, op := range ops {
			cause := strings.TrimPrefix(refusals[op].Cause, "unsupported Go: ")
			fmt.Fprintf(&hint, "\t%s, at %s: %s\n", op, refusals[op].Position, cause)
		}
	}
	to.Skip = slices.Concat(s.Skipped, ops)
	fmt.Fprintf(&hint, "no verdict is given for code that cannot be run: to check the other operations, pass --skip %s",
		strings.Join(to.Skip, ","))
	to.Hint = hint.String()
}
