package game

// This file turns a lost game into a few runs that show it.

import (
	"cmp"
	"slices"

	"github.com/linrefine/linrefine/internal/explore"
	"github.com/linrefine/linrefine/internal/possible"
	"github.com/linrefine/linrefine/internal/system"
)

// A Tree is a set of runs that share their beginnings. Its root has no move.
type Tree struct {
	Label    system.Label
	Perm     system.Perm
	Key      int // tells a move from its siblings
	Children []*Tree

	wins map[possible.State]bool
}

// Child returns the child with a key, which it adds if there is none.
func (t *Tree) Child(key int, label system.Label, perm system.Perm) *Tree {
	for _, c := range t.Children {
		if c.Key == key {
			return c
		}
	}
	t.Children = append(t.Children, &Tree{Label: label, Perm: perm, Key: key})
	return t.Children[len(t.Children)-1]
}

// Survives reports whether the simulator can answer every run of the tree. The
// tree must not grow afterwards.
func (t *Tree) Survives(l *possible.Level, rule Rule, from possible.State) (bool, error) {
	if wins, ok := t.wins[from]; ok {
		return wins, nil
	}
	wins := true
	for _, c := range t.Children {
		answers, err := rule.Answers(l, from, c.Label)
		wins = false
		for i := 0; i < len(answers) && !wins && err == nil; i++ {
			wins, err = c.Survives(l, rule, l.Permute(answers[i], c.Perm))
		}
		if err != nil {
			return false, err
		}
		if !wins {
			break
		}
	}
	if t.wins == nil {
		t.wins = map[possible.State]bool{}
	}
	t.wins[from] = wins
	return wins, nil
}

// Refute returns runs from a lost position, as lists of moves, that the
// simulator cannot all answer. None of them can be left out.
func (g *Game) Refute(from Position) ([][]int, error) {
	runs, err := g.attackAll([]Position{from}, nil, -1)
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(runs, func(a, b []int) int { return cmp.Compare(len(a), len(b)) })
	for i := len(runs) - 1; i >= 0; i-- {
		rest := slices.Delete(slices.Clone(runs), i, i+1)
		survives, err := g.tree(from.Impl, rest).Survives(g.Level, g.Rule, from.Level)
		if err != nil {
			return nil, err
		}
		if !survives {
			runs = rest
		}
	}
	return runs, nil
}

// attackAll returns runs that begin with the moves so far and defeat each of
// the positions after them. One move serves as many positions as it can.
func (g *Game) attackAll(positions []Position, moves []int, thread int) (runs [][]int, err error) {
	if len(positions) == 0 {
		return [][]int{slices.Clone(moves)}, nil
	}
	for len(positions) > 0 {
		hardest := g.Hardest(positions)
		move, err := g.Attack(hardest, thread)
		if err != nil {
			return nil, err
		}
		e := g.Graph.Edges(hardest.Impl)[move]
		var next, left []Position
		for _, p := range positions {
			rank, err := g.rankBy(p, e)
			if err != nil {
				return nil, err
			}
			if rank == 0 || rank > g.rank(hardest) {
				left = append(left, p)
			} else if next, err = g.Answers(next, p, e); err != nil {
				return nil, err
			}
		}
		slices.SortFunc(next, func(a, b Position) int { return cmp.Compare(a.Level, b.Level) })
		more, err := g.attackAll(slices.Compact(next), append(moves, move), Mover(g.Graph, e))
		if err != nil {
			return nil, err
		}
		runs, positions = append(runs, more...), left
	}
	return runs, nil
}

func (g *Game) tree(from explore.State, runs [][]int) *Tree {
	root := new(Tree)
	for _, run := range runs {
		t, s := root, from
		for _, move := range run {
			e := g.Graph.Edges(s)[move]
			t, s = t.Child(move, g.Graph.Label(e), g.Graph.Perm(e)), e.To
		}
	}
	return root
}
