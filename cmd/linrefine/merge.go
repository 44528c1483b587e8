package main

// This file holds merge.

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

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

// readShards says on standard error which files give nothing.
func readShards(out *console, args []string) ([]shard.Result, error) {
	var results []shard.Result
	for _, arg := range args {
		files := []string{arg}
		if entries, err := os.ReadDir(arg); err == nil {
			files = nil
			for _, entry := range entries {
				if match, _ := filepath.Match("shard-*.json", entry.Name()); match {
					files = append(files, filepath.Join(arg, entry.Name()))
				}
			}
		}
		for _, file := range files {
			data, err := os.ReadFile(file)
			var some []shard.Result
			if err == nil {
				some, err = shard.Decode(data)
			}
			switch {
			case errors.Is(err, fs.ErrNotExist):
				out.Errorf("%s: it is missing\n", file)
			case errors.Is(err, shard.ErrCutOff):
				out.Errorf("%s: %v\n", file, err)
			case err != nil:
				return nil, fmt.Errorf("%s: %w", file, err)
			}
			if len(some) > 0 && len(results) > 0 {
				if err := results[0].Shard.Matches(some[0].Shard); err != nil {
					return nil, fmt.Errorf("%s: %w\nmerge only the shards of one check", file, err)
				}
			}
			results = append(results, some...)
		}
	}
	return results, nil
}

// A mergedReport is the JSON of a report that some shards are missing from.
type mergedReport struct {
	*verdict.Report
	Rerun []int `json:"rerun,omitempty"`
}

func mergeShards(ctx context.Context, output *outputFlags, args []string) error {
	out := output.out
	results, err := readShards(out, args)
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
	header, histories := merged.Header, &historyCommand{out: out, output: output}
	var verdicts []verdict.Verdict
	for i, r := range merged.Reports {
		if r == nil {
			verdicts = append(verdicts, verdict.Unknown)
			continue
		}
		verdicts = append(verdicts, r.Overall(header.Decisive...))
		switch {
		case output.json:
			if err = out.JSON(mergedReport{r, merged.Rerun}); err == nil {
				_, err = output.write(ctx, merged.Names[i], nil, r)
			}
		case r.Recorded != nil:
			err = histories.emit(ctx, merged.Names[i], r, header.Inputs > 1)
		default:
			err = output.emit(ctx, merged.Names[i], nil, r, printOptions{Reproduce: withScenario(header.Reproduce)})
		}
		if err != nil {
			return err
		}
	}
	if header.Inputs > 1 && !output.json {
		histories.printTally(header.Inputs, verdicts)
	}
	if len(merged.Rerun) > 0 && !output.json {
		out.Printf("\nNot finished: %s of %d. Run each again, as in\n  %s\n", shardList(merged.Rerun), header.Of,
			shellJoin(append(header.Command, "--shard", shard.Share{Index: merged.Rerun[0], Of: header.Of}.String(), "--json")...))
	}
	return exitFor(verdicts...)
}

func shardList(indices []int) string {
	if len(indices) == 1 {
		return "shard " + ranges(indices)
	}
	return "shards " + ranges(indices)
}

// ranges writes increasing numbers as Slurm takes them: 1-3,7.
func ranges(numbers []int) string {
	var parts []string
	for len(numbers) > 0 {
		n := 1
		for n < len(numbers) && numbers[n] == numbers[0]+n {
			n++
		}
		part := strconv.Itoa(numbers[0])
		if n > 1 {
			part += "-" + strconv.Itoa(numbers[n-1])
		}
		parts, numbers = append(parts, part), numbers[n:]
	}
	return strings.Join(parts, ",")
}
