// Package subops holds the built-in specifications for package pairs: the
// structures in Table I of Singh, Neamtiu and Gupta, "Proving Concurrent Data
// Structures Linearizable", and a broken twin of each. The paper prints only two
// of its specifications, so the others are written from the algorithms.
package subops

import (
	"embed"
	"strings"
)

//go:embed *.subops
var files embed.FS

// An Example is a specification.
type Example struct {
	Name   string
	Title  string
	Broken bool // it has a run whose results no sequential run has

	file  string
	edits []string // old and new text, in turn, that make a twin of the file
}

// All returns the examples, each structure followed by its twin.
func All() []Example {
	var all []Example
	add := func(name, title, fault string, edits ...string) {
		all = append(all, Example{Name: name, Title: title, file: name})
		if fault != "" {
			all = append(all,
				Example{Name: name + "-broken", Title: "a twin that " + fault, Broken: true, file: name, edits: edits})
		}
	}
	add("msqueue", "Michael-Scott non-blocking queue", "links and swings the tail with plain stores",
		"* <Q.tail == Z> Q.tail = X;", "1 Q.tail = X;              ",
		"Z.next == NULL> Z.next = X;           ...d",
		"Z.next == NULL>\n  1 Z.next = X;                                         ...d")
	add("twolockqueue", "Michael-Scott two-lock queue", "dequeues without the lock",
		"  1 <HeadLock == 0> HeadLock = ID;\n", "", "  1 <HeadLock == ID> HeadLock = 0;\n", "", "<HeadLock == ID> ", "",
		"HeadLock == ID; ", "")
	add("dglmqueue", "Doherty-Groves-Luchangco-Moir queue", "moves the head with a plain store",
		"X.next != NULL> Q.head", "X.next != NULL>\n  1 Q.head")
	add("hwqueue", "Herlihy-Wing queue", "reserves its slot in two steps",
		"k = back; back = back + 1;", "k = back;\n  1 back = k + 1;", "version 1;",
		"version 1;\nbounds threads 2, instances 5;")
	add("treiber", "Treiber's stack", "pops with a plain store",
		"<Top == X> Top = X.next;", "Top = X.next;")
	add("treiber-folded", "Treiber's stack, with each read folded into its compare-and-swap", "")
	add("elimination", "elimination back-off stack", "withdraws an offer with a plain store",
		"<location[ID] == Mine> location[ID] = NULL;", "location[ID] = NULL;")
	add("tsstack", "time-stamped stack", "takes a node with a plain store",
		"; A == M>", ">", "; B == N>", ">")
	add("lazyset", "lazy list set", "does not check the link under its locks",
		"  1 <P.lock == ID; P.next == C>\n", "")
	add("casset", "Vechev-Yahav CAS set", "unlinks without marking",
		"  1 <C.next == N> C.mark = 1;\n", "")
	add("dcasset", "Vechev-Yahav DCAS set", "splits the DCAS in two",
		"<P.next == C; C.next == N> P.next = N; C.next = NULL;", "<P.next == C> P.next = N;\n  1 C.next = NULL;")
	add("orvyyset", "optimistic set with hindsight (ORVYY)", "forgets the mark",
		"C.mark = 1; ", "")
	add("pairsnapshot", "pair snapshot", "compares values, not versions",
		"<X.stamp == v>", "<X.value == x>")
	add("rdcss", "restricted double-compare single-swap", "has no descriptor",
		"descriptor == 0; ", "", "<descriptor == 0> ", "", " descriptor = ID;", "", "<descriptor == ID> ", "",
		"descriptor == ID; ", "", " descriptor = 0;", "")
	return all
}

// Source returns the text of the specification.
func (e Example) Source() []byte {
	data, err := files.ReadFile(e.file + ".subops")
	if err != nil {
		panic(err) // All names only files that are embedded
	}
	if !e.Broken {
		return data
	}
	// The relations of the original are not the twin's.
	text, _, _ := strings.Cut(string(data), "\nrelations {")
	return []byte("// BROKEN: " + e.Title + ".\n" + strings.NewReplacer(e.edits...).Replace(text))
}
