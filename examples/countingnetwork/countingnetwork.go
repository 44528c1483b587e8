// Package countingnetwork is a counter that is quiescently consistent, but
// neither linearizable nor sequentially consistent.
//
// A balancer sends calls in turn to a counter of even numbers and to one of odd
// numbers. While one call lingers after the balancer, another thread draws 1 and
// then 0. Once all have returned, the numbers drawn are 0 to n-1 all the same.
package countingnetwork

import "sync/atomic"

//linrefine:spec
type Counter struct{ n int32 }

func (c *Counter) Next() int32 {
	c.n++
	return c.n - 1
}

// Network is the smallest counting network: one balancer and two wires.
//
//linrefine:impl threads=2 ops=2
type Network struct {
	balancer atomic.Int32
	wires    [2]atomic.Int32
}

func (n *Network) Next() int32 {
	wire := (n.balancer.Add(1) - 1) % 2
	return 2*(n.wires[wire].Add(1)-1) + wire
}
