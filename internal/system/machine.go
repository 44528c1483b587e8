package system

// Machines is a model given as two explicit state machines. Its traces are
// sequences of values, and a step between equal values stutters.
type Machines struct {
	Spec, Impl *Machine

	// System is Impl as a System, in which each step that does not stutter is
	// Observed and a state that aborts has a move that panics.
	//
	// If Impl has call and return events, it is also the model's Impl. If not,
	// it starts one move early, and that move observes the initial value.
	System System
	// Value returns the value that an Observed move of System leads to.
	Value func(Label) string
	// Named has a bit for each thread that the file names. One further thread
	// takes the steps that name none, and fairness does not concern it.
	Named uint64
	// Finitely is where the first step of Spec that is marked so is, if one is.
	Finitely *Position
}

// A Machine is a specification in the paper's own terms.
type Machine struct {
	Initial []int
	States  []MachineState
}

// A MachineState has a name, which is its local part, and a value, which is its
// global part. Equal values have equal text.
type MachineState struct {
	Name, Value string
	Aborts      bool
	Steps       []MachineStep
}

// A MachineStep leads to a state, by index.
type MachineStep struct {
	To       int
	Finitely bool // a behaviour takes such steps only finitely often
}

// A Markable system knows whether any of its calls may be observed before it returns.
type Markable interface {
	Marked() bool
}

// Observable returns the system whose traces are the implementation's.
func (m *Model) Observable() System {
	if m.Machines != nil {
		return m.Machines.System
	}
	return m.Impl
}

// Finitely returns where the specification uses model.Finitely or a step marked so, if it does.
func (m *Model) Finitely() (Position, bool) {
	switch {
	case m.Machines == nil:
		return m.Spec.Finitely()
	case m.Machines.Finitely == nil:
		return Position{}, false
	}
	return *m.Machines.Finitely, true
}

// FairThreads returns the model's CycleQuery.Fair.
func (m *Model) FairThreads() uint64 {
	switch {
	case !m.Settings.Fair:
		return 0
	case m.Machines != nil:
		return m.Machines.Named
	}
	return 1<<64 - 1
}

// TraceOptions returns the most reducing options that keep the model's traces.
func (m *Model) TraceOptions() StepOptions {
	switch {
	case m.Settings.NoReduce || m.Machines != nil:
		return StepOptions{}
	case m.Settings.Fair:
		return StepOptions{Preserve: FairTraces}
	}
	return StepOptions{Preserve: Traces, Symmetry: !m.Spec.UsesThread()}
}
