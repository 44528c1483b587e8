package histories

import (
	"slices"
	"strconv"
	"testing"

	"github.com/linrefine/linrefine/internal/system"
)

// cell is a specification of a box for one value. Put is refused when it is
// full, Take aborts when it is empty, and Who gives its thread.
type cell struct{ system.Spec }

const (
	put1 system.CallID = iota
	put2
	take
	peek
	who
)

func (cell) Initial() ([]system.SpecState, error) { return []system.SpecState{0}, nil }

func (cell) Apply(s system.SpecState, call system.CallID, thread int) (*system.Effect, error) {
	result := system.Result{Next: s, Output: system.OutputID(s)}
	switch {
	case call <= put2 && s != 0:
		return &system.Effect{Refused: true}, nil
	case call <= put2:
		result.Next = system.SpecState(call + 1)
	case call == take && s == 0:
		return &system.Effect{Aborts: true}, nil
	case call == take:
		result.Next = 0
	case call == who:
		result.Output = system.OutputID(thread)
	}
	return &system.Effect{Results: []system.Result{result}}, nil
}

func cellModel() *system.Model {
	m := &system.Model{Spec: cell{}, Alphabet: &system.Alphabet{}}
	for i, op := range []string{"Put1", "Put2", "Take", "Peek", "Who"} {
		m.Alphabet.CallID(system.Call{Op: op})
		m.Alphabet.OutputID(system.Output{strconv.Itoa(i)})
	}
	return m
}

func TestLinearize(t *testing.T) {
	self := func(m *system.Model) { m.SelfSpec = true }
	spurious := func(m *system.Model) { m.Settings.Spurious = []system.Spurious{{Op: "Peek", Output: 4}} }
	for _, test := range []struct {
		name   string
		h      History
		change func(*system.Model)
		want   string
	}{
		{"empty", nil, nil, "linearizable"},
		{"pending call takes effect", History{Inv(0, put1), Inv(1, peek), Resp(1, peek, 1)}, nil, "linearizable"},
		{"pending call is dropped", History{Inv(0, put1), Inv(1, put2), Resp(1, put2, 0)}, nil, "linearizable"},
		{"stale read", History{Inv(0, put1), Resp(0, put1, 0), Inv(1, peek), Resp(1, peek, 0)}, nil, "not"},
		{"overlapping read", History{Inv(0, put1), Inv(1, peek), Resp(0, put1, 0), Resp(1, peek, 0)}, nil, "linearizable"},
		{"read of the future", History{Inv(1, peek), Resp(1, peek, 1), Inv(0, put1)}, nil, "not"},
		{"refused", History{Inv(0, put1), Resp(0, put1, 0), Inv(0, put2), Resp(0, put2, 0)}, nil, "not"},
		{"abort", History{Inv(0, take), Inv(1, peek), Resp(1, peek, 3)}, nil, "excused"},
		{"abort too late", History{Inv(1, peek), Resp(1, peek, 3), Inv(0, take)}, nil, "not"},
		{"abort not needed", History{Inv(0, take), Inv(1, put1), Resp(0, take, 1)}, nil, "linearizable"},
		{"abort of itself", History{Inv(0, take), Resp(0, take, 3)}, self, "not"},
		{"own thread", History{Inv(1, who), Resp(1, who, 1)}, nil, "linearizable"},
		{"other thread", History{Inv(1, who), Resp(1, who, 0)}, nil, "not"},
		{"spurious alone", History{Inv(0, peek), Resp(0, peek, 4), Inv(1, peek)}, spurious, "not"},
		{"spurious under contention", History{Inv(0, peek), Inv(1, peek), Resp(0, peek, 4)}, spurious, "linearizable"},
	} {
		m := cellModel()
		if test.change != nil {
			test.change(m)
		}
		l, err := Linearize(m, test.h)
		got := "linearizable"
		if l == nil {
			got = "not"
		} else if l.Abort != nil {
			got = "excused"
		}
		if err != nil || got != test.want {
			t.Errorf("%s: got %s, %v; want %s", test.name, got, err, test.want)
		}
	}
}

func TestDefinitions(t *testing.T) {
	h := History{Inv(0, put1), Inv(1, take), Resp(0, put1, 0), Inv(0, peek)}
	if got, want := h.Complete(), (History{h[0], h[2]}); !slices.Equal(got, want) {
		t.Errorf("complete(h) = %v, want %v", got, want)
	}
	for _, illegal := range []History{
		{Resp(0, take, 0)}, {Inv(0, take), Inv(0, take)}, {Inv(0, take), Resp(0, peek, 0)},
	} {
		if illegal.Legal() {
			t.Errorf("%v is legal", illegal)
		}
	}
	putting, taking, peeking := History{h[0], h[2]}, History{h[1], Resp(1, take, 1)}, History{h[3], Resp(0, peek, 0)}
	for _, test := range []struct {
		hs   History
		want bool
	}{
		{putting, true},
		{slices.Concat(taking, putting, peeking), true},
		{slices.Concat(peeking, putting), false},
		{taking, false},
		{h, false},
	} {
		if got := Linearizes(test.hs, h); got != test.want {
			t.Errorf("Linearizes(%v) = %v", test.hs, got)
		}
	}
	if KeepsOrder(slices.Concat(putting, taking), slices.Concat(taking, putting)) {
		t.Error("swapping calls that do not overlap keeps the order")
	}
}
