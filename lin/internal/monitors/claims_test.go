package monitors

import (
	"context"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/internal/testkit"
	"github.com/linrefine/linrefine/lin/internal/historytest"
	"github.com/linrefine/linrefine/lin/internal/span"
)

// scattered returns a history with short insertions, long removals and many
// pending ones at random times, which is what makes claims choose.
func scattered(random *rand.Rand) (h []span.Call, uses []Use) {
	const length = 1000
	add := func(u Use, start, end int32) {
		id := int32(len(uses))
		if end != span.Open {
			end = 64*end + 2*id + 1
		}
		h, uses = append(h, span.Call{ID: id, Start: 64*start + 2*id, End: end}), append(uses, u)
	}
	left := 2 + random.IntN(4)
	for i, value := range random.Perm(left + 2 + random.IntN(3)) {
		start := random.Int32N(length)
		if i >= left {
			start /= 2
			removal := start + random.Int32N(length/3)
			add(Use{Value: int32(value)}, removal, removal+random.Int32N(length*2/3))
		}
		add(Use{Value: int32(value), Insert: true}, start, start+random.Int32N(length/10))
	}
	for range 1 + random.IntN(left) {
		add(Use{Value: None}, random.Int32N(length), span.Open)
	}
	if random.IntN(3) == 0 {
		start := random.Int32N(length)
		add(Use{Value: None}, start, start+random.Int32N(length))
	}
	span.SortBy(h, func(c span.Call) int32 { return c.Start })
	return h, uses
}

func forBruteForce(d Discipline, h []span.Call, uses []Use) historytest.History {
	names := map[Discipline][2]string{Stack: {"push", "pop"}, Priority: {"insert", "poll"}}[d]
	plain := historytest.History{Spec: map[Discipline]string{Stack: "stack", Priority: "priority-queue"}[d]}
	for _, c := range h {
		call := historytest.Call{Process: int(c.ID), F: names[1], Out: strconv.Itoa(int(uses[c.ID].Value))}
		call.Start, call.End = int(c.Start), int(c.End)
		switch u := uses[c.ID]; {
		case u.Insert:
			call.F, call.Args, call.Out = names[0], []string{call.Out}, ""
		case c.Pending():
			call.End = -1
		case u.Value == None:
			call.Out = "nil"
		}
		plain.Calls = append(plain.Calls, call)
	}
	return plain
}

// Few histories make claims go back on a choice, so this test sifts many for those that do.
func TestClaimsBacktrackCorrectly(t *testing.T) {
	budget := span.NewBudget(system.NewMeter(context.Background(), system.Settings{}))
	var numbering Numbering
	// A second choice seldom succeeds. With these seeds it does.
	rescued := map[Discipline][]uint64{Stack: {9888, 13369, 13718, 17973}, Priority: {45690, 72467, 75916, 144202}}
	for _, d := range []Discipline{Stack, Priority} {
		outcomes := map[span.Verdict]int{}
		for _, seed := range append(testkit.SeedList(t, 20_000), rescued[d]...) {
			h, uses := scattered(rand.New(rand.NewPCG(seed, uint64(d))))
			use := func(c span.Call) Use { return uses[c.ID] }
			p := &problem{h: h, budget: budget}
			p.renumber(0)
			if _, ok := p.match(use, nil, &numbering); !ok {
				continue
			}
			c := newClaims(p)
			patience := c.patience
			settled := c.settle(d)
			if backtracked := c.patience < patience; backtracked {
				outcomes[settled]++
			} else if seed%64 != 0 {
				continue
			}
			plain := forBruteForce(d, h, uses)
			r, err := Collection{Discipline: d, Use: use, Numbering: &numbering}.Decide(h, true, budget)
			if want := plain.Linearizable(); err != nil || r.Verdict != settled || (settled == span.Holds) != want {
				t.Fatalf("claims say %d and the whole procedure %d, error %v; want linearizable %v for %+v",
					settled, r.Verdict, err, want, plain)
			}
			plain.Calls = forBruteForce(d, r.Order, uses).Calls
			for i := range plain.Calls { // one after another
				if c := &plain.Calls[i]; c.End < 0 {
					c.Out = ""
				}
				plain.Calls[i].Start, plain.Calls[i].End = 2*i, 2*i+1
			}
			if span.Late(r.Order) >= 0 || !plain.Linearizable() {
				t.Fatalf("%+v is no linearization", plain)
			}
		}
		if outcomes[span.Holds] == 0 || outcomes[span.Fails] == 0 {
			t.Errorf("discipline %d: after backtracking, %v; want both verdicts", d, outcomes)
		}
	}
}
