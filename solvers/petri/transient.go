package petri

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"ramify/internal/figure"
	"ramify/internal/progress"
	"ramify/solvers/markov"
)

// A curve keeps the value of each measure in each marking, up to so many, which take 800 MB.
const maxRewards = 1e8

// Transient returns the mean of each measure at each time, and names its method.
func (g *Graph) Transient(ctx context.Context, measures []Measure, times []float64) ([][]float64, string, error) {
	e, _, err := g.Earn(ctx, measures, markov.Rewards{Times: times, Exactly: true})
	if err != nil {
		return nil, "", err
	}
	means := make([][]float64, len(e.Samples))
	for i, sample := range e.Samples {
		means[i] = sample.Value
	}
	return means, e.Method, nil
}

// Earn solves with the measures as the rewards. If the stays are asked for, it also returns how often each transition
// is expected to fire up to the last time.
func (g *Graph) Earn(
	ctx context.Context, measures []Measure, q markov.Rewards,
) (e *markov.Earnings, firings []float64, err error) {
	chain, kept, err := g.chain.WithoutInstants(progress.With(ctx, func(float64) {}))
	if err != nil {
		return nil, nil, g.nameTimelessLoop(err)
	}
	if len(measures)*chain.States() > maxRewards {
		return nil, nil, fmt.Errorf("%d measures on %s markings are too many to hold; name fewer measures",
			len(measures), figure.Count(chain.States()))
	}
	q.Of = make([][]float64, len(measures))
	for i := range q.Of {
		q.Of[i] = make([]float64, len(kept))
	}
	for state, number := range kept {
		g.store.load(int(number), g.state.Tokens)
		for i := range measures {
			q.Of[i][state] = g.state.Measure(&measures[i])
		}
	}
	if g.state.Err != nil {
		return nil, nil, g.state.Err
	}
	e, err = chain.Earn(ctx, q)
	if err != nil || !q.WithStays {
		return e, nil, err
	}
	firings, err = g.firings(ctx, kept, e.Stays)
	return e, firings, err
}

// firings counts them, given the time spent in each marking in which time passes.
func (g *Graph) firings(ctx context.Context, kept []int32, stays []float64) ([]float64, error) {
	paces := make([]float64, g.Markings)
	for state, number := range kept {
		paces[number] = stays[state]
	}
	if err := g.addVisits(ctx, paces); err != nil {
		return nil, err
	}
	firings := make([]float64, len(g.state.Net.Transitions))
	for number, pace := range paces {
		if pace > 0 {
			g.store.load(number, g.state.Tokens)
			choices, _ := g.choose()
			for _, choice := range choices {
				firings[choice.Transition] += pace * choice.Share
			}
		}
	}
	return firings, g.state.Err
}

// addVisits adds the expected visits to each vanishing marking to the times spent in the others. They are the long run
// of a chain in which one state stands for all those others, and sends on what they do in the whole time.
func (g *Graph) addVisits(ctx context.Context, paces []float64) error {
	if g.Vanishing == 0 {
		return nil
	}
	var vanishing []int
	places := make([]int, g.Markings)
	for number, hold := range g.chain.Hold {
		if hold == 0 {
			vanishing = append(vanishing, number)
			places[number] = len(vanishing)
		}
	}
	entries := make([]float64, 1+len(vanishing))
	entries[places[0]] = 1
	for number, stay := range paces {
		targets, rates := g.chain.Transitions(number)
		for i, target := range targets {
			entries[places[target]] += stay * rates[i]
		}
	}
	chain := markov.Chain{Initial: make([]float64, len(entries))}
	chain.Initial[0] = 1
	total := floats.Sum(entries[1:])
	for place, count := range entries {
		if count > 0 {
			chain.Add(place, count/total)
		}
	}
	chain.EndState()
	for _, number := range vanishing {
		targets, shares := g.chain.Transitions(number)
		for i, target := range targets {
			chain.Add(places[target], shares[i])
		}
		chain.EndState()
	}
	run, err := chain.LongRun(progress.With(ctx, func(float64) {}))
	if err != nil {
		return err
	}
	for i, number := range vanishing {
		paces[number] = total * run.Share[1+i] / run.Share[0]
	}
	return nil
}

// MeanTimeToStop returns that until the net meets its stop, which is infinite if it may never.
func (g *Graph) MeanTimeToStop(ctx context.Context) (float64, markov.Quality, error) {
	stopped := make([]bool, g.Markings)
	for number := range stopped {
		g.store.load(number, g.state.Tokens)
		stopped[number] = g.state.Stopped()
	}
	mean, quality, err := g.chain.MeanTimeTo(ctx, stopped)
	return mean, quality, g.nameTimelessLoop(err)
}
