// Command spin measures linrefine beside SPIN, on the same algorithms in one
// run, and prints the tables of docs/performance.md. From the repository's root:
//
//	go run -C bench ./spin
//
// It needs spin and gcc on the PATH, Linux, and an otherwise idle machine.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

// An instance is an algorithm under a client.
type instance struct {
	model        string
	threads, ops int
	coarse       bool // SPIN runs the model whose steps are merged by hand
}

func (i instance) String() string { return fmt.Sprintf("%s %d×%d", i.model, i.threads, i.ops) }

var parts = []struct {
	name string
	run  func(b *bench)
}{
	{"spin", (*bench).sideBySide},
	{"large", (*bench).largeBounds},
	{"workers", (*bench).workers},
	{"compare", (*bench).compare},
	{"twins", (*bench).twins},
	{"reductions", (*bench).reductions},
	{"shards", (*bench).shards},
}

type bench struct {
	dir     string // for what is built
	binary  string
	repeats int
}

func main() {
	log.SetFlags(0)
	only := flag.String("only", "",
		"run only the `parts` in this list: spin, large, workers, compare, twins, reductions, shards")
	repeats := flag.Int("repeats", 3, "take the median of `n` runs of what takes under five seconds")
	flag.Parse()
	dir, err := os.MkdirTemp("", "linrefine-bench")
	check(err)
	defer os.RemoveAll(dir)
	b := &bench{dir: dir, binary: filepath.Join(dir, "linrefine"), repeats: *repeats}
	build := exec.Command("go", "build", "-C", "..", "-o", b.binary, "./cmd/linrefine")
	build.Stderr = os.Stderr
	check(build.Run())
	b.once("--version") // fills the drawing library's cache, as any earlier use would have
	for _, part := range parts {
		if *only == "" || slices.Contains(strings.Split(*only, ","), part.name) {
			part.run(b)
			fmt.Println()
		}
	}
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func header(columns ...string) {
	fmt.Printf("| %s |\n|---%s|\n", strings.Join(columns, " | "), strings.Repeat("|--:", len(columns)-1))
}
