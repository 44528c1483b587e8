// Package litmus holds small concurrent programs with every outcome that Go
// allows them. Each other file is loaded alone.
//
// A test is a type whose methods A, B, ... each run once, in threads of their
// own. Its comment lists the outcomes: each thread's results or "blocked", or
// else "panic"; and "race" if it has a data race.
package litmus

// Native holds the constructors of the tests that also run compiled: those that
// cannot block, panic or race.
var Native = map[string]func() any{
	"Rendezvous":            func() any { return NewRendezvous() },
	"BufferedSend":          func() any { return NewBufferedSend() },
	"FullBufferBlocks":      func() any { return NewFullBufferBlocks() },
	"NeitherWaits":          func() any { return NewNeitherWaits() },
	"SelectChooses":         func() any { return NewSelectChooses() },
	"TwoSelects":            func() any { return NewTwoSelects() },
	"CloseWakesAll":         func() any { return NewCloseWakesAll() },
	"SendThenClose":         func() any { return NewSendThenClose() },
	"ReceiveThenClose":      func() any { return NewReceiveThenClose() },
	"SentObject":            func() any { return new(SentObject) },
	"Server":                func() any { return NewServer() },
	"Cancellation":          func() any { return NewCancellation() },
	"CancelReachesChildren": func() any { return new(CancelReachesChildren) },
	"Timeout":               func() any { return new(Timeout) },
	"Deadline":              func() any { return new(Deadline) },
	"MapOrder":              func() any { return new(MapOrder) },
	"MapGrowsInLoop":        func() any { return new(MapGrowsInLoop) },
	"MapShrinksInLoop":      func() any { return new(MapShrinksInLoop) },
	"MapRefilledInLoop":     func() any { return new(MapRefilledInLoop) },
	"MapEntryReplaced":      func() any { return NewMapEntryReplaced() },
	"Pool":                  func() any { return new(Pool) },
	"PoolAcrossThreads":     func() any { return new(PoolAcrossThreads) },
	"Random":                func() any { return new(Random) },
	"RandomCutDown":         func() any { return new(RandomCutDown) },
	"RandomFraction":        func() any { return new(RandomFraction) },
	"MutexExcludes":         func() any { return new(MutexExcludes) },
	"TryLockSeesHolder":     func() any { return new(TryLockSeesHolder) },
	"ReadWithoutLock":       func() any { return new(ReadWithoutLock) },
	"UnlockByAnother":       func() any { return NewUnlockByAnother() },
	"ReadersShare":          func() any { return new(ReadersShare) },
	"WriterExcludes":        func() any { return new(WriterExcludes) },
	"StoreBuffering":        func() any { return new(StoreBuffering) },
	"Publication":           func() any { return new(Publication) },
	"DeepPublication":       func() any { return new(DeepPublication) },
	"Unpublished":           func() any { return new(Unpublished) },
	"Neighbours":            func() any { return new(Neighbours) },
	"ValueHasOneWinner":     func() any { return new(ValueHasOneWinner) },
	"SyncMapRange":          func() any { return NewSyncMapRange() },
	"SyncMapRangeMisses":    func() any { return NewSyncMapRangeMisses() },
	"Broadcast":             func() any { return new(Broadcast) },
	"Once":                  func() any { return new(Once) },
	"WaitGroup":             func() any { return NewWaitGroup() },
	"Goroutines":            func() any { return new(Goroutines) },
}
