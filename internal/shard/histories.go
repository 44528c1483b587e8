package shard

// This file divides recorded histories among shards, by their keys.

import (
	"context"
	"crypto/sha256"
	"io"
	"os"
	"slices"

	"github.com/linrefine/linrefine/internal/historyfile"
)

// HistoryFingerprint identifies the files of a check, its specification, and the
// flags that its verdicts depend on, in any order.
func HistoryFingerprint(c historyfile.Checker, files, flags []string) (string, error) {
	identity := slices.Sorted(slices.Values(flags))
	if c.Spec.Model != nil {
		identity = append(identity, Fingerprint(c.Spec.Model))
	}
	for _, file := range files {
		sum, err := hashFile(file)
		if err != nil {
			return "", err
		}
		identity = append(identity, file, sum)
	}
	return Digest(identity...), nil
}

func hashFile(file string) (string, error) {
	f, err := os.Open(file)
	if err != nil {
		return "", err
	}
	defer f.Close()
	hash := sha256.New()
	_, err = io.Copy(hash, f)
	return string(hash.Sum(nil)), err
}

// CheckHistories checks the header's share of each file, and returns a result for
// each, under its name. A history is linearizable just if each key's part is.
//
// The keys of a file are dealt to the shards in turn. Each file starts one shard
// further on, so that files with a single key are spread too.
func CheckHistories(ctx context.Context, c historyfile.Checker, h Header, files, names []string) ([]Result, error) {
	var results []Result
	c.Options.Timeline = false // it is no part of a stored result
	for i, file := range files {
		c.Options.Keys = func(key int) bool { return (i+key)%h.Of == h.Index-1 }
		report, err := c.Check(ctx, file)
		if err != nil {
			return nil, err
		}
		result := Result{Report: report, Shard: h}
		result.Shard.Input, result.Shard.Name = i+1, names[i]
		results = append(results, result)
	}
	return results, nil
}
