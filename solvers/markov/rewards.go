package markov

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Rewards asks for the means of some numbers that each state has.
type Rewards struct {
	// Of holds each reward, state by state.
	Of    [][]float64
	Times []float64
	// WithStays asks for the time spent in each state, and Exactly forbids any bounded method.
	WithStays, Exactly bool
}

// Earnings is the answer to Rewards.
type Earnings struct {
	Samples []Sample
	// Stays is the expected time in each state that can be left, up to the last time.
	Stays  []float64
	Method string
	// Kept is the number of states that were followed, and Lost the probability of reaching any other.
	Kept int
	Lost float64
	// Error bounds the relative error of every value and integral. It is 0 for an exact method.
	Error float64
}

// A curve is found exactly if that takes no more multiplications than these, which take under a second.
const exactWork = 5e8

// A chain that could not be followed to the last time has so many multiplications in which to settle.
const settlingWork = 3e10

// Earn solves for some rewards. Where following every state at every step would be slow, it leaves out the states
// and the steps that are proven not to matter.
func (c *Chain) Earn(ctx context.Context, q Rewards) (*Earnings, error) {
	sparse, dense := newStepper(c, nil).work(q.Times, len(q.Of))
	if !q.Exactly && c.Step == 0 && min(sparse, dense) > exactWork {
		budget := min(dense/2, workLimit)
		if sparse > workLimit {
			budget = min(budget, settlingWork)
		}
		e, err := c.earnBounded(ctx, q, budget)
		if err == nil || ctx.Err() != nil {
			return e, err
		}
	}
	observer := Observer{Size: len(q.Of), Read: func(p, out []float64) {
		for i, reward := range q.Of {
			out[i] += floats.Dot(p, reward)
		}
	}}
	samples, method, err := c.Transient(ctx, q.Times, observer)
	e := &Earnings{Samples: samples, Method: method, Kept: c.States()}
	if err != nil || !q.WithStays {
		return e, err
	}
	everyState := Observer{Size: c.States(), Read: func(p, out []float64) { floats.Add(out, p) }}
	last, _, err := c.Transient(ctx, []float64{slices.Max(q.Times)}, everyState)
	if err == nil {
		e.Stays = last[0].Integral
	}
	return e, err
}
