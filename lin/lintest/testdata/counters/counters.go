package counters

import "sync/atomic"

type Counter struct{ n atomic.Int64 }

func (c *Counter) Add(delta int64) int64 { return c.n.Add(delta) }

func (c *Counter) Get() int64 { return c.n.Load() }

type Racy struct{ v int }

func (r *Racy) Set(v int) { r.v = v }
