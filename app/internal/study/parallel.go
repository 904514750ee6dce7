package study

import (
	"cmp"
	"context"
	"sync"
	"sync/atomic"

	"ramify/internal/parallel"
	"ramify/internal/progress"
)

// InParallel does n jobs on all cores, and returns the error of the earliest that
// fails. The first is the greatest: it is half the progress, and the count of those that are done is the rest.
func InParallel(ctx context.Context, n int, job func(ctx context.Context, i int) error) error {
	var failed atomic.Bool
	failures := make([]error, n)
	var guard sync.Mutex
	var first, others float64
	note := func(change func()) {
		guard.Lock()
		defer guard.Unlock()
		change()
		if n == 1 {
			others = first
		}
		progress.Report(ctx, min((first+others)/2, 1))
	}
	parallel.Each(n, func(i int) {
		own := progress.With(ctx, func(done float64) {
			if i == 0 {
				note(func() { first = done })
			}
		})
		defer note(func() {
			if i == 0 {
				first = 1
			} else {
				others += 1 / float64(n-1)
			}
		})
		failures[i] = ctx.Err()
		if failures[i] == nil && !failed.Load() {
			failures[i] = job(own, i)
		}
		failed.CompareAndSwap(false, failures[i] != nil)
	})
	return cmp.Or(failures...)
}
