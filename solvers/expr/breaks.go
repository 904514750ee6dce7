package expr

import (
	"context"
	"errors"
	"math"
	"slices"

	"ramify/solvers/interval"
)

const (
	// maxEnclosures limits the search for a formula's breaks: some seconds of work, or 20,000 jumps.
	maxEnclosures = 4_000_000
	// A jump is placed to this share of its time, which is a few units in the last place.
	jumpWidth = 1e-15
	// Interval arithmetic may overstate the range of a smooth slope by this factor before a span is halved.
	overstatement = 8
	// A change of slope that could move a value by less than this share is no feature.
	slightChange = 1e-11
)

var errRestless = errors.New("its formula jumps or turns too often in the mission to be integrated; " +
	"shorten the mission, or simplify the formula")

// Breaks returns rising times, from 0 to end, between which a formula of the time has no jump and no
// feature that a few samples would miss. Slots holds the values of the parameters.
//
// The formula is bounded over whole spans by interval arithmetic, so no pulse is too short to be found.
func (f *Formula) Breaks(ctx context.Context, slots []float64, end float64) ([]float64, error) {
	search := &breakSearch{ctx: ctx, formula: f, shortest: jumpWidth * jumpWidth * end}
	for _, value := range append(slices.Clone(slots), 0) {
		search.slots = append(search.slots, Dual{Value: interval.Point(value)})
	}
	var jumps []interval.Interval
	search.split(interval.Interval{High: end}, search.isContinuous, func(span interval.Interval, continuous bool) {
		last := len(jumps) - 1
		switch {
		case continuous:
		case last >= 0 && jumps[last].High == span.Low:
			jumps[last].High = span.High
		default:
			jumps = append(jumps, span)
		}
	})
	breaks := []float64{0}
	from := 0.0
	for _, jump := range append(jumps, interval.Point(end)) {
		search.split(interval.Interval{Low: from, High: jump.Low}, search.isPlain,
			func(span interval.Interval, _ bool) {
				breaks = append(breaks, span.High)
			})
		from = jump.High
	}
	return breaks, search.err
}

type breakSearch struct {
	ctx     context.Context
	formula *Formula
	// slots ends with that of the time.
	slots      []Dual
	shortest   float64
	enclosures int
	err        error
}

// split halves a span until each part passes a test or is too short to halve, and visits the parts in order.
func (s *breakSearch) split(
	span interval.Interval, test func(interval.Interval) bool, visit func(interval.Interval, bool),
) {
	if s.enclosures > maxEnclosures {
		s.err = errRestless
	} else if s.err == nil {
		s.err = s.ctx.Err()
	}
	if s.err != nil {
		return
	}
	passed := test(span)
	if passed || span.Width() <= max(jumpWidth*span.High, s.shortest) {
		visit(span, passed)
		return
	}
	s.split(interval.Interval{Low: span.Low, High: span.Middle()}, test, visit)
	s.split(interval.Interval{Low: span.Middle(), High: span.High}, test, visit)
}

// over bounds the formula, and its slope by the time, over a span.
func (s *breakSearch) over(span interval.Interval) Dual {
	s.enclosures++
	s.slots[len(s.slots)-1] = Dual{Value: span, Slope: interval.Point(1)}
	return s.formula.Enclose(s.slots)
}

// isContinuous reports whether the formula is proven to have no jump in a span.
func (s *breakSearch) isContinuous(span interval.Interval) bool {
	bounds := s.over(span)
	return bounds.Value.Width() == 0 || bounds.Slope.Magnitude() < math.Inf(1)
}

// isPlain reports whether the slopes at a few points inside a span account for all that it can have.
func (s *breakSearch) isPlain(span interval.Interval) bool {
	bounds := s.over(span)
	nearest := min(bounds.Value.Abs().Low, interval.Point(1).Sub(bounds.Value).Abs().Low)
	if bounds.Value.Width() == 0 || bounds.Slope.Width()*span.Width() <= slightChange*nearest+1e-30 {
		return true
	}
	if s.formula.root.bends(s.slots) {
		return false
	}
	seen := s.over(interval.Point(span.Middle())).Slope
	for _, share := range []float64{0.1, 0.3, 0.7, 0.9} {
		seen = seen.Hull(s.over(interval.Point(span.Low + share*span.Width())).Slope)
	}
	return bounds.Slope.Width() <= overstatement*seen.Width()
}

// bends reports whether a min, a max or an abs may change sides within the ranges of the slots.
func (t *term) bends(slots []Dual) bool {
	args := t.args
	switch t.operator {
	case "abs":
		if a := args[0].enclose(slots); a.Value.Low < 0 && a.Value.High > 0 {
			return true
		}
	case "min", "max":
		a := args[0].enclose(slots)
		b := args[1].enclose(slots)
		if a.Value.Low < b.Value.High && b.Value.Low < a.Value.High {
			return true
		}
	case "?":
		if condition := args[0].enclose(slots).Value; condition.IsZero() {
			args = args[2:]
		} else if !condition.Has(0) {
			args = args[1:2]
		}
	}
	return slices.ContainsFunc(args, func(arg *term) bool { return arg.bends(slots) })
}
