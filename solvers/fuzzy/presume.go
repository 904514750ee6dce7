package fuzzy

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"ramify/solvers/interval"
)

// A costly objective is searched along up to so many inputs at each cut.
const maxSearched = 4

// presume spares a costly objective the search along all but a few inputs. Each of the others is taken to
// have, everywhere, the direction that it has at the crisp point. That is no proof, so the slopes over the
// support bound what the other direction could gain, in any cut, and that gap is stated with the ranges.
func (r *Ranger) presume(slopes []interval.Interval) {
	var unproven []int
	for i, direction := range r.directions {
		if direction == Either {
			unproven = append(unproven, i)
		}
	}
	if len(unproven) <= maxSearched {
		return
	}
	r.presumed = true
	atCrisp := r.slopesAt(Middles(r.inputs))
	gains := make([]float64, len(r.inputs))
	for _, i := range unproven {
		width := r.inputs[i].Cut(0).Width()
		r.directions[i] = Rising
		gains[i] = -slopes[i].Low * width
		if atCrisp[i] < 0 {
			r.directions[i] = Falling
			gains[i] = slopes[i].High * width
		}
	}
	turning := r.turning(unproven)
	slices.SortStableFunc(turning, func(a, b int) int { return cmp.Compare(gains[b], gains[a]) })
	for _, i := range turning[:min(len(turning), maxSearched)] {
		r.directions[i] = Either
	}
	whole := r.objective.Enclose(Box(r.inputs, 0), make([]interval.Interval, len(r.inputs)))
	r.Assurance = Assurance{Proof: Bounded, Gap: min(floats.Sum(gains), whole.Width())}
}

// turning returns those of some inputs whose presumed direction fails at an end of the support.
func (r *Ranger) turning(inputs []int) (turning []int) {
	corner := make([]float64, len(r.inputs))
	for _, end := range []End{Lowest, Highest} {
		r.Corner(0, end, corner)
		slopes := r.slopesAt(corner)
		for _, i := range inputs {
			if DirectionOf(interval.Point(slopes[i])) == r.directions[i].Reversed() && !slices.Contains(turning, i) {
				turning = append(turning, i)
			}
		}
	}
	return turning
}

func (r *Ranger) slopesAt(x []float64) []float64 {
	point := make([]interval.Interval, len(x))
	enclosures := make([]interval.Interval, len(x))
	for i := range x {
		point[i] = interval.Point(x[i])
	}
	r.objective.Enclose(point, enclosures)
	return centre(enclosures)
}
