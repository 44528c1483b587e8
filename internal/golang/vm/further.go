package vm

// This file asks whether further calls could end a wait.
//
// The calls are made one after another by visitors, which run in the places of
// goroutines. A visitor that blocks stays, so that the next can meet it on a
// channel or join it at a barrier. The search is bounded, and says so when the
// bound matters.

import (
	"errors"
	"go/types"
	"math/bits"
	"slices"

	"github.com/linrefine/linrefine/internal/golang/code"
	"github.com/linrefine/linrefine/internal/golang/source"
	"github.com/linrefine/linrefine/internal/system"
)

const (
	maxFurtherStates = 2000
	maxVisitors      = 16 // that are blocked at once
	maxFurtherValue  = 8  // for integer arguments that the client does not give
)

// A furtherCall starts a call in the moving thread.
type furtherCall struct {
	start func() stop
	// guessed says that the client never calls the method, and that it has
	// arguments of which only the zero value is tried.
	guessed bool
}

// A visited state is one of the search for further calls.
type visited struct {
	state    string
	visitors threadSet
	last     int // the call that began last
}

// A furtherResult is what one search has found.
type furtherResult struct {
	ends     bool // a pending call has returned
	complete bool // no state is left to look at
	rounds   int  // all sequences of so many calls were tried
	unsure   bool // some call could not be tried in earnest
}

// Outlook implements system.Hazardous.
func (s *stepper) Outlook(state []byte, meter *system.Meter) (system.Outlook, error) {
	key := string(state[s.ScriptBytes():])
	if outlook, ok := s.outlooks[key]; ok {
		return outlook, nil
	}
	if s.visiting == nil {
		s.visiting = newStepper(s.system, newMachine(s.m.Object, s.m.image, s.m.assumed, mode{}), s.scripts)
		s.visiting.noCalls = true
		s.outlooks = map[string]system.Outlook{}
	}
	if err := s.expand(state, new(system.Expansion)); err != nil {
		return 0, err
	}
	if calls := threadSet(1)<<s.m.clients - 1; s.beyondReach(s.blocked)&calls != 0 {
		return system.NeverEnds, nil
	}
	outlook, err := s.visiting.outlook(state, meter)
	if err == nil {
		s.outlooks[key] = outlook
	}
	return outlook, err
}

// outlook tries the client's own calls, and then others too.
func (s *stepper) outlook(state []byte, meter *system.Meter) (system.Outlook, error) {
	calls := s.clientCalls()
	near, err := s.searchFurther(state, calls, meter)
	if near.ends || err != nil {
		return system.CouldEnd, err
	}
	others, moreMethods := s.otherCalls()
	var varied []furtherCall
	if !s.system.client.Symmetric { // the most general client has every combination already
		varied = s.variedCalls()
	}
	far, err := s.searchFurther(state, slices.Concat(others, varied, calls), meter)
	if far.ends || err != nil {
		return system.CouldEnd, err
	}
	// A counter beside a forgotten lock makes the states endless. But a lock that
	// no call releases at once is not waiting for a count.
	forLocks, err := s.waitsForLocks(state)
	if err != nil {
		return 0, err
	}
	exhausted := near.complete && !moreMethods || far.complete || far.rounds > 0 && forLocks
	if exhausted && !far.unsure && !s.m.givesHandles(forLocks) {
		return system.NeverEnds, nil
	}
	return system.CannotTell, nil
}

// waitsForLocks reports whether each pending call is blocked at a Mutex or an RWMutex.
func (s *stepper) waitsForLocks(state []byte) (bool, error) {
	var out system.Expansion
	if err := s.expand(state, &out); err != nil {
		return false, err
	}
	if slices.ContainsFunc(out.Moves, func(move system.Move) bool { return int(move.Thread) < s.m.clients }) {
		return false, nil
	}
	return !slices.ContainsFunc(s.m.threads[:s.m.clients], func(t *thread) bool {
		if t.status != running {
			return false
		}
		f := t.top()
		return f.body.Code[f.pc].Op != code.Lock && !slices.ContainsFunc(t.frames, inRWMutex)
	}), nil
}

