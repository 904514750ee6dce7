package dynamic

import (
	"fmt"
	"slices"
	"strings"

	"ramify/solvers/faulttree"
)

// twins are branches of one gate that are built alike, each as a list of its own nodes in the same order. The gate only
// counts, so two states that differ by swapping such branches have the same future.
type twins [][]int

// sort puts the states of the branches into falling order, by insertion.
func (set twins) sort(s []cell) {
	precedes := func(a, b []int) bool {
		for i, node := range a {
			if s[node] != s[b[i]] {
				return s[node] > s[b[i]]
			}
		}
		return false
	}
	for i := 1; i < len(set); i++ {
		for k := i; k > 0 && precedes(set[k], set[k-1]); k-- {
			for place, node := range set[k] {
				other := set[k-1][place]
				s[node], s[other] = s[other], s[node]
			}
		}
	}
}

// A branch with more nodes of its own is not compared, which keeps the search linear in a deep tree.
const maxTwinNodes = 300

// findTwins lists the sets of twins, those within a branch before the set that the branch is in.
func (m *machine) findTwins() {
	for gate := len(m.Events); gate < m.Nodes(); gate++ {
		if !m.onlyCounts(gate) {
			continue
		}
		var sets []twins
		numbers := map[string]int{}
		for _, input := range m.inputs[gate] {
			nodes, form := m.branch(input)
			if nodes == nil {
				continue
			}
			if _, known := numbers[form]; !known {
				numbers[form] = len(sets)
				sets = append(sets, nil)
			}
			sets[numbers[form]] = append(sets[numbers[form]], nodes)
		}
		m.twins = append(m.twins, slices.DeleteFunc(sets, func(set twins) bool { return len(set) < 2 })...)
	}
}

// ownNodes returns the nodes that are reached only through one input of a gate, but for inspections. Each comes after
// its parents.
func (m *machine) ownNodes(input int) (nodes []int) {
	waiting := map[int]int{}
	reach := func(node int) {
		waiting[node]++
		readers := 0
		for _, parent := range m.parents[node] {
			if m.kinds[parent] != Inspection {
				readers++
			}
		}
		isLinked := node < len(m.Events) && m.Traits[node].Link != nil
		if waiting[node] == readers && !isLinked && !slices.Contains(m.outputs, node) {
			nodes = append(nodes, node)
		}
	}
	reach(input)
	for i := 0; i < len(nodes); i++ {
		if len(nodes) > maxTwinNodes {
			return nil
		}
		for _, below := range m.inputs[nodes[i]] {
			reach(below)
		}
	}
	return nodes
}

// branch returns those nodes, and a text that is the same for two branches only if they can be swapped.
func (m *machine) branch(input int) (nodes []int, form string) {
	nodes = m.ownNodes(input)
	var text strings.Builder
	for _, node := range nodes {
		if node < len(m.Events) {
			e := &m.Events[node]
			inspections := slices.DeleteFunc(slices.Clone(m.parents[node]), func(parent int) bool {
				return m.kinds[parent] != Inspection
			})
			fmt.Fprintln(&text, e.Law, m.argument(node, 0), m.argument(node, 1), m.argument(node, 2), m.dormancy(node),
				e.Enabler, inspections)
			continue
		}
		if m.kinds[node] == Static && !m.onlyCounts(node) {
			return nil, ""
		}
		g := &m.Gates[node-len(m.Events)]
		fmt.Fprint(&text, "gate ", m.kinds[node], g.Logic, g.K, g.Negated)
		for _, below := range g.Inputs {
			place := slices.Index(nodes, below)
			switch {
			case place >= 0:
				fmt.Fprint(&text, " own ", place)
			case m.kinds[node] == Spare:
				return nil, "" // Gates that share a spare are served in the order in which they are listed.
			default:
				fmt.Fprint(&text, " shared ", below)
			}
		}
		text.WriteString("\n")
	}
	// That order must be the same within each branch.
	for _, node := range slices.Sorted(slices.Values(nodes)) {
		if m.kinds[node] == Spare {
			fmt.Fprint(&text, " served ", slices.Index(nodes, node))
		}
	}
	return nodes, text.String()
}

// Alike gives, for each node, one that has the same probability at all times: the node itself, its counterpart in a
// twin branch, the one input of its gate, or the trigger that alone can fail it.
func (t *Tree) Alike(slots []float64) []int {
	alike := make([]int, t.Nodes())
	for node := range alike {
		alike[node] = node
	}
	if t.IsStatic() || t.Step > 0 || t.checkMarkov() != nil {
		return alike
	}
	m := newMachine(t, nil, slots, false)
	find := func(node int) int {
		for alike[node] != node {
			node = alike[node]
		}
		return node
	}
	join := func(a, b int) {
		a, b = find(a), find(b)
		alike[min(a, b)] = max(a, b)
	}
	for _, set := range m.twins {
		for _, branch := range set[1:] {
			for i, node := range branch {
				join(node, set[0][i])
			}
		}
	}
	for node := range alike {
		join(node, m.copied(node))
	}
	for node := range alike {
		alike[node] = find(node)
	}
	return alike
}

// copied returns the node whose value another only repeats, or else that one.
func (m *machine) copied(node int) int {
	if node >= len(m.Events) {
		if m.onlyCounts(node) && len(m.inputs[node]) == 1 && !m.Gates[node-len(m.Events)].Negated {
			return m.inputs[node][0]
		}
		return node
	}
	neverFails := m.Events[node].Law == faulttree.Exponential && m.argument(node, 0) == 0
	if !neverFails || len(m.controllers[node]) != 1 || m.guards[node] != nil {
		return node
	}
	gate := m.controllers[node][0]
	trigger := m.inputs[gate][0]
	if m.kinds[gate] == Dependency && m.Role(gate).Probability == nil && m.lasts[trigger] {
		return trigger
	}
	return node
}
