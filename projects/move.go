package projects

import (
	"cmp"
	"fmt"
	"slices"
)

// PutBack returns to a fault tree some nodes that were cut from it, as they were in before: under their
// own ids, with their inputs, in their common-cause groups, and in their places in the lists.
func (p *Project) PutBack(model string, before *Project, ids []string) error {
	m := p.Model(model)
	old := before.Clone().Model(model)
	present := NewNamer(m.NodeIDs()).taken
	moved := NewNamer(ids).taken
	if i := slices.IndexFunc(ids, func(id string) bool { return present[id] }); i >= 0 {
		return fmt.Errorf("another node has been named %s since the cut; rename that, and paste again", ids[i])
	}
	for _, x := range before.Fragment(model, ids).Parameters {
		if p.Parameter(x.Name) == nil {
			p.Parameters = append(p.Parameters, x)
		}
	}
	places := map[string]int{}
	for place, id := range old.NodeIDs() {
		places[id] = place + 1
	}
	place := func(id string) int { return cmp.Or(places[id], len(places)+1) }
	m.Events = append(m.Events, slices.DeleteFunc(old.Events, func(e Event) bool { return !moved[e.ID] })...)
	m.Gates = append(m.Gates, slices.DeleteFunc(old.Gates, func(g Gate) bool { return !moved[g.ID] })...)
	slices.SortStableFunc(m.Events, func(a, b Event) int { return cmp.Compare(place(a.ID), place(b.ID)) })
	slices.SortStableFunc(m.Gates, func(a, b Gate) int { return cmp.Compare(place(a.ID), place(b.ID)) })
	for _, cause := range old.CommonCauses {
		if !slices.ContainsFunc(cause.Members, func(id string) bool { return moved[id] }) {
			continue
		}
		if own := find(m.CommonCauses, func(c *CommonCause) bool { return c.ID == cause.ID }); own != nil {
			own.Members = append(own.Members,
				slices.DeleteFunc(cause.Members, func(id string) bool { return !moved[id] })...)
			slices.SortStableFunc(own.Members, func(a, b string) int { return cmp.Compare(place(a), place(b)) })
		} else {
			m.CommonCauses = append(m.CommonCauses, cause)
		}
	}
	if m.Top == "" && moved[old.Top] {
		m.Top = old.Top
	}
	return nil
}
