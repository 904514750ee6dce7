// Package timing says when a model's probabilities change: the times that a mean over a mission
// must not step across, and the cycle that a model keeps in the long run.
package timing

import (
	"math"

	"ramify/solvers/internal/bdd"
)

// Outline is what an integral must know of a curve, so that nothing hides between its samples.
type Outline struct {
	// Breaks are times, in any order, between which the curve is smooth and has no narrow peak.
	Breaks []float64
	// Noise is the relative error of the curve's own values, which no finer integration would remove.
	Noise float64
}

// A panel spans up to so many standard deviations of the narrowest peak that it may hold. Halving it
// and a six-point rule then put a sample within one deviation of every time.
const deviationsPerPanel = 8

// Settling returns breaks for a curve that exponential delays set going at the time from. Their rates
// sum to at most rate in any state, and up to so many stages may follow one another.
//
// After a time t such a curve is a Poisson mixture, which blurs it over √(t/rate). And a passage through
// n stages has a deviation of at least t/√n (Aldous and Shepp 1987). No peak is narrower than either.
func Settling(from, to, rate float64, stages int) (breaks []float64) {
	if !(rate > 0) {
		return nil
	}
	for t := max(2/rate, 1e-13*from, 1e-300); from+t < to; {
		breaks = append(breaks, from+t)
		narrowest := max(math.Sqrt(t/rate), t/math.Sqrt(float64(max(stages, 1))))
		t += min(deviationsPerPanel*narrowest, 3*t)
	}
	return breaks
}

// Cycle is the periodic curve that a model tends to.
type Cycle struct {
	Period float64
	// Breaks are the phases at which it may jump or bend.
	Breaks []float64
	// At writes what is observed at a phase: a late time, modulo the period.
	At func(phase float64, out []float64)
}

// Part is a part of a fault tree that keeps a cycle in the long run.
type Part struct {
	Name string
	*Cycle
	// Supply writes the chances of its events at a phase.
	Supply func(phase float64, chances []bdd.Chance)
}

// Supplier is a supplier of a fault tree's events that also knows their timing.
type Supplier interface {
	// Outline covers the time from 0 to end.
	Outline(slots []float64, end float64) (Outline, error)
	// Means writes chances for which the tree gives its means from 0 to end, provided that no other
	// event changes with time. It reports false if there are none.
	Means(slots []float64, end float64, chances []bdd.Chance) (bool, error)
	// Cycles returns the parts that keep a cycle. It may leave out one that has nothing to be in step
	// with; tested says whether the tree has periodic tests besides.
	Cycles(slots []float64, tested bool) ([]Part, error)
}
