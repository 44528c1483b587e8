package movers

// This file cuts the operations into stretches, and makes blocks of them.

import (
	"cmp"
	"slices"

	"github.com/linrefine/linrefine/internal/system"
)

// A Stretch is consecutive steps of a thread, of which only the last can write.
type Stretch []*Step

func (s Stretch) last() *Step { return s[len(s)-1] }

// A Block is a stretch that can be run as one step, at the instant of its Anchor.
type Block struct {
	Steps  Stretch
	Anchor int
}

// maxStretches is about the most stretches that start at one site.
const maxStretches = 64

// A flow is the control flow of all the operations.
type flow struct {
	*space
	next map[system.Site][]*Step // the steps from each site, but for returns
	cuts map[system.Site]bool    // where stretches end

	cancelled []Stretch
	blocks    map[system.Site][]Block
}

// newFlow cuts after each call, write and compare-and-swap, before each return,
// and once in each loop that is left.
func newFlow(sp *space) *flow {
	f := &flow{
		space: sp,
		next:  map[system.Site][]*Step{}, cuts: map[system.Site]bool{}, blocks: map[system.Site][]Block{},
	}
	for _, step := range sp.steps {
		if step.to == 0 {
			f.cuts[step.from] = true
			continue
		}
		f.next[step.from] = append(f.next[step.from], step)
		if step.from == 0 || step.Writes || step.Kind == system.CAS {
			f.cuts[step.to] = true
		}
	}
	for {
		cycle := f.uncutCycle()
		if cycle == nil {
			break
		}
		// A round can leave no trace only if it starts where the thread has
		// forgotten the last one, which need not be where the loop is entered.
		// Failing that, a step that branches is more likely to end a round than to start one.
		start := slices.MinFunc(cycle, func(a, b *Step) int {
			return cmp.Or(a.known-b.known, len(f.next[a.from])-len(f.next[b.from]))
		})
		f.cuts[start.from] = true
	}
	paths := map[system.Site]int{}
	for _, step := range sp.steps {
		f.limitPaths(step.to, paths)
	}
	return f
}

// uncutCycle returns the steps of a cycle that passes no cut, or nil.
func (f *flow) uncutCycle() []*Step {
	done := map[system.Site]bool{}
	var search func(site system.Site, path []*Step) []*Step
	search = func(site system.Site, path []*Step) []*Step {
		if i := slices.IndexFunc(path, func(s *Step) bool { return s.from == site }); i >= 0 {
			return path[i:]
		}
		if done[site] {
			return nil
		}
		done[site] = true
		for _, step := range f.next[site] {
			if f.cuts[step.to] {
				continue
			}
			if cycle := search(step.to, append(path, step)); cycle != nil {
				return cycle
			}
		}
		return nil
	}
	for _, step := range f.steps {
		if cycle := search(step.to, nil); cycle != nil {
			return cycle
		}
	}
	return nil
}

// limitPaths counts the stretches from a site, and cuts to keep them few.
func (f *flow) limitPaths(site system.Site, paths map[system.Site]int) int {
	if n, ok := paths[site]; ok {
		return n
	}
	n := 0
	for _, step := range f.next[site] {
		if !f.cuts[step.to] && n+f.limitPaths(step.to, paths) <= maxStretches {
			n += paths[step.to]
		} else {
			f.cuts[step.to] = true
			n++
		}
	}
	paths[site] = n
	return n
}

func (f *flow) stretchesFrom(site system.Site) []Stretch {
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
	var work []system.Site
	for _, call := range f.next[0] {
		work = append(work, call.to)
	}
	seen := map[system.Site]bool{}
	for ; len(work) > 0; work = work[1:] {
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
				kept = append(kept, s)
				work = append(work, s.last().to)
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

// split makes a block of the first step of each stretch, and goes on with what is left of them.
func (f *flow) split(group []Stretch) error {
	var sites []system.Site
	rests := map[system.Site][]Stretch{}
	for _, s := range group {
		f.addBlock(Block{Steps: s[:1]})
		if len(s) == 1 {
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
	f.blocks[site] = withBlock(f.blocks[site], b)
}

// withBlock appends b, unless there is a block with its steps.
func withBlock(blocks []Block, b Block) []Block {
	if slices.ContainsFunc(blocks, func(c Block) bool { return slices.Equal(b.Steps, c.Steps) }) {
		return blocks
	}
	return append(blocks, b)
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
