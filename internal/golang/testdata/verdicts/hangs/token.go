// The caller ends the wait through the token that it was given.
// lin => hang_freedom=holds says='cannot tell'

package m

type Token struct{ t *T }

func (k *Token) Release() { <-k.t.sem }

//linrefine:impl threads=1 ops=2
type T struct{ sem chan int }

func NewT() *T               { return &T{sem: make(chan int, 1)} }
func (t *T) Acquire() *Token { t.sem <- 1; return &Token{t} }
