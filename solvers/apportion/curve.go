package apportion

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sort"

	"ramify/solvers/faulttree"
	"ramify/solvers/fuzzy"
	"ramify/solvers/interval"
)

// curve is one requirement's satisfaction as a function of u.
//
// A top's probability is linear in u. So when the same inputs give its extremes
// for every u, one profile of the membership function serves the whole curve.
type curve struct {
	Requirement
	problem *Problem
	quality *quality
	shared  *fuzzy.Ranger // nil if each u needs a search of its own
	profile *fuzzy.Profile
}

func newCurve(p *Problem, r Requirement, q *quality) *curve {
	c := &curve{Requirement: r, problem: p, quality: q}
	if p.Additive {
		c.shared = c.ranger(0)
		return c
	}
	if p.Shared != nil {
		return c
	}
	// Directions that hold with the unknown working and failed hold between.
	objective := r.Top.Objective()
	if objective.Enclose != nil {
		objective.Enclose = func(box, slopes []interval.Interval) interval.Interval {
			failed := make([]interval.Interval, len(slopes))
			enclosure := c.pinned(0).Enclose(box, slopes).Hull(c.pinned(1).Enclose(box, failed))
			for i := range slopes {
				slopes[i] = slopes[i].Hull(failed[i])
			}
			return enclosure
		}
	}
	if both := fuzzy.NewRanger(p.Inputs, objective); both.Monotone() {
		c.shared = both
	}
	return c
}

func (c *curve) pinned(u float64) fuzzy.Objective {
	u = min(max(u, 0), 1)
	if c.problem.Shared != nil {
		return c.Top.WithShares(c.problem.Shared, u).Objective()
	}
	return c.Top.With(faulttree.Pin{Event: c.problem.Unknown, Probability: u}).Objective()
}

// ranger ranges the tree's own part of the top at u.
func (c *curve) ranger(u float64) *fuzzy.Ranger {
	if c.problem.Additive {
		u = 0
	}
	return fuzzy.NewRanger(c.problem.Inputs, c.pinned(u))
}

func (c *curve) blend(x []float64) (fuzzy.Blend, error) {
	if !c.problem.Additive {
		return c.Top.Blend(x, c.problem.Unknown)
	}
	rest, err := c.Top.With(faulttree.Pin{Event: c.problem.Unknown}).Value(x)
	return fuzzy.Blend{AtZero: rest, Slope: 1}, err
}

// extremes returns the inputs that give the ends of the α-cuts, at u at least. They hold until the next call.
func (c *curve) extremes(ctx context.Context, u float64) func(float64, fuzzy.End) ([]float64, error) {
	ranger := c.shared
	if ranger == nil {
		ranger = c.ranger(u)
	}
	corner := make([]float64, len(c.problem.Inputs))
	return func(alpha float64, end fuzzy.End) ([]float64, error) {
		if ranger.Monotone() {
			ranger.Corner(alpha, end, corner)
			return corner, ctx.Err()
		}
		_, x, err := ranger.Extreme(ctx, alpha, end)
		c.quality.assurance = c.quality.assurance.And(ranger.Assurance)
		return x, err
	}
}

// flanks returns the ends of the α-cuts, valid at u at least.
func (c *curve) flanks(ctx context.Context, u float64) func(float64, fuzzy.End) (fuzzy.Blend, error) {
	extreme := c.extremes(ctx, u)
	return func(alpha float64, end fuzzy.End) (fuzzy.Blend, error) {
		x, err := extreme(alpha, end)
		if err != nil {
			return fuzzy.Blend{}, err
		}
		if c.problem.Shared == nil {
			return c.blend(x)
		}
		top, err := c.pinned(u).Value(x)
		return fuzzy.Blend{AtZero: top}, err
	}
}

// allows returns the largest u that meets the limit with the inputs at x.
func (c *curve) allows(x []float64) (float64, error) {
	if c.problem.Shared == nil {
		b, err := c.blend(x)
		return c.largest(b), err
	}
	var failure error
	meets := func(u float64) bool {
		top, err := c.pinned(u).Value(x)
		failure = cmp.Or(failure, err)
		return top <= c.Limit
	}
	if !meets(0) {
		return math.Inf(-1), failure
	}
	if meets(1) {
		return math.Inf(1), failure
	}
	// Positive floating-point numbers are ordered as their bits are, so halving those finds every digit.
	first := sort.Search(int(math.Float64bits(1)), func(bits int) bool {
		return !meets(math.Float64frombits(uint64(bits)))
	})
	return math.Float64frombits(uint64(first - 1)), failure
}

