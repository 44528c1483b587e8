package vm

// This file makes an object a specification: a table of the effects of its
// methods, each run alone, filled in on demand.

import (
	"cmp"
	"go/token"
	"slices"
	"sync"

	"github.com/linrefine/linrefine/internal/system"
)

// A Spec implements system.Spec.
type Spec struct {
	object  *Object
	hasMain bool // the thread of the setup and final calls counts as thread 0
	// usesThread and finitely are what the text of the operations shows.
	usesThread bool
	finitely   token.Pos

	mu      sync.RWMutex
	machine *machine
	states  [][]byte
	first   system.SpecState // those before it are from before a revision
	ids     map[string]system.SpecState
	effects map[effectKey]*system.Effect
	// mayWait holds the effects, in states with goroutines, of calls that can be left waiting.
	mayWait         map[*system.Effect]bool
	laterStates     map[system.SpecState][]system.SpecState
	notedGoroutines bool
	restless        bool // a goroutine has outlived a call or the constructor
}

type effectKey struct {
	state  system.SpecState
	call   system.CallID
	thread int
}

// NewSpec returns the specification whose operations are the methods, run atomically.
func NewSpec(config Config) (*Spec, error) {
	s := &Spec{hasMain: config.Stages > 0}
	config.Stages = 0
	s.object = newObject(config, 1, true)
	if err := s.refresh(); err != nil {
		return nil, err
	}
	src, code := config.Program.Source, sync.OnceValue(s.object.code)
	s.usesThread = s.usesThread || src.Mention("Thread", code).IsValid()
	s.finitely = src.Mention("Finitely", code)
	return s, nil
}

// refresh starts an empty table under the object's current assumptions.
func (s *Spec) refresh() error {
	img, assumed, err := s.object.image()
	if err != nil {
		return err
	}
	merging := !s.object.NoReduce && (assumed.restless || img.concurrent)
	s.machine = newMachine(s.object, img, assumed, mode{
		alone: true, spec: true, merging: merging, trackLocks: merging && !assumed.looseLocks,
	})
	s.usesThread = s.usesThread || assumed.readsThread
	s.restless, s.notedGoroutines = s.restless || img.concurrent, false
	s.first = system.SpecState(len(s.states))
	s.ids, s.effects = map[string]system.SpecState{}, map[effectKey]*system.Effect{}
	s.mayWait, s.laterStates = map[*system.Effect]bool{}, map[system.SpecState][]system.SpecState{}
	return nil
}

func (s *Spec) intern(state []byte) system.SpecState {
	return cached(&s.ids, string(state), func() system.SpecState {
		s.states = append(s.states, state)
		return system.SpecState(len(s.states) - 1)
	})
}

// Initial implements system.Spec.
func (s *Spec) Initial() ([]system.SpecState, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	var initial []system.SpecState
	for _, state := range s.machine.image.initial {
		initial = append(initial, s.intern(state))
	}
	return initial, nil
}

