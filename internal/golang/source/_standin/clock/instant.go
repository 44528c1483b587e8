package clock

// This file converts between our count of nanoseconds and time.Time.

import "unsafe"

// An Instant is laid out as a time.Time is. If the top bit of wall is set, the
// next 33 are seconds since 1885 and ext is a monotonic reading. If not, ext is
// seconds since the year 1. The low 30 bits of wall are nanoseconds.
type Instant struct {
	wall uint64
	ext  int64
	loc  unsafe.Pointer // nil is UTC
}

const (
	second    = 1_000_000_000
	monotonic = 1 << 63
	nanosBits = 30

	// The clock starts at the beginning of 2026, UTC.
	startUnix      = 1767225600
	startSince1885 = startUnix + 2682288000
	startSinceYear = startUnix + 62135596800

	// Package time counts its monotonic readings from one less than the runtime's first.
	firstReading = 1
	runtimeStart = 1 << 30
)

// Monotonic reads the runtime's monotonic clock.
func Monotonic() int64 { return runtimeStart + Read() }

// Wall reads both of the runtime's clocks.
func Wall() (unix int64, nanos int32, monotonic int64) {
	t := Read()
	return startUnix + t/second, int32(t % second), runtimeStart + t
}

// At returns the Instant of a time.
func At(t int64) Instant {
	nanos := uint64((t%second + second) % second)
	seconds := (t - int64(nanos)) / second
	if since1885 := uint64(startSince1885 + seconds); since1885 < 1<<33 {
		return Instant{wall: monotonic | since1885<<nanosBits | nanos, ext: firstReading + t}
	}
	return Instant{wall: nanos, ext: startSinceYear + seconds}
}

// Time is the inverse of At. An Instant before the start gives a negative time.
func (i Instant) Time() int64 {
	if i.wall&monotonic != 0 {
		return i.ext - firstReading
	}
	switch seconds := i.ext - startSinceYear; {
	case seconds < 0:
		return -1
	case seconds < never/second:
		return seconds*second + int64(i.wall)
	}
	return never
}
