package prim

// ClockRole says who is running, in the bits that package clock lists.
func ClockRole() int

// TimerChannel returns the channel of a timer of package clock. The machine asks
// that package when it is ready, and what it delivers.
func TimerChannel[Time, Timer any](capacity int, timer *Timer) <-chan Time { return nil }

// AsTime converts between a clock.Instant and a time.Time, which have the same words.
func AsTime[To, From any](t From) (same To) { return }
