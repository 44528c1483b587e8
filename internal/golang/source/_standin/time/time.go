package time

type Duration int64

const (
	Nanosecond  Duration = 1
	Microsecond          = 1000 * Nanosecond
	Millisecond          = 1000 * Microsecond
	Second               = 1000 * Millisecond
	Minute               = 60 * Second
	Hour                 = 60 * Minute
)

type Time struct{ _ [3]uint64 }

// There is no clock, so Now is refused. A sleep is a yield, and a timeout may
// come at any time.
func Now() Time
func Sleep(d Duration) {}
func After(d Duration) <-chan Time
