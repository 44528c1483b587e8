package counterexamples

import (
	"context"
	"fmt"

	"github.com/linrefine/linrefine/counterexamples/internal/aldebaran"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/lts"
)

// WriteStateGraphs writes both sides of the model in the Aldebaran format, and
// returns the paths of the files: one pair in which observations are visible,
// and one in which calls and returns are. It explores every step, within the
// model's limits.
func WriteStateGraphs(ctx context.Context, dir, name string, m *lts.Model) (files []string, err error) {
	graphs, err := system.Settled(func() (*aldebaran.Graphs, error) { return aldebaran.Export(ctx, m) })
	if err != nil {
		return nil, fmt.Errorf("no .aut files were written: %w", err)
	}
	out := &output{dir: dir, stem: fileStem(name)}
	writePair := func(view string, pair *aldebaran.Pair) error {
		if err := out.write("-"+view+"-spec.aut", pair.Spec.Write); err != nil {
			return err
		}
		return out.write("-"+view+"-impl.aut", pair.Impl.Write)
	}
	if err = writePair("traces", &graphs.Traces); err == nil && graphs.Histories != nil {
		err = writePair("histories", graphs.Histories)
	}
	return out.files, err
}
