// same --impl Group --threads 3 --ops 2 long
// same --impl Group --threads 2 --ops 4 long
// same --impl Messages --threads 3 --ops 1 --setup Add() long
// same --impl Starter --threads 2 --ops 2 long
package sync

import . "sync"

type Group struct{ wg WaitGroup }

func (g *Group) Add()  { g.wg.Add(1) }
func (g *Group) Done() { g.wg.Done() }
func (g *Group) Wait() { g.wg.Wait() }

// Messages gives the panics as results.
type Messages struct{ g Group }

func panicOf(f func()) (failure any) {
	defer func() { failure = recover() }()
	f()
	return nil
}

func (m *Messages) Add() any  { return panicOf(m.g.Add) }
func (m *Messages) Done() any { return panicOf(m.g.Done) }
func (m *Messages) Wait() any { return panicOf(m.g.Wait) }

type Starter struct{}

func (Starter) Run(fail bool) (n int) {
	var wg WaitGroup
	wg.Go(func() {
		if fail {
			panic("failed")
		}
		n = 1
	})
	wg.Wait()
	return n
}
