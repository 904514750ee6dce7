// Package fuzzy carries fuzzy numbers through any function: it finds the true
// range of the function over each α-cut of its inputs, says how far that range
// is proven, and measures areas under the resulting membership function.
//
// That is Zadeh's extension principle, taken cut by cut (Nguyen 1978). Where the function is proven monotone
// in an input, its extremes lie at the ends of that input's cut. The other inputs are searched by branch and
// bound on interval enclosures (Moore 1966), or, with no enclosure, along lines, which proves nothing.
package fuzzy

import "ramify/solvers/interval"

// Number is a trapezoid: membership rises from 0 at the first corner to 1 at
// the second, stays there until the third and is back to 0 at the fourth.
// Triangles, intervals and crisp numbers have corners that coincide.
type Number [4]float64

// Crisp returns the number that is exactly x.
func Crisp(x float64) Number { return Number{x, x, x, x} }

// IsCrisp reports whether n has a single possible value.
func (n Number) IsCrisp() bool { return n[0] == n[3] }

// Middle is the centre of the core: the crisp value of n.
func (n Number) Middle() float64 { return n[1] + (n[2]-n[1])/2 }

// Cut returns the values whose membership is at least alpha; at 0, the support.
func (n Number) Cut(alpha float64) interval.Interval {
	if alpha >= 1 {
		return interval.Interval{Low: n[1], High: n[2]}
	}
	return interval.Interval{
		Low:  min(n[0]+alpha*(n[1]-n[0]), n[1]),
		High: max(n[3]-alpha*(n[3]-n[2]), n[2]),
	}
}

// Middles returns the crisp value of each input.
func Middles(inputs []Number) []float64 {
	x := make([]float64, len(inputs))
	for i, n := range inputs {
		x[i] = n.Middle()
	}
	return x
}

// Box returns the α-cut of each input.
func Box(inputs []Number, alpha float64) []interval.Interval {
	box := make([]interval.Interval, len(inputs))
	for i, n := range inputs {
		box[i] = n.Cut(alpha)
	}
	return box
}