// Apply implements system.Spec.
func (s *Spec) Apply(state system.SpecState, call system.CallID, thread int) (*system.Effect, error) {
	s.mu.RLock()
	key := effectKey{state, call, thread * int(boolWord(s.usesThread))}
	effect := s.effects[key]
	s.mu.RUnlock()
	if effect != nil {
		return effect, nil
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if state < s.first {
		return nil, system.ErrRevised
	}
	effect, err := s.tabulate(key)
	if err != nil {
		return nil, s.refreshAfter(err)
	}
	s.effects[key] = effect
	return effect, nil
}

// refreshAfter returns an error of the machine, and starts a new table if it is a revision.
func (s *Spec) refreshAfter(err error) error {
	if err == system.ErrRevised {
		return cmp.Or(s.refresh(), err)
	}
	return err
}

func (s *Spec) tabulate(key effectKey) (*system.Effect, error) {
	m := s.machine
	m.threadID = key.thread
	if s.hasMain && key.thread >= m.Threads {
		m.threadID = 0
	}
	effect, err := s.run(key, callTiming{})
	if _, isJump := m.jumpLength(key.call); err != nil || m.Clock == nil || isJump {
		return effect, err
	}
	// A call that waits for time to pass spans a jump, which an instant cannot. So
	// it may count its time from before one. That goes for a call that sleeps or
	// times out, and for one that cannot return while the clock stands still.
	early, err := s.run(key, callTiming{early: true, mustWait: len(effect.Results) > 0})
	if err != nil {
		return nil, err
	}
	for _, result := range early.Results {
		if !slices.Contains(effect.Results, result) {
			effect.Results = append(effect.Results, result)
		}
	}
	return effect, nil
}

// noteSharedGoroutines warns, as a call returns, that an object which is its own
// specification cannot show what its goroutines do wrong.
func (s *Spec) noteSharedGoroutines() {
	m := s.machine
	if !s.restless || s.notedGoroutines || !m.Comparison.SameCode {
		return
	}
	s.notedGoroutines = slices.ContainsFunc(m.threads[m.clients:], func(t *thread) bool {
		return slices.ContainsFunc(t.frames, func(f frame) bool { return f.body.User })
	})
	if s.notedGoroutines {
		m.notes.add("The object's goroutines also run in its specification, so a wrong result that they cause " +
			"between calls counts as right. To check them, give a specification with --spec.")
	}
}

// A callTiming says which runs of a call are wanted, in a model with a clock.
type callTiming struct {
	early    bool // those that begin before a jump
	mustWait bool // only those that sleep or wait for a timer
}

// run returns all that a call can do in a state.
func (s *Spec) run(key effectKey, timing callTiming) (*system.Effect, error) {
	const unwanted = -1
	m := s.machine
	jump, isJump := m.jumpLength(key.call)
	start := func() stop {
		if isJump {
			return m.startSpecJump(jump)
		}
		if stop := m.beginCallTime(timing.early); stop != going {
			return stop
		}
		return m.start(key.call)
	}
	outputOfCall := func() (system.OutputID, stop) {
		if isJump {
			return m.Alphabet.OutputID(nil), going
		}
		return m.outputOf(m.plans[key.call], false, m.results)
	}
	var results []system.Result
	var ids map[system.Result]int
	finish := func() (int, stop) {
		output, stop := outputOfCall()
		if stop != going {
			return 0, stop
		}
		waited, stop := m.endCallTime()
		if stop != going || timing.mustWait && !waited {
			return unwanted, stop
		}
		m.t.reset()
		s.restless = s.restless || m.hasGoroutines()
		s.noteSharedGoroutines()
		if s.restless && !m.merging && !m.NoReduce {
			return 0, m.revise(false, func(a *assumptions) { a.restless = true })
		}
		result := system.Result{Next: s.intern(m.encodeSettled()), Output: output}
		return cached(&ids, result, func() int {
			results = append(results, result)
			return len(results) - 1
		}), going
	}
	ending, err := m.runAlone(s.states[key.state], start, finish)
	if err != nil {
		return nil, err
	}
	for _, o := range ending.outcomes {
		if o.id != unwanted {
			results[o.id].Finitely = o.finitely
		}
	}
	effect := &system.Effect{
		Results: results, Aborts: ending.panic != nil, Diverges: ending.diverges, Refused: ending.refused,
	}
	if ending.mayWait && !timing.early {
		s.mayWait[effect] = true
	}
	return effect, nil
}

// Describe implements system.Spec.
func (s *Spec) Describe(state system.SpecState) string {
	s.mu.Lock()
	defer s.mu.Unlock()
	if state < s.first {
		return "?"
	}
	s.machine.decode(s.states[state])
	return s.machine.summary()
}

// UsesThread implements system.Spec.
func (s *Spec) UsesThread() bool {
	s.mu.RLock()
	defer s.mu.RUnlock()
	return s.usesThread
}

// Finitely implements system.Spec.
func (s *Spec) Finitely() (system.Position, bool) {
	return s.object.position(s.finitely), s.finitely.IsValid()
}
