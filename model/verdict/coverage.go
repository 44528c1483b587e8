package verdict

import "github.com/linrefine/linrefine/model/lts"

// Coverage says which of the implementation's lines a verdict is not about.
type Coverage struct {
	Unreached []Line `json:"unreached"`
	// Partial says that the search ended early, so a full one may reach more.
	Partial bool `json:"partial,omitempty"`
}

// A Line is a line of a model's source.
type Line struct {
	Position lts.Position `json:"position"`
	Source   string       `json:"source"` // trimmed
}
