// Package progress lets long work tell whoever started it how far it is,
// through the context that it already carries.
package progress

import "context"

type key struct{}

// With returns a context whose reports go to listen, on the worker's goroutine.
func With(ctx context.Context, listen func(done float64)) context.Context {
	return context.WithValue(ctx, key{}, listen)
}

// Report says that the share done, from 0 to 1, of the work is finished.
func Report(ctx context.Context, done float64) {
	if listen, ok := ctx.Value(key{}).(func(float64)); ok {
		listen(done)
	}
}

type boundsKey struct{}

// WithBounds returns a context in which a search tells listen of the bounds on its answer, whenever they narrow.
func WithBounds(ctx context.Context, listen func(low, high float64)) context.Context {
	return context.WithValue(ctx, boundsKey{}, listen)
}

// Narrowed reports such bounds.
func Narrowed(ctx context.Context, low, high float64) {
	if listen, ok := ctx.Value(boundsKey{}).(func(low, high float64)); ok {
		listen(low, high)
	}
}

// Step reports that step i of n begins, and returns a context whose reports
// cover that step alone.
func Step(ctx context.Context, i, n int) context.Context {
	Report(ctx, float64(i)/float64(n))
	return With(ctx, func(done float64) { Report(ctx, (float64(i)+done)/float64(n)) })
}
