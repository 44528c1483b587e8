package specs

// This file is the list. To add a specification, start here: the tests of this
// package then say which of its two meanings is still missing.

import (
	"slices"
	"strings"
)

// All lists the built-in specifications. A recorded history that names none gets
// the first that has all of its operations, so a new one goes at the end.
var All = []*Spec{
	{Name: "cas-register", Aliases: []string{"register"}, Operations: []Operation{
		op("read r", readMethods),
		op("write w", "Store Write Set"),
		op("cas compare-and-set", "CompareAndSwap CompareAndSet CAS"),
		op("swap", "Swap Exchange GetAndSet"),
	}},

	{Name: "multi-register", Operations: []Operation{
		op("txn", ""),
		op("read r", "Load Read Get"),
		op("write w", "Store Write Set Put"),
		op("read-pair", "LoadPair ReadPair GetPair Load2 Read2 Get2"),
		op("write-pair", "StorePair WritePair SetPair Store2 Write2 Set2"),
	}},

	{Name: "kv", Aliases: []string{"map"}, Operations: slices.Concat([]Operation{
		op("get", "Load Get Lookup"),
		op("put", "Store Set Put"),
		op("append", "Append"),
		op("delete", deleteMethods),
		op("contains", containsMethods),
		op("load-and-delete", "LoadAndDelete GetAndDelete Pop"),
		op("swap", "Swap"),
		op("load-or-store", "LoadOrStore GetOrSet GetOrInsert"),
		op("put-if-absent", "SetIfAbsent PutIfAbsent"),
		op("compare-and-swap", "CompareAndSwap"),
		op("compare-and-delete", "CompareAndDelete"),
		op("clear", "Clear"),
	}, sizes)},

	{Name: "mutex", Aliases: []string{"lock"}, Operations: []Operation{
		op("acquire lock", "Lock Acquire"),
		op("release unlock", "Unlock Release"),
		op("try-acquire", "TryLock TryAcquire"),
	}},

	{Name: "queue", Operations: slices.Concat(queue, sizes)},

	{Name: "stack", Operations: slices.Concat([]Operation{
		op("push", "Push TryPush Put"),
		op("pop", "Pop TryPop Get"),
		op("peek", "Peek Top"),
	}, sizes)},

	{Name: "set", Operations: slices.Concat([]Operation{
		op("add", "Add Insert Put"),
		op("remove", deleteMethods),
		op("contains", containsMethods),
		op("clear", "Clear"),
	}, sizes)},

	{Name: "priority-queue", Operations: slices.Concat([]Operation{
		op("insert", "Insert Push Add Put Enqueue Offer TryPush"),
		op("poll", "Poll Pop PopMin DeleteMin RemoveMin ExtractMin Dequeue TryPop"),
		op("peek", "Peek PeekMin Min Top"),
	}, sizes)},

	{Name: "counter", Operations: []Operation{
		op("add", "Add"),
		op("read", readMethods+" Count Sum"),
		op("add-and-get", "AddAndGet"),
		op("sub", "Sub"),
		op("inc", "Inc Increment Incr IncrementAndGet"),
		op("dec", "Dec Decrement Decr DecrementAndGet"),
		op("get-and-inc", "GetAndIncrement FetchInc"),
		op("get-and-add", "GetAndAdd FetchAdd"),
		op("write", "Store Set"),
		op("reset", "Reset"),
	}},

	// The back is the bottom of a work-stealing deque, whose owner calls Push and Pop.
	{Name: "deque", Operations: slices.Concat([]Operation{
		op("push-front", "PushFront PushLeft PushTop AddFirst OfferFirst"),
		op("push-back", "PushBack PushRight PushBottom AddLast OfferLast Push"),
		op("pop-front", "PopFront PopLeft PopTop RemoveFirst PollFirst Steal"),
		op("pop-back", "PopBack PopRight PopBottom RemoveLast PollLast Pop"),
		op("peek-front", "PeekFront PeekLeft PeekFirst Front"),
		op("peek-back", "PeekBack PeekRight PeekLast Back"),
	}, sizes)},

	{Name: "bounded-queue", Bound: RequiredCapacity, Operations: slices.Concat(queue, sizes, capacities)},

	// In and Out are the usual names of channels that a goroutine serves.
	{Name: "blocking-queue", Bound: OptionalCapacity, Operations: slices.Concat([]Operation{
		op("put", insertMethods+" In Input"),
		op("take", removeMethods+" Out Output"),
		op("offer", tryInsertMethods),
		op("poll", tryRemoveMethods),
		op("peek", "Peek Front"),
	}, sizes, capacities)},
}

const (
	insertMethods    = "Enqueue Enq Push PushBack Put Add Insert Send Produce Write"
	removeMethods    = "Dequeue Deq Pop PopFront Get Take Remove Receive Recv Consume Read"
	tryInsertMethods = "Offer TryEnqueue TryPush TryPut TryAdd TrySend"
	tryRemoveMethods = "Poll TryDequeue TryPop TryGet TryTake TryReceive TryRecv"
	containsMethods  = "Contains Has Member Exists"
	deleteMethods    = "Remove Delete Del"
	readMethods      = "Load Read Get Value"
)

// Operations that several specifications have.
var (
	queue = []Operation{
		op("enqueue enq", insertMethods+" "+tryInsertMethods),
		op("dequeue deq", removeMethods+" "+tryRemoveMethods),
		op("peek", "Peek Front"),
	}
	sizes      = []Operation{op("size", "Len Length Size Count"), op("is-empty", "Empty IsEmpty")}
	capacities = []Operation{op("capacity", "Cap Capacity"), op("is-full", "Full IsFull")}
)

// op makes an operation from two lists with spaces between their words: its
// name followed by its aliases, and its methods.
func op(names, methods string) Operation {
	words := strings.Fields(names)
	return Operation{Name: words[0], Aliases: words[1:], Methods: strings.Fields(methods)}
}
