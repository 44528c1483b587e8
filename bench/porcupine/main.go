// Porcupine compares linrefine with Porcupine on recorded histories, and prints
// the tables of docs/performance-histories.md. In bench, run
//
//	go run ./porcupine -histories DIR
//
// DIR holds the public histories, laid out as docs/histories.md says. It can also
// be given in LINREFINE_HISTORIES. Without it, only histories that the program
// generates are compared.
//
// All times are CPU time, user and system, of all threads.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"runtime"
	"slices"
	"syscall"
	"time"
)

func main() {
	public := flag.String("histories", os.Getenv("LINREFINE_HISTORIES"),
		"the `directory` of the public histories and their expected.tsv")
	size := flag.Int("calls", 1_000_000, "the number of calls in a generated history; 0 for none")
	only := flag.String("only", "", "run only the generated histories of this `specification`")
	keep := flag.String("keep", "", "leave the generated histories in this `directory`")
	child := flag.String("child", "",
		"check one file with this `checker`, and print the verdict (for the program's own use)")
	flag.Parse()
	log.SetFlags(0)
	if *child != "" {
		if err := runChild(*child, flag.Arg(0), flag.Arg(1)); err != nil {
			log.Fatal(err)
		}
		return
	}
	fmt.Printf("%s, %s/%s, %d cores\n\n", runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU())
	if *only == "" {
		if err := comparePublic(*public); err != nil {
			log.Fatal(err)
		}
	}
	if *size > 0 {
		if err := compareGenerated(*size, *only, *keep); err != nil {
			log.Fatal(err)
		}
	}
}

func cpuTime() time.Duration {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		log.Fatal(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// medianCPU returns the median time of five runs, each after a collection.
func medianCPU(run func() error) (time.Duration, error) {
	times := make([]time.Duration, 5)
	for i := range times {
		runtime.GC()
		start := cpuTime()
		if err := run(); err != nil {
			return 0, err
		}
		times[i] = cpuTime() - start
	}
	slices.Sort(times)
	return times[len(times)/2], nil
}
