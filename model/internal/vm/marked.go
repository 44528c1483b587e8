package vm

import "github.com/linrefine/linrefine/model/lts"

// Marked implements lts.Markable.
func (s *System) Marked() bool {
	return s.observe == lts.ObserveMarks && s.Program.Source.Mention("Observe", s.Object.code).IsValid()
}
