// lin => linearizability=fails says='it could only return'
// lin --threads 1 => linearizability=holds race_freedom=holds
// lin --scenario 'Inc() | Dec()' => refused='no operation'
// refine => trace_refinement=fails

package counter

import "sync/atomic"

type Counter struct{ n atomic.Int32 }

func (c *Counter) Inc() int32 {
	n := c.n.Load() + 1
	c.n.Store(n)
	return n
}
