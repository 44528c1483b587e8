package golang_test

// This file holds the values that are tried for a random number to a trial of every value.

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/internal/testkit"
	"github.com/linrefine/linrefine/model/load"
)

// A statement changes the int64 v. It may also use x, which is the random number.
type statement struct {
	text  string
	apply func(v, x int64) int64
}

func randomStatement(r *rand.Rand) statement {
	n, shift := r.Int64N(12)+1, r.IntN(14)
	k := []int64{n, -n, r.Int64N(1 << 14), 1<<shift - 1, n << shift, r.Int64()}[r.IntN(6)]
	fill := strings.NewReplacer("K", fmt.Sprintf("(%d)", k), "N", fmt.Sprint(n), "S", fmt.Sprint(shift)).Replace
	when := func(cond bool, yes, no int64) int64 {
		if cond {
			return yes
		}
		return no
	}
	all := []statement{
		{"v += K", func(v, _ int64) int64 { return v + k }},
		{"v = K - v", func(v, _ int64) int64 { return k - v }},
		{"v *= K", func(v, _ int64) int64 { return v * k }},
		{"v /= N", func(v, _ int64) int64 { return v / n }},
		{"v /= -N", func(v, _ int64) int64 { return v / -n }},
		{"v %= N", func(v, _ int64) int64 { return v % n }},
		{"v %= 100 * N", func(v, _ int64) int64 { return v % (100 * n) }},
		{"v &= K", func(v, _ int64) int64 { return v & k }},
		{"v &^= K", func(v, _ int64) int64 { return v &^ k }},
		{"v |= K", func(v, _ int64) int64 { return v | k }},
		{"v ^= K", func(v, _ int64) int64 { return v ^ k }},
		{"v >>= S", func(v, _ int64) int64 { return v >> shift }},
		{"v <<= S", func(v, _ int64) int64 { return v << shift }},
		{"v = int64(int8(v))", func(v, _ int64) int64 { return int64(int8(v)) }},
		{"v = int64(uint16(v) * N)", func(v, _ int64) int64 { return int64(uint16(v) * uint16(n)) }},
		{"v = int64(uint64(v) % N)", func(v, _ int64) int64 { return int64(uint64(v) % uint64(n)) }},
		{"v = int64(float64(int32(v)) / 1000 * N)", func(v, _ int64) int64 {
			return int64(float64(int32(v)) / 1000 * float64(n))
		}},
		{"v = min(v, K)", func(v, _ int64) int64 { return min(v, k) }},
		{"if v == N { v = -77 }", func(v, _ int64) int64 { return when(v == n, -77, v) }},
		{"if v < K { v = N }", func(v, _ int64) int64 { return when(v < k, n, v) }},
		{"if x > K { v++ }", func(v, x int64) int64 { return when(x > k, v+1, v) }},
		{"v += x >> S", func(v, x int64) int64 { return v + x>>shift }},
	}
	s := all[r.IntN(len(all))]
	return statement{fill(s.text), s.apply}
}

// outcomesOf returns what the one operation of a model can give, and its notes.
func outcomesOf(t *testing.T, body string, options ...load.Option) (results []string, notes string) {
	t.Helper()
	text := "package p\nimport \"math/rand/v2\"\ntype T struct{}\nfunc (*T) F() int64 {\n" + body + "\n}\n"
	path := filepath.Join(t.TempDir(), "p.go")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	m := loadAlone(t, path, options...)
	results, err := resultsOf(m, m.Domain[0])
	if err != nil {
		t.Fatal(err)
	}
	return results, strings.Join(system.AllNotes(m), " ")
}

func TestDrawsCoverEveryOutcomeOrSaySo(t *testing.T) {
	seeds, unsampled := testkit.SeedList(t, 30), 0
	for _, seed := range seeds {
		r := rand.New(rand.NewPCG(seed, 0))
		size := 20_000 + r.Int64N(20_000)
		body := fmt.Sprintf("x := rand.Int64N(%d)\nv := x\n", size)
		var program []statement
		for range 1 + r.IntN(4) {
			program = append(program, randomStatement(r))
			body += program[len(program)-1].text + "\n"
		}
		body += "return v % 37"
		possible := map[int64]bool{}
		for x := range size {
			v := x
			for _, s := range program {
				v = s.apply(v, x)
			}
			possible[v%37] = true
		}

		results, notes := outcomesOf(t, body)
		found := 0
		for v := range possible {
			if slices.Contains(results, fmt.Sprint(v)) {
				found++
			}
		}
		if found < len(results) || found < len(possible) && notes == "" {
			t.Errorf("seed %d: of %d outcomes it gives %v, with the notes %q:\n%s", seed, len(possible), results, notes, body)
		}
		if notes == "" {
			unsampled++
		}
	}
	if unsampled < len(seeds)/2 {
		t.Errorf("only %d of %d draws were covered without sampling", unsampled, len(seeds))
	}
}

