package dynamic

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"ramify/internal/lists"
	"ramify/solvers/faulttree"
	"ramify/solvers/internal/timing"
	"ramify/solvers/markov"
)

// This file says how often the outputs of a part change: the flow of its chain between states of unlike outcomes.

var _ timing.Mover = timedSolver{}

// crossing is a transition that changes the outcome, and is not the work of enablers alone.
type crossing struct {
	from, to int
	rate     float64
}

// traffic is the flows of an instance.
type traffic struct {
	crossings []crossing
	// moves holds each pair of outcomes that a crossing joins, and moveOf that of each crossing.
	moves  []timing.Move
	moveOf []int
	// at holds the rate of each move, by the time.
	at map[float64][]float64
}

// Moves implements timing.Mover.
func (s timedSolver) Moves(slots []float64, time float64, tested bool) (all []timing.Moves, err error) {
	stepped := 0
	for _, p := range s.parts {
		in, err := p.instance(slots)
		if err == nil && in.traffic == nil {
			err = p.findTraffic(in)
		}
		if err == nil && in.traffic.at[time] == nil {
			err = p.measureTraffic(in, time)
		}
		if err != nil {
			return nil, err
		}
		if in.step > 0 {
			stepped++
		}
		if stepped > 1 || stepped > 0 && tested {
			return nil, fmt.Errorf("%s moves in steps, and may change at the same instant as another part of the "+
				"tree; give it rates in place of a step, or give the tree that step", p.name())
		}
		own := timing.Moves{Name: p.title(), Each: slices.Clone(in.traffic.moves)}
		own.Events = lists.Map(p.choices, func(c choice) int { return c.event })
		for i := range own.Each {
			own.Each[i].Rate = in.traffic.at[time][i]
		}
		all = append(all, own)
	}
	return all, nil
}

// title names a part by its linked events, or else by its outputs.
func (p *part) title() string {
	var names []string
	if p.tree.isLink() {
		return strings.Join(lists.Map(p.tree.Events, func(e faulttree.Event) string { return e.Name }), ", ")
	}
	for _, output := range p.outputs {
		nodes := []int{output}
		if p.tree.Name(output) == "" { // It only bundles some inputs of a gate.
			nodes = p.tree.Inputs(output)
		}
		names = lists.AppendNew(names, lists.Map(nodes, p.tree.Name)...)
	}
	return strings.Join(names, ", ")
}

func (t *Tree) hasEnablers() bool {
	return slices.ContainsFunc(t.Events, func(e faulttree.Event) bool { return e.Enabler })
}

// initiates reports whether a move of a linked model changes an event that is no enabler.
func (t *Tree) initiates(link *Link, linked *Linked, from, to int) bool {
	for event, trait := range t.Traits {
		if trait.Link == link && !t.Events[event].Enabler {
			if holds := linked.Holds[trait.Condition]; holds[from] != holds[to] {
				return true
			}
		}
	}
	return false
}

func (p *part) findTraffic(in *instance) error {
	if err := p.build(in); err != nil {
		return fmt.Errorf("the frequency of %s needs its Markov chain, and %v; "+
			"give it constant rates, or use a mission analysis", p.name(), err)
	}
	chain, err := in.chain()
	if err != nil {
		return err
	}
	groups, err := grouped(in.byState, p.outcomes)
	if err != nil {
		return err
	}
	t := &traffic{at: map[float64][]float64{}}
	switch {
	case in.sampled != nil && p.tree.hasEnablers():
		return fmt.Errorf("at a sample of %s several events may change together, so an enabler cannot be told "+
			"from the others; clear the enablers, or remove the step", p.name())
	case in.space != nil && p.tree.hasEnablers():
		t.crossings = in.space.crossings
	default:
		t.crossings = p.crossingsOf(in, chain)
	}
	numbers := map[[2]int]int{}
	for _, c := range t.crossings {
		pair := [2]int{groups[c.from], groups[c.to]}
		if _, known := numbers[pair]; !known {
			numbers[pair] = len(t.moves)
			t.moves = append(t.moves, timing.Move{Before: p.chosen(pair[0]), After: p.chosen(pair[1])})
		}
		t.moveOf = append(t.moveOf, numbers[pair])
	}
	in.traffic = t
	return nil
}

func (p *part) crossingsOf(in *instance, chain *markov.Chain) (crossings []crossing) {
	links := p.tree.Links()
	for from := range chain.States() {
		targets, rates := chain.Transitions(from)
		for i, target := range targets {
			to := int(target)
			changes := in.byState[from] != in.byState[to]
			if changes && (in.linked == nil || p.tree.initiates(links[0], in.linked, from, to)) {
				crossings = append(crossings, crossing{from, to, rates[i]})
			}
		}
	}
	return crossings
}

// chosen returns values of the part's choices that give one of its outcomes.
func (p *part) chosen(outcome int) []bool {
	return lists.Map(p.choices, func(c choice) bool { return slices.Contains(c.yes, outcome) })
}

// measureTraffic finds the rates of the moves at a time, and at all that were announced with it.
func (p *part) measureTraffic(in *instance, time float64) error {
	if err := p.build(in); err != nil {
		return err
	}
	chain, err := in.chain()
	if err != nil {
		return err
	}
	t := in.traffic
	// An observer gives probabilities, so the rates are scaled to at most 1.
	fastest := 1e-300
	for _, c := range t.crossings {
		fastest = max(fastest, c.rate)
	}
	observer := markov.Observer{Size: len(t.moves) + 1, Read: func(p, out []float64) {
		for i, c := range t.crossings {
			out[t.moveOf[i]] += p[c.from] * (c.rate / fastest)
		}
	}}
	if len(t.at) > timesKept {
		clear(t.at)
	}
	if time == faulttree.LongRun {
		run, err := p.longRun(in)
		if err == nil {
			t.at[time] = make([]float64, observer.Size)
			observer.Read(run.Pace, t.at[time])
			floats.Scale(fastest, t.at[time])
		}
		return err
	}
	if chain.Step > 0 || in.linked != nil && in.linked.Process != nil {
		return fmt.Errorf("%s has steps or delays that are not exponential, and its frequency is known only in "+
			"the long run; remove the time", p.name())
	}
	times := []float64{time}
	if slices.Contains(p.expected, time) {
		times = p.expected
	}
	samples, _, err := chain.Transient(p.ctx, times, observer)
	for i, sample := range samples {
		t.at[times[i]] = floats.ScaleTo(make([]float64, observer.Size), fastest, sample.Value)
	}
	return cmp.Or(err, p.ctx.Err())
}
