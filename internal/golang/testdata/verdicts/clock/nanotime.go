// lin --threads 1 => linearizability=fails says='time jumps'

package nanotime

import _ "unsafe"

//go:linkname nanotime runtime.nanotime
func nanotime() int64

type Watch struct{}

func (Watch) Still() bool { return nanotime() == nanotime() }
