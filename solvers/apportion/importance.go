package apportion

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"ramify/solvers/faulttree"
	"ramify/solvers/fuzzy"
)

// CIM is the component importance of a group of events: the Euclidean distance,
// over domain, between the overall satisfaction curves with the whole group
// working and with it failed.
func (s *Study) CIM(ctx context.Context, events []int, domain []float64) (float64, error) {
	var variants [2]*Study
	for state := range variants {
		pins := make([]faulttree.Pin, len(events))
		for i, event := range events {
			pins[i] = faulttree.Pin{Event: event, Probability: float64(state)}
		}
		p := s.problem
		p.Requirements = slices.Clone(p.Requirements)
		for i := range p.Requirements {
			p.Requirements[i].Top = p.Requirements[i].Top.With(pins...)
		}
		variants[state] = newStudy(p, s.quality)
	}
	return distance(ctx, variants[0], variants[1], domain)
}

// UIM is the uncertainty importance of a fuzzy input: the distance, over domain,
// between the overall satisfaction curves with it fuzzy and with it crisp.
func (s *Study) UIM(ctx context.Context, input int, domain []float64) (float64, error) {
	p := s.problem
	p.Inputs = slices.Clone(p.Inputs)
	p.Inputs[input] = fuzzy.Crisp(p.Inputs[input].Middle())
	return distance(ctx, s, newStudy(p, s.quality), domain)
}

func distance(ctx context.Context, a, b *Study, domain []float64) (float64, error) {
	first, err := a.overall(ctx, domain)
	if err != nil {
		return 0, err
	}
	second, err := b.overall(ctx, domain)
	if err != nil {
		return 0, err
	}
	return floats.Distance(first, second, 2), nil
}

func (s *Study) overall(ctx context.Context, domain []float64) ([]float64, error) {
	if slices.Equal(domain, s.domain) {
		return s.overDomain, nil
	}
	curve := make([]float64, len(domain))
	for i, u := range domain {
		var err error
		_, curve[i], err = s.Satisfaction(ctx, u)
		if err != nil {
			return nil, err
		}
	}
	s.domain = slices.Clone(domain)
	s.overDomain = curve
	return curve, nil
}

// Rank orders measures from the greatest, and gives each its dense rank:
// measures that differ only by rounding share one.
func Rank(measures []float64) (order, ranks []int) {
	order = make([]int, len(measures))
	ranks = make([]int, len(measures))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(measures[b], measures[a]) })
	rank := 0
	leader := math.Inf(1)
	for _, i := range order {
		rounding := 1e-13 + 1e-12*measures[i]
		if leader-measures[i] > rounding {
			rank++
			leader = measures[i]
		}
		ranks[i] = rank
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(ranks[a], ranks[b]), cmp.Compare(a, b)) })
	return order, ranks
}
