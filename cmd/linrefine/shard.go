package main

// This file adds --shard to lin, refine and check-history.

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/linrefine/linrefine/internal/shard"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
)

func init() { extend(addModelSharding, "lin", "refine") }

// A sharding is the flags of a command that can run as one shard of many.
type sharding struct {
	cmd        *cobra.Command
	output     *outputFlags
	text       string
	headerOnly bool
}

// addSharding has run take the command over if --shard is given.
func addSharding(cmd *cobra.Command, output *outputFlags, run func(s *sharding, share shard.Share, args []string) error) {
	s := &sharding{cmd: cmd, output: output}
	cmd.Flags().StringVar(&s.text, "shard", "", "check only share `I/N` of the work, for merge; --out DIR then gets just the shard's file")
	cmd.Flags().BoolVar(&s.headerOnly, "shard-header", false, "print what identifies the shard, and stop")
	cmd.Flags().Lookup("shard-header").Hidden = true
	setSection(cmd.Flags(), sectionSearch, "shard")
	whole := cmd.RunE
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if !cmd.Flags().Changed("shard") {
			return whole(cmd, args)
		}
		share, err := shard.ParseShare(s.text)
		if err != nil {
			return usageErrorf(cmd, "bad value %q for --shard: %v", s.text, err)
		}
		for _, name := range []string{"deepen", "coverage", "histories", "linearization", "format"} {
			if cmd.Flags().Changed(name) {
				return usageErrorf(cmd, "--%s cannot go with --shard, which sees only a part of the work", name)
			}
		}
		return run(s, share, args)
	}
}

func (s *sharding) header(share shard.Share, fingerprint string, words []string) shard.Header {
	return shard.Header{
		Version: shard.Version, Share: share, Tool: moduleVersion(), Fingerprint: fingerprint,
		Command: append([]string{s.cmd.Root().Name(), s.cmd.Name()}, words...), Input: 1, Inputs: 1,
	}
}

func shardFile(dir string, share shard.Share) string {
	return filepath.Join(dir, fmt.Sprintf("shard-%d-of-%d.json", share.Index, share.Of))
}

// emit prints the results and stores them. It returns the exit status of the share.
func (s *sharding) emit(results []shard.Result) error {
	out := s.output.out
	var verdicts []verdict.Verdict
	var file []byte
	for _, r := range results {
		line, err := json.Marshal(r)
		if err != nil {
			return err
		}
		file = append(append(file, line...), '\n')
		verdicts = append(verdicts, r.Overall(r.Shard.Decisive...))
	}
	if s.output.dir != "" {
		if err := writeAtomically(shardFile(s.output.dir, results[0].Shard.Share), file); err != nil {
			return err
		}
	}
	if s.output.json {
		_, _ = out.Write(file) // the console keeps the error
		return exitFor(verdicts...)
	}
	for i, r := range results {
		subject := r.Impl
		if r.Recorded != nil {
			subject = r.Recorded.File
		}
		out.Printf("shard %s of %s: %s for this share alone (%s states, %.1f s)\n", r.Shard.Share, withoutControls(subject), out.verdictWord(verdicts[i]), grouped(r.Stats.States), r.Stats.Seconds)
	}
	if s.output.dir == "" {
		out.Printf("For merge, keep the result with --out DIR or --json.\n")
	}
	return exitFor(verdicts...)
}

// writeAtomically leaves either the old file or the whole new one, whenever it is killed.
func writeAtomically(path string, data []byte) error {
	host, _ := os.Hostname() // nodes of a cluster share the directory
	temporary := filepath.Join(filepath.Dir(path), fmt.Sprintf(".%s.%s.%d", filepath.Base(path), host, os.Getpid()))
	f, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o666)
	if err != nil {
		return err
	}
	defer os.Remove(temporary)
	_, err = f.Write(data)
	if err = cmp.Or(err, f.Sync(), f.Close()); err != nil {
		return err
	}
	return os.Rename(temporary, path)
}

func addModelSharding(c *checkCommand) {
	addSharding(c.Command, c.output, func(s *sharding, share shard.Share, args []string) error {
		ctx, arg := c.Context(), args[0]
		m, err := c.model.load(ctx, arg)
		if err != nil {
			return err
		}
		header := s.header(share, shard.Fingerprint(m), append([]string{arg}, c.model.words()...))
		header.Reproduce, header.Name, header.Decisive = c.rerun(arg), outputName(arg), c.decisive(m, nil)
		if err := shard.Divisible(m); err != nil {
			return err
		}
		if s.headerOnly {
			return c.out.JSON(header)
		}
		if err := c.output.prepare(); err != nil {
			return err
		}
		report, err := shard.Check(ctx, m, func() (*system.Model, error) { return c.model.load(ctx, arg) }, c.check, share)
		if err != nil {
			return err
		}
		return s.emit([]shard.Result{{Report: report, Shard: header}})
	})
}

// addHistorySharding deals the keys of the files to the shards in turn.
func addHistorySharding(c *historyCommand) {
	addSharding(c.Command, c.output, func(s *sharding, share shard.Share, files []string) error {
		if len(files) == 0 || slices.Contains(files, "-") {
			return usageErrorf(c.Command, "--shard needs files, since every shard reads them")
		}
		if _, err := c.prepare(c.Context(), files); err != nil {
			return err
		}
		header, err := c.shardHeader(s, share, files)
		if err != nil {
			return err
		}
		if s.headerOnly {
			return c.out.JSON(header)
		}
		results, err := c.checkShare(c.Context(), header, files)
		if err != nil {
			return err
		}
		return s.emit(results)
	})
}

func (c *historyCommand) shardHeader(s *sharding, share shard.Share, files []string) (shard.Header, error) {
	words, identity := slices.Clone(files), []string(nil)
	c.Flags().Visit(func(f *pflag.Flag) {
		word := "--" + f.Name + "=" + f.Value.String()
		switch f.Name {
		case "shard", "shard-header", "json", "out", "ascii":
		case "timeout", "max-memory", "max-states", "workers":
			words = append(words, word)
		default:
			words, identity = append(words, word), append(identity, word)
		}
	})
	slices.Sort(identity)
	if c.spec.Model != nil {
		identity = append(identity, shard.Fingerprint(c.spec.Model))
	}
	for _, file := range files {
		f, err := os.Open(file)
		if err != nil {
			return shard.Header{}, err
		}
		hash := sha256.New()
		_, err = io.Copy(hash, f)
		if f.Close(); err != nil {
			return shard.Header{}, err
		}
		identity = append(identity, file, string(hash.Sum(nil)))
	}
	header := s.header(share, shard.Digest(identity...), words)
	header.Inputs, header.Decisive = len(files), []verdict.Name{verdict.Linearizability}
	return header, nil
}

func (c *historyCommand) checkShare(ctx context.Context, header shard.Header, files []string) ([]shard.Result, error) {
	var results []shard.Result
	c.options.Timeline = false
	for i, name := range historyOutputNames(files) {
		c.options.Keys = func(key int) bool { return (i+key)%header.Of == header.Index-1 }
		report, err := c.checkFile(ctx, files[i])
		if err != nil {
			return nil, err
		}
		header.Input, header.Name = i+1, name
		results = append(results, shard.Result{Report: report, Shard: header})
	}
	return results, nil
}
