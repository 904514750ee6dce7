package stateclass

import (
	"slices"

	"ramify/internal/lists"
	"ramify/solvers/petri"
)

// subnet is some transitions of a net that no other transition affects, with the measures that only they affect.
type subnet struct{ transitions, measures []int }

// reads lists the places on which a transition's enabling, delay or effect depends.
func reads(net *petri.Net, t *petri.Transition) (places []int) {
	for _, number := range append([]petri.Number{t.Weight, t.Priority, t.Guard}, t.Args...) {
		places = append(places, number.Reads...)
	}
	for _, arc := range slices.Concat(t.Inputs, t.Outputs, t.Inhibitors, t.Updates) {
		places = append(places, arc.Reads...)
	}
	for _, arc := range slices.Concat(t.Inputs, t.Inhibitors) {
		places = append(places, arc.Place)
	}
	for _, arc := range slices.Concat(t.Outputs, t.Updates) {
		if net.Places[arc.Place].Capacity > 0 {
			places = append(places, arc.Place)
		}
	}
	return places
}

// cones finds the transitions that bear on some places: those that change them, and all that bear on those.
type cones struct {
	net     *petri.Net
	writers [][]int
}

func newCones(net *petri.Net) cones {
	c := cones{net: net, writers: make([][]int, len(net.Places))}
	for i := range net.Transitions {
		for _, place := range net.Transitions[i].Changes() {
			c.writers[place] = append(c.writers[place], i)
		}
	}
	return c
}

// of returns those of some places and of the stop, with some transitions themselves.
func (c cones) of(places []int, transitions ...int) []int {
	isIn := make([]bool, len(c.net.Transitions))
	queue := slices.Clone(transitions)
	for _, place := range slices.Concat(places, c.net.Stop.Reads) {
		queue = append(queue, c.writers[place]...)
	}
	var cone []int
	for ; len(queue) > 0; queue = queue[1:] {
		if t := queue[0]; !isIn[t] {
			isIn[t] = true
			cone = append(cone, t)
			for _, place := range reads(c.net, &c.net.Transitions[t]) {
				queue = append(queue, c.writers[place]...)
			}
		}
	}
	slices.Sort(cone)
	return cone
}

// joined adds a subnet to some, and merges it with those that share a transition with it.
func joined(all []subnet, next subnet) []subnet {
	var apart []subnet
	for _, other := range all {
		isShared := func(t int) bool {
			_, found := slices.BinarySearch(other.transitions, t)
			return found
		}
		if !slices.ContainsFunc(next.transitions, isShared) {
			apart = append(apart, other)
			continue
		}
		both := slices.Concat(other.transitions, next.transitions)
		next.transitions = slices.Compact(slices.Sorted(slices.Values(both)))
		next.measures = slices.Concat(other.measures, next.measures)
	}
	return append(apart, next)
}

// measuredSubnets splits what bears on the measures into parts that are independent. The rest of the net is in none.
func (p *Problem) measuredSubnets() (all []subnet) {
	c := newCones(p.Net)
	for i, measure := range p.Measures {
		all = joined(all, subnet{transitions: c.of(measure.Reads), measures: []int{i}})
	}
	return all
}

// allSubnets splits the whole net.
func (p *Problem) allSubnets() (all []subnet) {
	c := newCones(p.Net)
	for t := range p.Net.Transitions {
		if !slices.ContainsFunc(all, func(s subnet) bool { return slices.Contains(s.transitions, t) }) {
			all = joined(all, subnet{transitions: c.of(nil, t)})
		}
	}
	return all
}

// on returns the problem of a subnet. It keeps all places, so that the formulas keep their slots. As a place
// outside the subnet is no longer emptied, it is not filled either.
func (p *Problem) on(s subnet) *Problem {
	net := *p.Net
	net.Transitions = lists.Map(s.transitions, func(t int) petri.Transition { return p.Net.Transitions[t] })
	own := *p
	own.Net = &net
	own.Measures = lists.Map(s.measures, func(i int) petri.Measure { return p.Measures[i] })
	if len(s.transitions) == len(p.Net.Transitions) {
		return &own
	}
	isRead := make([]bool, len(net.Places))
	places := slices.Clone(net.Stop.Reads)
	for i := range net.Transitions {
		places = append(places, reads(&net, &net.Transitions[i])...)
	}
	for _, measure := range own.Measures {
		places = append(places, measure.Reads...)
	}
	for _, place := range places {
		isRead[place] = true
	}
	for i := range net.Transitions {
		t := &net.Transitions[i]
		t.Outputs = lists.Filter(t.Outputs, func(arc petri.Arc) bool { return isRead[arc.Place] })
		t.Updates = lists.Filter(t.Updates, func(arc petri.Arc) bool { return isRead[arc.Place] })
	}
	return &own
}

// beside returns what two solutions of independent subnets rest on together.
func (q Quality) beside(other Quality) Quality {
	method := other.Method
	if q.Method != "" && (q.Lost > 0 || other.Lost == 0) {
		method = q.Method
	}
	return Quality{
		Method:        method,
		Classes:       q.Classes + other.Classes,
		Regenerations: q.Regenerations + other.Regenerations,
		Lost:          max(q.Lost, other.Lost),
		Rounding:      max(q.Rounding, other.Rounding),
		Renewal:       max(q.Renewal, other.Renewal),
	}
}
