// Package example5 is Example 5 of Smith and Winter, which they take from
// Guerraoui and Ruppert: a difference that only an infinite trace shows.
//
// Countdown gives true k times, for a positive k of its choice, and then false.
// Any finite history of CoinFlip fits some k, so it is linearizable. Its trace
// of true for ever fits none, so trace refinement fails. The broken constraint
// is Constraint 4: the choice of k branches infinitely.
package example5

import "github.com/linrefine/linrefine/model"

// Countdown does not store k. It asks model.Finitely whether to go on, which
// may say yes any number of times but not for ever.
//
//linrefine:spec
type Countdown struct{ started, expired bool }

func (c *Countdown) Op() bool {
	if c.started && !c.expired && !model.Finitely() {
		c.expired = true
	}
	c.started = true // k is positive, so the first call gives true
	return !c.expired
}

// CoinFlip tosses a coin instead, and the coin may fall one way for ever.
//
//linrefine:impl threads=1 ops=unbounded
type CoinFlip struct{ started, expired bool }

func (c *CoinFlip) Op() (running bool) {
	model.Atomic(func() {
		if c.started && !c.expired && model.Choose(2) == 0 {
			c.expired = true
		}
		c.started = true
		running = !c.expired
	})
	return running
}
