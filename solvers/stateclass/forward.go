package stateclass

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"ramify/internal/figure"
	"ramify/internal/progress"
	"ramify/solvers/internal/timing"
	"ramify/solvers/stateclass/internal/density"
)

// Curves holds the mean of each measure at each time.
type Curves struct {
	Means [][]float64
	Quality

	outline func() (timing.Outline, error)
}

// Times are when a net is observed: once all that is due then has fired, or Before that.
type Times struct {
	At     []float64
	Before bool
}

// Transient solves by the given method. With none it tries a short forward
// enumeration, which is exact; then regenerations; then a long enumeration.
// It leaves out the transitions that bear on no measure, and solves independent subnets apart.
func (p *Problem) Transient(ctx context.Context, times Times, method string) (*Curves, error) {
	subnets := p.measuredSubnets()
	if len(subnets) == 0 {
		return p.solveWhole(ctx, times, method)
	}
	all := &Curves{}
	for range times.At {
		all.Means = append(all.Means, make([]float64, len(p.Measures)))
	}
	var parts []*Curves
	for i, s := range subnets {
		curves, err := p.on(s).solveWhole(progress.Step(ctx, i, len(subnets)), times, method)
		if err != nil {
			return nil, err
		}
		for row, means := range curves.Means {
			for k, measure := range s.measures {
				all.Means[row][measure] = means[k]
			}
		}
		all.Quality = all.beside(curves.Quality)
		parts = append(parts, curves)
	}
	all.outline = func() (whole timing.Outline, err error) {
		for _, curves := range parts {
			own, err := curves.outline()
			if err != nil {
				return whole, err
			}
			whole.Breaks = append(whole.Breaks, own.Breaks...)
			whole.Noise = max(whole.Noise, own.Noise)
		}
		return whole, nil
	}
	return all, nil
}

func (p *Problem) solveWhole(ctx context.Context, times Times, method string) (*Curves, error) {
	if err := Suits(p.Net); err != nil {
		return nil, err
	}
	if method != Regenerative {
		if curves, err := p.forward(ctx, times, Quick, []float64{0}); !refused(err) {
			return curves, err
		}
	}
	var reason error
	if method != Forward {
		curves, err := p.regenerative(progress.Step(ctx, 0, 2), times)
		reason = err
		ctx = progress.Step(ctx, 1, 2)
		if !refused(err) || method == Regenerative {
			return curves, err
		}
	}
	curves, err := p.forward(ctx, times, p.Budget, fallingFloors)
	if refused(err) && reason != nil && reason.Error() != err.Error() {
		err = &Refusal{fmt.Errorf("%w, and up to time %s %w", reason, figure.Plain(slices.Max(times.At)), err)}
	}
	return curves, err
}

// A long enumeration puts off the classes that are less likely than each of these in turn, so that
// whenever its budget ends it has an answer that leaves out only the least likely.
var fallingFloors = []float64{1e-5, 1e-8, 1e-11, 1e-15, 1e-22, 0}

const (
	// A forward answer may leave out this much probability.
	maxLost = 1e-4
	// The floors stop falling once what is left out is this share of the smallest curve: below the digits shown.
	unseenShare = 1e-10
	// A curve that is 0 at every time asked for is sound if its noise is no more than the rounding of 1.
	noiseOfZero = 1e-12
)

