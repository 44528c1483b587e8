// lin --impl Pinned --ops 1 => race_freedom=holds hang_freedom=holds
// lin --impl Unpinned --ops 1 => race_freedom=fails

// A processor's slot is a thread's own only while the thread is pinned.
package cases

import _ "unsafe"

//go:linkname pin runtime.procPin
func pin() int

//go:linkname unpin runtime.procUnpin
func unpin()

type Pinned struct{ slots [2]int }

func (c *Pinned) Inc() {
	p := pin()
	pin()
	unpin()
	c.slots[p]++
	unpin()
}

type Unpinned struct{ slots [2]int }

func (c *Unpinned) Inc() {
	p := pin()
	unpin()
	c.slots[p]++
}
