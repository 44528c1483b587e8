package points

// This file puts points and their conditions into words.

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/linrefine/linrefine/internal/explore"
	"github.com/linrefine/linrefine/internal/possible"
	"github.com/linrefine/linrefine/internal/report/prose"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/refine/simulation/internal/game"
)

// A Survey collects one step of each class at which a call has not yet
// definitely taken effect, and describes the points among them.
type Survey struct {
	*Follower
	samples map[sampleKey]Visit
	returns map[uint32]Visit // by edge kind: of calls that passed no point
	files   map[string]*goFile
}

type sampleKey struct {
	class  classID
	effect Effect
}

// NewSurvey returns a survey whose Visit is to be passed to the follower's Run.
func NewSurvey(f *Follower) *Survey {
	return &Survey{f, map[sampleKey]Visit{}, map[uint32]Visit{}, map[string]*goFile{}}
}

// Visit notes a step.
func (s *Survey) Visit(v Visit) {
	label := s.Label(v.Edge)
	switch slot := s.Level.Slot(v.State, int(label.Thread)); {
	case slot.Status == possible.Out:
	case s.CanBePoint(v.Edge):
		s.samples[sampleKey{s.classOf(v.From, v.Edge, max(s.Choice.Grain, ByBranch)), v.Effect}] = v
	case label.Events.Has(system.Returned) && (slot.Status != possible.InOut || slot.Output != label.Output):
		s.returns[v.Edge.Kind] = v
	}
}

// Points returns the points that runs have passed, in the order of the source.
func (s *Survey) Points() []verdict.Point {
	places := map[verdict.Point][]Visit{}
	byClass := func(a, b sampleKey) int { return cmp.Compare(a.class, b.class) }
	for _, key := range slices.SortedFunc(maps.Keys(s.samples), byClass) {
		v := s.samples[key]
		place := verdict.Point{Op: s.classes[key.class].Op, Position: s.Position(s.Label(v.Edge))}
		places[place] = append(places[place], v)
	}
	var points []verdict.Point
	for place, visits := range places {
		for _, effect := range []Effect{Definite, Potential} {
			yes := slices.DeleteFunc(slices.Clone(visits), func(v Visit) bool { return v.Effect != effect })
			no := slices.DeleteFunc(slices.Clone(visits), func(v Visit) bool { return v.Effect == effect })
			if len(yes) > 0 {
				place.Potential, place.Condition = effect == Potential, s.condition(yes, no)
				points = append(points, place)
			}
		}
	}
	inner := slices.Clone(points) // those that are no return
	for _, v := range s.returns {
		label := s.Label(v.Edge)
		op := s.Model.Alphabet.Call(label.Call).Op
		p := verdict.Point{Op: op, Position: s.Position(label), Condition: "as it returns"}
		if slices.ContainsFunc(inner, func(q verdict.Point) bool { return q.Op == p.Op }) {
			p.Condition += ", unless it has already"
		}
		points = append(points, p)
	}
	slices.SortFunc(points, func(a, b verdict.Point) int {
		return cmp.Or(ComparePositions(a.Position, b.Position), cmp.Compare(a.String(), b.String()))
	})
	return slices.Compact(points)
}

// ComparePositions orders positions as in the source.
func ComparePositions(a, b system.Position) int {
	return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line), cmp.Compare(a.Column, b.Column))
}

