package analysis

import (
	"cmp"
	"context"
	"runtime"
	"sync"
	"sync/atomic"

	"ramify/internal/progress"
)

// inParallel does n jobs on all cores, and returns the error of the earliest that
// fails. Only the first reports progress.
func inParallel(ctx context.Context, n int, job func(ctx context.Context, i int) error) error {
	var next atomic.Int64
	var workers sync.WaitGroup
	failures := make([]error, n)
	for range min(runtime.GOMAXPROCS(0), n) {
		workers.Go(func() {
			for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
				func() {
					defer contain(&failures[i])
					if failures[i] = ctx.Err(); i == 0 {
						failures[i] = job(ctx, i)
					} else if failures[i] == nil {
						failures[i] = job(progress.With(ctx, func(float64) {}), i)
					}
				}()
				if failures[i] != nil {
					next.Store(int64(n))
				}
			}
		})
	}
	workers.Wait()
	return cmp.Or(failures...)
}
