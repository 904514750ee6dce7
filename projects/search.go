package projects

import (
	"slices"
	"strings"
)

// Search returns the nodes whose id or label holds text, in any case. Those
// whose id is that text come first.
func (m *Model) Search(text string) []string {
	text = strings.ToLower(strings.TrimSpace(text))
	var exact, others []string
	try := func(id, label string) {
		if lower := strings.ToLower(id); lower == text {
			exact = append(exact, id)
		} else if strings.Contains(lower, text) || strings.Contains(strings.ToLower(label), text) {
			others = append(others, id)
		}
	}
	for _, g := range m.Gates {
		try(g.ID, g.Label)
	}
	for _, e := range m.Events {
		try(e.ID, e.Label)
	}
	for _, s := range m.States {
		try(s.ID, s.Label)
	}
	for _, p := range m.Places {
		try(p.ID, p.Label)
	}
	for i := 0; i < len(m.Transitions) && m.Kind == PetriNet; i++ {
		try(m.Transitions[i].ID, m.Transitions[i].Label)
	}
	return append(exact, others...)
}

// Above returns the gates that a node feeds, directly or through others, the
// nearest first.
func (m *Model) Above(id string) []string {
	parents := map[string][]string{}
	for _, g := range m.Gates {
		for _, input := range g.Inputs {
			parents[input] = append(parents[input], g.ID)
		}
	}
	var above []string
	seen := map[string]bool{}
	for queue := slices.Clone(parents[id]); len(queue) > 0; queue = queue[1:] {
		if gate := queue[0]; !seen[gate] {
			seen[gate] = true
			above = append(above, gate)
			queue = append(queue, parents[gate]...)
		}
	}
	return above
}
