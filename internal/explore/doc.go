// Package explore searches a transition system.
//
// A Graph holds the states that searches have asked for, each expanded once. A
// Product pairs them with the states of a monitor, and finds shortest runs and
// fair cycles among the pairs. Both keep their data in arrays without pointers,
// so that the garbage collector has nothing to scan.
package explore
