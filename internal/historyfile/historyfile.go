// Package historyfile checks a file that holds a recorded history. Reading the
// file counts against the limits of the check.
package historyfile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/linrefine/linrefine/histories/recorded"
	"github.com/linrefine/linrefine/internal/specs"
	"github.com/linrefine/linrefine/internal/spell"
	"github.com/linrefine/linrefine/internal/system"
	"github.com/linrefine/linrefine/lin"
	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/model/verdict"
)

// Stdin is the file name that stands for standard input.
const Stdin = "-"

// A Checker checks files against one specification.
type Checker struct {
	// SpecName is a built-in specification, or a Go file or directory as PATH or
	// PATH:TYPE. If it is empty, the operations of each history choose a built-in one.
	SpecName string
	Spec     lin.HistorySpec // LoadSpec sets its Name or its Model
	Options  lin.HistoryOptions
}

// ErrUnknownSpec says that SpecName is neither a built-in specification nor a file.
var ErrUnknownSpec = errors.New("unknown specification")

// LoadSpec finds what SpecName names. Call it once, before Check.
func (c *Checker) LoadSpec(ctx context.Context) error {
	if c.SpecName == "" {
		return nil
	}
	name := strings.ToLower(c.SpecName)
	if builtin := specs.Lookup(name); builtin != nil {
		c.Spec.Name = c.SpecName
		_, err := builtin.Choose(name) // a bad capacity is reported once, before any file is read
		return err
	}
	builtins := specs.Names()
	path := c.SpecName
	var options []load.Option
	// A colon after one letter ends the name of a Windows drive.
	if i := strings.LastIndexByte(path, ':'); i > 1 && !strings.ContainsAny(path[i:], `/\.`) {
		options = append(options, load.Spec(path[i+1:]))
		path = path[:i]
	}
	if _, err := os.Stat(path); err != nil && !strings.HasSuffix(path, ".go") {
		hint := "want a .go file or one of " + strings.Join(builtins, ", ")
		if near := spell.Nearest(path, builtins); len(near) > 0 {
			hint = "did you mean " + strings.Join(near, " or ") + "?"
		}
		return fmt.Errorf("%w %q; %s", ErrUnknownSpec, c.SpecName, hint)
	}
	var err error
	c.Spec.Model, err = load.SpecFile(ctx, path, options...)
	return err
}

// Check reads and checks one file. It keeps to the time limit even while input
// does not come, or one step of the check is slow. If a limit is reached, at any
// stage, the verdict is unknown.
func (c Checker) Check(ctx context.Context, file string) (*verdict.Report, error) {
	if c.Options.Limits.Timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, c.Options.Limits.Timeout)
		defer cancel()
	}
	meter := system.NewMeter(ctx, system.Settings{Limits: c.Options.Limits})
	r, err := watch(ctx, meter, func() (*verdict.Report, error) {
		h, err := read(file, meter)
		if err != nil {
			return nil, err
		}
		return lin.CheckHistory(ctx, h, c.Spec, c.Options)
	})
	if limit, ok := errors.AsType[*system.LimitError](err); ok {
		r = c.undecided(file, limit.Reason)
	} else if err != nil {
		return nil, err
	}
	r.Stats.Seconds = meter.Elapsed().Seconds()
	return r, nil
}

// undecided returns the report on a file of which nothing is known.
func (c Checker) undecided(file, reason string) *verdict.Report {
	return &verdict.Report{
		Schema:   verdict.Schema,
		Spec:     cmp.Or(c.SpecName, "a built-in specification"),
		Recorded: &verdict.Recorded{File: displayName(file)},
		Checks:   map[verdict.Name]*verdict.Check{verdict.Linearizability: {Verdict: verdict.Unknown, Reason: reason}},
	}
}

// grace is how long a check may take to report once its time is up.
const grace = 500 * time.Millisecond

// watch runs check on a goroutine of its own. If that has not returned soon after
// ctx ends, it is abandoned, since a read that blocks cannot be interrupted.
func watch(ctx context.Context, meter *system.Meter, check func() (*verdict.Report, error)) (*verdict.Report, error) {
	type result struct {
		report *verdict.Report
		err    error
		panic  any
	}
	done := make(chan result, 1)
	go func() {
		var r result
		defer func() {
			r.panic = recover()
			done <- r
		}()
		r.report, r.err = check()
	}()
	var r result
	select {
	case r = <-done:
	case <-ctx.Done():
		select {
		case r = <-done:
		case <-time.After(grace):
			return nil, meter.Interrupted()
		}
	}
	if r.panic != nil {
		panic(r.panic) // on the caller's goroutine, where it can be recovered
	}
	return r.report, r.err
}

func displayName(file string) string {
	if file == Stdin {
		return "<stdin>"
	}
	return file
}

func read(file string, meter *system.Meter) (*recorded.History, error) {
	if file == Stdin {
		return recorded.Read(meteredReader{os.Stdin, meter}, displayName(file))
	}
	in, err := os.Open(file)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	if info, err := in.Stat(); err == nil && info.IsDir() {
		return nil, fmt.Errorf("%s is a directory; name the history in it, such as history.edn", file)
	}
	return recorded.Read(meteredReader{in, meter}, file)
}

// A meteredReader fails at the limits.
type meteredReader struct {
	io.Reader
	meter *system.Meter
}

func (r meteredReader) Read(p []byte) (int, error) {
	if err := r.meter.Check("reading", 0); err != nil {
		return 0, err
	}
	return r.Reader.Read(p)
}
