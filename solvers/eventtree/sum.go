package eventtree

import (
	"slices"

	"ramify/solvers/expr"
	"ramify/solvers/fuzzy"
	"ramify/solvers/interval"
)

// Sum is the frequency of some paths, named by their last branches, or if it is Weighted their risk.
type Sum struct {
	Ends     []int
	Weighted bool
}

// Of returns its value in a solution.
func (sum Sum) Of(solution *Solution) (total float64) {
	for _, end := range sum.Ends {
		if sum.Weighted {
			total += solution.Frequencies[end] * solution.Weights[end]
		} else {
			total += solution.Frequencies[end]
		}
	}
	return total
}

// Probability returns the sum of the paths' probabilities, which is theirs if they have one initiator.
func (sum Sum) Probability(solution *Solution) (total float64) {
	for _, end := range sum.Ends {
		total += solution.Probabilities[end]
	}
	return total
}

// term is one path of a sum: some factors that are never negative, times the path's probability.
type term struct {
	factors []*expr.Formula
	chance  fuzzy.Objective
}

// Objective returns a sum as a function of the fuzzy inputs, with what can be proven of it. Of a path whose
// initiator is a hazard rate, nothing can.
func (s *Solver) Objective(sum Sum) (o fuzzy.Objective, isProven bool) {
	o.Value = func(x []float64) (float64, error) {
		solution, err := s.At(x)
		if err != nil {
			return 0, err
		}
		return sum.Of(solution), nil
	}
	var terms []term
	for _, end := range sum.Ends {
		b := s.Branches[end]
		if s.Initiators[b.Initiator].Top != None {
			return o, false
		}
		factors := []*expr.Formula{s.Initiators[b.Initiator].Frequency}
		if sum.Weighted {
			if b.End.Weight == nil {
				continue
			}
			factors = append(factors, b.End.Weight)
		}
		terms = append(terms, term{
			factors: slices.DeleteFunc(factors, func(f *expr.Formula) bool { return f == nil }),
			chance:  s.upper.Node(s.nodes[end], s.time).Objective(),
		})
	}
	o.Directions = s.directions(terms)
	if !slices.ContainsFunc(terms, func(t term) bool { return t.chance.Enclose == nil }) {
		o.Enclose = func(box, slopes []interval.Interval) interval.Interval { return s.enclose(terms, box, slopes) }
		o.Costly = slices.ContainsFunc(terms, func(t term) bool { return t.chance.Costly })
	}
	return o, o.Enclose != nil || !slices.Contains(o.Directions, fuzzy.Either)
}

// directions returns the way in which each input moves a sum: that in which it moves every part of every term.
func (s *Solver) directions(terms []term) []fuzzy.Direction {
	directions := make([]fuzzy.Direction, len(s.Inputs()))
	support := fuzzy.Box(s.Inputs(), 0)
	slopes := make([]interval.Interval, len(support))
	for _, t := range terms {
		s.product(t.factors, support, slopes)
		for input, slope := range slopes {
			directions[input] |= fuzzy.DirectionOf(slope)
		}
		for i, direction := range t.chance.Directions {
			directions[s.places[i]] |= direction
		}
	}
	return directions
}

// product bounds that of some factors over a box, and writes bounds on its slopes.
func (s *Solver) product(factors []*expr.Formula, box, slopes []interval.Interval) interval.Interval {
	slots := s.binding.Over(box)
	multiply := func() expr.Dual {
		product := expr.Dual{Value: interval.Point(1)}
		for _, f := range factors {
			own := f.Enclose(slots)
			product.Slope = product.Slope.Mul(own.Value).Add(product.Value.Mul(own.Slope))
			product.Value = product.Value.Mul(own.Value)
		}
		return product
	}
	for input := range slopes {
		slopes[input] = interval.Interval{}
		isDone := false
		s.binding.Differentiate(input, func(int) {
			if !isDone {
				slopes[input] = multiply().Slope
				isDone = true
			}
		})
	}
	return multiply().Value
}

// enclose applies the rules for a sum and a product, (f·P)′ = f′·P + f·P′, to ranges.
func (s *Solver) enclose(terms []term, box, slopes []interval.Interval) (total interval.Interval) {
	clear(slopes)
	factorSlopes := make([]interval.Interval, len(box))
	treeBox := make([]interval.Interval, len(s.places))
	chanceSlopes := make([]interval.Interval, len(s.places))
	for i, place := range s.places {
		treeBox[i] = box[place]
	}
	for _, t := range terms {
		factor := s.product(t.factors, box, factorSlopes)
		chance := t.chance.Enclose(treeBox, chanceSlopes)
		total = total.Add(factor.Mul(chance))
		for input, slope := range factorSlopes {
			slopes[input] = slopes[input].Add(slope.Mul(chance))
		}
		for i, place := range s.places {
			slopes[place] = slopes[place].Add(factor.Mul(chanceSlopes[i]))
		}
	}
	return total
}
