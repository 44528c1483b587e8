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
	"strings"

	"github.com/linrefine/linrefine/internal/report"
	"github.com/linrefine/linrefine/internal/report/wholefile"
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
		start, err = io.ReadAll(io.LimitReader(old, 4096))
		if len(start) > 0 && !bytes.Contains(start, []byte(`"`+simulation.CertificateFormat+`"`)) {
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
	text, check, err := c.verifiedCertificate(ctx, m)
	if err != nil {
		return err
	}
	note := "No certificate is written. One covers every state, with no reduction, " +
		"so it needs smaller bounds than the other checks."
	if check.Verdict == verdict.Holds {
		if err := wholefile.Write(c.certificate, func(w io.Writer) error {
			_, err := w.Write(text)
			return err
		}); err != nil {
			return err
		}
		note = fmt.Sprintf("It is written to %s (%s).", c.certificate, report.Plural(len(text), "byte"))
	}
	check.Notes = []string{note} // what it relies on stands in the notes on linearizability
	r.Checks[verdict.BackwardSimulation] = check
	return nil
}

// verifiedCertificate returns a new certificate and the checker's verdict on it, which a limit leaves unknown.
func (c *explainCommand) verifiedCertificate(ctx context.Context, m *system.Model) ([]byte, *verdict.Check, error) {
	text, err := simulation.Certify(ctx, m)
	if limit, ok := errors.AsType[*system.LimitError](err); ok {
		return nil, &verdict.Check{Verdict: verdict.Unknown, Reason: limit.Reason}, nil
	} else if err != nil {
		return nil, nil, err
	}
	r, err := simulation.Verify(ctx, m, c.certificate, text)
	if err != nil {
		return nil, nil, err
	}
	if r.Overall(verdict.BackwardSimulation) == verdict.Fails {
		return nil, nil, &system.Fault{What: "the new certificate " + strings.Join(r.Explanation, " ")}
	}
	return text, r.Checks[verdict.BackwardSimulation], nil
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
	err = c.output.emit(ctx, outputName(arg), m, r, report.Options{})
	return cmp.Or(err, exitFor(r.Overall(verdict.BackwardSimulation)))
}
