package vm

// This file finishes a step whose thread-local code loops for long or makes
// choices in a loop. It searches the states at the loop's checkpoints, depth
// first. If one comes round again the step ends there, so that a loop that
// touches nothing shared is an endless run of steps.

import "slices"

// A suspended move waits at a checkpoint.
type suspended struct {
	state   []byte
	origins []int32
	move    move
}

func suspend(m *machine) suspended {
	s := suspended{state: m.encode(nil, m.inOrder(), nil), origins: m.origins(), move: m.move}
	s.move.accesses = slices.Clone(m.accesses)
	m.fuel -= len(s.state) / 8
	return s
}

// restore decodes the state of a suspended move.
func (m *machine) restore(s suspended) {
	m.decode(s.state)
	for id, origin := range s.origins {
		m.objects[id].origin = origin
	}
}

// resume takes up the restored move again.
func (m *machine) resume(s suspended) {
	accesses := append(m.accesses[:0], s.move.accesses...)
	m.move = s.move
	m.t, m.accesses = m.edit(m.index), accesses
	m.limit, m.chosen, m.rounds, m.choseInLoop = m.steps, 0, 0, false
}

func (s *stepper) fromCheckpoints(m *machine) error {
	if s.aux == nil {
		s.aux = newMachine(m.Object, m.image, m.assumed, m.mode)
	}
	aux := s.aux
	aux.threadID, aux.fuel = m.threadID, m.fuel
	type visit struct {
		suspended
		leaving bool
	}
	onPath, closed := map[string]bool{}, map[string]bool{}
	for stack := []visit{{suspended: suspend(m)}}; len(stack) > 0; {
		v := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		key := string(v.state)
		active, seen := onPath[key]
		switch {
		case v.leaving:
			onPath[key] = false
		case active && !closed[key]:
			closed[key] = true
			if err := s.endAt(v.suspended); err != nil {
				return err
			}
		case !seen:
			onPath[key] = true
			stack = append(stack, visit{suspended{state: v.state}, true})
			aux.restore(v.suspended)
			for aux.choices = aux.choices[:0]; ; {
				aux.resume(v.suspended)
				if result := s.finish(aux, aux.run()); result == checkpoint {
					stack = append(stack, visit{suspended: suspend(aux)})
				} else if err := s.conclude(aux, result); err != nil {
					return err
				}
				if aux.undo(); !aux.nextChoices() {
					break
				}
			}
		}
	}
	m.fuel = aux.fuel
	return nil
}

// endAt ends the step at a checkpoint that is on a cycle.
func (s *stepper) endAt(at suspended) error {
	s.aux.restore(at)
	s.aux.resume(at)
	if t := s.aux.t; t.atomicFrom > 0 || t.ghostFrom > 0 {
		s.aux.fail("use model.Await to wait", "this loop can go on for ever inside what must be one step (model.Atomic, model.Await or the arguments of model.Observe)")
		return s.aux.err
	}
	return s.emit(s.aux)
}