// condition says what tells the steps yes from the steps no, which are at the
// same place. It tries the plainest facts first.
func (s *Survey) condition(yes, no []Visit) string {
	if len(no) == 0 {
		return ""
	}
	var facts []string
	for _, factsOf := range []func(Visit) []string{s.outcome, s.guards, s.callers, s.localValues} {
		common := factsOf(yes[0])
		for _, v := range yes[1:] {
			own := factsOf(v)
			common = slices.DeleteFunc(common, func(fact string) bool { return !slices.Contains(own, fact) })
		}
		for _, fact := range common {
			before := len(no)
			no = slices.DeleteFunc(no, func(v Visit) bool { return !slices.Contains(factsOf(v), fact) })
			if len(no) < before {
				facts = append(facts, fact)
			}
		}
	}
	if len(no) == 0 {
		return "when " + strings.Join(facts, " and ")
	}
	var lines []string
	for _, v := range yes {
		line := s.next(v).Line
		if slices.ContainsFunc(no, func(v Visit) bool { return s.next(v).Line == line }) {
			return "when " + strings.Join(append(facts, s.cases(yes, no)), " and ")
		}
		if text := strconv.Itoa(line); !slices.Contains(lines, text) {
			lines = append(lines, text)
		}
	}
	return "when " + strings.Join(append(facts, "its next step is at line "+prose.List(lines, "or")), " and ")
}

// cases lists the values of the locals in the steps yes, if they are few and tell them from no.
func (s *Survey) cases(yes, no []Visit) string {
	const vague = "its callers and its locals are as in certain runs"
	var cases []string
	for _, v := range yes {
		var needed []string
		rest := slices.Clone(no)
		for _, fact := range s.localValues(v) {
			before := len(rest)
			rest = slices.DeleteFunc(rest, func(v Visit) bool { return !slices.Contains(s.localValues(v), fact) })
			if len(rest) < before {
				needed = append(needed, fact)
			}
		}
		if text := strings.Join(needed, " && "); !slices.Contains(cases, text) {
			cases = append(cases, text)
		}
		if len(rest) > 0 || len(cases) > 4 {
			return vague
		}
	}
	slices.Sort(cases)
	return strings.Join(cases, " || ")
}

func (s *Survey) outcome(v Visit) []string {
	if s.Label(v.Edge).Events.Has(system.Wrote) {
		return []string{"it succeeds"}
	}
	return []string{"it fails"}
}

func (s *Survey) next(v Visit) system.Position {
	return s.Stepper.Position(s.At(v.Edge.To, game.Mover(s.Graph, v.Edge)))
}

// guards returns the conditions of the if statements whose branches a step enters.
func (s *Survey) guards(v Visit) []string {
	to := s.next(v)
	return s.file(to.File).entered(append(s.callersOf(v), s.Position(s.Label(v.Edge))), to)
}

func (s *Survey) callersOf(v Visit) []system.Position {
	if s.Inside == nil {
		return nil
	}
	return s.Inside.Callers(s.Label(v.Edge).Site)
}

// callers names the calls through which a step is reached.
func (s *Survey) callers(v Visit) (facts []string) {
	for _, at := range s.callersOf(v) {
		if text := s.file(at.File).callAt(at); text != "" {
			facts = append(facts, "it is reached through "+text, fmt.Sprintf("it is reached from line %d", at.Line))
		}
	}
	return facts
}

func (s *Survey) file(name string) *goFile {
	if s.files[name] == nil {
		s.files[name] = parseGo(name, s.Model.Sources[name])
	}
	return s.files[name]
}

// localValues returns what is known of the named locals around a step. Only the
// finest classes fix those.
func (s *Survey) localValues(v Visit) (facts []string) {
	if s.Choice.Grain < ByLocals {
		return nil
	}
	named := map[string]bool{}
	add := func(state explore.State, thread int) {
		snapshot, _ := s.Stepper.Inspect(s.Bytes(state))
		if snapshot == nil {
			return
		}
		for _, t := range snapshot.Threads {
			for _, local := range t.Locals {
				if t.Thread != thread || named[local.Name] {
					continue
				}
				named[local.Name] = true
				if len(local.Refs) > 0 {
					facts = append(facts, local.Name+" != nil")
				} else {
					facts = append(facts, fmt.Sprintf("%s == %s", local.Name, local.Value))
				}
			}
		}
	}
	add(v.Edge.To, game.Mover(s.Graph, v.Edge))
	add(v.From, int(s.Label(v.Edge).Thread))
	return append(facts, "the call is "+s.Model.Alphabet.Call(s.Label(v.Edge).Call).String())
}
