package dynamic

import (
	"slices"

	"ramify/solvers/faulttree"
)

// onlyCounts reports whether a gate goes by how many of its inputs are true, and not by which.
func (m *machine) onlyCounts(gate int) bool {
	return m.Kind(gate) == Static && m.Gates[gate-len(m.Events)].Logic != faulttree.Mesh
}

// isFinal reports whether a node will keep its value, given that for its inputs.
func (m *machine) isFinal(s []cell, node int) bool {
	if s[node]&retired != 0 {
		return true
	}
	isSafe := s[node].memory() != 0 && behaviours[m.kinds[node]].failsSafe
	if m.lasts[node] && (s[node]&failed != 0 || isSafe) {
		return true
	}
	inputs := m.inputs[node]
	switch m.kinds[node] {
	case Static:
		if inputs == nil {
			return m.isInert[node]
		}
		return m.onlyCounts(node) && m.isDecided(s, node)
	case PriorityOr:
		inputs = inputs[:1]
	case PriorityAnd:
	default:
		return false
	}
	return slices.ContainsFunc(inputs, func(input int) bool { return m.final[input] && s[input]&failed == 0 })
}

// isDecided reports whether a gate that only counts has the same value whatever its open inputs do.
func (m *machine) isDecided(s []cell, gate int) bool {
	sure, open := 0, 0
	for _, input := range m.inputs[gate] {
		if m.final[input] {
			sure += int(s[input] & failed)
		} else {
			open++
		}
	}
	g := &m.Gates[gate-len(m.Events)]
	return open == 0 || g.Logic != faulttree.Xor && g.HoldsWith(sure) == g.HoldsWith(sure+open)
}

// findSleepers marks the nodes at or above an event that fails at another rate while it is dormant. For any other it
// does not matter whether it is awake.
func (m *machine) findSleepers() {
	m.sleeps = make([]bool, m.Nodes())
	for node := range m.sleeps {
		m.sleeps[node] = node < len(m.Events) && m.dormancy(node) != 1 ||
			slices.ContainsFunc(m.inputs[node], func(input int) bool { return m.sleeps[input] })
	}
}

// findInert marks the events that nothing changes after time 0.
func (m *machine) findInert() {
	m.isInert = make([]bool, len(m.Events))
	for event, e := range m.Events {
		isDrawnOnce := e.Law == faulttree.Never || e.Law == faulttree.Fixed
		m.isInert[event] = isDrawnOnce && m.Traits[event].Link == nil && m.controllers[event] == nil
	}
}

// mergeEquivalent retires what can no longer bear on an output, and wipes what nothing reads, so that equivalent states
// are equal.
func (m *machine) mergeEquivalent(s []cell) {
	for node := range m.final {
		m.final[node] = m.isFinal(s, node)
	}
	clear(m.needed)
	clear(m.read)
	need := func(nodes ...int) {
		for _, node := range nodes {
			if !m.read[node] {
				m.read[node] = true
				m.needed[node] = !m.final[node]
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
		if m.sleeps[node] {
			need(m.nearest[node]...)
		}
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
		if !m.sleeps[node] {
			s[node] &^= awake
		}
	}
	m.mergeSigns(s)
	for _, set := range m.twins {
		set.sort(s)
	}
}
