package markov

import (
	"context"
	"errors"
	"math"
)

// LongRun is how a chain spends its time in the end.
type LongRun struct {
	// Share is the share of time in each state.
	Share []float64
	// Pace times a transition's rate is how often it is taken per unit of time,
	// with Pace taken at the state that it leaves.
	Pace []float64
	// Class numbers the closed class of each state, and is negative outside them.
	Class   []int32
	Classes int
	Quality
}

// LongRun weights the stationary distribution of each closed class by the
// chance of ending in it. For a periodic chain that is the mean over a period.
func (c *Chain) LongRun(ctx context.Context) (*LongRun, error) {
	n := c.States()
	l := &LongRun{Share: make([]float64, n), Pace: make([]float64, n)}
	l.Class, l.Classes = classify(&c.Rows, c.Initial)
	chances := []float64{1}
	if l.Classes > 1 {
		rows, _ := restarted(&c.Rows, c.Initial, l.Class, l.Classes)
		p, quality, err := stationary(ctx, rows)
		if err != nil {
			return nil, err
		}
		chances = p[len(p)-1-l.Classes : len(p)-1]
		l.Quality = quality
		total := sum(chances)
		if !(total > 0) {
			return nil, errRange
		}
		scale(chances, 1/total)
	}
	members := make([][]int32, l.Classes)
	place := make([]int32, n)
	for state, class := range l.Class {
		if class >= 0 {
			place[state] = int32(len(members[class]))
			members[class] = append(members[class], int32(state))
		}
	}
	for class, states := range members {
		p, quality, err := stationary(ctx, c.within(states, place))
		if err != nil {
			return nil, err
		}
		var time float64
		for i, state := range states {
			time += p[i] * c.hold(int(state))
		}
		if time == 0 {
			trap := &TimelessError{}
			for _, state := range states {
				trap.States = append(trap.States, int(state))
			}
			return nil, trap
		}
		for i, state := range states {
			l.Pace[state] = chances[class] * (p[i] / time)
			l.Share[state] = l.Pace[state] * c.hold(int(state))
		}
		l.Quality = l.And(quality)
	}
	return l, nil
}

func sum(values []float64) (total float64) {
	for _, x := range values {
		total += x
	}
	return total
}

func scale(values []float64, factor float64) {
	for i := range values {
		values[i] *= factor
	}
}

// within returns the rows of a closed class, with each state renumbered to its place.
func (c *Chain) within(states, place []int32) *Rows[float64] {
	if len(states) == c.States() {
		return &c.Rows
	}
	rows := &Rows[float64]{}
	for _, state := range states {
		to, rates := c.row(int(state))
		for i, rate := range rates {
			if rate > 0 {
				rows.Add(int(place[to[i]]), rate)
			}
		}
		rows.EndState()
	}
	return rows
}

// restarted returns an irreducible chain: the transient states, which it lists;
// then one state for each closed class; then one that all those lead to, and
// that starts the chain afresh. These added states are left at rate 1, so their
// probabilities count visits, and the others' measure time per start.
func restarted[T float64 | complex128](r *Rows[T], initial []T, class []int32, classes int) (*Rows[T], []int32) {
	var states []int32
	place := make([]int32, len(class))
	for state, c := range class {
		if c == transient {
			place[state] = int32(len(states))
			states = append(states, int32(state))
		}
	}
	for state, c := range class {
		if c >= 0 {
			place[state] = int32(len(states)) + c
		}
	}
	room := len(r.To) + classes + 1
	rows := &Rows[T]{make([]int32, 0, len(states)+classes+1), make([]int32, 0, room), make([]T, 0, room)}
	for _, state := range states {
		to, rates := r.row(int(state))
		for i, rate := range rates {
			if rate != 0 {
				rows.Add(int(place[to[i]]), rate)
			}
		}
		rows.EndState()
	}
	for range classes {
		rows.Add(len(states)+classes, 1)
		rows.EndState()
	}
	for state, p := range initial {
		if p != 0 {
			rows.Add(int(place[state]), p)
		}
	}
	rows.EndState()
	return rows, states
}

// absorbing returns the restarted chain with all targets as one class, or nil if
// the chain may end elsewhere. Targets must have no transitions.
func absorbing[T float64 | complex128](r *Rows[T], initial []T, target []bool) (*Rows[T], []int32) {
	class, _ := classify(r, initial)
	for state, c := range class {
		if c >= 0 && !target[state] {
			return nil, nil
		}
		class[state] = min(c, 0)
	}
	return restarted(r, initial, class, 1)
}

// MeanTimeTo returns the mean time until a target state is entered, which is
// infinite if that may never happen. Targets must have no transitions.
func (c *Chain) MeanTimeTo(ctx context.Context, target []bool) (float64, Quality, error) {
	rows, states := absorbing(&c.Rows, c.Initial, target)
	if rows == nil {
		return math.Inf(1), Quality{}, nil
	}
	p, quality, err := stationary(ctx, rows)
	if err != nil {
		return 0, quality, err
	}
	var time float64
	for i, state := range states {
		time += p[i] * c.hold(int(state))
	}
	time /= p[len(p)-1]
	if !(time < 1e305) {
		return 0, quality, errors.New("the mean time is finite but above 1e305, which floating point cannot hold; " +
			"use fewer redundant states")
	}
	return time, quality, nil
}

// MeanTimeSlope returns the derivative of a finite MeanTimeTo, which is mean.
// It eliminates with each rate r as r + ih·r′: for a tiny h the imaginary part
// of the answer is h times its derivative, with no difference taken.
func (c *Chain) MeanTimeSlope(ctx context.Context, target []bool, mean float64, tangent Tangent) (float64, error) {
	// The step, as a share of each rate. Its square is far below rounding, so the derivative is exact to that.
	const imaginaryShare = 1e-20
	h := imaginaryShare
	for i, slope := range tangent.Rate {
		if slope != 0 && c.Rate[i] > 0 {
			h = min(h, imaginaryShare*c.Rate[i]/math.Abs(slope))
		} else if slope != 0 && mean > 0 {
			h = min(h, imaginaryShare/mean/math.Abs(slope))
		}
	}
	combine := func(values, slopes []float64) []complex128 {
		both := make([]complex128, len(values))
		for i, x := range values {
			both[i] = complex(x, h*slopes[i])
		}
		return both
	}
	rows, states := absorbing(&Rows[complex128]{c.Ends, c.To, combine(c.Rate, tangent.Rate)},
		combine(c.Initial, tangent.Initial), target)
	if rows == nil {
		return math.Inf(1), nil
	}
	p, err := eliminate(ctx, rows, lastWork, lastLinks)
	if err == errFill {
		err = errors.New("the chain is too large for exact derivatives of its mean time; sweep the parameter instead")
	}
	if err != nil {
		return 0, err
	}
	var time complex128
	for i, state := range states {
		time += p[i] * complex(c.hold(int(state)), 0)
	}
	// A rate that is 0 may open a way on which the mean time jumps.
	time /= p[len(p)-1]
	if !(math.Abs(real(time)-mean) <= 1e-6*mean) {
		return math.Copysign(math.Inf(1), real(time)-mean), nil
	}
	return imag(time) / h, nil
}

// MeanStays returns the mean time from entering each state to entering another.
func (c *Chain) MeanStays() []float64 {
	stays := c.exits()
	for state, exit := range stays {
		stays[state] = c.hold(state) / exit
	}
	return stays
}
