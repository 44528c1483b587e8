package load

// This file decides whether a model has a clock, and how far that can jump.

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/linrefine/linrefine/internal/golang/vm"
	"github.com/linrefine/linrefine/internal/system"
)

const (
	defaultTicks = 1
	// maxTicks and maxJump keep the time within the 292 years that a Duration can hold.
	maxTicks = 20
	maxJump  = 10 * year
	year     = 365 * 24 * time.Hour

	// maxThresholds is how many of the code's durations get a jump of their own.
	maxThresholds = 3
)

// addClock gives both sides a clock if either can tell the time.
func addClock(m *system.Model, c *config, impl, spec *vm.Config) error {
	ofImpl := impl.ClockUse()
	ofSpec := ofImpl
	if !m.SelfSpec {
		ofSpec = spec.ClockUse()
	}
	m.Settings.Ticks = 0
	if !ofImpl.Tells && !ofSpec.Tells {
		return nil
	}
	clock := &vm.Clock{Ticks: defaultTicks, ExactWaits: ofSpec.Tells && !m.SelfSpec}
	clock.ReceivesTimes = ofImpl.ReceivesTimes
	jumps := jumpsPast(slices.Concat(ofImpl.Durations, ofSpec.Durations), clock.ExactWaits)
	clock.Long = slices.Max(jumps)
	if c.given["ticks"] {
		clock.Ticks = c.Ticks
	}
	impl.Clock, spec.Clock = clock, clock
	if clock.Ticks == 0 {
		return nil
	}
	if m.Settings.Threads == system.MaxThreads {
		return usage("lower --threads, or stop the clock with --ticks 0",
			"the clock needs a thread, and the client already has all %d", system.MaxThreads)
	}
	if c.jumps != nil {
		jumps = c.jumps
	}
	var texts []string
	for _, d := range jumps {
		text := durationText(d)
		texts = append(texts, text)
		clock.Jumps = append(clock.Jumps, m.Alphabet.CallID(system.Call{Op: system.JumpOp, Args: []string{text}}))
	}
	m.Settings.Ticks = clock.Ticks
	m.Settings.Jumps = strings.Join(texts, ",")
	return nil
}

// jumpsPast returns, in order, jumps that end a little after each of the code's
// durations and before the next, and one that is longer than any the code may compute.
//
// If two texts are compared they may differ in whether a limit itself is too
// late, so then there is also a jump of exactly each duration.
func jumpsPast(durations []time.Duration, exactly bool) []time.Duration {
	// A smaller constant is a factor, as in 2*d, and a larger one means never.
	durations = slices.DeleteFunc(durations, func(d time.Duration) bool { return d < time.Microsecond || d > maxJump/2 })
	slices.Sort(durations)
	durations = slices.Compact(durations)
	if len(durations) == 0 {
		durations = []time.Duration{time.Second}
	}
	long := max(year, 2*durations[len(durations)-1])
	var jumps []time.Duration
	for _, i := range spread(len(durations), maxThresholds) {
		d, next := durations[i], long
		if i+1 < len(durations) {
			next = durations[i+1]
		}
		if exactly {
			jumps = append(jumps, d)
		}
		jumps = append(jumps, d+min(d, next-d)/2)
	}
	return slices.Compact(append(jumps, long))
}

// spread returns at most so many of the indices below n: the first, the last, and some between.
func spread(n, most int) []int {
	count := min(n, most)
	indices := make([]int, count)
	for i := 1; i < count; i++ {
		indices[i] = i * (n - 1) / (count - 1)
	}
	return indices
}

// durationText writes 1h30m for 1h30m0s, and stays in ASCII.
func durationText(d time.Duration) string {
	text := strings.Replace(d.String(), "µ", "u", 1)
	if strings.HasSuffix(text, "m0s") {
		text = strings.TrimSuffix(text, "0s")
	}
	if strings.HasSuffix(text, "h0m") {
		text = strings.TrimSuffix(text, "0m")
	}
	return text
}

func parseJumps(c *config, list string) error {
	c.jumps = nil
	for _, text := range splitList(list, ',') {
		d, err := time.ParseDuration(text)
		if err != nil || d <= 0 || d > maxJump {
			return fmt.Errorf("want positive durations of at most %s, such as 1s,5m", durationText(maxJump))
		}
		c.jumps = append(c.jumps, d)
	}
	slices.Sort(c.jumps)
	c.jumps = slices.Compact(c.jumps)
	return nil
}
