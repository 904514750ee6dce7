package faulttree

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"ramify/internal/figure"
	"ramify/solvers/internal/timing"
)

// Breaks returns the rising times from 0 to end between which no event is tested.
func (c Curves) Breaks(end float64) ([]float64, error) {
	s := c.solver
	breaks := []float64{0, end}
	slots := s.binding.At(c.x)
	seen := map[[2]float64]bool{}
	for _, event := range s.tested {
		e := &s.tree.Events[event]
		interval := e.Args[1].Value(slots)
		for _, first := range e.phases(slots) {
			if seen[[2]float64{interval, first}] {
				continue
			}
			if end/interval+float64(len(breaks)) > maxTests {
				return nil, fmt.Errorf("event %q: the mission holds more than %s tests; "+
					"shorten it, or ask for the long run", e.Name, figure.Count(maxTests))
			}
			for k := 0.0; first+k*interval < end*(1-1e-14); k++ {
				breaks = append(breaks, first+k*interval)
			}
			seen[[2]float64{interval, first}] = true
		}
	}
	return tidyBreaks(breaks, end), nil
}

// tidyBreaks returns 0, the distinct times before end, and end.
func tidyBreaks(breaks []float64, end float64) []float64 {
	breaks = slices.DeleteFunc(breaks, func(t float64) bool { return !(t > 0 && t < end*(1-sameInstant)) })
	breaks = append(breaks, 0, end)
	slices.Sort(breaks)
	return slices.CompactFunc(breaks, func(a, b float64) bool { return math.Abs(a-b) <= sameInstant*b })
}

// outline returns rising times from 0 to end between which no event has a jump, a bend or a narrow peak.
// They come from the laws and the linked models themselves, since samples could miss what is short.
func (c Curves) outline(end float64) (timing.Outline, error) {
	s := c.solver
	tests, err := c.Breaks(end)
	if err != nil {
		return timing.Outline{}, err
	}
	slots := slices.Clone(s.binding.At(c.x))
	var outline timing.Outline
	if supplier, knows := s.tree.Supplier.(timing.Supplier); knows {
		outline, err = supplier.Outline(slots, end)
		if err != nil {
			return outline, err
		}
	}
	breaks := slices.Concat(outline.Breaks, tests, s.wearOut(slots))
	breaks = append(breaks, timing.Settling(0, end, c.fastest(), s.tree.peakStages(len(s.tree.Events)))...)
	afterTest := 0.0
	for _, event := range s.tested {
		afterTest += s.tree.Events[event].pace(slots)
	}
	for i := 2; i < len(tests); i++ {
		breaks = append(breaks, timing.Settling(tests[i-1], tests[i], afterTest, s.tree.peakStages(len(s.tested)))...)
	}
	for _, e := range s.tree.Events {
		if e.Law != Varying {
			continue
		}
		own, err := e.Args[0].Breaks(s.ctx, slots, end)
		if err != nil {
			return outline, fmt.Errorf("event %q: %w", e.Name, err)
		}
		breaks = append(breaks, own...)
	}
	outline.Breaks = tidyBreaks(breaks, end)
	return outline, nil
}

// peakStages is the number of stages that may make a peak, of so many that follow one another. Between two tests the
// plain laws only rise, and so does every node of a tree with no negation. It then has no peak to hide.
func (t *Tree) peakStages(stages int) int {
	negates := func(g Gate) bool { return g.Negated || g.Logic == Xor }
	mayFall := func(e Event) bool { return e.Law == Supplied || e.Law == Varying || laws[e.Law].isUnit }
	if slices.ContainsFunc(t.Gates, negates) || slices.ContainsFunc(t.Events, mayFall) {
		return stages
	}
	return min(stages, risingStages)
}

// A rising curve is resolved as if it had so many stages. Its frequency, which may have a peak, is then seen too.
const risingStages = 100

// fastest bounds the rate at which the events with a law of their own may change.
func (c Curves) fastest() (rate float64) {
	slots := c.solver.binding.At(c.x)
	for _, e := range c.solver.tree.Events {
		rate += e.pace(slots)
	}
	return rate
}

// A Weibull law of a greater shape than this rises within less than a doubling of the time.
const sharpShape = 3

// wearOut returns the times at which the cumulative hazard (t/scale)^shape of a sharp Weibull law
// passes each power of e², from where its probability is below rounding to where its complement is.
func (s *Solver) wearOut(slots []float64) (breaks []float64) {
	type landmark struct{ time, spacing float64 }
	var landmarks []landmark
	var phased []float64
	for _, e := range s.tree.Events {
		if e.Law == Phased {
			phased = append(phased, phasedLandmarks(e.argumentsAt(slots))...)
		}
		if e.Law != Weibull || e.Args[0].Value(slots) <= sharpShape {
			continue
		}
		shape := e.Args[0].Value(slots)
		scale := e.Args[1].Value(slots)
		for logHazard := -38.0; logHazard <= 6; logHazard += 2 {
			time := scale * math.Exp(logHazard/shape)
			landmarks = append(landmarks, landmark{time, 2 * time / shape})
		}
	}
	// Among many events, one break serves for all that lie well within their spacing of it.
	slices.SortFunc(landmarks, func(a, b landmark) int { return cmp.Compare(a.time, b.time) })
	for _, l := range landmarks {
		if len(breaks) == 0 || l.time-breaks[len(breaks)-1] > l.spacing/4 {
			breaks = append(breaks, l.time)
		}
	}
	return append(breaks, phased...)
}
