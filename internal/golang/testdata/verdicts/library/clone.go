// lin --scenario 'Clone() | Write()' => race_freedom=fails reduced-only

// Cloning a map reads it.
package cases

import "maps"

type T struct{ index map[int]int }

func NewT() *T { return &T{map[int]int{1: 1}} }

func (t *T) Write()     { t.index[1] = 2 }
func (t *T) Clone() int { return len(maps.Clone(t.index)) }
