package faulttree

import (
	"errors"

	"ramify/solvers/internal/bdd"
)

// Effect is what one event does to a node.
type Effect struct {
	// Own is the event's probability. Failed and Working are the node's when that is 1 and 0, and Slope is their
	// difference.
	Own, Failed, Working, Slope float64
}

// Effects returns the probability of a node at time t, and the effect of every event on it.
// All come from one pass down the diagram, but for those that would be lost in a subtraction.
func (s *Solver) Effects(node int, t float64) (probability float64, effects []Effect, err error) {
	n := s.Node(node, t)
	probability, err = n.Value(s.Crisp())
	if err != nil {
		return 0, nil, err
	}
	slopes, err := n.slopes(probability)
	if err != nil {
		return 0, nil, err
	}
	if err := s.loadMeans(t); err != nil {
		return 0, nil, err
	}
	for event, slope := range slopes {
		own := s.chances[event]
		effects = append(effects, Effect{
			Own:     own.True,
			Failed:  probability + own.False*slope,
			Working: probability - own.True*slope,
			Slope:   slope,
		})
	}
	for event := range effects {
		e := &effects[event]
		if s.Averages(t) || min(e.Failed, e.Working) < leastRemainder*probability {
			var failure error
			e.Failed, err = n.With(Pin{event, 1}).Value(s.Crisp())
			e.Working, failure = n.With(Pin{event, 0}).Value(s.Crisp())
			if err := errors.Join(err, failure, s.ctx.Err()); err != nil {
				return 0, nil, err
			}
		}
	}
	return probability, effects, nil
}

// Less than this share of a probability, left by a subtraction, has lost three digits and is evaluated afresh.
const leastRemainder = 1e-3

// The diagram's slopes are differences of probabilities with 32 digits. They are right to this share of those.
const slopeRounding = 1e-28

// slopes returns Birnbaum's measure of each event at the point last loaded, where the node has about the
// given probability. No digits are lost in it, as they would be in the difference of two evaluations.
func (n Node) slopes(probability float64) ([]float64, error) {
	s := n.solver
	read := func(slopes []float64) {
		s.pin(n.pinning)
		n.program.Slopes(s.chances, slopes)
	}
	if s.Averages(n.time) {
		return s.meanOverCycle(len(s.tree.Events), slopeRounding*probability, read)
	}
	slopes := make([]float64, len(s.tree.Events))
	read(slopes)
	return slopes, nil
}

// MeanReductions returns, for each event, by how much the first node's mean from time 0 to end would fall
// if that event never failed: the mean of its probability times its Birnbaum measure.
func (c Curves) MeanReductions(end float64) ([]float64, error) {
	s := c.solver
	reductions := make([]float64, len(c.solver.tree.Events))
	outline, err := c.outline(end)
	if err != nil {
		return nil, err
	}
	// They are shown as percentages, so a few rounds are plenty.
	const rounds = 4
	integral, err := integrate(len(reductions), outline, rounds,
		func(times []float64, visit func(int, []float64)) error {
			return c.each(times, func(i int, _ []bdd.Chance) {
				c.program.Slopes(s.chances, reductions)
				for event := range reductions {
					reductions[event] *= s.chances[event].True / end
				}
				visit(i, reductions)
			})
		})
	return integral.Areas, err
}
