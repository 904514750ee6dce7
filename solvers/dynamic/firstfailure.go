package dynamic

import (
	"context"
	"errors"

	"ramify/solvers/faulttree"
	"ramify/solvers/markov"
)

// untilTrue returns the chain of all that bears on a node, which ends where the node is true.
func (t *Tree) untilTrue(ctx context.Context, node int, slots []float64, options Options) (*space, error) {
	own, outputs := t.Behind(node)
	q := request{outputs: outputs, slots: slots, limit: options.Limit, absorbing: true, backward: options.Backward}
	if err := own.checkValues(slots); err != nil {
		return nil, err
	}
	if t.Step == 0 {
		q.horizon = options.Horizon
		return own.explore(ctx, q)
	}
	c, err := own.exploreSampled(ctx, q)
	if err != nil {
		return nil, err
	}
	if s := c.space(true); s != nil {
		return s, nil
	}
	return nil, notMarkov("a tested or Weibull event is not memoryless")
}

func (s *space) record() Record {
	return Record{Parts: 1, States: len(s.outcomes), Contested: s.contested, Lost: s.lost}
}

// MeanTime returns that until a node is first true, from the chain of all that bears on it.
func (t *Tree) MeanTime(ctx context.Context, node int, slots []float64, options Options) (float64, Record, error) {
	options.Horizon = 0
	s, err := t.untilTrue(ctx, node, slots, options)
	if err != nil {
		return 0, Record{}, err
	}
	record := s.record()
	if mean, acyclic := s.meanTimeIfAcyclic(); acyclic {
		return mean, record, nil
	}
	target := make([]bool, len(s.outcomes))
	for state, own := range s.outcomes {
		target[state] = own != 0
	}
	mean, quality, err := s.MeanTimeTo(ctx, target)
	record.Quality = quality
	return mean, record, err
}

// Unreliability returns the probability that a node has been true at least once by a time.
func (t *Tree) Unreliability(
	ctx context.Context, node int, time float64, slots []float64, options Options,
) (float64, Record, error) {
	s, err := t.untilTrue(ctx, node, slots, options)
	if err != nil {
		return 0, Record{}, err
	}
	groups, _ := grouped(s.outcomes, []outcome{0, 1}) // One output has no other outcomes.
	samples, _, err := s.Transient(ctx, []float64{time}, markov.Groups(groups, 2))
	if err != nil {
		return 0, Record{}, err
	}
	return min(samples[0].Value[1], 1), s.record(), nil
}

// errSafe ends a search that has found a state in which the output is false for good.
var errSafe = errors.New("the output may never be true")

// The search for such a state visits no more states times nodes than this.
const safeSearchWork = 200_000

// MayNeverOccur reports whether it can prove that a node may never be true, which makes its mean time infinite. The
// proof is an order of failures after which the node is false for good. Any order has a positive probability, whatever
// the laws, as it may all happen before the first test or inspection. So the search takes each law as a constant rate.
func (t *Tree) MayNeverOccur(ctx context.Context, node int, slots []float64, options Options) bool {
	own, outputs := t.Behind(node)
	if t.Step > 0 {
		return false
	}
	for i := range own.Events {
		switch e := &own.Events[i]; e.Law {
		case faulttree.Weibull:
			e.Law = faulttree.Exponential
		case faulttree.Tested:
			// It does not last, and with no second argument it is not repaired on the way.
			e.Law = faulttree.Repairable
			e.Args = e.Args[:1]
		}
	}
	_, err := own.explore(ctx, request{
		outputs: outputs, slots: slots, limit: safeSearchWork / own.Nodes(), absorbing: true,
		backward: options.Backward, endsIfSafe: true,
	})
	return err == errSafe
}
