package faulttree

import (
	"cmp"
	"errors"
	"slices"

	"ramify/internal/lists"
	"ramify/solvers/internal/bdd"
)

// CutSets are the minimal cut sets of a node: the least sets of events that make it
// occur while all others work and the house events are as they are set.
type CutSets struct {
	solver *Solver
	*bdd.Family
}

// CutSet is one of them, with the probability that all its events have occurred.
type CutSet struct {
	Events      []int
	Probability float64
}

func (s *Solver) tooLarge(err error) error {
	if errors.Is(err, bdd.ErrTooLarge) {
		return &TooLarge{cmp.Or(s.tree.NodeLimit, NodeLimit)}
	}
	return err
}

// CutSets finds those of a node without listing them.
func (s *Solver) CutSets(node int) (CutSets, error) {
	family, err := s.program(node).Minimal(s.ctx, s.housesAt(1), cmp.Or(s.tree.NodeLimit, NodeLimit)/2)
	return CutSets{s, family}, s.tooLarge(err)
}

// housesAt tells, for each house event, whether it is in a state.
func (s *Solver) housesAt(state float64) map[int]bool {
	houses := map[int]bool{}
	for event, e := range s.tree.Events {
		if e.House {
			houses[event] = s.scope.Crisp(e.Args[0]) == state
		}
	}
	return houses
}

// PathSets returns how many minimal path sets of each size a node has, and up to n of the shortest. Those are
// the least sets of events whose working keeps it from occurring. Limit is on the nodes that they take.
func (s *Solver) PathSets(node, n, limit int) (counts []float64, shortest [][]int, err error) {
	family, err := s.program(node).Dual().Minimal(s.ctx, s.housesAt(0), limit)
	if errors.Is(err, bdd.ErrTooLarge) {
		err = &TooLarge{limit}
	}
	if err != nil {
		return nil, nil, err
	}
	counts, err = family.Orders(s.ctx)
	if err != nil {
		return nil, nil, err
	}
	// With equal chances the shortest are the likeliest. They are near 1, so that no long set underflows.
	equal := slices.Repeat([]bdd.Chance{{True: 0.99, False: 0.01}}, len(s.tree.Events))
	shortest, err = family.Likeliest(equal, n, 0, 0)
	return counts, shortest, s.tooLarge(err)
}

// loadMeans loads the crisp inputs at time t. In the long run a tested event gets its mean.
func (s *Solver) loadMeans(t float64) error {
	if err := s.load(s.Crisp(), t); err != nil || t != LongRun {
		return err
	}
	means := map[int]float64{}
	for _, event := range s.tested {
		means[event] = s.shares[event] * meanBetweenTests(s.args[event][0]*s.args[event][1])
	}
	// The other laws have no closed form for their mean.
	others := lists.Filter(s.tested, func(event int) bool {
		return s.testing[event].unit != nil || s.tree.Events[event].Staggered != nil
	})
	if others != nil {
		supplied := slices.Clone(s.chances)
		integrated, err := s.meanOverCycle(len(others), 0, func(values []float64) {
			for i, event := range others {
				values[i] = s.chances[event].True
			}
		})
		if err != nil {
			return err
		}
		copy(s.chances, supplied)
		for i, event := range others {
			means[event] = min(integrated[i], 1)
		}
	}
	for event, mean := range means {
		s.chances[event] = bdd.Chance{True: mean, False: 1 - mean}
	}
	return nil
}

// Likeliest returns up to n sets of at most so many events, if order is positive, and
// a probability of at least cutoff at time t. Where the solver Averages they are
// chosen by the product of their events' means, and then given their own.
func (c CutSets) Likeliest(t float64, n, order int, cutoff float64) ([]CutSet, error) {
	s := c.solver
	if err := s.loadMeans(t); err != nil {
		return nil, err
	}
	lists, err := c.Family.Likeliest(s.chances, n, order, cutoff)
	b := bdd.NewBuilder(s.ctx, NodeLimit)
	meanings := make([]bdd.Meaning, len(s.tree.Events))
	for event := range meanings {
		meanings[event].Event = event
	}
	roots := make([]bdd.Ref, len(lists))
	chances := make([]bdd.Chance, len(lists))
	for i, list := range lists {
		for _, event := range slices.Backward(list) {
			roots[i] = b.And(b.Variable(event), roots[i])
		}
	}
	err = cmp.Or(err, b.Err())
	if err == nil {
		err = s.evaluate(b.Finish(roots, len(meanings), meanings).Program(), t, pinning{}, chances)
	}
	sets := make([]CutSet, len(lists))
	for i, list := range lists {
		sets[i] = CutSet{list, chances[i].True}
	}
	return sets, s.tooLarge(err)
}

// Commonest returns up to n sets, chosen by the product of their events' probabilities at time t, where
// an event that lasts no time counts by its frequency times a horizon.
func (c CutSets) Commonest(t float64, n int, horizon float64) ([][]int, error) {
	return c.CommonestOfOrder(t, n, 0, horizon)
}

// CommonestOfOrder is Commonest among the sets of at most so many events, if order is positive.
func (c CutSets) CommonestOfOrder(t float64, n, order int, horizon float64) ([][]int, error) {
	s := c.solver
	if err := s.loadMeans(t); err != nil {
		return nil, err
	}
	for event, e := range s.tree.Events {
		if e.Law == Frequency {
			s.chances[event] = shared(failedBy(s.args[event][0]*horizon), s.shares[event])
		}
	}
	sets, err := c.Family.Likeliest(s.chances, n, order, 0)
	return sets, s.tooLarge(err)
}

// Unions returns, for as many of the events as a budget of work allows, the probability at time t that a set with the
// event has occurred.
func (c CutSets) Unions(t float64, events []int) (map[int]float64, error) {
	s := c.solver
	unions := map[int]float64{}
	limit := cmp.Or(s.tree.NodeLimit, NodeLimit)
	return unions, c.Family.Unions(s.ctx, events, len(s.tree.Events), limit, limit/4,
		func(events []int, d *bdd.Diagram) error {
			chances := make([]bdd.Chance, len(events))
			err := s.load(s.Crisp(), t)
			if err == nil {
				err = s.evaluate(d.Program(), t, pinning{}, chances)
			}
			for i, event := range events {
				unions[event] = chances[i].True
			}
			return err
		})
}
