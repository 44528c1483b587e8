package vm

// Marked implements lts.Markable.
func (s *System) Marked() bool {
	return s.marks && s.Program.Source.Mention("Observe", s.Object.code).IsValid()
}
