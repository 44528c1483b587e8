package verdict

// HistoryInclusion is the check that each history of one concurrent program,
// a Report's Impl, is a history of another, its Spec.
const HistoryInclusion Name = "history_inclusion"
