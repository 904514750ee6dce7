package editor

import (
	"image/color"
	"maps"
	"slices"

	"ramify/editor/diagram"
	"ramify/projects"
	"ramify/widgets"
)

// Light shows the paths from some nodes of a tree up to its top, opening the branches that hide them.
func (c *Canvas) Light(paths map[string]float64) {
	ids := slices.DeleteFunc(c.Model().EventIDs(), func(id string) bool { return paths[id] == 0 })
	if slices.ContainsFunc(ids, func(id string) bool { return c.scene.Node(diagram.Key{ID: id}) == nil }) {
		c.look(func(p *projects.Project) { p.Reveal(c.model, ids, paths) })
	}
	tints := map[string]color.NRGBA{}
	var area diagram.Rect
	for _, n := range c.scene.Nodes {
		if paths[n.ID] != 0 {
			tints[n.ID] = widgets.Colours().Series[1]
			area = area.Union(n.Bounds())
		}
	}
	c.Tint(tints)
	if !c.sight().Holds(area) {
		c.fitted = false
		c.frame(area)
	}
}

// Tint colours some elements, until it is called again or another model is shown.
func (c *Canvas) Tint(tints map[string]color.NRGBA) {
	if !maps.Equal(tints, c.overlay.Tints) {
		c.overlay.Tints = tints
		c.repaintAll()
	}
}

// Mark shows the single points of failure.
func (c *Canvas) Mark(ids []string) {
	marked := map[string]bool{}
	for _, id := range ids {
		marked[id] = true
	}
	if !maps.Equal(marked, c.overlay.Marked) {
		c.overlay.Marked = marked
		c.repaintAll()
	}
}
