// lin --impl T --methods Count,Send --ops 1 => linearizability=holds
// lin --impl T --methods AtLow --ops 1 => linearizability=fails
// lin --impl T --methods InMode --ops 1 => linearizability=fails
// lin --impl T --methods ByKey --ops 1 => linearizability=fails
// lin --impl T --methods WriteTo --ops 1 => linearizability=holds hang_freedom=holds 'says=argument, in WriteTo'
// lin --impl T --methods Add,Listen,Name --ops 1 => linearizability=holds 'says=a variable, in Add, Listen.'
// lin --impl T --methods Add --domain k=first --ops 1 => linearizability=fails 'omits=names a variable'

// The client's arguments are those that a caller may pass.
package outputs

import (
	"io"
	"sync"
	"sync/atomic"
)

type (
	Level   int
	Mode    string
	Key     int
	Message struct{ Level Level }
	Conn    struct{ Name string }
)

const (
	Low Level = iota
	High
	NumLevels
)

const Fast, Safe Mode = "fast", "safe"

// These are no enumeration.
const MinKey, MaxKey Key = -100, 100

var first = new(Conn)

type T struct {
	counts [NumLevels]atomic.Int32
	known  sync.Map
}

func (t *T) lossyIf(condition bool) (v int32) {
	if condition {
		v = t.counts[0].Load()
		t.counts[0].Store(v + 1)
	}
	return v
}

func (t *T) Count(l Level) int32  { return t.counts[l].Add(1) }
func (t *T) Send(m Message) int32 { return t.Count(m.Level) }
func (t *T) AtLow(l Level) int32  { return t.lossyIf(l == Low) }
func (t *T) InMode(m Mode) int32  { return t.lossyIf(m == Fast) }
func (t *T) ByKey(k Key) int32    { return t.lossyIf(k == 1) }

func (t *T) WriteTo(w io.Writer) {
	for rest := []byte("a"); len(rest) > 0; {
		n, _ := w.Write(rest)
		rest = rest[n:]
	}
}

func (t *T) Listen(c <-chan int) { t.known.Store(c, true) }
func (t *T) Name(k *Conn) string { return k.Name }

func (t *T) Add(k *Conn) bool {
	_, known := t.known.Load(k)
	t.known.Store(k, true)
	return !known
}
