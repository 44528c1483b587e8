package model

// This file holds the re-entrant lock behind native runs of Atomic and Await.

import (
	"bytes"
	"runtime"
	"strconv"
	"sync"
	"sync/atomic"
)

var (
	atomicLock    sync.Mutex
	atomicOwner   atomic.Uint64
	finitelyCalls atomic.Int64
)

// enter takes the lock, and reports false if this goroutine already had it.
func enter() bool {
	id := goroutineID()
	if atomicOwner.Load() == id {
		return false
	}
	atomicLock.Lock()
	atomicOwner.Store(id)
	return true
}

func leave() {
	atomicOwner.Store(0)
	atomicLock.Unlock()
}

// goroutineID reads the number in "goroutine 7 [running]:", since Go has no
// other goroutine identity.
func goroutineID() uint64 {
	var buf [40]byte
	fields := bytes.Fields(buf[:runtime.Stack(buf[:], false)])
	id, err := strconv.ParseUint(string(fields[1]), 10, 64)
	if err != nil {
		panic("model: cannot identify the goroutine: " + err.Error())
	}
	return id
}
