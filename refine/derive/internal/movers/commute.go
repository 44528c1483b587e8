package movers

// This file applies atomicity refinement to the program of blocks.

import (
	"slices"

	"github.com/linrefine/linrefine/internal/system"
)

// A Statement is the choice among the blocks between two sites.
type Statement struct {
	Blocks      []Block
	Right, Left Commutation
	// Late says that it and all that can follow it move left. Commits says that
	// it is the last statement of which that is not so.
	Late, Commits bool

	from, to system.Site
}

// Anchor returns the step that best stands for the statement.
func (s *Statement) Anchor() *Step {
	b := s.Blocks[max(0, slices.IndexFunc(s.Blocks, func(b Block) bool { return b.Steps.last().Writes }))]
	return b.Steps[b.Anchor]
}

func (s *Statement) inner() bool { return s.from != 0 && s.to != 0 }

// A Commutation says how a statement moves, one way, past those of other threads.
type Commutation struct {
	Against *Statement   // one that it cannot pass, or nil if it is a mover
	Weakly  []*Statement // those that it passes only weakly
}

// note records a statement that cannot be passed strictly. weakly says whether it can be passed at all.
func (c *Commutation) note(other *Statement, weakly func() bool) {
	switch {
	case c.Against != nil:
	case !weakly():
		c.Against, c.Weakly = other, nil
	case !slices.Contains(c.Weakly, other):
		c.Weakly = append(c.Weakly, other)
	}
}

// A program is the system with each block as one step.
type program struct {
	graph
	sp         *space
	statements []*Statement
	reachable  []state // by state of the program: its number in sp
	closure    []state // a buffer for alone
}

// newProgram explores the states that whole blocks reach.
func newProgram(f *flow) (*program, error) {
	for _, step := range f.steps {
		if !step.inner() {
			f.addBlock(Block{Steps: Stretch{step}})
		}
	}
	p := &program{graph: newGraph(f.threads), sp: f.space}
	numbers := map[[2]system.Site]int32{}
	// The states that the blocks reach are numbered afresh.
	number := make([]state, f.len())
	add := func(s state) state {
		if number[s] == 0 {
			p.reachable = append(p.reachable, s)
			number[s] = state(len(p.reachable))
		}
		return number[s] - 1
	}
	for s := range state(f.initial) {
		add(s)
	}
	var ends []state
	for i := 0; i < len(p.reachable); i++ {
		for t := range p.threads {
			from := f.site(p.reachable[i], t)
			for _, b := range f.blocks[from] {
				ends = f.run(ends[:0], p.reachable[i], t, b.Steps)
				if len(ends) == 0 {
					continue
				}
				key := [2]system.Site{from, b.Steps.last().to}
				label, ok := numbers[key]
				if !ok {
					label = int32(len(p.statements))
					numbers[key] = label
					p.statements = append(p.statements, &Statement{from: from, to: key[1]})
				}
				statement := p.statements[label]
				statement.Blocks = withBlock(statement.Blocks, b)
				for _, end := range ends {
					p.edges = append(p.edges, edge{add(end), label})
				}
			}
			p.endRow()
		}
		if err := f.poll(); err != nil {
			return nil, err
		}
	}
	return p, nil
}

// alone reports whether the thread can reach, by itself and within its call, a
// state of which found is true.
func (p *program) alone(from state, thread int, found func(state) bool) bool {
	// Giving up early is safe: it can only make a premise fail.
	const farthest = 1000
	p.closure = append(p.closure[:0], from)
	for i := 0; i < min(len(p.closure), farthest); i++ {
		if found(p.closure[i]) {
			return true
		}
		for _, e := range p.out(p.closure[i], thread) {
			if p.statements[e.label].inner() && !slices.Contains(p.closure, e.to) {
				p.closure = append(p.closure, e.to)
			}
		}
	}
	return false
}

// commute looks at each two adjacent statements of different threads.
//
// In a weak swap the statement that is passed may become any number of steps of
// its thread, as when a loop takes more rounds or none. The mover stays one
// statement, or vanishes if it moves right, so moving it comes to an end.
func (p *program) commute() error {
	for s := range state(len(p.reachable)) {
		p.pairs(s, func(i int, a edge, j int, b edge) {
			first, second := p.statements[a.label], p.statements[b.label]
			if !first.inner() && !second.inner() || p.swaps(s, j, b.label, i, b.to) {
				return // calls and returns keep their order
			}
			inner := first.inner() && second.inner()
			first.Right.note(second, func() bool {
				return inner && p.alone(s, j, func(mid state) bool { return mid == b.to || p.leads(mid, i, b.to) })
			})
			second.Left.note(first, func() bool {
				return inner && slices.ContainsFunc(p.out(s, j), func(e edge) bool {
					return e.label == b.label && p.alone(e.to, i, func(end state) bool { return end == b.to })
				})
			})
		})
		if err := p.sp.poll(); err != nil {
			return err
		}
	}
	return nil
}

// An Obstacle is two statements of one call that cannot be brought together.
type Obstacle struct {
	// Early does not move right.
	Early *Statement
	// Late can come after it, and does not move left. It is nil if the trouble
	// is instead that the call may be unable to return by itself.
	Late *Statement
}

// obstacles finds the sites from which only left movers follow, and lists each
// statement that ends elsewhere and does not move right.
func (p *program) obstacles() ([]Obstacle, error) {
	early := map[system.Site]Obstacle{} // with the reason why it is not such a site
	from := map[system.Site]*Statement{}
	for _, s := range slices.Backward(p.statements) {
		from[s.from] = s
		if s.inner() && s.Left.Against != nil {
			early[s.from] = Obstacle{Late: s}
		}
	}
	returns := func(site system.Site) bool { return from[site] != nil && from[site].to == 0 }
	spread := func() { // a site from which an early one can be reached is early too
		for changed := true; changed; {
			changed = false
			for _, s := range p.statements {
				_, known := early[s.from]
				if reason, ok := early[s.to]; ok && !known && s.inner() {
					early[s.from], changed = reason, true
				}
			}
		}
	}
	spread()
	for s, original := range p.reachable {
		for _, t := range p.sp.movers {
			site := p.sp.site(original, t)
			if _, known := early[site]; site == 0 || known {
				continue
			}
			if !p.alone(state(s), t, func(end state) bool { return returns(p.sp.site(p.reachable[end], t)) }) {
				early[site] = Obstacle{}
			}
		}
		if err := p.sp.poll(); err != nil {
			return nil, err
		}
	}
	spread()
	var obstacles []Obstacle
	for _, s := range p.statements {
		_, before := early[s.from]
		o, after := early[s.to]
		s.Late, s.Commits = !before, before && !after
		if after && s.Right.Against != nil {
			o.Early = s
			obstacles = append(obstacles, o)
		}
	}
	return obstacles, nil
}
