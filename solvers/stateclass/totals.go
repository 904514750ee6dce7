package stateclass

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"

	"ramify/internal/progress"
	"ramify/solvers/stateclass/internal/density"
)

// Totals returns the integral of each measure from 0 up to each time, as the Means of its curves.
func (p *Problem) Totals(ctx context.Context, times []float64, method string) (*Curves, error) {
	own := *p
	own.integrates = true
	return own.Transient(ctx, Times{At: times}, method)
}

// Firings returns how often each transition is expected to fire up to a time, and at it. The count is NaN for those of
// a subnet that is out of reach.
func (p *Problem) Firings(ctx context.Context, end float64, method string) ([]float64, Quality, error) {
	firings := slices.Repeat([]float64{math.NaN()}, len(p.Net.Transitions))
	var quality Quality
	subnets := p.allSubnets()
	for i, s := range subnets {
		own := p.on(s)
		own.integrates = true
		own.counts = true
		own.Budget /= Budget(len(subnets))
		curves, err := own.solveWhole(progress.Step(ctx, i, len(subnets)), Times{At: []float64{end}}, method)
		if refused(err) {
			continue
		}
		if err != nil {
			return nil, quality, err
		}
		quality = quality.beside(curves.Quality)
		for k, t := range s.transitions {
			firings[t] = curves.Means[0][k]
		}
	}
	return firings, quality, nil
}

// quantities is the number of curves: one for each measure, or else one for the rate at which each transition fires.
func (p *Problem) quantities() int {
	if p.counts {
		return len(p.Net.Transitions)
	}
	return len(p.Measures)
}

// firingsOf returns how often each transition fires in a move.
func (s *solver) firingsOf(m *move) []float64 {
	counts := make([]float64, len(s.Net.Transitions))
	for _, firing := range m.firings {
		counts[firing.Transition] += firing.Share
	}
	return counts
}

// Gauss's rule with so many nodes integrates an arc between two of its layers to rounding.
const nodesPerLayer = 20

// integrals returns that of a curve up to each of some rising ticks, in the solver's unit of time.
func (s *solver) integrals(curve *density.Curve, ticks []int64) []density.Number {
	nodes, weights := make([]float64, nodesPerLayer), make([]float64, nodesPerLayer)
	quad.Legendre{}.FixedLocations(nodes, weights, 0, 1)
	sums := make([]density.Number, len(ticks))
	flat := density.Curve{Pieces: s.algebra.Flatten(curve.Pieces)}
	for _, arc := range flat.Arcs() {
		since := func(tick int64) float64 { return float64(min(tick, arc.To)-arc.From) * s.scale.tick }
		layers := slices.Sorted(slices.Values(arc.Layers(since(ticks[len(ticks)-1]))))
		from := 0.0
		for k, _ := slices.BinarySearch(ticks, arc.From+1); k < len(ticks) && from < since(ticks[k]); {
			to := since(ticks[k])
			if i := slices.IndexFunc(layers, func(x float64) bool { return x > from }); i >= 0 {
				to = min(to, layers[i])
			}
			for i, node := range nodes {
				sums[k].Add(arc.At(from+node*(to-from)), weights[i]*(to-from))
			}
			from = to
			if to == since(ticks[k]) {
				k++
			}
		}
	}
	for k := 1; k < len(sums); k++ {
		sums[k].Add(sums[k-1], 1)
	}
	return sums
}
