package examples

import (
	"maps"
	"slices"

	"github.com/linrefine/linrefine/model/load"
	"github.com/linrefine/linrefine/model/verdict"
)

type verdicts = map[verdict.Name]verdict.Verdict

// What the catalogue's entries expect. A search stops at the first wrong
// result, so nothing is expected of hangs and races beside one.
var (
	sound       = linearizable(verdict.Holds)
	wrongResult = verdicts{verdict.Linearizability: verdict.Fails}
	hangs       = linearizable(verdict.Fails)
)

func linearizable(hangFreedom verdict.Verdict) verdicts {
	return verdicts{
		verdict.Linearizability: verdict.Holds,
		verdict.HangFreedom:     hangFreedom,
		verdict.RaceFreedom:     verdict.Holds,
	}
}

// catalogue holds the examples that are not the paper's, in the order shown.
var catalogue = slices.Concat(twins, []Example{derivation}, notions())

var derivation = entry("treiber-steps", "Treiber's stack, derived by hand in three steps",
	"treibersteps/treibersteps.go", sound)

// twins holds the algorithms and the bugs, each beside its twin.
var twins = slices.Concat(
	// Table I of Singh, Neamtiu and Gupta, "Proving Concurrent Data Structures Linearizable".
	algorithm("msqueue", "Michael-Scott non-blocking queue", "links with a plain store"),
	algorithm("twolockqueue", "Michael-Scott two-lock queue", "links after unlocking"),
	algorithm("dglmqueue", "Doherty-Groves-Luchangco-Moir queue", "takes a lost race for empty"),
	algorithm("hwqueue", "Herlihy-Wing queue", "sweeps into newly reserved slots"),
	algorithm("treiber", "Treiber's stack", "pops with a plain store"),
	algorithm("elimination", "elimination back-off stack", "withdraws an offer with a plain store"),
	algorithm("tsstack", "time-stamped stack", "takes an unstamped node for the oldest"),
	algorithm("lazyset", "lazy list set", "validates without the marks"),
	algorithm("casset", "Vechev-Yahav CAS set", "unlinks without marking"),
	algorithm("dcasset", "Vechev-Yahav DCAS set", "splits the DCAS in two"),
	algorithm("orvyyset", "optimistic set with hindsight (ORVYY)", "forgets the mark"),
	algorithm("pairsnapshot", "pair snapshot", "compares values, not versions"),
	algorithm("rdcss", "restricted double-compare single-swap", "has no descriptor"),

	algorithm("ticketlock", "ticket lock", "draws a ticket in two steps"),
	algorithm("mpmcring", "bounded MPMC ring", "answers empty by the stamp alone"),
	[]Example{entry("seqlock-broken", "seqlock whose reader ignores an odd sequence", "seqlock-broken/seqlock.go",
		wrongResult)},

	bug("lost-cas", "lostcas", wrongResult, "an offer reports full after one lost CAS", "tries again"),
	bug("one-slot", "oneslot", wrongResult, "a one-slot ring's stamps collide", "has two stamps for each position"),
	bug("len-wraps", "lenwraps", wrongResult, "Len wraps below zero", "counts the nodes"),
	bug("two-winners", "twowinners", wrongResult, "a get-or-set has two winners", "looks again under the write lock"),
	bug("deleted-node", "deletednode", wrongResult, "a store goes into a node being deleted",
		"writes only to a live node"),
	bug("broadcast", "broadcast", hangs, "a broadcast outside the lock is missed", "changes the state under the lock"),
	bug("cancelled-waiter", "cancelledwaiter", hangs, "a cancelled waiter wakes nobody", "passes the wake-up on"),
	bug("pool-aba", "poolaba", wrongResult, "ABA through a sync.Pool", "does not recycle nodes"),
	bug("unwritten-slot", "unwrittenslot", wrongResult, "a reader passes an unwritten slot", "waits for the writer"),
)

// algorithm returns the entries for a file's marked type and its type Broken.
func algorithm(name, title, fault string) []Example {
	file := name + "/" + name + ".go"
	return []Example{
		entry(name, title, file, sound),
		entry(name+"-broken", "a twin that "+fault, file, wrongResult, load.Impl("Broken")),
	}
}

// bug returns the entries for a file's marked type and its type Repaired.
func bug(name, pkg string, symptom verdicts, title, repair string) []Example {
	name = "bug-" + name
	file := name + "/" + pkg + ".go"
	return []Example{
		entry(name, title, file, symptom),
		entry(name+"-repaired", "a twin that "+repair, file, sound, load.Impl("Repaired")),
	}
}

func entry(name, title, file string, want verdicts, options ...load.Option) Example {
	return Example{Name: name, Title: title, File: file, Options: options, Want: maps.Clone(want)}
}
