package fuzzy

import "ramify/solvers/interval"

// Direction is the set of ways in which a quantity may move when another rises.
type Direction uint8

// The directions. They combine with | when two influences add.
const (
	Flat    Direction = 0
	Rising  Direction = 1
	Falling Direction = 2
	Either            = Rising | Falling
)

// DirectionOf returns what a slope within the given range allows.
func DirectionOf(slope interval.Interval) Direction {
	d := Flat
	if !(slope.High <= 0) {
		d |= Rising
	}
	if !(slope.Low >= 0) {
		d |= Falling
	}
	return d
}

// Reversed is the direction of the negated quantity.
func (d Direction) Reversed() Direction { return d>>1 | d&1<<1 }

// Through chains two influences: x moves y in direction d, and y moves z in
// direction next.
func (d Direction) Through(next Direction) Direction {
	chained := Flat
	if next&Rising != 0 {
		chained |= d
	}
	if next&Falling != 0 {
		chained |= d.Reversed()
	}
	return chained
}

// Objective is a function of the fuzzy inputs, with whatever can be proven
// about it. Only Value is required.
type Objective struct {
	Value func(x []float64) (float64, error)
	// Directions holds, for each input, a direction proven over the whole
	// support. Nil means Either for all.
	Directions []Direction
	// Enclose bounds the function over a box, and writes bounds on its
	// partial derivatives there into slopes.
	Enclose func(box, slopes []interval.Interval) interval.Interval
	// Costly is set if the function is too slow to be searched at each cut.
	Costly bool
	// Values, if it is set, is a faster way to find Value at many points, each of which point writes.
	Values func(values []float64, point func(i int, x []float64)) error
	// Noisy is set for a simulation, in which a search along lines would chase chance.
	Noisy bool
}

// Proof says how far ranges can be trusted; a greater value is a weaker proof.
type Proof int

// The proofs.
const (
	// Corners: the function is proven monotone, so the range is exact.
	Corners Proof = iota
	// Enclosed: branch and bound proved the range to within Tolerance.
	Enclosed
	// Bounded: branch and bound stopped early, at a known gap.
	Bounded
	// Searched: every value in the range is attained, but nothing proves that
	// there is none beyond it.
	Searched
	// Sampled: only the corners and the middle were tried.
	Sampled
)

// Tolerance is the relative distance to which an Enclosed range is proven.
const Tolerance = 1e-9

// Assurance is the weakest proof behind a set of ranges.
type Assurance struct {
	Proof Proof
	// Gap is, for Bounded, how far the true ends may lie beyond those found.
	Gap float64
}

// And returns the assurance that holds for the ranges of both a and b.
func (a Assurance) And(b Assurance) Assurance {
	return Assurance{max(a.Proof, b.Proof), max(a.Gap, b.Gap)}
}
