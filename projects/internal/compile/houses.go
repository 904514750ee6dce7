package compile

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"ramify/internal/figure"
	"ramify/solvers/dynamic"
)

// setting is how some house events are set along a path of an event tree.
type setting struct {
	states map[*treeNode]bool
	// copies holds what each node that has been read comes to under it.
	copies map[*treeNode]*treeNode
}

// Each setting copies the gates above its house events. All of them together may make so many.
const maxCopies = 500_000

// setHouses adds the house events that a branch sets to those of its path.
func (e *eventTreeBuilder) setHouses(w *way) {
	if len(w.On)+len(w.Off) == 0 {
		return
	}
	other, err := e.readModel(w.Reading.Model)
	if err == nil {
		err = other.checkHouses(w.Houses)
	}
	if err != nil {
		e.report("branch", w.id, "on", err)
		return
	}
	own := &setting{states: map[*treeNode]bool{}, copies: map[*treeNode]*treeNode{}}
	if w.houses != nil {
		maps.Copy(own.states, w.houses.states)
	}
	for _, id := range slices.Concat(w.On, w.Off) {
		own.states[other.nodes[id]] = slices.Contains(w.On, id)
	}
	var parts []string
	for n, state := range own.states {
		parts = append(parts, fmt.Sprintf("%q %q %t", n.in.model.ID, n.id, state))
	}
	slices.Sort(parts)
	key := strings.Join(parts, " ")
	if e.settings[key] == nil {
		e.settings[key] = own
	}
	w.houses = e.settings[key]
}

// withHouses returns a node as it is under a setting, which may be nil.
func (e *eventTreeBuilder) withHouses(n *treeNode, s *setting) (*treeNode, error) {
	if s == nil {
		return n, nil
	}
	if state, isSet := s.states[n]; isSet {
		return e.constant(state), nil
	}
	if own := s.copies[n]; own != nil || n.inputs == nil {
		return cmp.Or(own, n), nil
	}
	inputs := make([]*treeNode, len(n.inputs))
	for i, input := range n.inputs {
		var err error
		inputs[i], err = e.withHouses(input, s)
		if err != nil {
			return nil, err
		}
	}
	switch {
	case slices.Equal(inputs, n.inputs):
		s.copies[n] = n
	case n.role.Kind != dynamic.Static:
		return nil, fmt.Errorf("%s remembers, so a house event below it cannot be set along a path; "+
			"draw a gate for each setting instead", n.name())
	case e.inner > maxCopies:
		return nil, errors.New("the house events that are set along the paths make more than " +
			figure.Count(maxCopies) + " copies of gates; set fewer, or split the event tree")
	default:
		s.copies[n] = e.innerGate(n.logic, inputs...)
	}
	return s.copies[n], nil
}

// checkSettings finds a house event that a path sets below a spare gate or a constraint. Those act on nodes that
// they are not inputs of, which no copy would follow.
func (b *treeBuilder) checkSettings(settings map[string]*setting) error {
	isSet := map[*treeNode]bool{}
	for _, s := range settings {
		for house := range s.states {
			isSet[house] = true
		}
	}
	for _, n := range b.sound {
		isSet[n] = isSet[n] || slices.ContainsFunc(n.inputs, func(input *treeNode) bool { return isSet[input] })
		if isSet[n] && actsOnInputs(n.gate) {
			return fmt.Errorf("%s acts on its inputs, so a house event below it cannot be set along a path; "+
				"draw a tree for each setting instead", n.name())
		}
	}
	return nil
}