func inRWMutex(f frame) bool {
	if f.body.Func.SSA == nil {
		return false
	}
	path, receiver, _ := source.Name(f.body.Func.SSA)
	return path == "sync" && receiver == "RWMutex"
}

// callIDs returns every call that the client can make.
func (c *Client) callIDs() []system.CallID {
	ids := slices.Concat(c.Setup, c.Finally)
	for _, calls := range c.Program {
		ids = append(ids, slices.Concat(calls...)...)
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

func (s *stepper) clientCalls() (calls []furtherCall) {
	for _, id := range s.system.client.callIDs() {
		calls = append(calls, furtherCall{start: func() stop { return s.m.start(id) }})
	}
	return calls
}

// otherCalls returns calls of all exported methods, operations or not, with small
// integers and otherwise zero values as arguments. It also reports whether there
// is a method among them that the client never calls.
func (s *stepper) otherCalls() (calls []furtherCall, moreMethods bool) {
	m, called := s.m, map[string]bool{}
	for _, id := range s.system.client.callIDs() {
		called[m.Alphabet.Call(id).Op] = true
	}
	methods := slices.Collect(types.NewMethodSet(m.Program.TypeAt(m.image.rootTag).Go).Methods())
	// An embedded mutex gives the object an Unlock, but that is for its callers only
	// if the client calls such methods.
	offersSync := slices.ContainsFunc(methods, func(s *types.Selection) bool {
		return fromSync(s) && called[s.Obj().Name()]
	})
	for _, selection := range methods {
		method := selection.Obj().(*types.Func)
		if !method.Exported() || fromSync(selection) && !offersSync {
			continue
		}
		params := slices.Collect(selection.Type().(*types.Signature).Params().Variables())
		integers := len(slices.DeleteFunc(slices.Clone(params), func(v *types.Var) bool { return !isInteger(v) }))
		guessed := integers < len(params)
		if called[method.Name()] && (guessed || integers == 0) {
			continue
		}
		moreMethods = moreMethods || !called[method.Name()]
		guessed = guessed || !called[method.Name()] && integers > 1 // they all get one value
		for value := range uint64(min(integers, 1)*maxFurtherValue + 1) {
			calls = append(calls, furtherCall{func() stop { return m.startWith(method, params, value) }, guessed})
		}
	}
	return calls, moreMethods
}

// variedCalls returns the client's calls with one argument changed to a truth
// value, or to an argument of another of its calls. A scenario may wait for a key
// that it never puts.
func (s *stepper) variedCalls() (calls []furtherCall) {
	m, ids := s.m, s.system.client.callIDs()
	texts := []string{"false", "true"}
	for _, id := range ids {
		texts = append(texts, m.Alphabet.Call(id).Args...)
	}
	slices.Sort(texts)
	texts = slices.Compact(texts)
	known := slices.Clone(ids)
	for _, id := range ids {
		call := m.Alphabet.Call(id)
		for i := range call.Args {
			for _, text := range texts {
				args := slices.Clone(call.Args)
				args[i] = text
				varied := m.Alphabet.CallID(system.Call{Op: call.Op, Args: args})
				if _, err := m.plan(varied); err == nil && !slices.Contains(known, varied) {
					known = append(known, varied)
					calls = append(calls, furtherCall{start: func() stop { return m.start(varied) }})
				}
			}
		}
	}
	return calls
}

func fromSync(method *types.Selection) bool {
	pkg := method.Obj().Pkg()
	return pkg != nil && pkg.Path() == "sync"
}

func isInteger(v *types.Var) bool { return code.Is(v.Type(), types.IsInteger) }

// startWith gives the moving thread a frame for a method, with value for each integer parameter.
func (m *machine) startWith(method *types.Func, params []*types.Var, value uint64) stop {
	m.t.status = running
	regs := push(m.t, m.method(m.image.rootTag, method))
	if m.t.top().body.Code[0].Op == code.Refuse {
		return going
	}
	clear(regs)
	regs = regs[copy(regs, m.unbox([]uint64{m.image.rootTag, m.root})):]
	for _, param := range params {
		if isInteger(param) {
			regs[0] = value
		}
		regs = regs[m.layout(param.Type()).Size():]
	}
	return going
}

// A furtherSearch goes in rounds by the number of calls, and depth first within a round.
type furtherSearch struct {
	furtherResult
	stepper     *stepper
	meter       *system.Meter
	calls       []furtherCall
	seen        map[visited]bool
	round, rest []visited // to expand; and where no visitor can step
}

func (s *stepper) searchFurther(state []byte, calls []furtherCall, meter *system.Meter) (furtherResult, error) {
	f := &furtherSearch{stepper: s, meter: meter, calls: calls, seen: map[visited]bool{}}
	f.round = []visited{{state: string(state)}}
	for depth := 0; len(f.round) > 0; depth++ {
		for len(f.round) > 0 {
			v := f.round[len(f.round)-1]
			f.round = f.round[:len(f.round)-1]
			if err := f.step(v); err != nil || f.ends || len(f.seen) > maxFurtherStates {
				return f.furtherResult, err
			}
		}
		f.rounds = depth
		for _, v := range f.rest {
			if err := f.call(v); err != nil || len(f.seen) > maxFurtherStates {
				return f.furtherResult, err
			}
		}
		f.rest = nil
	}
	f.complete = true
	return f.furtherResult, nil
}

// step adds the states after one step of any thread.
func (f *furtherSearch) step(v visited) error {
	var out system.Expansion
	if err := f.stepper.expand([]byte(v.state), &out); err != nil {
		return f.tolerate(err)
	}
	atRest := true
	for _, move := range out.Moves {
		f.ends = f.ends || move.Events.Has(system.Returned)
		atRest = atRest && !v.visitors.has(int(move.Thread))
		f.add(v, move)
	}
	if atRest {
		f.rest = append(f.rest, v)
	}
	later, waiting, err := f.stepper.Later([]byte(v.state))
	f.unsure = f.unsure || waiting
	f.add(v, system.Move{Next: later})
	return f.tolerate(err)
}

// call adds the states in which one more visitor has begun a call. Beside two
// that are blocked, it only repeats the last call.
func (f *furtherSearch) call(v visited) error {
	waiting := bits.OnesCount64(uint64(v.visitors))
	for i, call := range f.calls {
		if waiting >= maxVisitors || waiting >= 2 && i != v.last {
			continue
		}
		moves, err := f.stepper.launch([]byte(v.state), call.start)
		if err := f.tolerate(err); err != nil {
			return err
		}
		for _, move := range moves {
			f.add(visited{visitors: v.visitors | 1<<move.Thread, last: i}, move)
		}
	}
	return nil
}

func (f *furtherSearch) add(from visited, move system.Move) {
	next := visited{string(move.Next), from.visitors, from.last}
	if thread := int(move.Thread); from.visitors.has(thread) && f.over(move) {
		next.visitors &^= 1 << thread
		f.unsure = f.unsure || f.calls[from.last].guessed
	}
	if next.visitors == 0 {
		next.last = 0
	}
	if move.Next != nil && !f.seen[next] {
		f.seen[next] = true
		f.round = append(f.round, next)
	}
}

// over reports whether a visitor's move ends its call.
func (f *furtherSearch) over(move system.Move) bool {
	if move.Next == nil {
		return true
	}
	f.stepper.load(move.Next)
	threads := f.stepper.m.threads
	return int(move.Thread) >= len(threads) || threads[move.Thread].status == idle
}

// tolerate lets a call that cannot be run make the answer unsure. It is outside
// the client's bounds, so it is no error in the model.
func (f *furtherSearch) tolerate(err error) error {
	if errors.Is(err, system.ErrRevised) {
		return err
	}
	f.unsure = f.unsure || err != nil
	return f.meter.Interrupted()
}
