// lin --methods Unrelated => linearizability=holds race_freedom=holds
// lin --methods Ask => linearizability=holds hang_freedom=holds
// lin --methods Coin => linearizability=fails says=heads
// lin --methods Consistent => linearizability=holds
// lin --methods Order => linearizability=fails says=reversed
// lin --methods Early => linearizability=fails 'says=not yet'
// lin --methods Tune --threads 1 => race_freedom=fails
// lin --methods Register --threads 1 => linearizability=fails says=registered
//
// Initializers with goroutines or choices are run, in all their ways, where a run depends on them.
package late

import (
	"sync/atomic"

	"github.com/linrefine/linrefine/model"
)

var (
	step      = 2
	questions = make(chan chan int)
)

func init() {
	go func() {
		for answer := range questions {
			answer <- step
		}
	}()
}

var (
	base    = 10
	coin    = model.Choose(2)
	sum     = base + coin
	swapped = func() int { base = 20; return base }()
)

var firstKey = func() int {
	for key := range map[int]bool{1: true, 2: true} {
		return key
	}
	return 0
}()

var warm atomic.Bool

func init() { go warm.Store(true) }

var level int

func init() { go func() { _ = 1 / (level + 1) }() }

var registry atomic.Pointer[T]

func init() {
	go func() {
		if t := registry.Load(); t != nil {
			t.seen.Store(true)
		}
	}()
}

//linrefine:impl ops=1
type T struct{ seen atomic.Bool }

func check(ok bool, otherwise string) {
	if !ok {
		panic(otherwise)
	}
}

func (*T) Unrelated() int { return step }

func (*T) Ask() {
	answer := make(chan int)
	questions <- answer
	check(<-answer == 2, "wrong answer")
}

func (*T) Coin()       { check(coin == 0, "heads") }
func (*T) Consistent() { check(sum == 10+coin && swapped == 20 && base == 20, "out of order") }
func (*T) Order()      { check(firstKey == 1, "reversed") }
func (*T) Early()      { check(warm.Load(), "not yet") }
func (*T) Tune()       { level = 1 }

func (t *T) Register() {
	registry.Store(t)
	check(!t.seen.Load(), "registered")
}