func TestUsualDraws(t *testing.T) {
	const coin = "h := int64(1)\nfor rand.Uint32()&3 == 0 { h++ }\n"
	for _, c := range []struct{ body, want, note string }{
		{"return int64(rand.Uint64() % 3)", "0 1 2", ""},
		{"return int64(uintptr(rand.Uint64()) % 3)", "0 1 2", ""},
		{"return int64(rand.Uint64() >> 62)", "0 1 2 3", ""},
		{"return int64(uint64(rand.Uint32()) * 5 >> 32)", "0 1 2 3 4", ""},
		{"return int64(rand.Uint32() & 0x500)", "0 1024 1280 256", ""},
		{"return int64(int8(rand.Uint64())) % 2", "-1 0 1", ""},
		{"return int64(rand.Float64() * 3)", "0 1 2", ""},
		{"return int64(rand.Float32()*2 + 0.5)", "0 1 2", ""},
		{"return min(int64(rand.ExpFloat64()), 3)", "0 1 2 3", ""},
		{"if rand.Float64() < 0 { return 1 }\nreturn 0", "0", ""},
		{"if rand.Uint64() == 12345 { return 1 }\nreturn 0", "0 1", ""},
		{"if rand.IntN(1e9) < 7 { return 1 }\nreturn 0", "0 1", ""},
		{"rand.Uint64()\nreturn 0", "0", ""},
		{"return 6 / rand.Int64N(3)", "3 6 panic", ""},
		{"x := rand.Uint32()\nif x < 5 { return -1 }\nreturn int64(x % 2)", "-1 0 1", ""},
		{"for { if x := rand.Int64N(3); x != 1 { return x } }", "0 2", ""},
		{"for rand.IntN(2) < 2 {}\nreturn 0", "no return", ""},
		{"x, h := rand.Uint64(), int64(0)\nfor x&1 == 1 && h < 4 { x >>= 1; h++ }\nreturn h", "0 1 2 3 4", "sampled"},
		{coin + "return h", "1 2 3", "at most 3 tosses"},
		{coin + "for rand.IntN(2) == 0 { h += 10 }\nreturn h", "1 11 12 13 2 21 22 23 3", "at most 3 tosses"},
		{coin + "return min(h, 6)", "1 2 3 4 5 6", ""},
		{coin + "return min(h, 16)", "1 2 3", "at most 3 tosses"},
		{coin + "if h == 40 { return 1 }\nreturn 0", "0", "at most 3 tosses"},
		{"h := new(int64)\nfor rand.IntN(2) == 0 { *h++ }\nreturn *h", "0 1 2", "at most 3 tosses"},
		{"h := int64(0)\nfor h < 12 && rand.IntN(2) == 0 { h++ }\nreturn h / 3", "0 1 2 3 4", ""},
		{"var f func() int64\nf = func() int64 { if rand.IntN(2) == 0 { return 0 }; return 1 + f() }\nreturn f()",
			"0 1 2", "at most 3 tosses"},
	} {
		results, notes := outcomesOf(t, c.body)
		got := strings.Join(results, " ")
		if got != c.want || !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
			t.Errorf("%s\ngives %s (%s), not %s (%s)", c.body, got, notes, c.want, c.note)
		}
	}
	for _, body := range []string{coin + "return h", "h := int64(0)\nfor h < 32 && rand.IntN(2) == 0 { h++ }\nreturn h"} {
		results, notes := outcomesOf(t, body, load.Option{Name: "tosses", Value: "5"})
		if len(results) != 5 || !strings.Contains(notes, "at most 5 tosses") {
			t.Errorf("%s\ngives %v with five tosses (%s)", body, results, notes)
		}
	}
}
