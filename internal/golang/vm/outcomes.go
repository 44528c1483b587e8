package vm

// This file finds values of a random number that between them show every way in
// which the code can go on.
//
// It divides the number's range into cells. If the lookahead (lookahead.go) finds
// that all of a cell comes to one place with the same live registers, any one
// value stands for the cell. If it cannot tell, the cell is halved. That ends
// quickly for code which scales, shifts, masks or reduces the number, or compares
// it with thresholds. For other code, values are sampled.

import (
	"fmt"
	"math/bits"
	"slices"
)

// The limits of the search.
const (
	maxCells         = 1 << 15
	maxProbeOutcomes = 70 // enough for one for each bit of a word
)

// A sampling says whether, and why, a draw's values are only samples.
type sampling uint8

const (
	exact    sampling = iota
	keptAsIs          // the code keeps the number as it is
	mixedUp           // it computes with it in a way that the lookahead cannot follow
)

// samples returns how many are taken. A number that is kept multiplies the states, so it gets few.
func (s sampling) samples() int {
	if s == keptAsIs {
		return 3
	}
	return 16
}

// A drawPlan says which values to try for one draw.
type drawPlan struct {
	values  []drawn
	coin    *coin // nil unless the draw decides whether a loop goes on
	sampled sampling
	where   string // in the user's code
	note    string // for the report, if some outcome may be missing
	reads   []peek // the memory that the plan depends on
}

type drawn struct {
	value      uint64
	drawsAgain bool // the code goes round a loop, to another draw
}

// A cell is the numbers from first to last.
type cell struct{ first, last uint64 }

func (c cell) width() uint64 { return c.last - c.first }

// halves splits at the highest bit that varies, since most thresholds are round in binary.
func (c cell) halves() (low, high cell) {
	below := uint64(1)<<(bits.Len64(c.first^c.last)-1) - 1
	return cell{c.first, c.first | below}, cell{c.last &^ below, c.last}
}

// An outcomeSearch holds what is known of one draw.
type outcomeSearch struct {
	*lookahead
	most uint64

	found  []outcomeAt
	seen   map[string]bool // the keys of found
	opened []openPlace
	gaveUp bool // on some cell
}

// An outcomeAt is a value, and the place where the lookahead stops for it.
type outcomeAt struct {
	value uint64
	place string
}

// An openPlace is one that is reached with too many different values to try.
type openPlace struct {
	place    string
	cells    []cell // the widest first
	reason   sampling
	restarts bool // no verdict rests on its samples
}

func newDrawPlan(m *machine, most uint64) *drawPlan {
	s := &outcomeSearch{lookahead: &lookahead{m: m}, most: most, seen: map[string]bool{}}
	s.divide()
	plan := &drawPlan{where: "The code at " + m.position(userPos(m.t)).String()}
	values := s.values(plan)
	unsure := s.unsure
	s.findCoin(plan, values)
	switch {
	case plan.sampled == keptAsIs:
		plan.note = plan.where + " draws a random number to keep. A few values were sampled, " +
			"so two draws are equal here far more often than in Go."
	case plan.sampled == mixedUp:
		plan.note = plan.where + " draws a random number with too many outcomes to try. They were sampled."
	case unsure:
		plan.note = fmt.Sprintf("%s draws a random number, and narrows it by a shared variable. "+
			"Its outcomes were found for the value that the variable had at the draw.", plan.where)
	}
	plan.reads = s.reads
	return plan
}

// divide goes through the cells, the widest first.
func (s *outcomeSearch) divide() {
	queue := []cell{{0, s.most}}
	for i := 0; i < len(queue); i++ {
		if i == maxCells || len(s.found) > maxChoice {
			s.found, s.seen, s.gaveUp = nil, map[string]bool{}, true
			return
		}
		c := queue[i]
		switch result := s.run(c); {
		case result == arrived && s.spread() == 0:
			s.add(c.first)
		case result == arrived && s.isOpen(c):
			s.addToOpenPlace(c)
		case result == arrived || result == undecided || result == tangled && c.width() < maxChoice:
			low, high := c.halves()
			queue = append(queue, low, high)
		case result == repeats:
			queue = append(queue, cell{c.first, c.first + c.width()/s.periods})
		default:
			s.gaveUp = true
		}
	}
}

// add records the outcome at which the lookahead stands, unless it is known.
func (s *outcomeSearch) add(value uint64) {
	if key := s.outcome(); !s.seen[key] {
		s.seen[key] = true
		s.found = append(s.found, outcomeAt{value, s.place()})
	}
}

// isOpen reports whether the cell, which has arrived, is to be sampled.
func (s *outcomeSearch) isOpen(c cell) bool {
	return s.openIndex(s.place()) >= 0 || s.spread() >= maxChoice && c.width() >= maxChoice
}

func (s *outcomeSearch) addToOpenPlace(c cell) {
	if i := s.openIndex(s.place()); i >= 0 {
		s.opened[i].cells = append(s.opened[i].cells, c)
	} else {
		s.opened = append(s.opened, openPlace{s.place(), []cell{c}, s.reasonToStop(), s.restarts()})
	}
}

func (s *outcomeSearch) openIndex(place string) int {
	return slices.IndexFunc(s.opened, func(o openPlace) bool { return o.place == place })
}

// values returns those to try, and sets plan.sampled.
func (s *outcomeSearch) values(plan *drawPlan) []uint64 {
	var values []uint64
	if s.gaveUp {
		values, plan.sampled = s.probe()
	}
	for _, o := range s.found {
		if s.openIndex(o.place) < 0 {
			values = append(values, o.value)
		}
	}
	for _, o := range s.opened {
		if !o.restarts {
			plan.sampled = max(plan.sampled, o.reason)
		}
		for i := range o.reason.samples() {
			x, widest := sample(i, s.most), o.cells[0]
			if !slices.ContainsFunc(o.cells, func(c cell) bool { return c.first <= x && x <= c.last }) {
				x = widest.first + sample(i, widest.width())
			}
			values = append(values, x)
		}
	}
	slices.Sort(values)
	return slices.Compact(values)
}

// probe tries the samples, and the numbers with a run of zeros or ones at either
// end. If these have few outcomes it adds those; otherwise it returns some samples.
func (s *outcomeSearch) probe() ([]uint64, sampling) {
	var probes []uint64
	for i := range mixedUp.samples() {
		probes = append(probes, sample(i, s.most))
	}
	for bit := range bits.Len64(s.most) {
		probes = append(probes, 1<<bit, 1<<bit-1, s.most-(1<<bit-1))
	}
	known := len(s.found)
	for _, x := range probes {
		s.run(cell{x, x})
		s.add(x)
	}
	if len(s.found)-known <= min(maxProbeOutcomes, len(probes)/2) {
		return nil, mixedUp
	}
	s.found = s.found[:known]
	s.run(cell{probes[0], probes[0]})
	reason := s.reasonToStop()
	return probes[:reason.samples()], reason
}

// sample returns sample i, of 16, from 0..most. Each lies in a sixteenth of the
// range of its own. In a wide range they have every remainder by each number up to
// 16, and the first three have every remainder by 2 and by 3.
func sample(i int, most uint64) uint64 {
	const multiple = 720720 // of every number up to 16
	k := uint64(5*(i+1)) % 16
	x := most/16*k + most/32 + within(scramble(k), most/64)
	if most/32 > multiple {
		return x - x%multiple + k
	}
	return min(x&^15+k, most)
}
