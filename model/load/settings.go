package load

import (
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/lts"
)

// Settings parses options with no model, for a check that has its own kind of input.
func Settings(opts ...Option) (lts.Settings, error) {
	c, err := configure(opts)
	if err != nil {
		return system.Settings{}, err
	}
	return c.Settings, nil
}
