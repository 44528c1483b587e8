package main

// This file holds explain's --certificate and --verify.

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/model/verdict"
	"github.com/linrefine/linrefine/refine/simulation"
)

// checkCertificatePath refuses, before the search, a place that cannot be
// written or holds something else, such as the model.
func (c *explainCommand) checkCertificatePath() error {
	if c.certificate == "" {
		return nil
	}
	old, err := os.Open(c.certificate)
	if errors.Is(err, fs.ErrNotExist) {
		_, err = os.Stat(filepath.Dir(c.certificate))
	} else if err == nil {
		defer old.Close()
		var start []byte
		if start, err = io.ReadAll(io.LimitReader(old, 4096)); len(start) > 0 && !bytes.Contains(start, []byte(`"`+simulation.CertificateFormat+`"`)) {
			err = fmt.Errorf("%s exists and is not a certificate; remove it, or choose another name", c.certificate)
		}
	}
	if err != nil {
		return fmt.Errorf("cannot use --certificate: %w", err)
	}
	return nil
}

// certify writes a certificate, if one was asked for and passes the checker, and says so in the report.
func (c *explainCommand) certify(ctx context.Context, m *system.Model, r *verdict.Report) error {
	if c.certificate == "" {
		return nil
	}
	if r.Overall(verdict.Linearizability) != verdict.Holds {
		r.Explanation = append(r.Explanation, "No certificate is written.")
		return nil
	}
	check := &verdict.Check{Verdict: verdict.Unknown}
	text, err := simulation.Certify(ctx, m)
	if limit := (*system.LimitError)(nil); errors.As(err, &limit) {
		check.Reason = limit.Reason
	} else if err != nil {
		return err
	} else if verified, err := simulation.Verify(ctx, m, c.certificate, text); err != nil {
		return err
	} else if check = verified.Checks[verdict.BackwardSimulation]; check.Verdict == verdict.Fails {
		return &system.Fault{What: "a new certificate does not verify: " + verified.Explanation[1]}
	}
	if check.Verdict != verdict.Holds {
		check.Notes = []string{"No certificate is written. One covers every state, with no reduction, so it needs smaller bounds than the other checks."}
	} else if err := replaceFile(c.certificate, text); err != nil {
		return fmt.Errorf("cannot write the certificate: %w", err)
	} else {
		check.Notes = []string{fmt.Sprintf("It is written to %s (%s).", c.certificate, plural(len(text), "byte"))}
	}
	r.Checks[verdict.BackwardSimulation] = check
	return nil
}

// replaceFile leaves an old file whole unless the new one is.
func replaceFile(path string, text []byte) error {
	temp := fmt.Sprintf("%s.%d.tmp", path, os.Getpid())
	defer os.Remove(temp)
	if err := os.WriteFile(temp, text, 0o666); err != nil {
		return err
	}
	return os.Rename(temp, path)
}

func (c *explainCommand) runVerify(ctx context.Context, arg string, m *system.Model) error {
	text, err := os.ReadFile(c.verify)
	if err != nil {
		return fmt.Errorf("cannot read the certificate: %w", err)
	}
	r, err := simulation.Verify(ctx, m, c.verify, text)
	if err != nil {
		return err
	}
	return cmp.Or(c.output.emit(ctx, outputName(arg), m, r, printOptions{}), exitFor(r.Overall(verdict.BackwardSimulation)))
}
