package vm

import "github.com/linrefine/linrefine/internal/system"

// Marked implements system.Markable.
func (s *System) Marked() bool {
	return s.observe == system.ObserveMarks && s.Program.Source.Mention("Observe", s.Object.code).IsValid()
}
