package historysearch

// The bounds on what the depth-first search holds.
const (
	depthFirstRoom = 1 << 18 // configurations, unless the other search holds more
	forgetAfter    = 1 << 14 // configurations, when it gets further than before
	keptFrames     = 1 << 13
	levelCredit    = 256 // the steps that getting one level further earns it
)

// depthFirst follows one linearization at a time, and tries the returning call first.
type depthFirst[S any] struct {
	cursor[S]

	// Where it stands.
	frames []frame[S]
	bits   []uint64 // the used calls of each frame, side by side
	trail  []int32  // the calls that have taken effect, in order
	roots  []S      // the initial states that it has yet to try

	// What it has done.
	seen     table[S]
	furthest int  // the greatest level so far
	forgot   bool // frames were dropped, so that running out of them proves nothing

	// Scratch.
	used bitSet // of the configuration that is being entered
	next []S
}

// A frame is a configuration that the search stands on, and the moves that it has tried there.
type frame[S any] struct {
	state        S
	level, trail int32 // its level, and the length of its trail
	move, choice int32 // the next move to try, and which of that move's states
	afterPending bool  // the last call of its trail is a pending one
}

func newDepthFirst[S any](p *plan[S]) *depthFirst[S] {
	return &depthFirst[S]{
		cursor: newCursor(p), seen: table[S]{plan: p}, roots: p.Initial(),
		used: make(bitSet, p.words), trail: make([]int32, 0, len(p.calls)),
	}
}

// run searches until it has taken quota steps without enough progress, or holds room configurations.
func (d *depthFirst[S]) run(quota, room int) (status, error) {
	for credit := quota; credit > 0 && len(d.seen.entries) < room; credit-- {
		if err := d.budget.Spend(1 + len(d.readers)/4 + d.words/8); err != nil {
			return paused, err
		}
		furthest := d.furthest
		switch {
		case len(d.frames) > 0:
			d.step()
		case d.forgot:
			return paused, nil
		case len(d.roots) == 0:
			return exhausted, nil
		default:
			d.rewind(0, 0)
			clear(d.used)
			d.enter(d.roots[0], false)
			d.roots = d.roots[1:]
		}
		if d.level == len(d.returns) {
			return found, nil
		}
		if d.furthest > furthest {
			credit = min(quota, credit+levelCredit*(d.furthest-furthest))
			d.forget()
		}
	}
	return paused, nil
}

func (d *depthFirst[S]) rewind(level, trail int32) {
	for d.level > int(level) {
		d.retreat()
	}
	d.trail = d.trail[:trail]
}

// step makes the top frame's next move, or drops the frame.
func (d *depthFirst[S]) step() {
	top := len(d.frames) - 1
	f, used := &d.frames[top], bitSet(d.bits[top*d.words:])
	d.rewind(f.level, f.trail)
	var before *S
	if f.afterPending && top > 0 {
		before = &d.frames[top-1].state
	}
	moves := d.moves()
	for ; int(f.move) < moves; f.move, f.choice = f.move+1, 0 {
		index, bit, ok := d.move(int(f.move), used)
		if !ok {
			continue
		}
		d.next = d.successors(f.state, before, index, d.next)
		if int(f.choice) >= len(d.next) {
			_ = d.budget.Spend(1) // the next Spend of run fails too
			continue
		}
		s := d.next[f.choice]
		f.choice++
		if int(f.choice) == len(d.next) {
			f.move, f.choice = f.move+1, 0
		}
		copy(d.used, used)
		d.used.flip(bit)
		d.trail = append(d.trail, index)
		d.enter(s, d.calls[index].Pending())
		return
	}
	d.frames, d.bits = d.frames[:top], d.bits[:top*d.words]
}

// enter takes the configuration of s and d.used past every return that it
// explains, and stands on it if it is new.
func (d *depthFirst[S]) enter(s S, byPending bool) {
	length := len(d.trail)
	settled := -1 // so many calls had started when the readers were last tried
	for ; d.level < len(d.returns); d.advance() {
		if d.invoked > settled {
			d.trail = d.settle(s, d.used, d.trail)
			settled = d.invoked
		}
		if slot := d.targetSlot(); d.used.has(slot) {
			d.used.flip(slot)
			continue
		}
		d.furthest = max(d.furthest, d.level)
		added, _ := d.seen.add(d.level, s, d.used, all)
		if added != nil {
			f := frame[S]{state: s, level: int32(d.level), trail: int32(len(d.trail))}
			f.afterPending = byPending && len(d.trail) == length
			d.frames = append(d.frames, f)
			d.bits = append(d.bits, d.used...)
		}
		return
	}
}

// forget drops the distant past.
func (d *depthFirst[S]) forget() {
	if len(d.seen.entries) > forgetAfter {
		d.seen.reset()
	}
	if old := len(d.frames) - keptFrames; old > keptFrames {
		d.frames = d.frames[:copy(d.frames, d.frames[old:])]
		d.bits = d.bits[:copy(d.bits, d.bits[old*d.words:])]
		d.forgot = true
	}
}
