// Package level holds older names for a part of package possible.
package level

import "github.com/linrefine/linrefine/internal/possible"

// See package possible.
type (
	Level   = possible.Level
	State   = possible.State
	Status  = possible.Status
	Slot    = possible.Slot
	Subsets = possible.Subsets
)

// See package possible.
const (
	Anything = possible.Anything
	Idle     = possible.Idle
	In       = possible.In
	InOut    = possible.InOut
	Out      = possible.Out
)

// See package possible.
var (
	New        = possible.NewLevel
	NewSubsets = possible.NewSubsets
)
