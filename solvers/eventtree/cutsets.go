package eventtree

import (
	"cmp"
	"errors"
	"slices"

	"ramify/internal/lists"
	"ramify/solvers/faulttree"
)

// CutSet is a least set of failures that takes a path while all other events work.
type CutSet struct {
	// End is the path's last branch.
	End    int
	Events []string
	// Frequency is how often the initiator occurs while all these events have, times the probabilities of the
	// path's branches. It leaves out that the other events must work.
	Frequency float64
	// Probability is that over the initiator's own frequency, or 0 if it never occurs.
	Probability float64
}

// Listing chooses the cut sets of each path: up to so many, of at most so many events if Order is positive.
type Listing struct{ Rows, Order int }

// ErrTangled refuses the cut sets of nodes that depend on each other in another way than by sharing events.
var ErrTangled = errors.New("several of its events read one linked model, or lie under one dynamic gate, so it has " +
	"no cut sets of independent events; ask for the importance, or for the cut sets of the fault tree")

// CutSets returns how many the paths have of each order, and the most frequent. A branch with a probability
// is no event of a cut set, but a factor of its frequency.
func (s *Solver) CutSets(ends []int, listing Listing) (counts []float64, sets []CutSet, err error) {
	if s.IsBounded() {
		return nil, nil, ErrBounded
	}
	for _, end := range ends {
		ownCounts, own, err := s.cutSetsOf(end, listing)
		if err != nil {
			return nil, nil, err
		}
		counts = append(counts, make([]float64, max(len(ownCounts)-len(counts), 0))...)
		for order, count := range ownCounts {
			counts[order] += count
		}
		sets = append(sets, own...)
	}
	slices.SortStableFunc(sets, func(a, b CutSet) int { return cmp.Compare(b.Frequency, a.Frequency) })
	return counts, sets[:min(len(sets), listing.Rows)], nil
}

// pathLogic is the tree of one path, apart from the probabilities of its branches.
type pathLogic struct {
	*faulttree.Tree
	// top is the initiator's, or None. Failures is true while that is and the nodes are as the path has them,
	// and choices while the branches with a probability are taken.
	top, failures, choices int
}

func (s *Solver) logicOf(end int) pathLogic {
	var read, chosen []Condition
	for _, b := range s.Path(end) {
		for _, c := range s.Branches[b].Conditions {
			if c.Chosen {
				chosen = append(chosen, c)
			} else {
				read = append(read, c)
			}
		}
	}
	g := s.static.grow()
	top := s.Initiators[s.Branches[end].Initiator].Top
	var start []int
	if top != None {
		start = []int{s.static.Numbers[top]}
	}
	nodes := []int{g.all(start), g.all(start, read...), g.all(nil, chosen...)}
	tree, nodes := g.Settled(s.scope).Only(nodes)
	if top == None {
		nodes[0] = None
	}
	return pathLogic{Tree: tree, top: nodes[0], failures: nodes[1], choices: nodes[2]}
}

// An event that lasts no time is ranked as if it lasted so long, in the unit of time. Each cut set of a
// frequency has at most one such event that counts.
const rankingHorizon = 1

func (s *Solver) cutSetsOf(end int, listing Listing) (counts []float64, sets []CutSet, err error) {
	logic := s.logicOf(end)
	solver, err := faulttree.NewSolver(s.ctx, logic.Tree, s.scope)
	if err != nil {
		return nil, nil, err
	}
	names := s.static.EventNames()
	polarities := logic.Polarities(logic.failures)
	for event, name := range names {
		if name == "" && polarities[event] != 0 {
			return nil, nil, ErrTangled
		}
	}
	family, err := solver.CutSets(logic.failures)
	if err != nil {
		return nil, nil, err
	}
	counts, err = family.Orders(s.ctx)
	if err != nil {
		return nil, nil, err
	}
	members, err := family.CommonestOfOrder(s.time, listing.Rows, listing.Order, rankingHorizon)
	if err != nil {
		return nil, nil, err
	}
	crisp, err := s.At(s.Crisp())
	if err != nil {
		return nil, nil, err
	}
	occurrences := crisp.Frequencies[s.roots[s.Branches[end].Initiator]]
	frequencies, err := s.frequenciesOf(end, logic, solver, members)
	for i, frequency := range frequencies {
		events := lists.Map(members[i], func(event int) string { return names[event] })
		slices.Sort(events)
		sets = append(sets, CutSet{End: end, Events: events, Frequency: frequency})
		if occurrences > 0 {
			sets[i].Probability = frequency / occurrences
		}
	}
	return counts, sets, err
}

func (s *Solver) frequenciesOf(end int, logic pathLogic, solver *faulttree.Solver, sets [][]int) ([]float64, error) {
	if len(sets) == 0 {
		return nil, nil
	}
	rows, err := solver.Curves([]int{logic.choices, max(logic.top, 0)}).At([]float64{s.time})
	if err != nil {
		return nil, err
	}
	factor := rows[0][0]
	// The sets need none of the tree's gates, but those of a supplied part would name its events.
	g := &grown{Tree: *logic.Tree}
	g.Gates = nil
	var entries []faulttree.Entry
	for _, set := range sets {
		entries = append(entries, faulttree.Entry{Origin: g.all(logic.needed(set)), Node: g.all(set)})
	}
	ofSets, err := faulttree.NewSolver(s.ctx, &g.Tree, s.scope)
	if err != nil {
		return nil, err
	}
	if logic.top == None {
		factor *= valueOr(s.Initiators[s.Branches[end].Initiator].Frequency, s.scope.Slots(), 1)
		nodes := lists.Map(entries, func(e faulttree.Entry) int { return e.Node })
		chances, err := ofSets.Curves(nodes).At([]float64{s.time})
		return lists.Map(slices.Concat(chances...), func(p float64) float64 { return p * factor }), err
	}
	factor /= 1 - rows[0][1]
	readings, err := ofSets.Entries(entries).Readings(s.time)
	return lists.Map(readings, func(r faulttree.Reading) float64 { return r.Frequency * factor }), err
}

// needed returns the events of a cut set without which the initiator's top would not occur. One of those must
// be the last to fail.
func (logic pathLogic) needed(set []int) []int {
	if logic.top == None {
		return nil
	}
	return lists.Filter(set, func(spared int) bool {
		occurs := make([]bool, logic.Nodes())
		for _, event := range set {
			occurs[event] = event != spared
		}
		for i := 0; len(logic.Events)+i <= logic.top; i++ {
			occurs[len(logic.Events)+i] = logic.Gates[i].Holds(func(input int) bool { return occurs[input] })
		}
		return !occurs[logic.top]
	})
}
