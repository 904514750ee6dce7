// Package parallel runs work on several goroutines, and hands a panic in any of them
// to the one that waits, where it can be turned into an error.
package parallel

import (
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"
)

// Group is a sync.WaitGroup that passes panics on.
type Group struct {
	workers sync.WaitGroup
	fault   atomic.Pointer[string]
}

// Go starts some work.
func (g *Group) Go(work func()) {
	g.workers.Go(func() {
		defer func() {
			if fault := recover(); fault != nil {
				g.fault.CompareAndSwap(nil, new(fmt.Sprint(fault)))
			}
		}()
		work()
	})
}

// Wait returns when all of it is done.
func (g *Group) Wait() {
	g.workers.Wait()
	if fault := g.fault.Swap(nil); fault != nil {
		panic(*fault)
	}
}

// Each does n jobs on all cores, beginning them in order.
func Each(n int, job func(i int)) {
	var next atomic.Int64
	var g Group
	for range min(runtime.GOMAXPROCS(0), n) {
		g.Go(func() {
			for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
				job(i)
			}
		})
	}
	g.Wait()
}
