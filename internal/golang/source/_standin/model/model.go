package model

import "linrefine/prim"

func Observe(output ...any)
func Choose(n int) int
func Finitely() bool
func Thread() int
func Threads() int

func Await(cond func() bool) {
	prim.Begin()
	if !cond() {
		prim.Block()
	}
	prim.End()
}

func Atomic(body func()) {
	prim.Begin()
	body()
	prim.End()
}
