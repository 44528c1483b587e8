package load

import (
	"fmt"

	"github.com/linrefine/linrefine/internal/golang/source"
	"github.com/linrefine/linrefine/internal/jsonmodel"
	"github.com/linrefine/linrefine/internal/system"
)

// loadMachine reads a JSON machine file, which is its own client.
func loadMachine(file source.File, c *config) (*system.Model, error) {
	modelOptions := []string{"spec", "impl", "threads", "ops", "values", "jumps", "coverage"}
	for _, name := range append(modelOptions, clientOptions...) {
		if c.given[name] {
			return nil, &system.ModelError{
				Position: system.Position{File: file.Name},
				Cause:    fmt.Sprintf("--%s does not apply to a machine file", name),
				Hint:     "the file lists every state and step of both sides; leave the flag out",
			}
		}
	}
	if c.Observe == system.ObserveAuto {
		return nil, &system.ModelError{
			Position: system.Position{File: file.Name},
			Cause:    "--observe auto does not apply to a machine file",
			Hint:     "a machine is observed where its value changes; leave the flag out",
		}
	}
	return jsonmodel.Parse(file.Name, file.Text, c.Settings)
}
