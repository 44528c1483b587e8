package verdict

import (
	"encoding/json"
	"slices"
)

// Atomicity is the check that a Proof argues for: with any number of threads,
// every run is equivalent to one in which calls do not overlap.
const Atomicity Name = "atomicity"

// A Proof is an argument for Atomicity, or how far the search for one came. It
// deserves its name only if Conclusive says so.
type Proof struct {
	Method string `json:"method"` // the kind of argument, in a few words
	Found  bool   `json:"found"`  // the derivation is complete
	// Obstacle says what blocks the derivation, if it was not found.
	Obstacle string      `json:"obstacle,omitempty"`
	Steps    []ProofStep `json:"steps,omitempty"`
	// Premises are what the derivation of atomicity rests on.
	Premises []Premise `json:"premises,omitempty"`
	// Further holds what it takes besides to conclude linearizability, such as
	// that calls made one at a time meet the specification.
	Further []Premise `json:"further_premises,omitempty"`
	// Assumptions are what the argument takes for granted about the machine and
	// the client, such as sequential consistency. No method can check them.
	Assumptions []string `json:"assumptions,omitempty"`
}

// A ProofStep is one use of a rule.
type ProofStep struct {
	Subject string `json:"subject,omitempty"` // the operation that it is about
	Rule    string `json:"rule"`
	Text    string `json:"text"`
	// Listing holds lines to be shown as they are, such as marked source.
	Listing []string `json:"listing,omitempty"`
}

// A Premise is a fact that a derivation uses, and the ground for believing it.
type Premise struct {
	Text  string `json:"text"`
	Basis Basis  `json:"basis"`
	// Size says which states were checked, if Basis is UpToSize.
	Size string `json:"size,omitempty"`
}

// A Basis is how a premise was established.
type Basis string

// The bases, strongest first.
const (
	AllStates Basis = "all_states" // established for all states
	UpToSize  Basis = "up_to_size" // checked on the states up to a stated size
	Supplied  Basis = "supplied"   // taken from the user, unchecked
)

// Ground says in words how the premise was established.
func (p Premise) Ground() string {
	switch p.Basis {
	case AllStates:
		return "established for all states"
	case UpToSize:
		return "checked up to " + p.Size
	}
	return "supplied by the user, unchecked"
}

// Conclusive reports whether this is a proof of atomicity: the derivation is
// complete, and each of its premises holds in all states.
func (p *Proof) Conclusive() bool {
	return p.Found && !p.restsOn(func(b Basis) bool { return b != AllStates })
}

func (p *Proof) restsOn(match func(Basis) bool) bool {
	return slices.ContainsFunc(p.Premises, func(q Premise) bool { return match(q.Basis) })
}

// Standing says in a sentence what the result amounts to.
func (p *Proof) Standing() string {
	const notProof = "A derivation was found, but it is not a proof: "
	bounded := p.restsOn(func(b Basis) bool { return b == UpToSize })
	unchecked := p.restsOn(func(b Basis) bool { return b != UpToSize && b != AllStates })
	switch {
	case !p.Found:
		return "No derivation was found. The method is incomplete, so that alone shows no fault."
	case bounded && unchecked:
		return notProof + "some premises were checked only up to a size, and some not at all."
	case bounded:
		return notProof + "some premises were checked only up to a size."
	case unchecked:
		return notProof + "some premises were supplied and not checked."
	}
	return "This is a proof of atomicity for any number of threads: every premise of it holds in all states."
}

// MarshalJSON adds "is_proof", which is computed so that it cannot disagree
// with the premises.
func (p *Proof) MarshalJSON() ([]byte, error) {
	type fields Proof
	return json.Marshal(struct {
		IsProof bool `json:"is_proof"`
		*fields
	}{p.Conclusive(), (*fields)(p)})
}
