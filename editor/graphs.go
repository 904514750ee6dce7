package editor

import (
	"slices"

	"fyne.io/fyne/v2"

	"ramify/editor/diagram"
	"ramify/projects"
)

// This file holds what the editors of chains and nets share.

// AddRates gives a project a failure rate and a repair rate, so that a new model
// has sliders, and returns their names.
func AddRates(p *projects.Project) (failure, repair string) {
	add := func(stem, label string, value projects.Value) string {
		name := projects.FreshName(stem, p.ReservedNames("parameter"))
		p.Parameters = append(p.Parameters, projects.Parameter{
			Name:    name,
			Value:   value,
			Unit:    "/" + p.Unit(),
			Remarks: projects.Remarks{Label: label},
		})
		return name
	}
	return add("lambda", "Failure rate", "0.01"), add("mu", "Repair rate", "0.1")
}

// RemoveNodesAndArrows deletes what some keys name.
func RemoveNodesAndArrows(p *projects.Project, model string, keys []diagram.Key) {
	var ids []string
	// Deleting an arrow renumbers those after it.
	for _, key := range slices.SortedFunc(slices.Values(keys), func(a, b diagram.Key) int { return b.Nth - a.Nth }) {
		if key.Edge {
			p.DeleteArrow(model, key.Arrow())
		} else {
			ids = append(ids, key.ID)
		}
	}
	p.DeleteNodes(model, ids)
}

// Item returns an item of a context menu that makes an edit.
func (c *Canvas) Item(label, step string, edit func(*projects.Project)) *fyne.MenuItem {
	return fyne.NewMenuItem(label, func() { c.Do(step, func(p *projects.Project) error { edit(p); return nil }) })
}

// StraightenItem returns an item that undoes the user's shaping of an edge.
func (c *Canvas) StraightenItem(key diagram.Key) *fyne.MenuItem {
	return c.Item("Straighten", "straighten", func(p *projects.Project) {
		c.Freeze(p)
		*p.Placement(c.model, key.Placement()) = key.Placement()
		p.PruneLayout(c.model)
	})
}
