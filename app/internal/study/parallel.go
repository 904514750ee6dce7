package study

import (
	"cmp"
	"context"
	"sync/atomic"

	"ramify/internal/parallel"
	"ramify/internal/progress"
)

// InParallel does n jobs on all cores, and returns the error of the earliest that
// fails. Only the first reports progress.
func InParallel(ctx context.Context, n int, job func(ctx context.Context, i int) error) error {
	var failed atomic.Bool
	failures := make([]error, n)
	parallel.Each(n, func(i int) {
		own := ctx
		if i > 0 {
			own = progress.With(ctx, func(float64) {})
		}
		failures[i] = ctx.Err()
		if failures[i] == nil && !failed.Load() {
			failures[i] = job(own, i)
		}
		failed.CompareAndSwap(false, failures[i] != nil)
	})
	return cmp.Or(failures...)
}
