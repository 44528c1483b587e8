package consistency

import (
	"strings"
	"testing"

	"github.com/linrefine/linrefine/histories"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/load"
)

const register = `package m

//linrefine:impl threads=3
type Register struct{ v int }

func (r *Register) W(v int) { r.v = v }
func (r *Register) R() int  { return r.v }
`

// parse reads events of three characters: a thread, then W1 or R( for a call, or ). or )1 for a return.
func parse(m *system.Model, text string) (h histories.History) {
	calls := map[int]system.CallID{}
	for _, event := range strings.Fields(text) {
		thread, values := int(event[0]-'a'), strings.Fields(strings.Trim(event[2:], "(."))
		if event[1] == ')' {
			h = append(h, histories.Resp(thread, calls[thread], m.Alphabet.OutputID(values)))
			continue
		}
		calls[thread] = m.Alphabet.CallID(system.Call{Op: event[1:2], Args: values})
		h = append(h, histories.Inv(thread, calls[thread]))
	}
	return h
}

func TestDefinitionsOnHistoriesOfARegister(t *testing.T) {
	m, err := load.Source(t.Context(), "m.go", []byte(register))
	if err != nil {
		t.Fatal(err)
	}
	for _, test := range []struct {
		name, history         string
		sequential, quiescent bool
	}{
		{"in real time", "aW1 a). bR( b)1", true, true},
		{"another's stale read", "aW1 a). bR( b)0", true, false},
		{"a read from the future", "bR( b)1 aW1 a).", true, false},
		{"one's own stale read", "aW1 a). aR( a)0", false, false},
		{"the same, under a long call", "bR( aW1 a). aR( a)0 b)0", false, true},
		{"a pending write may count", "aW1 bR( b)1", true, true},
		{"or not", "aW1 bR( b)0", true, true},
		{"a value from nowhere", "bR( b)2", false, false},
		{"the same, while a call is pending", "aW1 bR( b)2", false, true},
		{"and when that has returned", "aW1 bR( b)2 a).", false, false},
		{"each reads the other's write last", "aW1 bW2 a). b). aR( bR( a)2 b)1", false, false},
	} {
		for condition, want := range map[Condition]bool{Sequential: test.sequential, Quiescent: test.quiescent} {
			if got, err := condition.Allows(m, parse(m, test.history), false); got != want || err != nil {
				t.Errorf("%s, condition %d: got %t, %v; want %t", test.name, condition, got, err, want)
			}
		}
	}
}
