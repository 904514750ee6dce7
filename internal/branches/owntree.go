package branches

import (
	"fmt"
	"slices"

	"ramify/internal/element"
	"ramify/internal/lists"
	"ramify/projects"
	"ramify/solvers/dynamic"
	"ramify/solvers/expr"
)

// MoveToOwnTree makes a gate the top of a new tree, and returns that tree's id. The gate, and any node
// below it that is still used here, leaves a linked event of its own id behind. So what was shared stays shared.
func (t *Tree) MoveToOwnTree(id string) (string, error) {
	m := t.model()
	if m.Gate(id) == nil || m.Gate(id).Constrains() {
		return "", fmt.Errorf("%s is no gate with a value, so it cannot be the top of a tree; select another", id)
	}
	ids := Below(m, id)
	moved := lists.Set(ids)
	if err := t.checkSeparable(moved); err != nil {
		return "", err
	}
	stillUsed := t.usedOutside(moved)
	stillUsed[id] = true

	own := t.project.Fragment(t.id, ids).Models[0]
	own.ID = projects.FreshName(expr.MakeName(id), t.project.ReservedNames("model"))
	own.Label = m.Gate(id).Label
	own.Top = id
	var links []projects.Event
	for _, node := range lists.Filter(own.NodeIDs(), func(node string) bool { return stillUsed[node] }) {
		if !expr.IsName(node) {
			return "", fmt.Errorf("%q cannot stand in a link; rename it with letters, digits and _ first", node)
		}
		links = append(links, projects.Event{
			ID:      node,
			Law:     projects.Call(projects.LinkLaw(projects.FaultTree), own.ID, node),
			Remarks: projects.Remarks{Label: labelOf(&own, node)},
		})
	}
	m.Gates = slices.DeleteFunc(m.Gates, func(g projects.Gate) bool { return moved[g.ID] })
	m.Events = slices.DeleteFunc(m.Events, func(e projects.Event) bool { return moved[e.ID] })
	m.Events = append(m.Events, links...)
	m.CommonCauses = slices.DeleteFunc(m.CommonCauses, func(c projects.CommonCause) bool {
		return slices.ContainsFunc(c.Members, func(member string) bool { return moved[member] })
	})
	t.project.SetLayout(t.id, slices.DeleteFunc(t.project.Layout[t.id], func(at projects.Placement) bool {
		return moved[at.Under] || moved[at.ID] && at.ID != id
	}))
	t.project.Placement(t.id, projects.Placement{ID: id}).Collapsed = false
	t.project.PruneLayout(t.id)
	t.project.Models = append(t.project.Models, own)
	return own.ID, nil
}

func labelOf(m *projects.Model, id string) string {
	if g := m.Gate(id); g != nil {
		return g.Label
	}
	return m.Event(id).Label
}

// checkSeparable refuses to cut through what acts on events, since a link only reads them.
func (t *Tree) checkSeparable(moved map[string]bool) error {
	m := t.model()
	isMoved := func(id string) bool { return moved[id] }
	stays := func(id string) bool { return !moved[id] }
	for _, cause := range m.CommonCauses {
		if slices.ContainsFunc(cause.Members, isMoved) && slices.ContainsFunc(cause.Members, stays) {
			return fmt.Errorf("the common-cause group %s has members inside and outside this branch; "+
				"move a branch that holds them all", cause.ID)
		}
	}
	for _, g := range m.Gates {
		acts := g.Constrains() || element.GateKindOf(g.Type).Memory == dynamic.Spare
		if acts && !moved[g.ID] && slices.ContainsFunc(Below(m, g.ID), isMoved) {
			return fmt.Errorf("%s acts on events of this branch from outside it; move a branch that holds it too", g.ID)
		}
	}
	for _, a := range t.project.Analyses {
		if a.Model == t.id && moved[a.Unknown] {
			return fmt.Errorf("the analysis %q solves for %s, which must stay in this tree; move another branch",
				a.ID, a.Unknown)
		}
	}
	return nil
}

// usedOutside marks the moved nodes that anything but a moved gate names.
func (t *Tree) usedOutside(moved map[string]bool) map[string]bool {
	m := t.model()
	used := map[string]bool{m.Top: true}
	for _, g := range m.Gates {
		for _, input := range g.Inputs {
			used[input] = used[input] || !moved[g.ID]
		}
	}
	for _, other := range t.project.Models {
		for _, e := range other.Events {
			if model, node := e.Linked(); model == t.id {
				used[node] = true
			}
		}
	}
	for _, a := range t.project.Analyses {
		if a.Model != t.id {
			continue
		}
		used[a.Top] = true
		for _, r := range a.Requirements {
			used[r.Top] = true
		}
	}
	return used
}
