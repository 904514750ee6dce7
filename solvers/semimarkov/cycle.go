package semimarkov

import (
	"math"
	"slices"
)

// Fixed is the chance of leaving by an exit at one time after entering.
type Fixed struct {
	Exit         int
	Time, Chance float64
}

// Impulse is what the integral of each part gains at one time after a regeneration.
type Impulse struct {
	Time  float64
	Sizes []float64
}

// Cycle is what follows a regeneration until the next: one row of the global and
// of the local kernel of a Markov regenerative process.
type Cycle struct {
	Fixed    []Fixed
	Impulses []Impulse
	// Continuous is set if an exit has a density.
	Continuous bool
	// At fills a row with what holds so long after the regeneration: the density of
	// each exit, each part, and last the probability of not having left. None is negative.
	At func(t float64, row []float64)
	// Breaks are the times from 0 on at which these may jump or bend; after the last
	// all are 0. Marks are further times between which no peak can hide.
	Breaks, Marks []float64
}

func (c *Cycle) sojourn(exits, parts int) (*sojourn, error) {
	s := &sojourn{
		cycle:     c,
		exits:     exits,
		functions: exits + parts + 1,
		fixed:     c.Fixed,
		deadline:  math.Inf(1),
		blocks:    map[[3]float64][]block{},
	}
	for _, exit := range c.Fixed {
		s.deadline = min(s.deadline, exit.Time)
	}
	s.breaks = slices.Compact(slices.Sorted(slices.Values(c.Breaks)))
	return s, s.resolve(slices.Compact(slices.Sorted(slices.Values(slices.Concat(c.Breaks, c.Marks)))))
}

// fineness is the share of a function's integral that a piece may miss. A
// cycle's functions carry rounding errors, which no halving would resolve.
func (s *sojourn) fineness() float64 {
	if s.cycle != nil {
		return 10 * Tolerance
	}
	return Tolerance / 100
}

// detail returns the shortest time in which the parts of a cycle may change.
func (s *sojourn) detail() float64 {
	least := math.Inf(1)
	for i := 0; i < len(s.pieces) && s.cycle != nil; i++ {
		least = min(least, s.pieces[i].to-s.pieces[i].from)
	}
	return least
}

// over reports whether the state has surely been left so long after entering it.
func (s *sojourn) over(t float64) bool {
	if s.cycle != nil {
		return t >= s.breaks[len(s.breaks)-1]
	}
	return s.survival(t) < 1e-300
}
