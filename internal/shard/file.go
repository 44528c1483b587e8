package shard

// This file holds the form in which a shard's result is stored.

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/linrefine/linrefine/internal/bom"
	"github.com/linrefine/linrefine/model/verdict"
)

// Version is that of a shard file, and of the way in which programs are divided.
const Version = 1

// A Header says what a shard is a share of.
type Header struct {
	Version int `json:"version"`
	Share
	Tool string `json:"tool"` // the version of linrefine
	// Fingerprint is equal for shards of the same sources and settings.
	Fingerprint string `json:"fingerprint"`
	// Command is the command line, without --shard and what concerns the output.
	Command []string `json:"command"`
	// Reproduce is the command line that a witness's --scenario is added to.
	Reproduce []string `json:"reproduce,omitempty"`
	// Name is the stem of the names of pictures.
	Name string `json:"name"`
	// Decisive lists the checks that give the exit status.
	Decisive []verdict.Name `json:"decisive"`
	// A check of several inputs has a result for each; this is number Input of Inputs, from 1.
	Input  int `json:"input"`
	Inputs int `json:"inputs"`
}

// A Result is a shard's report on one input. Its JSON is the report's, with one more field.
type Result struct {
	*verdict.Report
	Shard Header `json:"shard"`
}

// Finished reports whether running the shard again could add nothing to the exit status.
func (r Result) Finished() bool { return r.Overall(r.Shard.Decisive...) != verdict.Unknown }

// ErrCutOff says that a shard file is empty or ends early, as when its job was killed.
var ErrCutOff = errors.New("it is cut off")

// Decode reads a shard file: one JSON object for each input. With ErrCutOff it
// returns the results that are whole.
func Decode(data []byte) ([]Result, error) {
	data = bom.Decode(data)
	var results []Result
	// A crash can leave a file padded with zeros.
	decoder := json.NewDecoder(bytes.NewReader(bytes.TrimRight(data, "\x00\r\n")))
	for {
		var r Result
		// After a result the decoder stands before the end of its line.
		line := 1 + bytes.Count(data[:decoder.InputOffset()], []byte("\n")) + min(len(results), 1)
		switch err := decoder.Decode(&r); {
		case err == io.EOF && len(results) > 0:
			return results, nil
		case err == io.EOF || err == io.ErrUnexpectedEOF:
			return results, ErrCutOff
		case err != nil:
			return nil, fmt.Errorf("line %d: not a shard's JSON: %w", line, err)
		}
		if err := r.validate(); err != nil {
			return nil, fmt.Errorf("line %d: %w", line, err)
		}
		results = append(results, r)
	}
}

func (r Result) validate() error {
	h := r.Shard
	switch {
	case h.Version == 0 || r.Report == nil:
		return errors.New("it is not the result of a run with --shard")
	case h.Version != Version || r.Schema != verdict.Schema:
		return fmt.Errorf("it is a shard file of version %d with schema %d, "+
			"and this linrefine reads version %d with schema %d", h.Version, r.Schema, Version, verdict.Schema)
	case !h.valid() || h.Input < 1 || h.Input > h.Inputs || h.Inputs > 1<<20,
		len(h.Decisive) == 0 || len(h.Command) < 2 || h.Fingerprint == "":
		return errors.New("its field shard is damaged")
	}
	for name, c := range r.Checks {
		if c == nil || c.Verdict != verdict.Holds && c.Verdict != verdict.Fails && c.Verdict != verdict.Unknown {
			return fmt.Errorf("its check %s has no verdict", name)
		}
		for _, w := range c.Witnesses {
			if w == nil || w.Cycle < 0 || w.Cycle > len(w.Steps) {
				return fmt.Errorf("a witness of its check %s is damaged", name)
			}
		}
	}
	return nil
}
