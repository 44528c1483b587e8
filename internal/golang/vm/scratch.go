package vm

// This file gives a machine's scratch memory cache lines of its own. A small
// allocation shares its line with others, such as the code that every worker
// reads, and each write to it would then stall the other processors.

import "unsafe"

// private returns a slice of n zeros in an allocation so large that the runtime
// aligns it to cache lines.
func private[T any](n int) []T {
	var element T
	return make([]T, n, max(n, 512/int(unsafe.Sizeof(element))+1))
}

func newThread() *thread {
	t := &private[thread](1)[0]
	t.frames, t.regs, t.held = private[frame](0), private[uint64](0), private[uint64](0)
	return t
}

func (m *machine) allocateScratch() {
	m.objects, m.mem = private[object](0), private[uint64](0)
	m.wordLog, m.objectLog = private[wordEdit](0), private[objectEdit](0)
	m.threads, m.spare, m.journal = private[*thread](0), private[*thread](0), private[threadEdit](0)
	m.choices, m.accesses, m.traced = private[choice](0), private[access](0), private[event](0)
	m.results, m.scratch = private[uint64](0), private[uint64](0)
	m.source.threads = private[[]byte](0)
	m.encoder = encoder{
		visits: private[visit](64), order: private[uint64](0), sliced: private[uint64](0),
		keys: private[[]byte](0), sorted: private[byte](0),
	}
}

func (s *stepper) allocateScratch() {
	s.left, s.next = private[uint32](s.threads), private[uint32](s.threads)
	s.order, s.state = append(private[int](0), s.m.inOrder()...), private[byte](0)
	s.details, s.accesses = private[detail](0), private[threadAccess](0)
}
