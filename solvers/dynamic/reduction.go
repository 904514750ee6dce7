package dynamic

import (
	"slices"

	"ramify/solvers/faulttree"
)

// findTwins finds the sets of equal events under one static gate. Only how many of a set have failed matters.
func (m *machine) findTwins() {
	type likeness struct {
		parent  int
		law     faulttree.Law
		values  [3]float64
		enabler bool
	}
	sets := map[likeness]int{}
	for event, e := range m.Events {
		parents := m.parents[event]
		if len(parents) == 1 && m.onlyCounts(parents[0]) && m.Traits[event].Link == nil &&
			!slices.Contains(m.outputs, event) {
			like := likeness{
				parents[0],
				e.Law,
				[3]float64{m.argument(event, 0), m.argument(event, 1), m.dormancy(event)},
				e.Enabler,
			}
			if _, known := sets[like]; !known {
				sets[like] = len(m.twins)
				m.twins = append(m.twins, nil)
			}
			m.twins[sets[like]] = append(m.twins[sets[like]], event)
		}
	}
	m.twins = slices.DeleteFunc(m.twins, func(set []int) bool { return len(set) < 2 })
}

// onlyCounts reports whether a gate goes by how many of its inputs are true, and not by which.
func (m *machine) onlyCounts(gate int) bool {
	return m.Kind(gate) == Static && m.Gates[gate-len(m.Events)].Logic != faulttree.Mesh
}

// isFinal reports whether a node will keep its value.
func (m *machine) isFinal(s []cell, node int) bool {
	if s[node]&retired != 0 {
		return true
	}
	isSafe := s[node].memory() != 0 && behaviours[m.kinds[node]].failsSafe
	return m.lasts[node] && (s[node]&failed != 0 || isSafe)
}

// mergeEquivalent retires what can no longer bear on an output, and wipes what nothing reads, so that equivalent states
// are equal.
func (m *machine) mergeEquivalent(s []cell) {
	clear(m.needed)
	clear(m.read)
	need := func(nodes ...int) {
		for _, node := range nodes {
			if !m.read[node] {
				m.read[node] = true
				m.needed[node] = !m.isFinal(s, node)
				m.stack = append(m.stack, node)
			}
		}
	}
	for need(m.outputs...); len(m.stack) > 0; {
		node := m.stack[len(m.stack)-1]
		m.stack = m.stack[:len(m.stack)-1]
		if !m.needed[node] {
			// A spare that can no longer fail is still claimed, and a claim still wakes what is below it.
			if s[node]&failed == 0 {
				need(m.controllers[node]...)
			}
			continue
		}
		if m.kinds[node] == Dependency {
			need(m.inputs[node][0])
		} else {
			need(m.inputs[node]...)
		}
		need(m.nearest[node]...)
		if node < len(m.Events) {
			need(m.guards[node]...)
		}
		need(m.controllers[node]...)
	}
	for node, needed := range m.needed {
		if !needed && !m.read[node] {
			s[node] = retired
		} else if !needed && node < len(m.Events) {
			s[node] = s[node]&failed | retired
		} else if !needed {
			s[node] = s[node]&(failed|awake) | retired
		}
	}
	// Twins are sorted, by insertion.
	for _, set := range m.twins {
		for i := 1; i < len(set); i++ {
			for k := i; k > 0 && s[set[k]] > s[set[k-1]]; k-- {
				s[set[k]], s[set[k-1]] = s[set[k-1]], s[set[k]]
			}
		}
	}
}
