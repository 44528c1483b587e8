package sat

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// Clauses are added one at a time, as the inference adds them.
func TestLeastAgainstEveryAssignment(t *testing.T) {
	const variables = 9
	for seed := range uint64(150) {
		dice := rand.New(rand.NewPCG(seed, 0))
		var s Solver
		var order []Lit
		for range variables {
			order = append(order, s.Var())
		}
		bit := func(l Lit) int { return 1 << (variables - 1 - l/2) }
		models := make([]int, 1<<variables)
		for i := range models {
			models[i] = i
		}
		for len(models) > 0 {
			clause := make([]Lit, 2+dice.IntN(3))
			for i := range clause {
				clause[i] = Lit(dice.IntN(2 * variables))
			}
			s.Add(clause...)
			models = slices.DeleteFunc(models, func(m int) bool {
				return !slices.ContainsFunc(clause, func(l Lit) bool { return (m&bit(l) != 0) == (l&1 == 0) })
			})
			found, _ := s.Least(order, func() error { return nil })
			got := 0
			for _, v := range order {
				if s.True(v) {
					got |= bit(v)
				}
			}
			if found != (len(models) > 0) || found && got != models[0] {
				t.Fatalf("seed %d: found %v, model %b; the models are %b", seed, found, got, models)
			}
		}
	}
}
