package simulation

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// This file puts the questions about a net to runs that split.

// trial returns one whose numbers are read from the record of each run. Before a run, prepare may move its times.
func (how *splitting) trial(
	p *Plan, times []float64, levels, size int, prepare func(*splitter), read func(s *splitter, out []float64),
) Trial {
	begin := func(ctx context.Context, random *rand.Rand) (Play, error) {
		s := newSplitter(ctx, p, how, random, times, levels)
		return func(out []float64) (float64, error) {
			prepare(s)
			err := s.play()
			read(s, out)
			return s.cost, err
		}, nil
	}
	return Trial{Size: size, Shares: true, Begin: begin, isSplit: true}
}

func asItIs(*splitter) {}

// splitMission is Mission by splitting. It reports whether the goal is rare enough for that.
func (p *Plan) splitMission(ctx context.Context, goal int, times []float64) (Trial, bool) {
	n := len(p.Measures)
	end := times[len(times)-1]
	how := tune(ctx, p, end, []int{goal})
	if how == nil {
		return Trial{}, false
	}
	trial := how.trial(p, times, n, 2*n+len(times), asItIs, func(s *splitter, out []float64) {
		for i := range times {
			floats.AddScaled(out[:n], 1/end, s.areas[i])
			out[2*n+i] = s.values[i][goal]
		}
		copy(out[n:], s.values[len(times)-1])
	})
	trial.goals = []int{goal, n + goal}
	trial.like = func(k int) int {
		if k >= 2*n {
			return n + goal
		}
		return k
	}
	return trial, true
}

func (p *Plan) everyMeasure() (all []int) {
	for i := range p.Measures {
		all = append(all, i)
	}
	return all
}

// splitTransient is Transient by splitting. It returns nil if no measure is rare enough for that.
func splitTransient(ctx context.Context, p *Plan, times []float64, watch func(*Curves)) (*Curves, error) {
	sorted := slices.Compact(slices.Sorted(slices.Values(times)))
	how := tune(ctx, p, sorted[len(sorted)-1], p.everyMeasure())
	if how == nil {
		return nil, ctx.Err()
	}
	// The numbers are the values at each time, the totals up to each, and the firings.
	n := len(p.Measures)
	cells := n * len(sorted)
	trial := how.trial(p, sorted, n, 2*cells+len(p.Net.Transitions), asItIs, func(s *splitter, out []float64) {
		for i := range sorted {
			if i > 0 {
				floats.Add(s.areas[i], s.areas[i-1])
			}
			copy(out[i*n:], s.values[i])
			copy(out[cells+i*n:], s.areas[i])
		}
		copy(out[2*cells:], s.firings)
	})
	for i := range n {
		trial.goals = append(trial.goals, cells-n+i, 2*cells-n+i)
	}
	trial.like = func(k int) int {
		if k < 2*cells {
			return (k/cells+1)*cells - n + k%n
		}
		return k
	}
	trial.reach = func(k int) float64 {
		if k >= cells && k < 2*cells {
			return sorted[(k-cells)/n]
		}
		return 1
	}
	curves := func(all []Estimate, effort Effort) *Curves {
		c := &Curves{Effort: effort, Fired: all[2*cells:]}
		for _, t := range times {
			i, _ := slices.BinarySearch(sorted, t)
			c.Estimates = append(c.Estimates, all[i*n:][:n])
			c.Totals = append(c.Totals, all[cells+i*n:][:n])
		}
		return c
	}
	trial.Watch = func(all []Estimate, effort Effort) { watch(curves(all, effort)) }
	all, effort, err := Repeat(ctx, p, trial)
	if err != nil {
		return nil, unlessRunaway(err)
	}
	return curves(all, effort), nil
}

// unlessRunaway drops the error after which plain runs are tried.
func unlessRunaway(err error) error {
	if err == errRunaway {
		return nil
	}
	return err
}

// A window in which the runs have not settled is made so many times as long, up to so many times.
const windowGrowth, maxWindows = 4, 4

// splitLongRun is LongRun by splitting. It returns nil if no measure is rare enough for that.
func splitLongRun(ctx context.Context, p *Plan, window float64, watch func(*Means)) (means *Means, err error) {
	for range maxWindows {
		how := tune(ctx, p, 1.5*window, p.everyMeasure())
		if how == nil {
			return means, ctx.Err()
		}
		means, err = how.longRun(ctx, p, window, watch)
		if err != nil || !means.Drifting {
			break
		}
		window *= windowGrowth
	}
	return means, unlessRunaway(err)
}

func (how *splitting) longRun(ctx context.Context, p *Plan, window float64, watch func(*Means)) (*Means, error) {
	// The numbers are the mean of each level, the throughputs, and the drift of each level between the two halves.
	measures := len(p.Measures)
	levels := measures + len(p.Net.Places)
	drifts := levels + len(p.Net.Transitions)
	start := func(s *splitter) {
		s.countedFrom = window * (0.25 + s.random.Float64()/4)
		copy(s.times, []float64{s.countedFrom, s.countedFrom + window/2, s.countedFrom + window})
	}
	trial := how.trial(p, make([]float64, 3), levels, drifts+levels, start, func(s *splitter, out []float64) {
		floats.AddTo(out[:levels], s.areas[1], s.areas[2])
		copy(out[levels:], s.firings)
		floats.SubTo(out[drifts:], s.areas[2], s.areas[1])
		floats.Scale(1/window, out)
	})
	trial.goals = p.everyMeasure()
	trial.reach = func(k int) float64 {
		switch {
		case k >= drifts:
			return 0
		case k >= levels:
			return 1 / window
		}
		return 1
	}
	means := func(all []Estimate, effort Effort) *Means {
		m := &Means{
			Measures: all[:measures], Tokens: all[measures:levels], Throughputs: all[levels:drifts],
			Effort: effort, Window: window,
		}
		// Twice the half-width of the interval is about four standard errors.
		for i, drift := range all[drifts:] {
			m.Drifting = m.Drifting || math.Abs(drift.Mean) > 2*drift.Error+1e-9*math.Abs(all[i].Mean)
		}
		return m
	}
	trial.Watch = func(all []Estimate, effort Effort) { watch(means(all, effort)) }
	all, effort, err := Repeat(ctx, p, trial)
	if err != nil {
		return nil, err
	}
	return means(all, effort), nil
}
