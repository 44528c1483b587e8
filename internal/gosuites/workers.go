package main

// This file runs tests in child processes, which can be ended when a test's time is
// up, and whose crashes are results. A child serves one test after another.

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"os/exec"
	"sync"
	"time"
)

func runAll(tests []test) []result {
	results := make([]result, len(tests))
	queue := make(chan int, len(tests))
	for i := range tests {
		queue <- i
	}
	close(queue)
	var running sync.WaitGroup
	for range max(1, *workers) {
		running.Go(func() {
			var w worker
			defer w.stop()
			for i := range queue {
				start := time.Now()
				r := excuse(tests[i], w.run(tests[i]))
				if *verbose {
					fmt.Printf("%s %s (%.1fs) %s %s\n", r.Status, tests[i].Name, time.Since(start).Seconds(), r.Cause, r.Detail)
				}
				results[i] = r
			}
		})
	}
	running.Wait()
	return results
}

// A worker has a child process, from its first test until it is stopped.
type worker struct {
	child  *exec.Cmd
	input  io.Writer
	output io.Reader
	stderr bytes.Buffer
}

func (w *worker) start() error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	w.stderr.Reset()
	w.child = exec.Command(self, "-child", "-timeout", timeout.String())
	w.child.Env = append(os.Environ(), "GOMAXPROCS=1", "GOGC=400")
	w.child.Stderr, w.child.WaitDelay = &w.stderr, time.Second
	if w.input, err = w.child.StdinPipe(); err != nil {
		return err
	}
	if w.output, err = w.child.StdoutPipe(); err != nil {
		return err
	}
	return w.child.Start()
}

func (w *worker) stop() {
	if w.child != nil {
		_ = w.child.Process.Kill() // it may have ended already
		_ = w.child.Wait()
		w.child = nil
	}
}

func (w *worker) run(t test) result {
	if t.Refusal != "" {
		return result{Status: refused, Cause: t.Refusal}
	}
	if w.child == nil {
		if err := w.start(); err != nil {
			log.Fatalf("cannot start a child process: %v", err)
		}
	}
	process := w.child.Process
	alarm := time.AfterFunc(*timeout, func() { _ = process.Kill() })
	var r result
	err := json.NewEncoder(w.input).Encode(t)
	if err == nil {
		err = json.NewDecoder(w.output).Decode(&r)
	}
	switch inTime := alarm.Stop(); {
	case !inTime:
		w.stop()
		return result{refused, tooLarge, "out of time"}
	case err != nil:
		w.stop()
		return result{wrong, "the checker crashes", fmt.Sprintf("%v\n%.2000s", err, &w.stderr)}
	}
	return r
}

// serve is the child's side.
func serve() error {
	input, output := json.NewDecoder(os.Stdin), json.NewEncoder(os.Stdout)
	for {
		var t test
		if err := input.Decode(&t); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if err := output.Encode(judge(t)); err != nil {
			return err
		}
	}
}
