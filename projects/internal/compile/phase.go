package compile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"ramify/internal/element"
	"ramify/internal/figure"
	"ramify/internal/lists"
	"ramify/internal/units"
	"ramify/solvers/expr"
	"ramify/solvers/faulttree"
)

// A phase is chosen by events that exclude each other and have the phases' fractions as probabilities. A house
// event that a phase sets then becomes a gate over those, so every probability is the mean over the phases.

// Fractions are written with few digits, so their sum may be so far from 1. They are then scaled to it.
const fractionSlack = 1e-4

// More phases than this would make each phased house event a large gate.
const maxPhases = 1000

func (t *treeScope) checkPhases() {
	phases := t.model.Phases
	if len(phases) > maxPhases {
		t.report("model", t.model.ID, "phases", element.TooMany("phases", maxPhases))
		return
	}
	for _, problem := range element.CheckIDs("phase", lists.Map(phases, func(p element.Phase) string { return p.ID })) {
		t.report(problem.Kind, problem.ID, "id", problem.Cause)
	}
	before := len(t.problems)
	sum := 0.0
	for _, phase := range phases {
		fraction, err := element.Measure(t.scope, phase.Fraction, units.Pure)
		if phase.Fraction == "" {
			err = errors.New("there is none; give the share of the time that the phase takes")
		} else if err == nil && !(fraction > 0 && fraction <= 1) {
			err = fmt.Errorf("it is %s; give a share above 0 and at most 1", figure.Plain(fraction))
		}
		t.report("phase", phase.ID, "fraction", err)
		t.report("phase", phase.ID, "on", t.checkHouses(phase.Houses))
		sum += fraction
	}
	if len(phases) > 0 && len(t.problems) == before && math.Abs(sum-1) > fractionSlack {
		t.report("phase", phases[0].ID, "fraction",
			fmt.Errorf("the fractions of all phases add up to %s; make them add up to 1", figure.Plain(sum)))
	}
}

// checkHouses returns the first fault in a setting of the model's house events.
func (t *treeScope) checkHouses(houses element.Houses) error {
	for _, id := range slices.Concat(houses.On, houses.Off) {
		if n := t.nodes[id]; n == nil || n.event == nil || !element.IsHouse(n.event) {
			known := lists.Filter(t.model.Events, func(e element.Event) bool { return element.IsHouse(&e) })
			return element.NoSuch("house event", id, lists.Map(known, func(e element.Event) string { return e.ID }))
		}
	}
	for _, id := range houses.On {
		if slices.Contains(houses.Off, id) {
			return fmt.Errorf("%s is set both on and off; remove one", id)
		}
	}
	return nil
}

// choosePhases makes the node of each phase. The longest is in force unless an event chooses another.
func (t *treeScope) choosePhases() {
	phases := t.model.Phases
	fractions := make([]float64, len(phases))
	order := make([]int, len(phases))
	left := 0.0
	for i, phase := range phases {
		fractions[i], _ = element.Measure(t.scope, phase.Fraction, units.Pure) // It has been checked.
		order[i] = i
		left += fractions[i]
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(fractions[a], fractions[b]) })
	t.phases = make([]*treeNode, len(phases))
	unchosen := t.constant(true)
	for _, i := range order[:len(order)-1] {
		chance, _ := t.scope.Formula(figure.Full(fractions[i] / left))
		chosen := t.innerEvent(faulttree.Event{
			Name: t.prefix + "phase " + phases[i].ID,
			Law:  faulttree.Fixed, Args: []*expr.Formula{chance}, Enabler: true, Phase: true,
		})
		t.phases[i] = t.innerGate(allOf, unchosen, chosen)
		unchosen = t.innerGate(allOf, unchosen, t.innerGate(noneOf, chosen))
		left -= fractions[i]
	}
	t.phases[order[len(order)-1]] = unchosen
}

// followPhases makes a house event a gate, if a phase sets it.
func (t *treeScope) followPhases(n *treeNode) {
	sets := func(p element.Phase) bool { return slices.Contains(p.On, n.id) || slices.Contains(p.Off, n.id) }
	if !slices.ContainsFunc(t.model.Phases, sets) {
		return
	}
	if t.phases == nil {
		t.choosePhases()
	}
	own := t.innerEvent(n.leaf)
	n.logic = anyOf
	n.inputs = []*treeNode{t.constant(false)}
	for i, phase := range t.model.Phases {
		if slices.Contains(phase.On, n.id) {
			n.inputs = append(n.inputs, t.phases[i])
		} else if !sets(phase) {
			n.inputs = append(n.inputs, t.innerGate(allOf, t.phases[i], own))
		}
	}
}
