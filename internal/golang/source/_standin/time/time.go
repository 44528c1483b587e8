// Package time has the parts of the real package that rest on the runtime. A
// model that uses any other part gets it from Go's own source.
package time

import (
	"linrefine/clock"
	"linrefine/godebug"
	"linrefine/prim"
)

type Duration int64

const (
	Nanosecond  Duration = 1
	Microsecond          = 1000 * Nanosecond
	Millisecond          = 1000 * Microsecond
	Second               = 1000 * Millisecond
	Minute               = 60 * Second
	Hour                 = 60 * Minute
)

type Time clock.Instant

func Now() Time { return Time(clock.At(clock.Read())) }

func Sleep(d Duration) { clock.Sleep(int64(d)) }

func runtimeNano() int64 { return clock.Monotonic() }

// Packages reach this by //go:linkname.
func now() (sec int64, nsec int32, mono int64) { return clock.Wall() }

func runtimeIsBubbled() bool { return false }

// initLocal reads no file, which leaves the local zone at UTC.
func initLocal() {}

// channelOf returns the channel on which a timer delivers.
func channelOf(t *clock.Timer) <-chan Time {
	if godebug.AsyncTimerChan {
		return prim.TimerChannel[Time](1, t)
	}
	return prim.TimerChannel[Time](0, t)
}
