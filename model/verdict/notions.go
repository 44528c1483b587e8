package verdict

// The kinds of failure of the consistency and progress conditions.
const (
	KindOrder      Kind = "order"      // no order that the condition permits explains the history
	KindBlocked    Kind = "blocked"    // a pending call has no step
	KindSpin       Kind = "spin"       // a call steps for ever, and no call returns
	KindStarvation Kind = "starvation" // a call steps for ever, while other calls return
)

// An Implication says that a model which passes one check passes another, under
// the same client.
type Implication struct{ Stronger, Weaker Name }

// Lattice returns the implications between neighbouring notions. None has a converse.
func Lattice() []Implication {
	return []Implication{
		{TraceRefinement, StrongLinearizability},
		{StrongLinearizability, Linearizability},
		{Linearizability, SequentialConsistency},
		{Linearizability, QuiescentConsistency},
		{WaitFreedom, LockFreedom},
		{LockFreedom, ObstructionFreedom},
		{ObstructionFreedom, HangFreedom},
	}
}

// HideObservations takes the trace out of a witness against a notion that observes nothing.
func (w *Witness) HideObservations() {
	w.Trace = w.Trace[:0]
	for i := range w.Steps {
		w.Steps[i].Observed = false
	}
}
