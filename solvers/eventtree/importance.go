package eventtree

import (
	"errors"
	"slices"

	"ramify/internal/lists"
	"ramify/internal/progress"
	"ramify/solvers/faulttree"
	"ramify/solvers/fuzzy"
)

// Effect is what one event does to a sum.
type Effect struct {
	Name string
	// Own is the event's probability. Working is the sum if it never occurs.
	Own, Working float64
	// Failed is the sum if it always has. An event that Initiates has none, as it then causes nothing more.
	Failed    float64
	Initiates bool
}

// ErrBounded refuses what needs the exact diagram.
var ErrBounded = errors.New("the decision diagram outgrew its limit on nodes, and this needs the exact one; " +
	"raise maxNodes, or ask for the sequences, which get proven bounds")

// Effects returns a sum for the crisp inputs, and the effect of each event that bears on it. Those of probability
// 0 or 1 have been put in, and have none. Tangled counts the events that are left out as they depend on others.
func (s *Solver) Effects(sum Sum) (total float64, effects []Effect, tangled int, err error) {
	if s.IsBounded() {
		return 0, nil, 0, ErrBounded
	}
	chosen := s.choose(s.upper, sum.Ends)
	with := func(pins ...faulttree.Pin) (float64, error) {
		solution, err := chosen.solve(s.Crisp(), pins...)
		if err != nil {
			return 0, err
		}
		return sum.Of(solution), nil
	}
	total, err = with()
	if err != nil {
		return 0, nil, 0, err
	}
	nodeOf := func(branch int) int { return s.nodes[branch] }
	names := s.static.EventNames()
	events := s.below(lists.Map(sum.Ends, nodeOf))
	tangled = len(events)
	events = slices.DeleteFunc(events, func(event int) bool { return names[event] == "" })
	tangled -= len(events)
	tops := lists.Map(chosen.hazardous, func(b int) int { return s.nodes[s.roots[s.Branches[b].Initiator]] })
	initiating := lists.Set(s.below(tops))
	own, err := s.upper.Curves(events).At([]float64{s.time})
	for i := 0; i < len(events) && err == nil; i++ {
		progress.Report(s.ctx, float64(i)/float64(len(events)))
		e := Effect{Name: names[events[i]], Own: own[0][i], Initiates: initiating[events[i]]}
		e.Working, err = with(faulttree.Pin{Event: events[i]})
		if err == nil && !e.Initiates {
			e.Failed, err = with(faulttree.Pin{Event: events[i], Probability: 1})
		}
		effects = append(effects, e)
	}
	return total, effects, tangled, err
}

// below lists the events that some nodes depend on.
func (s *Solver) below(nodes []int) (events []int) {
	for event, polarity := range s.tree.PolaritiesOfAll(nodes)[:len(s.tree.Events)] {
		if polarity != fuzzy.Flat && !s.tree.Events[event].House {
			events = append(events, event)
		}
	}
	return events
}

// EventNames returns the name of each event. A supplied one has that of the gate which is just that event, and
// none if it is one of several that stand for dependent nodes together.
func (s Static) EventNames() []string {
	names := lists.Map(s.Events, func(e faulttree.Event) string { return e.Name })
	users := make([]int, s.Nodes())
	for _, g := range s.Gates {
		for _, input := range g.Inputs {
			users[input]++
		}
	}
	for _, g := range s.Gates {
		if len(g.Inputs) != 1 || g.Negated || g.Inputs[0] >= len(names) || names[g.Inputs[0]] != "" {
			continue
		}
		// Its only other use is its own negation, unless a further node of its part depends on it.
		if event := g.Inputs[0]; users[event] == 2 && !s.isNegationUsed(event, users) {
			names[event] = g.Name
		}
	}
	return names
}

func (s Static) isNegationUsed(event int, users []int) bool {
	for i, g := range s.Gates {
		if g.Negated && g.Name == "" && slices.Equal(g.Inputs, []int{event}) {
			return users[len(s.Events)+i] > 0
		}
	}
	return false
}
