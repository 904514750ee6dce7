package fuzzy

import (
	"context"
	"slices"

	"ramify/solvers/interval"
)

// Cut is the range of a function while each input moves over its α-cut.
type Cut struct {
	Alpha     float64
	Low, High float64
}

// End selects one end of a range.
type End float64

// The ends. Multiplying by one turns its search into a maximisation.
const (
	Lowest  End = -1
	Highest End = 1
)

// Ranger finds the ranges of one objective. It is not safe for concurrent use.
type Ranger struct {
	// Assurance covers every range found so far.
	Assurance Assurance

	inputs     []Number
	objective  Objective
	directions []Direction
	boxBudget  int
	// presumed is set if some directions are not proven.
	presumed bool
	// The last extreme found at each end, from which the next search starts.
	previous map[End][]float64
}

// NewRanger prepares to range objective over inputs, and proves what further
// directions an enclosure over the support allows.
func NewRanger(inputs []Number, objective Objective) *Ranger {
	r := &Ranger{inputs: inputs, objective: objective, boxBudget: firstBoxBudget, previous: map[End][]float64{}}
	r.directions = make([]Direction, len(inputs))
	for i, n := range inputs {
		switch {
		case n.IsCrisp():
		case objective.Directions == nil:
			r.directions[i] = Either
		default:
			r.directions[i] = objective.Directions[i]
		}
	}
	if !r.Monotone() && objective.Enclose != nil {
		slopes := make([]interval.Interval, len(inputs))
		objective.Enclose(Box(inputs, 0), slopes)
		for i, d := range r.directions {
			if d == Either {
				r.directions[i] = DirectionOf(slopes[i])
			}
		}
		if objective.Costly && !r.Monotone() {
			r.boxBudget = laterBoxBudget
			r.presume(slopes)
		}
	}
	return r
}

// Monotone reports whether every extreme is proven to lie at a known corner.
func (r *Ranger) Monotone() bool { return !r.presumed && r.atCorners() }

// atCorners reports whether every input has a direction, proven or presumed.
func (r *Ranger) atCorners() bool { return !slices.Contains(r.directions, Either) }

// Corner writes into x the point of the α-cut that takes a monotone objective
// to the given end.
func (r *Ranger) Corner(alpha float64, end End, x []float64) {
	for i, n := range r.inputs {
		x[i] = toward(n.Cut(alpha), r.directions[i], end)
	}
}

func toward(cut interval.Interval, d Direction, end End) float64 {
	if (d == Falling) == (end == Highest) {
		return cut.Low
	}
	return cut.High
}

// Extreme returns one end of the range at alpha, and the inputs that attain it.
func (r *Ranger) Extreme(ctx context.Context, alpha float64, end End) (float64, []float64, error) {
	if err := ctx.Err(); err != nil {
		return 0, nil, err
	}
	box := Box(r.inputs, alpha)
	s := &search{ctx: ctx, objective: r.objective, sign: float64(end), box: box}
	for i, d := range r.directions {
		if d != Either {
			box[i] = interval.Point(toward(box[i], d, end))
		} else if box[i].Width() > 0 {
			s.open = append(s.open, i)
		}
	}
	s.try(centre(box))
	if len(s.open) > 0 {
		s.try(nearest(Middles(r.inputs), box))
		if start := r.previous[end]; start != nil {
			s.try(nearest(start, box))
		}
		r.Assurance = r.Assurance.And(r.explore(s))
		r.previous[end] = s.at
	}
	if r.presumed {
		s.try(Middles(r.inputs))
	}
	return s.sign * s.best, s.at, s.err
}

func (r *Ranger) explore(s *search) Assurance {
	if r.objective.Noisy {
		s.tryCorners()
		return Assurance{Proof: Sampled}
	}
	if r.objective.Enclose == nil {
		s.climb()
		return Assurance{Proof: Searched}
	}
	if r.presumed {
		s.climb()
		return r.Assurance // whose gap covers these inputs too
	}
	bound, proven := s.branchAndBound(r.boxBudget)
	if proven {
		return Assurance{Proof: Enclosed}
	}
	// The proof is lost for the whole membership function, so later cuts need
	// not try as hard.
	r.boxBudget = laterBoxBudget
	s.climb()
	return Assurance{Proof: Bounded, Gap: max(0, bound-s.best)}
}

// Cut returns the range at alpha.
func (r *Ranger) Cut(ctx context.Context, alpha float64) (Cut, error) {
	low, _, err := r.Extreme(ctx, alpha, Lowest)
	if err != nil {
		return Cut{}, err
	}
	high, _, err := r.Extreme(ctx, alpha, Highest)
	// Rounding can cross the ends of a range that has next to no width.
	return Cut{alpha, min(low, high), max(low, high)}, err
}

// Cuts returns nested ranges at levels evenly spaced α, from 0 to 1. One level
// means the support alone.
func (r *Ranger) Cuts(ctx context.Context, levels int) ([]Cut, error) {
	cuts := make([]Cut, levels)
	alpha := func(i int) float64 { return float64(i) / float64(max(levels-1, 1)) }
	find := func(i int) (Cut, error) { return r.Cut(ctx, alpha(i)) }
	if r.atCorners() && r.objective.Values != nil {
		// The two ends of each cut are followed by the crisp value, which every cut holds.
		ends := make([]float64, 2*levels+1)
		err := r.objective.Values(ends, func(i int, x []float64) {
			if i < 2*levels {
				r.Corner(alpha(i/2), []End{Lowest, Highest}[i%2], x)
			} else {
				copy(x, Middles(r.inputs))
			}
		})
		find = func(i int) (Cut, error) {
			crisp := ends[2*levels]
			return Cut{alpha(i), min(ends[2*i], ends[2*i+1], crisp), max(ends[2*i], ends[2*i+1], crisp)}, err
		}
	}
	for i := levels - 1; i >= 0; i-- {
		cut, err := find(i)
		if err != nil {
			return nil, err
		}
		if i+1 < levels {
			cut.Low = min(cut.Low, cuts[i+1].Low)
			cut.High = max(cut.High, cuts[i+1].High)
		}
		cuts[i] = cut
	}
	return cuts, nil
}

func centre(box []interval.Interval) []float64 {
	x := make([]float64, len(box))
	for i, side := range box {
		x[i] = side.Middle()
	}
	return x
}

func nearest(x []float64, box []interval.Interval) []float64 {
	inside := make([]float64, len(box))
	for i, side := range box {
		inside[i] = min(max(x[i], side.Low), side.High)
	}
	return inside
}
