// lin --impl Locked --spec deque => linearizability=holds
// lin --impl WrongEnd --spec deque --threads 1 --ops 3 => linearizability=fails says=Steal
package p

import "sync"

type Locked struct {
	mu    sync.Mutex
	items []int
}

func (d *Locked) Push(v int) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.items = append(d.items, v)
}

func (d *Locked) Pop() (v int, ok bool) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if n := len(d.items); n > 0 {
		v, ok, d.items = d.items[n-1], true, d.items[:n-1]
	}
	return v, ok
}

func (d *Locked) Steal() (v int, ok bool) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if len(d.items) > 0 {
		v, ok, d.items = d.items[0], true, d.items[1:]
	}
	return v, ok
}

type WrongEnd struct{ Locked }

func (d *WrongEnd) Steal() (int, bool) { return d.Pop() }
