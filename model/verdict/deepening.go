package verdict

// A Deepening says how far a search that kept raising its bounds came.
type Deepening struct {
	// Finished holds the largest bounds at which the check held: each has more
	// threads, calls or values than any other.
	Finished []Bounds `json:"finished"`
	// Stopped says why it went no further.
	Stopped string `json:"stopped"`
}
