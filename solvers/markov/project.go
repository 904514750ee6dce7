package markov

import (
	"context"
	"math"
	"slices"

	"ramify/internal/progress"
)

// This file solves a large chain on its likeliest states alone: the finite state projection of Munsky and Khammash
// (2006). What flows into the others is counted, and a mean is then off by at most that probability times the greatest
// reward. An estimate chooses the states, and the bound does not rest on it.

const (
	// boundedError is the relative error that is allowed for the states left out, and again for the steps.
	boundedError = 1e-8
	// So many sweeps find the order of magnitude of each state's flow.
	estimatingSweeps = 40
	// The estimate is trusted to within this factor.
	estimateMargin = 30
	// After so many sets of states have proved too small, all are followed.
	maxProjections = 3
	// Flows are sorted by their power of 2, down to the least floating-point number.
	flowClasses = 1100
)

func (c *Chain) earnBounded(ctx context.Context, q Rewards, budget float64) (*Earnings, error) {
	end := slices.Max(q.Times)
	exits := c.exits()
	shares := c.estimateShares(ctx, exits, 1/end)
	classes := make([]int16, len(shares))
	for state, share := range shares {
		classes[state] = flowClass(share * (exits[state]*end + 1))
	}
	greatest := make([]float64, len(q.Of))
	allowed := boundedError
	for i, reward := range q.Of {
		mean := 0.0
		for state, x := range reward {
			greatest[i] = max(greatest[i], math.Abs(x))
			mean += shares[state] * math.Abs(x)
		}
		if greatest[i] > 0 {
			allowed = min(allowed, boundedError*mean/greatest[i])
		}
	}
	leaks := c.estimateLeaks(shares, classes, exits, end)
	allowed /= estimateMargin
	for round := 1; ; round++ {
		last := int16(flowClasses)
		if round <= maxProjections {
			last = lastClassKept(leaks, allowed)
		}
		p := newProjection(c, exits, q, func(state int) bool { return classes[state] <= last || c.Initial[state] > 0 })
		p.budget = budget
		e, err := p.solve(progress.Step(ctx, min(round-1, 1), min(round, 2)), q)
		if err != nil {
			return nil, err
		}
		share := e.takeLost(greatest)
		if share <= boundedError || last == flowClasses {
			e.Error += share
			return e, nil
		}
		allowed = min(allowed, leaks[last]) * boundedError / share / estimateMargin
	}
}

// estimateShares approaches the share of the time spent in each state, in the chain that starts again at some rate.
func (c *Chain) estimateShares(ctx context.Context, exits []float64, restart float64) []float64 {
	shares := make([]float64, len(exits))
	inflow := make([]float64, len(exits))
	sum := 1.0
	for sweep := 0; sweep < estimatingSweeps && ctx.Err() == nil; sweep++ {
		returning := restart * sum
		sum = 0
		for state := range shares {
			share := (inflow[state] + returning*c.Initial[state]) / (exits[state] + restart)
			if share < tiny {
				share = 0
			}
			shares[state] = share
			inflow[state] = 0
			sum += share
			targets, rates := c.row(state)
			for i, target := range targets {
				inflow[target] += share * rates[i]
			}
		}
	}
	scale(shares, 1/sum)
	return shares
}

// flowClass is 0 for a state that is entered at least once, and one more for each halving of that.
func flowClass(entries float64) int16 {
	if !(entries > 0) {
		return flowClasses
	}
	return int16(min(max(-math.Ilogb(entries), 0), flowClasses-1))
}

// estimateLeaks gives, for each class, what flows out of the states up to that class.
func (c *Chain) estimateLeaks(shares []float64, classes []int16, exits []float64, end float64) []float64 {
	leaks := make([]float64, flowClasses+1)
	for state, share := range shares {
		targets, rates := c.row(state)
		for i, target := range targets {
			for class := classes[state]; class < classes[target] && exits[target] > 0; class++ {
				leaks[class] += share * rates[i] * end
			}
		}
	}
	return leaks
}

func lastClassKept(leaks []float64, allowed float64) int16 {
	if allowed == 0 {
		return flowClasses
	}
	return int16(slices.IndexFunc(leaks, func(leak float64) bool { return leak <= allowed }))
}

// takeLost removes the last reward, which is the probability of the states left out. It returns the greatest relative
// error that this can have caused, given the greatest size of each other reward.
func (e *Earnings) takeLost(greatest []float64) (share float64) {
	n := len(greatest)
	note := func(values []float64) {
		for i, x := range values[:n] {
			if bound := values[n] * greatest[i]; bound > 0 {
				share = max(share, bound/math.Abs(x))
			}
		}
	}
	for i := range e.Samples {
		s := &e.Samples[i]
		note(s.Value)
		note(s.Integral)
		e.Lost = max(e.Lost, s.Value[n])
		s.Value = s.Value[:n]
		s.Integral = s.Integral[:n]
	}
	return share
}
