package main

// This file lists the tests on which the checker is known to differ from what the test expects.

// exceptions gives the reason for each, by name.
var exceptions = map[string]string{
	"test/typeparam/nested.go": "it prints the compiler's own names for the local types of generic functions",

	"race/NoRaceAfterFuncReset": anHour,
	"race/NoRaceTimerReset":     anHour,
	"race/NoRaceTickerReset":    anHour,
}

const anHour = "it has a race if an hour passes between starting a timer and stopping it"

// excuse applies the list. An entry that is no longer needed is an error, so the list cannot go stale.
func excuse(t test, r result) result {
	reason, listed := exceptions[t.Name]
	switch {
	case listed && r.Status == wrong:
		return result{excused, reason, r.Detail}
	case listed && r.Status == agrees:
		return result{wrong, "it agrees now", "take it off the list of exceptions"}
	}
	return r
}
