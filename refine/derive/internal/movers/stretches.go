package movers

// This file cuts the operations into stretches, and makes blocks of them.

import (
	"slices"

	"github.com/linrefine/linrefine/model/lts"
)

// A Stretch is consecutive steps of a thread, of which only the last can write.
type Stretch []*Step

func (s Stretch) last() *Step { return s[len(s)-1] }

// A Block is a stretch that can be run as one step, at the instant of its Anchor.
type Block struct {
	Steps  Stretch
	Anchor int
}

// maxStretches bounds the stretches from one site; beyond it every step is its own.
const maxStretches = 64

// A flow is the control flow of all the operations.
type flow struct {
	*space
	next map[lts.Site][]*Step // the steps from each site, but for returns
	cuts map[lts.Site]bool    // where stretches end

	cancelled []Stretch
	blocks    map[lts.Site][]Block
}

// newFlow cuts after each call, write and compare-and-swap, before each return,
// and at the head of each loop that is left.
func newFlow(sp *space) *flow {
	f := &flow{space: sp, next: map[lts.Site][]*Step{}, cuts: map[lts.Site]bool{}, blocks: map[lts.Site][]Block{}}
	for _, step := range sp.steps {
		if step.to == 0 {
			f.cuts[step.from] = true
			continue
		}
		f.next[step.from] = append(f.next[step.from], step)
		if step.from == 0 || step.Writes || step.Kind == lts.CAS {
			f.cuts[step.to] = true
		}
	}
	open, paths := map[lts.Site]bool{}, map[lts.Site]int{}
	var count func(site lts.Site)
	count = func(site lts.Site) {
		open[site] = true
		for _, step := range f.next[site] {
			if _, counted := paths[step.to]; open[step.to] {
				f.cuts[step.to] = true
			} else if !counted && !f.cuts[step.to] {
				count(step.to)
			}
		}
		open[site], paths[site] = false, 0
		for _, step := range f.next[site] {
			if f.cuts[step.to] || paths[site]+paths[step.to] > maxStretches {
				f.cuts[step.to] = true
				paths[site]++
			} else {
				paths[site] += paths[step.to]
			}
		}
	}
	for _, step := range sp.steps {
		if _, counted := paths[step.to]; f.cuts[step.to] && !counted {
			count(step.to)
		}
	}
	return f
}

func (f *flow) stretchesFrom(site lts.Site) []Stretch {
	var all []Stretch
	for _, step := range f.next[site] {
		if f.cuts[step.to] {
			all = append(all, Stretch{step})
			continue
		}
		for _, rest := range f.stretchesFrom(step.to) {
			all = append(all, append(Stretch{step}, rest...))
		}
	}
	return all
}

// reduce applies cancellation and absorption to all that calls can still reach.
func (f *flow) reduce() error {
	var work []lts.Site
	for _, call := range f.next[0] {
		work = append(work, call.to)
	}
	for seen := map[lts.Site]bool{}; len(work) > 0; work = work[1:] {
		if seen[work[0]] {
			continue
		}
		seen[work[0]] = true
		var kept []Stretch
		for _, s := range f.stretchesFrom(work[0]) {
			result, err := f.cancels(s)
			switch {
			case err != nil:
				return err
			case result == holds:
				f.cancelled = append(f.cancelled, s)
			case result == fails:
				kept, work = append(kept, s), append(work, s.last().to)
			}
		}
		if err := f.makeBlocks(kept); err != nil {
			return err
		}
	}
	return nil
}

// makeBlocks makes blocks of stretches that start at one site. If one of them
// cannot be, their first steps stand alone and it tries again with the rest.
func (f *flow) makeBlocks(group []Stretch) error {
	var blocks []Block
	for _, s := range group {
		anchor, err := f.anchorOf(s, group)
		if err != nil {
			return err
		}
		if anchor < 0 {
			return f.split(group)
		}
		blocks = append(blocks, Block{s, anchor})
	}
	for _, b := range blocks {
		f.addBlock(b)
	}
	return nil
}

func (f *flow) split(group []Stretch) error {
	var sites []lts.Site
	rests := map[lts.Site][]Stretch{}
	for _, s := range group {
		if f.addBlock(Block{Steps: s[:1]}); len(s) == 1 {
			continue
		}
		if rests[s[1].from] == nil {
			sites = append(sites, s[1].from)
		}
		rests[s[1].from] = append(rests[s[1].from], s[1:])
	}
	for _, site := range sites {
		if err := f.makeBlocks(rests[site]); err != nil {
			return err
		}
	}
	return nil
}

func (f *flow) addBlock(b Block) {
	site := b.Steps[0].from
	if !slices.ContainsFunc(f.blocks[site], func(c Block) bool { return slices.Equal(b.Steps, c.Steps) }) {
		f.blocks[site] = append(f.blocks[site], b)
	}
}

// anchorOf returns a step at whose instant the stretch can be run, or -1. A
// write must stay where it is. Among reads it prefers one that conflicts.
func (f *flow) anchorOf(s Stretch, group []Stretch) (int, error) {
	if len(s) == 1 {
		return 0, nil
	}
	var candidates []int
	for i, step := range slices.Backward(s) {
		if step.Writes || step.Conflicts && !s.last().Writes {
			candidates = append(candidates, i)
		}
	}
	if candidates == nil {
		candidates = []int{len(s) - 1}
	}
	for _, anchor := range candidates {
		if result, err := f.absorbs(s, anchor, group); err != nil || result != fails {
			return anchor, err
		}
	}
	return -1, nil
}

// run appends the states in which the thread, alone, can end the stretch.
func (sp *space) run(ends []state, from state, thread int, s Stretch) []state {
	if len(s) == 0 {
		return append(ends, from)
	}
	for _, e := range sp.out(from, thread) {
		if e.label == s[0].id {
			ends = sp.run(ends, e.to, thread, s[1:])
		}
	}
	return ends
}
