package fuzzy

import (
	"context"
	"math"
	"slices"

	"ramify/solvers/interval"
)

const (
	allCornersUpTo = 8 // inputs of unknown direction
	maxPasses      = 30
	lineSamples    = 4
	goldenSteps    = 28
	// A gain smaller than this share of the value is rounding, not a slope.
	noise = 1e-13
)

// search maximises sign·objective over a box and remembers the best point seen.
type search struct {
	ctx       context.Context
	objective Objective
	sign      float64
	box       []interval.Interval
	open      []int // the sides of the box that have a width

	best float64
	at   []float64
	err  error
}

func (s *search) try(x []float64) float64 {
	if s.err == nil && s.at != nil {
		s.err = s.ctx.Err()
	}
	if s.err != nil {
		return math.Inf(-1)
	}
	value, err := s.objective.Value(x)
	if err != nil {
		s.err = err
		return math.Inf(-1)
	}
	value *= s.sign
	if s.at == nil || s.beats(value, s.best) {
		s.best = value
		s.at = slices.Clone(x)
	}
	return value
}

func (s *search) beats(value, other float64) bool {
	return value > other && (math.IsInf(other, 0) || value-other > noise*math.Abs(other))
}

// climb looks for the maximum with no help from enclosures: at the corners,
// then along one input at a time until no line offers anything better.
func (s *search) climb() {
	if s.err != nil {
		return
	}
	s.tryCorners()
	for range maxPasses {
		before := s.best
		for _, i := range s.open {
			s.tryLine(i)
		}
		if s.err != nil || !(s.best-before > Tolerance*math.Abs(before)) {
			return
		}
	}
}

func (s *search) tryCorners() {
	x := centre(s.box)
	if len(s.open) <= allCornersUpTo {
		for corner := range 1 << len(s.open) {
			for bit, i := range s.open {
				x[i] = s.box[i].Low
				if corner>>bit&1 == 1 {
					x[i] = s.box[i].High
				}
			}
			s.try(x)
		}
		return
	}
	// Too many to visit: from each of the two uniform corners, cross to the
	// opposite face wherever that is better.
	for _, end := range []End{Lowest, Highest} {
		for _, i := range s.open {
			x[i] = toward(s.box[i], Rising, end)
		}
		value := s.try(x)
		for _, i := range s.open {
			x[i] = toward(s.box[i], Falling, end)
			if crossed := s.try(x); crossed > value {
				value = crossed
			} else {
				x[i] = toward(s.box[i], Rising, end)
			}
		}
	}
}

// tryLine samples the line through the best point along input i, and refines
// around the best sample unless that is an end which the function rises to.
func (s *search) tryLine(i int) {
	x := slices.Clone(s.at)
	side := s.box[i]
	along := func(position float64) float64 {
		x[i] = position
		return s.try(x)
	}
	step := side.Width() / lineSamples
	for k := range lineSamples {
		along(side.Low + float64(k)*step)
	}
	along(side.High)
	here, value := s.at[i], s.best
	// A best value at an end stays there unless a small move inward beats it.
	nudge := step / 1024
	if here == side.Low && !s.beats(along(here+nudge), value) ||
		here == side.High && !s.beats(along(here-nudge), value) {
		return
	}
	a := max(side.Low, here-step)
	b := min(side.High, here+step)
	c := b - (b-a)/math.Phi
	d := a + (b-a)/math.Phi
	fc := along(c)
	fd := along(d)
	for range goldenSteps {
		if math.Abs(fc-fd) <= noise*math.Abs(fc) && math.Abs(fc-s.best) <= noise*math.Abs(fc) {
			return
		}
		if fc > fd {
			b = d
			d = c
			fd = fc
			c = b - (b-a)/math.Phi
			fc = along(c)
		} else {
			a = c
			c = d
			fc = fd
			d = a + (b-a)/math.Phi
			fd = along(d)
		}
	}
}
