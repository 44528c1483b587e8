package system

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"runtime/metrics"
	"strconv"
	"strings"
	"sync"
	"time"
)

// Limits end a search that will not end by itself. Zero fields take defaults.
type Limits struct {
	MaxStates int64
	MaxMemory int64         // bytes; by default half of the machine's, and at most DefaultMaxMemory
	Timeout   time.Duration // by default none

	// Progress, if not nil, is called a few times a second during a long search.
	Progress func(Progress)
}

// The default limits. With unbounded calls a search that grows large is most
// often infinite, so it is given up sooner.
const (
	DefaultMaxStates          = 200_000_000
	DefaultMaxStatesUnbounded = 500_000
	DefaultMaxMemory          = 8 << 30
)

// Progress is how far a search has come.
type Progress struct {
	Phase   string
	States  int64
	Memory  int64
	Elapsed time.Duration

	// Advice, if not empty, says what a slow check has shown so far and how to shorten
	// it. It comes in a report of its own, with no other field set.
	Advice string
}

// A Metered stepper can be stopped in the middle of a long move.
type Metered interface {
	// SetMeter makes Expand fail once the meter is interrupted.
	SetMeter(*Meter)
}

// A Meter holds a search to its limits. It is safe for concurrent use.
type Meter struct {
	ctx    context.Context
	limits Limits
	advice string
	start  time.Time

	mu       sync.Mutex
	polled   time.Time
	reported time.Time
	memory   int64
}

// NewMeter starts the clock for a check under the settings' limits.
func NewMeter(ctx context.Context, s Settings) *Meter {
	m := &Meter{ctx: ctx, limits: s.Limits, start: time.Now()}
	m.reported = m.start
	defaultStates := int64(DefaultMaxStates)
	if s.Ops == Unbounded {
		defaultStates = DefaultMaxStatesUnbounded
		m.advice = "; with unbounded calls the likely cause is a counter or a collection that grows for ever, " +
			"so try a number for --ops"
	}
	if m.limits.MaxStates <= 0 {
		m.limits.MaxStates = defaultStates
	}
	if m.limits.MaxMemory <= 0 {
		m.limits.MaxMemory = min(DefaultMaxMemory, machineMemory()/2)
	}
	return m
}

// Afresh returns a meter with a little time left, for work that must follow
// a search whose time may have run out, such as finding its witness.
func (m *Meter) Afresh() *Meter {
	fresh := &Meter{ctx: m.ctx, limits: m.limits, advice: m.advice, start: m.start, reported: m.start}
	if m.limits.Timeout > 0 {
		fresh.limits.Timeout = max(m.limits.Timeout, m.Elapsed()+min(m.limits.Timeout, time.Second))
	}
	return fresh
}

// Elapsed returns the time since the meter was made.
func (m *Meter) Elapsed() time.Duration { return time.Since(m.start) }

// MaxStates returns the limit on states, for a search to compare with between calls of Check.
func (m *Meter) MaxStates() int64 { return m.limits.MaxStates }

// Check returns a *LimitError if a phase of the search that holds so many
// states must stop. It reads the clock: call it every few hundred states.
func (m *Meter) Check(phase string, states int64) error {
	if states > m.limits.MaxStates {
		advice := m.advice
		if advice == "" {
			advice = "; lower the bounds, or look for a value that grows in a retry loop"
		}
		return &LimitError{fmt.Sprintf("stopped at the limit of %d states (--max-states)%s", m.limits.MaxStates, advice)}
	}
	if err := m.Interrupted(); err != nil {
		return err
	}
	now := time.Now()
	m.mu.Lock()
	defer m.mu.Unlock()
	if now.Sub(m.polled) < 10*time.Millisecond {
		return nil
	}
	m.memory = heapBytes()
	if m.memory > m.limits.MaxMemory {
		runtime.GC() // garbage does not count, but there must be room to go on
		m.memory = heapBytes()
		if m.memory > m.limits.MaxMemory/10*9 {
			mib := m.limits.MaxMemory >> 20
			return &LimitError{fmt.Sprintf("stopped at the memory limit of %d MiB (--max-memory)%s", mib, m.advice)}
		}
	}
	m.polled = now
	if m.limits.Progress != nil && now.Sub(m.reported) > 250*time.Millisecond {
		m.reported = now
		m.limits.Progress(Progress{Phase: phase, States: states, Memory: m.memory, Elapsed: now.Sub(m.start)})
	}
	return nil
}

// Interrupted is the part of Check that looks at the clock and the context.
func (m *Meter) Interrupted() error {
	switch err := m.ctx.Err(); {
	case errors.Is(err, context.DeadlineExceeded), m.limits.Timeout > 0 && m.Elapsed() > m.limits.Timeout:
		return &LimitError{"stopped at the time limit (--timeout)"}
	case err != nil:
		return &LimitError{"interrupted"}
	}
	return nil
}

func heapBytes() int64 {
	sample := [1]metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(sample[:])
	return int64(sample[0].Value.Uint64())
}

// machineMemory returns the memory of the machine or its container where Linux
// tells it, and otherwise a modest guess.
var machineMemory = sync.OnceValue(func() int64 {
	total := int64(8 << 30)
	if info, err := os.ReadFile("/proc/meminfo"); err == nil {
		var kib int64
		if _, err := fmt.Sscanf(string(info), "MemTotal: %d kB", &kib); err == nil {
			total = kib << 10
		}
	}
	if text, err := os.ReadFile("/sys/fs/cgroup/memory.max"); err == nil {
		if limit, err := strconv.ParseInt(strings.TrimSpace(string(text)), 10, 64); err == nil {
			total = min(total, limit)
		}
	}
	return total
})
