// Package simulation says why a model is linearizable.
//
// It follows two papers: Derrick, Schellhorn and Wehrheim, "Mechanizing a
// Correctness Proof for a Lock-Free Concurrent Stack", for forward simulation,
// and Schellhorn, Derrick and Wehrheim, "A Sound and Complete Proof Technique
// for Linearizability of Concurrent Data Structures", for backward simulation.
//
// [Explain] finds linearization points or shows why there are none, and
// [ObserveAuto] observes calls at them. [Strong] decides whether any forward
// simulation exists. [Certify] builds the backward simulation that every
// linearizable model has, and [Verify] checks one. [Possibilities] shows that
// simulation at work on one history. Every result holds within the model's bounds.
package simulation
