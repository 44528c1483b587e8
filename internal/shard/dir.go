package shard

// This file keeps the results of shards in a directory, a file for each shard.

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/linrefine/linrefine/internal/report/wholefile"
)

// encode writes what Decode reads.
func encode(w io.Writer, results []Result) error {
	encoder := json.NewEncoder(w)
	for _, r := range results {
		if err := encoder.Encode(r); err != nil {
			return err
		}
	}
	return nil
}

// Store writes the results of one shard into a directory, whole or not at all.
func Store(dir string, results []Result) error {
	share := results[0].Shard.Share
	path := filepath.Join(dir, fmt.Sprintf("shard-%d-of-%d.json", share.Index, share.Of))
	return wholefile.Write(path, func(w io.Writer) error { return encode(w, results) })
}

// Read returns the results in some files. A directory stands for the shard files
// in it. A file that is missing or cut off is no error, since its shard can be
// run again: Read only says so on the log.
func Read(paths []string, log io.Writer) ([]Result, error) {
	var results []Result
	for _, file := range filesAt(paths) {
		some, err := readFile(file)
		switch {
		case errors.Is(err, fs.ErrNotExist):
			fmt.Fprintf(log, "%s: it is missing\n", file)
		case errors.Is(err, ErrCutOff):
			fmt.Fprintf(log, "%s: %v\n", file, err)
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
	return results, nil
}

func filesAt(paths []string) []string {
	var files []string
	for _, path := range paths {
		entries, err := os.ReadDir(path)
		if err != nil {
			files = append(files, path) // not a directory, or else reading it will say what is wrong
		}
		for _, entry := range entries {
			if match, _ := filepath.Match("shard-*.json", entry.Name()); match {
				files = append(files, filepath.Join(path, entry.Name()))
			}
		}
	}
	return files
}

func readFile(file string) ([]Result, error) {
	data, err := os.ReadFile(file)
	if err != nil {
		return nil, err
	}
	return Decode(data)
}
