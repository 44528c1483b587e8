// lin => linearizability=fails says=makechan

// A channel of MaxInt words cannot be made; Go panics with "makechan: size out of range".
package cases

//linrefine:impl scenario='Open()'
type T struct{ c chan int }

var unbounded = int(^uint(0) >> 1)

func (t *T) Open() { t.c = make(chan int, unbounded) }
