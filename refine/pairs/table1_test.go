package pairs

import (
	"slices"
	"strings"
	"testing"

	"github.com/linrefine/linrefine/examples/subops"
	"github.com/linrefine/linrefine/refine/pairs/internal/lang"
)

func TestTableIAndItsTwins(t *testing.T) {
	passing := map[string]string{
		"twolockqueue": "proof", "rdcss": "proof", "treiber-folded": "proof",
		"msqueue": "bounded", "dglmqueue": "bounded", "pairsnapshot": "bounded",
	}
	if n := len(subops.All()); n != 2*13+1 {
		t.Errorf("there are %d examples", n)
	}
	for _, e := range subops.All() {
		t.Run(e.Name, func(t *testing.T) {
			want, passes := passing[e.Name]
			if e.Broken {
				want = "fails"
			} else if !passes {
				want = "unknown"
			}
			p := wantOutcome(t, string(e.Source()), Options{}, want).Pairs
			if len(p.Refuted) > 0 || want == "unknown" && p.Tangled == nil {
				t.Errorf("refuted %+v, tangled %+v", p.Refuted, p.Tangled)
			}
			if e.Broken && mustCheck(t, string(e.Source()), Options{Relations: Trusted}).Proof.Conclusive() {
				t.Error("it is proved without the enumeration")
			}
		})
	}
}

// Each structure that does not pass has a run that no swaps make sequential, even
// if each swap need only be right in the state where it is made. So no true table
// could pass it, however it is split into cases. A script lists calls, by number,
// each with the labels of the steps that it takes next; every argument is 1.
func TestNoTrueTableWouldPassTheRest(t *testing.T) {
	scripts := map[string]string{
		"treiber":     "0 b; 1 b d; 2 e f; 0 d",
		"orvyyset":    "0 i j; 1 i j l; 2 e f g; 0 l",
		"lazyset":     "0 q r; 1 q r s t u v w y z a2; 2 f g h i j k l m n o p; 0 s t u v w y z a2",
		"casset":      "0 k l m; 1 k l m o; 2 e f g h i; 0 o",
		"dcasset":     "0 j k l; 1 j k l n; 2 e f g h; 0 n",
		"hwqueue":     "0 a; 1 a b; 2 c e f; 0 b",
		"tsstack":     "0 i; 1 b c d; 0 j k",
		"elimination": "0 e f; 1 o p q r s; 0 j",
	}
	for _, e := range subops.All() {
		if script := scripts[e.Name]; script != "" {
			spec := mustParse(t, string(e.Source()))
			if sortable(t, spec, script) {
				t.Errorf("%s: swaps make %s sequential", e.Name, script)
			}
			if e.Name == "treiber" && !sortable(t, spec, "0 b; 1 g; 0 d") {
				t.Error("a push should move past an empty pop")
			}
		}
	}
}

func sortable(t *testing.T, spec *lang.Spec, script string) bool {
	var start []byte // which call takes each step
	var paths [oracleCalls][]*lang.Step
	for part := range strings.SplitSeq(script, "; ") {
		for _, label := range strings.Fields(part)[1:] {
			call := part[0] - '0'
			step := spec.Steps[slices.IndexFunc(spec.Steps, func(s *lang.Step) bool { return s.Label == label })]
			start, paths[call] = append(start, call), append(paths[call], step)
		}
	}
	o := newOracle(spec, oracleCalls, 1)
	replay := func(order []byte) (steps []*lang.Step, end memory, ok bool) {
		var taken [oracleCalls]int
		end = o.initial
		for _, call := range order {
			step := paths[call][taken[call]]
			taken[call]++
			ends := o.take(end, int(call), oracleCall{step.Method, 1}, step)
			if len(ends) != 1 || taken[call] > 1 && step.Parent != paths[call][taken[call]-2] {
				return nil, end, false
			}
			steps, end = append(steps, step), ends[0]
		}
		return steps, end, true
	}
	_, want, ok := replay(start)
	if !ok || !want.complete() {
		t.Fatalf("%s is not a complete run", script)
	}
	seen := map[string]bool{string(start): true}
	for queue := [][]byte{start}; len(queue) > 0; queue = queue[1:] {
		order := queue[0]
		steps, end, ok := replay(order)
		if !ok || end != want {
			continue
		}
		if len(slices.Compact(slices.Clone(order))) == int(slices.Max(order))+1 {
			return true
		}
		for i := range len(order) - 1 {
			swapped := slices.Clone(order)
			swapped[i], swapped[i+1] = order[i+1], order[i]
			if !seen[string(swapped)] && !spec.Shape.Boundary(steps[i].Index, steps[i+1].Index) {
				seen[string(swapped)], queue = true, append(queue, swapped)
			}
		}
	}
	return false
}

func BenchmarkTableI(b *testing.B) {
	for _, e := range subops.All() {
		if e.Broken {
			continue
		}
		b.Run(e.Name, func(b *testing.B) {
			for b.Loop() {
				if _, err := Check(b.Context(), e.Name, e.Source(), Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