// forward follows the classes down to each floor of probability in turn, and
// returns the last answer that the budget allowed.
func (p *Problem) forward(ctx context.Context, times Times, budget Budget, floors []float64) (best *Curves, err error) {
	s := newSolver(ctx, p, budget, times.At)
	t := s.newTree()
	means := make([]density.Curve, p.quantities())
	s.horizon = s.scale.ticks(slices.Max(times.At)) + 1
	if len(floors) == 1 {
		t.extraBudget = float64(min(p.Budget, Usual))
	}
	t.stay = func(x *discreteState, pieces []density.Piece) {
		progress.Report(ctx, min(float64(s.algebra.Work)/float64(p.Budget), 1))
		values := s.values(x.marking)
		if slices.ContainsFunc(values, func(value float64) bool { return value != 0 }) {
			s.addWeighted(means, values, s.byAge(x, pieces))
		}
	}
	for _, o := range s.begin(instant{}, instant{}) {
		t.push(o.to, density.Constant(o.chance), 0)
	}
	// impulses are the firings at fixed times.
	impulses := make([]float64, len(means))
	if p.counts {
		impulses = s.firingsOf(&s.opening)
		t.counted = func(m *move, x *discreteState, pieces []density.Piece) {
			if x.now.epoch > 0 {
				s.addWeighted(means, s.firingsOf(m), s.byAge(x, pieces))
			} else if x.now.offset < s.horizon {
				floats.AddScaled(impulses, s.algebra.Total(s.byAge(x, pieces)).Value, s.firingsOf(m))
			}
		}
	}
	for _, floor := range floors {
		err = t.grow(floor)
		if err != nil {
			break
		}
		curves, least, sound := s.sample(means, times)
		err = errRounding
		if !sound {
			break
		}
		floats.Add(curves.Means[0], impulses)
		curves.Lost = t.left()
		curves.outline = func() (timing.Outline, error) { return timing.Outline{Breaks: s.forwardBreaks(means)}, nil }
		best = curves
		err = nil
		if len(t.deferred) == 0 || curves.Lost <= unseenShare*least {
			break
		}
	}
	if refused(err) && best != nil && best.Lost <= maxLost {
		return best, nil
	}
	return best, err
}

func (s *solver) addWeighted(curves []density.Curve, weights []float64, pieces []density.Piece) {
	for i, weight := range weights {
		for k := 0; k < len(pieces) && weight != 0; k++ {
			s.algebra.Add(&curves[i], pieces[k], weight)
		}
	}
}

// valuesAt returns those of a curve at some rising ticks, or its integrals if they are asked for. With first set to 1
// it gives the values just before.
func (s *solver) valuesAt(curve *density.Curve, ticks []int64, first int64) []density.Number {
	if s.integrates {
		return s.integrals(curve, ticks)
	}
	sums := make([]density.Number, len(ticks))
	for _, arc := range curve.Arcs() {
		for k, _ := slices.BinarySearch(ticks, arc.From+first); k < len(ticks) && ticks[k] < arc.To+first; k++ {
			sums[k].Add(arc.At(float64(ticks[k]-arc.From)*s.scale.tick), 1)
		}
	}
	return sums
}

// sample also returns the least of the curves' greatest values, and whether rounding has spared them.
func (s *solver) sample(means []density.Curve, times Times) (curves *Curves, least float64, sound bool) {
	curves = &Curves{Quality: Quality{Method: Forward, Classes: s.classes}}
	least = math.Inf(1)
	sound = true
	ticks := make([]int64, len(times.At))
	for row, time := range times.At {
		ticks[row], _ = s.scale.nearest(time)
		curves.Means = append(curves.Means, make([]float64, len(means)))
	}
	sorted := slices.Compact(slices.Sorted(slices.Values(ticks)))
	first := int64(0)
	if times.Before {
		first = 1
	}
	for i := range means {
		sums := s.valuesAt(&means[i], sorted, first)
		peak, noise := 0.0, 0.0
		// A measure is integrated over the user's time, and a rate of firing is in the solver's.
		unit := 1.0
		if s.integrates && !s.counts {
			unit = s.scale.unit
		}
		for row, tick := range ticks {
			k, _ := slices.BinarySearch(sorted, tick)
			peak = max(peak, math.Abs(sums[k].Value))
			noise = max(noise, noiseMargin*sums[k].Noise)
			if math.Abs(sums[k].Value) > noiseMargin*sums[k].Noise {
				curves.Means[row][i] = unit * sums[k].Value
			}
		}
		sound = sound && noise <= max(worstRounding*peak, noiseOfZero)
		curves.Rounding = max(curves.Rounding, noise)
		least = min(least, peak)
	}
	return curves, least, sound
}
