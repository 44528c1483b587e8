package load

import (
	"fmt"

	"github.com/linrefine/linrefine/model/internal/machine"
	"github.com/linrefine/linrefine/model/internal/source"
	"github.com/linrefine/linrefine/model/lts"
)

// loadMachine reads a JSON machine file, which is its own client.
func loadMachine(file source.File, c *config) (*lts.Model, error) {
	for _, name := range append([]string{"spec", "impl", "threads", "ops", "values", "coverage"}, clientOptions...) {
		if c.given[name] {
			return nil, &lts.ModelError{
				Position: lts.Position{File: file.Name},
				Cause:    fmt.Sprintf("--%s does not apply to a machine file", name),
				Hint:     "the file lists every state and step of both sides; leave the flag out",
			}
		}
	}
	if c.Observe == lts.ObserveAuto {
		return nil, &lts.ModelError{
			Position: lts.Position{File: file.Name},
			Cause:    "--observe auto does not apply to a machine file",
			Hint:     "a machine is observed where its value changes; leave the flag out",
		}
	}
	return machine.Parse(file.Name, file.Text, c.Settings)
}
