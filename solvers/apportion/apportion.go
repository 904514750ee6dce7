// Package apportion finds how unavailable one event of a fault tree may be if
// the tree is to meet its requirements, and how sure that is when the other
// events' rates are fuzzy (Nguyen, Beugin, Berbineau and Marais, 2019).
//
// With the unknown's unavailability at u, a top's probability is a fuzzy number. The satisfaction percentage
// of a requirement is the share of the area under that number's membership function that lies below the limit.
package apportion

import (
	"context"
	"fmt"
	"math"

	"ramify/solvers/faulttree"
	"ramify/solvers/fuzzy"
)

// Requirement limits the probability of a node.
type Requirement struct {
	Name  string
	Top   faulttree.Node
	Limit float64
}

// Problem is a tree with one unknown event.
type Problem struct {
	Inputs       []fuzzy.Number
	Unknown      int
	Requirements []Requirement
	// Additive takes each top as its value without the unknown event, plus the
	// unknown's unavailability u. Otherwise the tree is evaluated at u.
	Additive bool
	// Shared, if the unknown is a member of a common-cause group, holds the group's events. Each has its share
	// of u, so a top is no longer linear in u. It cannot be Additive.
	Shared []int
}

// Study answers questions about a problem. It is not safe for concurrent use.
type Study struct {
	// Certain is the largest u with satisfaction 1, Impossible the smallest with
	// 0, and Crisp the largest that meets every limit with crisp inputs. They
	// are negative when the rest of the system misses a limit by itself, and
	// above 1 when the unknown cannot break one.
	Certain, Impossible, Crisp float64

	problem Problem
	curves  []*curve
	*quality
	// The overall curve last asked for, which every UIM needs again.
	domain, overDomain []float64
}

// quality gathers how well everything asked of a study and its variants was
// computed.
type quality struct {
	assurance fuzzy.Assurance
	areaError float64
}

// Quality returns the weakest proof behind the α-cuts used so far, and the
// largest estimated error of a satisfaction.
func (s *Study) Quality() (fuzzy.Assurance, float64) { return s.assurance, s.areaError }

// Solve finds the three limits of p.
func Solve(ctx context.Context, p Problem) (*Study, error) {
	s := newStudy(p, &quality{})
	s.Certain = math.Inf(1)
	s.Impossible = math.Inf(1)
	s.Crisp = math.Inf(1)
	for _, c := range s.curves {
		atCrisp, err := c.allows(fuzzy.Middles(p.Inputs))
		if err != nil {
			return nil, err
		}
		certain, err := c.crossing(ctx, fuzzy.Highest)
		if err != nil {
			return nil, err
		}
		impossible, err := c.crossing(ctx, fuzzy.Lowest)
		if err != nil {
			return nil, err
		}
		if err := c.checkRises(ctx); err != nil {
			return nil, err
		}
		// Below 0 the three lines are extrapolated and may cross; keep their order.

		s.Certain = min(s.Certain, certain, atCrisp)
		s.Impossible = min(s.Impossible, max(impossible, atCrisp))
		s.Crisp = min(s.Crisp, atCrisp)
	}
	return s, nil
}

func newStudy(p Problem, q *quality) *Study {
	s := &Study{problem: p, quality: q}
	for _, r := range p.Requirements {
		s.curves = append(s.curves, newCurve(&s.problem, r, q))
	}
	return s
}

// Satisfaction returns the satisfaction of each requirement when the unknown's
// unavailability is u, and the least of them.
func (s *Study) Satisfaction(ctx context.Context, u float64) (each []float64, overall float64, err error) {
	each = make([]float64, len(s.curves))
	overall = 1
	for i, c := range s.curves {
		each[i], err = c.satisfaction(ctx, u)
		if err != nil {
			return nil, 0, fmt.Errorf("requirement %q: %w", c.Name, err)
		}
		overall = min(overall, each[i])
	}
	return each, overall, nil
}

// Allowed returns the largest u whose overall satisfaction reaches the given one.
func (s *Study) Allowed(ctx context.Context, satisfaction float64) (float64, error) {
	switch {
	case satisfaction <= 0:
		return s.Impossible, nil
	case satisfaction >= 1 || s.Certain == s.Impossible:
		return s.Certain, nil
	}
	var err error
	excess := func(u float64) float64 {
		if err != nil {
			return 0
		}
		var overall float64
		_, overall, err = s.Satisfaction(ctx, u)
		return overall - satisfaction
	}
	// Beyond these bounds u is no probability, and only its side matters.
	low := max(s.Certain, -1)
	high := min(s.Impossible, 1)
	if low >= high {
		return min(s.Certain, s.Impossible), nil
	}
	atLow := excess(low)
	atHigh := excess(high)
	switch {
	case atLow < 0:
		return s.Certain, err
	case atHigh >= 0:
		return high, err
	}
	// A share of the bracket that is finer than the satisfaction itself is known.
	const resolution = 1e-10
	allowed := fuzzy.Root(excess, low, atLow, high, atHigh, resolution*(high-low))
	return allowed, err
}

// Membership returns the α-cuts of a requirement's top with the unknown at u.
func (s *Study) Membership(ctx context.Context, requirement int, u float64, levels int) ([]fuzzy.Cut, error) {
	c := s.curves[requirement]
	ranger := c.ranger(u)
	cuts, err := ranger.Cuts(ctx, levels)
	s.assurance = s.assurance.And(ranger.Assurance)
	if s.problem.Additive {
		for i := range cuts {
			cuts[i].Low += u
			cuts[i].High += u
		}
	}
	return cuts, err
}
