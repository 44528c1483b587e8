// lin --impl Disk => 'refused=pass --skip Flush,Save,Sync' 'refused=3 operations reach'
// lin --impl Disk --skip Sync => 'refused=pass --skip Sync,Flush,Save'
// lin --impl Disk --skip Flush,Save,Sync => linearizability=holds
// lin --impl Opened => 'refused=in another way with --new'

// One error names every operation that reaches unsupported Go.
package client

import "sync/atomic"

func write() // it has no body

type Disk struct{ n atomic.Int32 }

func (d *Disk) Inc()  { d.n.Add(1) }
func (d *Disk) Save() { write() }
func (d *Disk) Sync() { go write() }

func (d *Disk) Flush() {
	if d.n.Load() > 1 {
		write()
	}
}

type Opened struct{}

func NewOpened() *Opened { write(); return nil }
func (*Opened) Get()     {}
