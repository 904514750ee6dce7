package dynamic

import (
	"context"
	"fmt"
	"math"
	"slices"

	"ramify/internal/figure"
	"ramify/solvers/faulttree"
	"ramify/solvers/markov"
)

// source is an event or a link of a sampled tree: a small chain that no gate affects.
type source struct {
	initial []float64
	// targets lists where each state may be after a step, and chances how likely that is.
	targets [][]int
	chances [][]float64
	// renew, if it is set, writes the chances of the step that ends at a sample.
	renew func(sample int)
	// events are those that it decides, with the states in which each is true.
	events []int
	holds  [][]bool
}

// A linked model in a sampled tree may have so many states.
const maxLinkedStates = 2000

func (t *Tree) sources(ctx context.Context, slots []float64) (all []*source, err error) {
	if err := t.Simulable(); err != nil {
		return nil, err
	}
	for event, trait := range t.Traits {
		if trait.Link == nil {
			all = append(all, t.eventSource(event, slots))
		}
	}
	links, err := t.solveLinks(ctx, slots)
	if err != nil {
		return nil, fmt.Errorf("a sampled tree links only to models with rates or probabilities: %v; remove the step",
			err)
	}
	for i, link := range t.Links() {
		s, err := t.linkSource(ctx, links[i].Chain)
		if err != nil {
			return nil, fmt.Errorf("model %q: %w", link.Name, err)
		}
		for event, trait := range t.Traits {
			if trait.Link == link {
				s.events = append(s.events, event)
				s.holds = append(s.holds, links[i].Holds[trait.Condition])
			}
		}
		all = append(all, s)
	}
	return all, nil
}

func (t *Tree) eventSource(event int, slots []float64) *source {
	var args [2]float64
	for i := range min(len(args), len(t.Events[event].Args)) {
		args[i] = t.Events[event].Args[i].Value(slots)
	}
	if t.Events[event].Law == faulttree.Phased {
		return phasedSource(event, t.Traits[event].Phases, args[0]*t.Step)
	}
	s := &source{
		initial: []float64{1, 0},
		targets: [][]int{{0, 1}, {1}},
		chances: [][]float64{nil, {1}},
		events:  []int{event},
		holds:   [][]bool{{false, true}},
	}
	failing := func(hazard float64) []float64 { return []float64{math.Exp(-hazard), -math.Expm1(-hazard)} }
	switch t.Events[event].Law {
	case faulttree.Never, faulttree.Fixed:
		s.initial = []float64{1 - args[0], args[0]}
		s.targets[0] = []int{0}
		s.chances[0] = []float64{1}
	case faulttree.Exponential:
		s.chances[0] = failing(args[0] * t.Step)
	case faulttree.Repairable:
		total := max(args[0]+args[1], 1e-300)
		settled := -math.Expm1(-total * t.Step)
		fails := args[0] / total * settled
		mends := args[1] / total * settled
		s.targets[1] = []int{0, 1}
		s.chances = [][]float64{{1 - fails, fails}, {mends, 1 - mends}}
	case faulttree.Weibull:
		// With H the cumulative hazard, the step adds H(n) − H(n − 1) = H(n)·(1 − (1 − 1/n)^shape).
		s.renew = func(sample int) {
			hazard := min(math.Pow(float64(sample)*t.Step/args[1], args[0]), 1e100)
			s.chances[0] = failing(-hazard * math.Expm1(args[0]*math.Log1p(-1/float64(sample))))
		}
	case faulttree.Tested:
		s.targets[1] = []int{0, 1}
		s.renew = func(sample int) {
			s.chances[0] = failing(args[0] * t.Step)
			s.chances[1] = []float64{0, 1}
			if age := faulttree.SinceTest(float64(sample)*t.Step, args[1]); age < t.Step*(1-1e-9) {
				s.chances[0] = failing(args[0] * age)
				s.chances[1] = failing(args[0] * age)
			}
		}
	}
	if s.renew != nil {
		s.renew(1)
	}
	return s
}

func (t *Tree) linkSource(ctx context.Context, chain *markov.Chain) (*source, error) {
	s := &source{initial: chain.Initial}
	n := chain.States()
	if moves := t.Step / chain.Step; chain.Step > 0 && math.Abs(moves-math.Round(moves)) > 1e-9*moves {
		return nil, fmt.Errorf("its step of %s does not go into the tree's of %s; give both the same step",
			figure.Plain(chain.Step), figure.Plain(t.Step))
	}
	if n > maxLinkedStates {
		return nil, fmt.Errorf("it has more than the %s states that a sampled tree can link to; remove the tree's step",
			figure.Count(maxLinkedStates))
	}
	for state := range n {
		from := *chain
		from.Initial = make([]float64, n)
		from.Initial[state] = 1
		samples, _, err := from.Transient(ctx, []float64{t.Step}, markov.Observer{
			Size: n,
			Read: func(p, out []float64) {
				for i, x := range p {
					out[i] += x
				}
			},
		})
		if err != nil {
			return nil, err
		}
		s.targets = append(s.targets, nil)
		s.chances = append(s.chances, nil)
		for target, p := range samples[0].Value {
			if p > 0 {
				s.targets[state] = append(s.targets[state], target)
				s.chances[state] = append(s.chances[state], p)
			}
		}
	}
	return s, nil
}

func (s *source) show(state int, values []bool) {
	for i, event := range s.events {
		values[event] = s.holds[i][state]
	}
}

// sample evaluates the gates, inputs first, and moves their memories on by one sample.
func (t *Tree) sample(values []bool, gateStates []uint32) {
	for i := range t.Gates {
		g, role, count := &t.Gates[i], &t.Roles[i], 0
		var bits uint32
		for k, input := range g.Inputs {
			if values[input] {
				count++
				bits |= 1 << (k & 31)
			}
		}
		value, memory := &values[len(t.Events)+i], &gateStates[i]
		switch role.Kind {
		case Static:
			*value = g.HoldsWith(count)
		case Lasting:
			*memory = min(*memory+1, uint32(role.Samples))
			if count < len(g.Inputs) {
				*memory = 0
			}
			*value = *memory == uint32(role.Samples)
		case Holding:
			*memory = max(*memory, 1) - 1
			if count > 0 {
				*memory = uint32(role.Samples) + 1
			}
			*value = *memory > 0
		default:
			*value, *memory = behaviours[role.Kind].step(len(g.Inputs), bits, *memory)
		}
	}
}

func varying(sources []*source) bool {
	return slices.ContainsFunc(sources, func(s *source) bool { return s.renew != nil })
}
