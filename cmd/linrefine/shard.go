package main

import (
	"github.com/spf13/cobra"

	"github.com/linrefine/linrefine/internal/shard"
	"github.com/linrefine/linrefine/model/verdict"
)

// This file holds --shard, which lin, refine and check-history have.

// shardFlags are the flags of a command that can run as one shard of many.
type shardFlags struct {
	cmd        *cobra.Command
	output     *outputFlags
	share      string
	headerOnly bool // for submit
}

func addShardFlags(cmd *cobra.Command, output *outputFlags) *shardFlags {
	s := &shardFlags{cmd: cmd, output: output}
	flags := cmd.Flags()
	flags.StringVar(&s.share, "shard", "",
		"check only share `I/N` of the work, for merge; --out DIR then gets just the shard's file")
	flags.BoolVar(&s.headerOnly, "shard-header", false, "print what identifies the shard, and stop")
	flags.Lookup("shard-header").Hidden = true
	setSection(flags, sectionSearch, "shard")
	return s
}

// given reports whether the command has --shard, and the command line gives it.
func (s *shardFlags) given() bool { return s != nil && s.cmd.Flags().Changed("shard") }

func (s *shardFlags) refuse(flag string) error {
	return usageErrorf(s.cmd, "--%s cannot go with --shard, which sees only a part of the work", flag)
}

// header checks the flags, and starts the header of a check with the given arguments.
func (s *shardFlags) header(args []string) (shard.Header, error) {
	share, err := shard.ParseShare(s.share)
	if err != nil {
		return shard.Header{}, usageErrorf(s.cmd, "bad value %q for --shard: %v", s.share, err)
	}
	if given := givenFlags(s.cmd, "deepen", "coverage", "linearization", "format"); len(given) > 0 {
		return shard.Header{}, s.refuse(given[0])
	}
	return shard.Header{
		Version: shard.Version, Share: share, Tool: moduleVersion(), Input: 1, Inputs: 1,
		Command: append([]string{s.cmd.Root().Name(), s.cmd.Name()}, args...),
	}, nil
}

// run calls check, stores and prints its results, and returns the exit status of the share.
func (s *shardFlags) run(header shard.Header, check func() ([]shard.Result, error)) error {
	output, out := s.output, s.output.out
	if s.headerOnly {
		return out.JSON(header)
	}
	if err := output.prepare(); err != nil {
		return err
	}
	results, err := check()
	if err == nil && output.dir != "" {
		err = shard.Store(output.dir, results)
	}
	if err != nil {
		return err
	}
	var verdicts []verdict.Verdict
	for _, r := range results {
		v := r.Overall(header.Decisive...)
		verdicts = append(verdicts, v)
		if err := output.print(r, func() { out.Share(header.Share.String(), r.Report, v) }); err != nil {
			return err
		}
	}
	if output.dir == "" && !output.json {
		out.Printf("For merge, keep the result with --out DIR or --json.\n")
	}
	return exitFor(verdicts...)
}