// largest returns the largest u at which b meets the limit.
func (c *curve) largest(b fuzzy.Blend) float64 {
	switch {
	case b.Slope > 0:
		return (c.Limit - b.AtZero) / b.Slope
	case b.AtZero <= c.Limit:
		return math.Inf(1)
	}
	return math.Inf(-1)
}

// crossing returns the u at which one end of the support reaches the limit. The
// inputs that give that end may depend on u, so it solves for them and for u in
// turn (Dinkelbach's iteration).
func (c *curve) crossing(ctx context.Context, end fuzzy.End) (float64, error) {
	// It converges faster than linearly, so this many rounds mean that it does not.
	const maxRounds = 100
	u := 0.0
	for range maxRounds {
		x, err := c.extremes(ctx, u)(0, end)
		if err != nil {
			return 0, err
		}
		next, err := c.allows(x)
		if err != nil {
			return 0, err
		}
		from := min(max(u, 0), 1)
		to := min(max(next, 0), 1)
		if c.shared != nil || math.Abs(to-from) <= 10*fuzzy.Tolerance*to {
			return next, nil
		}
		u = next
	}
	return 0, fmt.Errorf("requirement %q: the search for its limit does not settle; narrow the fuzzy parameters, "+
		"or set combine to additive", c.Name)
}

// checkRises refuses an unknown whose failure can make the top less likely,
// for then there is no largest allowed unavailability.
func (c *curve) checkRises(ctx context.Context) error {
	mayLower := func(event int) bool { return c.Top.Polarity(event)&fuzzy.Falling != 0 }
	if slices.ContainsFunc(c.problem.Shared, mayLower) {
		return fmt.Errorf("requirement %q: a member of the unknown's common-cause group lies under a not, nand, nor "+
			"or xor gate, so it may have no largest allowed unavailability; choose another top or another unknown",
			c.Name)
	}
	if !mayLower(c.problem.Unknown) {
		return nil
	}
	slope := fuzzy.Objective{Value: func(x []float64) (float64, error) {
		b, err := c.Top.Blend(x, c.problem.Unknown)
		// A slope that is negative only by its rounding is none.
		rounding := 1e-14 * min(b.AtZero, 1-b.AtZero)
		return b.Slope + rounding, err
	}}
	least, _, err := fuzzy.NewRanger(c.problem.Inputs, slope).Extreme(ctx, 0, fuzzy.Lowest)
	if err == nil && least < 0 {
		err = fmt.Errorf("requirement %q: through a not, nand, nor or xor gate the unknown event's failure makes the "+
			"top less likely, so it has no largest allowed unavailability; choose another top or another unknown",
			c.Name)
	}
	return err
}

func (c *curve) satisfaction(ctx context.Context, u float64) (float64, error) {
	if c.profile != nil {
		return c.profile.Share(u, c.Limit), nil
	}
	flanks := c.flanks(ctx, u)
	low, err := flanks(0, fuzzy.Lowest)
	if err != nil {
		return 0, err
	}
	high, err := flanks(0, fuzzy.Highest)
	if err != nil {
		return 0, err
	}
	reach := min(max(c.largest(low), 0), 1)
	if c.shared == nil {
		// Each u has its own profile; spare those that lie wholly on one side.
		if high.At(u) <= c.Limit {
			return 1, nil
		}
		if low.At(u) >= c.Limit {
			return 0, nil
		}
		blends := flanks
		reach = 0
		flanks = func(alpha float64, end fuzzy.End) (fuzzy.Blend, error) {
			b, err := blends(alpha, end)
			return fuzzy.Blend{AtZero: b.At(u)}, err
		}
	}
	profile, err := fuzzy.NewProfile(flanks, reach)
	if err != nil {
		return 0, err
	}
	if c.shared != nil {
		c.profile = profile
	}
	c.quality.areaError = max(c.quality.areaError, profile.Error)
	return profile.Share(u, c.Limit), nil
}
