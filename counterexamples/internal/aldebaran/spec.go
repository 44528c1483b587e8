package aldebaran

import (
	"slices"

	"github.com/linrefine/linrefine/internal/system"
)

// A specState is a state of the specification and, when calls and returns are
// visible, of the threads that call it.
type specState struct {
	special special
	state   system.SpecState
	threads [system.MaxThreads + 1]caller
}

type special uint8

const (
	ordinary special = iota
	root             // before one of several initial states
	chaos            // after an abort, where everything is allowed
	diverged         // in a call that loops for ever
)

type caller struct {
	pending, done bool // done: the pending call has taken effect
	call          system.CallID
	output        system.OutputID
}

type specMove = move[specState, string]

// specGraph explores the specification as far as the implementation can go.
// moves gives those of an ordinary state.
func (x *exporter) specGraph(impl *Graph, bound int, moves func(specState) ([]specMove, error)) (*Graph, error) {
	initial, err := x.Spec.Initial()
	if err != nil {
		return nil, err
	}
	start := specState{special: root}
	if len(initial) == 1 {
		start = specState{state: initial[0]}
	}
	g := &Graph{}
	g.States, err = explore(x.meter, start, bound, func(s specState) (out []specMove, err error) {
		switch s.special {
		case ordinary:
			return moves(s)
		case root:
			for _, state := range initial {
				out = append(out, specMove{label: Tau, next: specState{state: state}})
			}
		case chaos:
			for _, label := range impl.visibleLabels() {
				out = append(out, specMove{label: label, next: s})
			}
		case diverged:
			out = append(out, specMove{label: Tau, next: s})
		}
		return out, nil
	}, func(from, to int32, label string) { g.Edges = append(g.Edges, Edge{from, to, x.intern(label)}) })
	return g, err
}

// distinct returns the wanted keys of the items, in order of first appearance.
func distinct[T any, K comparable](items []T, key func(T) (K, bool)) []K {
	var keys []K
	seen := map[K]bool{}
	for _, item := range items {
		if k, wanted := key(item); wanted && !seen[k] {
			seen[k] = true
			keys = append(keys, k)
		}
	}
	return keys
}

// specTraces gives the specification a step for each observation.
func (x *exporter) specTraces(impl *Graph) (*Graph, error) {
	requests, shown, doomed := x.traceAlphabet()
	return x.specGraph(impl, x.longest(system.Observed), func(s specState) (out []specMove, err error) {
		// That a panic is near is not yet a failure.
		for _, label := range doomed {
			out = append(out, specMove{label: label, next: s})
		}
		diverges := false
		for _, r := range requests {
			effect, err := x.Spec.Apply(s.state, r.call, r.thread)
			if err != nil {
				return nil, err
			}
			for _, result := range effect.Results {
				out = append(out, specMove{x.observation(r, result.Output), specState{state: result.Next}, true})
			}
			if effect.Aborts && !x.SelfSpec {
				for _, label := range shown[r] {
					out = append(out, specMove{label: label, next: specState{special: chaos}})
				}
			}
			diverges = diverges || effect.Diverges
		}
		if diverges {
			out = append(out, specMove{label: Tau, next: specState{special: diverged}})
		}
		return out, nil
	})
}

// traceAlphabet returns the calls to try, the labels by which the
// implementation shows each, and those of them that announce a panic.
func (x *exporter) traceAlphabet() (requests []request, shown map[request][]string, doomed []string) {
	shown = map[request][]string{}
	note := func(r request) request {
		if !x.Spec.UsesThread() {
			r.thread = 0
		}
		if !slices.Contains(requests, r) {
			requests = append(requests, r)
		}
		return r
	}
	for _, call := range x.Domain {
		for thread := range max(x.Settings.Threads, 1) {
			note(request{call, thread})
		}
	}
	visible := distinct(x.steps, func(s implStep) (implLabel, bool) {
		s.Site = 0 // steps that differ only in their place show the same
		panics := s.Events.Has(system.Doomed|system.Panicked) && x.unobservedCall(s.implLabel)
		return s.implLabel, s.Events.Has(system.Observed) || panics
	})
	for _, l := range visible {
		r, label := note(l.request()), x.traceLabels(l)[0]
		if slices.Contains(shown[r], label) {
			continue
		}
		shown[r] = append(shown[r], label)
		if !l.Events.Has(system.Observed | system.Panicked) {
			doomed = append(doomed, label)
		}
	}
	return requests, shown, doomed
}

// specHistories is the atomic object: each call takes effect in one hidden
// step between its call and its return.
func (x *exporter) specHistories(impl *Graph) (*Graph, error) {
	requests := distinct(x.steps, func(s implStep) (request, bool) { return s.request(), s.Events.Has(system.Called) })
	return x.specGraph(impl, x.longest(system.Called), func(s specState) (out []specMove, err error) {
		for _, r := range requests {
			next := s
			switch t := s.threads[r.thread]; {
			case !t.pending:
				next.threads[r.thread] = caller{pending: true, call: r.call}
				out = append(out, specMove{x.callEvent(r), next, true})
			case t.call == r.call && t.done:
				next.threads[r.thread] = caller{}
				out = append(out, specMove{label: x.returnEvent(r, t.output), next: next})
			case t.call == r.call:
				effect, err := x.Spec.Apply(s.state, r.call, r.thread)
				if err != nil {
					return nil, err
				}
				for _, result := range effect.Results {
					next.state, next.threads[r.thread] = result.Next, caller{true, true, r.call, result.Output}
					out = append(out, specMove{label: Tau, next: next})
				}
				if effect.Aborts && !x.SelfSpec {
					out = append(out, specMove{label: Tau, next: specState{special: chaos}})
				}
			}
		}
		return out, nil
	})
}
