package main

// This file holds merge.

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/linrefine/linrefine/internal/report"
	"github.com/linrefine/linrefine/internal/shard"
	"github.com/linrefine/linrefine/model/verdict"
)

func newMergeCommand(out *console) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "merge FILE...",
		GroupID: groupCheck,
		Short:   "Combine the results of --shard runs",
		Long: `Combine the results of the shards of one check, and report as one run would. A
directory stands for the shard files in it. A failure in any shard is a failure.
If a shard is missing, cut off or unknown, so is the verdict, and the shards to
run again are listed.`,
		Example: `  linrefine lin msqueue --threads 3 --shard 1/2 --out shards
  linrefine lin msqueue --threads 3 --shard 2/2 --out shards
  linrefine merge shards --out pictures`,
	}
	output := addOutputFlags(cmd, out)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if len(args) == 0 {
			return usageErrorf(cmd, "merge needs the shards' files, or their directory")
		}
		if err := output.prepare(); err != nil {
			return err
		}
		return mergeShards(cmd.Context(), output, args)
	}
	return cmd
}

// A mergedReport is the JSON of a report, with the shards that it lacks.
type mergedReport struct {
	*verdict.Report
	Rerun []int `json:"rerun,omitempty"`
}

func mergeShards(ctx context.Context, output *outputFlags, args []string) error {
	out := output.out
	results, err := shard.Read(args, out.stderr)
	if err != nil {
		return err
	}
	if len(results) == 0 {
		out.Errorf("linrefine: unknown: no shard has left a result; run them all again\n")
		return exitUnknown
	}
	merged, err := shard.Merge(results)
	if err != nil {
		return err
	}
	header := merged.Header
	var verdicts []verdict.Verdict
	for i, r := range merged.Reports {
		if r == nil {
			verdicts = append(verdicts, verdict.Unknown)
			continue
		}
		verdicts = append(verdicts, r.Overall(header.Decisive...))
		if err := showMerged(ctx, output, merged, i); err != nil {
			return err
		}
	}
	if header.Inputs > 1 && !output.json {
		out.Tally(header.Inputs, verdicts)
	}
	if len(merged.Rerun) > 0 && !output.json {
		first := shard.Share{Index: merged.Rerun[0], Of: header.Of}
		out.Printf("\nNot finished: %s of %d. Run each again, as in\n", report.Numbered("shard", merged.Rerun), header.Of)
		out.Printf("  %s --shard %s --json\n", report.ShellJoin(header.Command...), first)
	}
	return exitFor(verdicts...)
}

// showMerged prints the report on one input, and writes its files.
func showMerged(ctx context.Context, output *outputFlags, merged *shard.Merged, input int) error {
	r, name := merged.Reports[input], merged.Names[input]
	switch {
	case output.json:
		if err := output.out.JSON(mergedReport{r, merged.Rerun}); err != nil {
			return err
		}
		_, err := output.write(ctx, name, nil, r)
		return err
	case r.Recorded != nil:
		return output.show(ctx, name, nil, r, historyText(output.out, merged.Header.Inputs))
	}
	return output.emit(ctx, name, nil, r, report.Options{Reproduce: report.WithScenario(merged.Header.Reproduce)})
}
