package editor

import (
	"image/color"
	"maps"
	"slices"

	"ramify/editor/diagram"
	"ramify/projects"
	"ramify/widgets"
)

// ShowValues puts a value on each node, with a caption that says what they are.
func (c *Canvas) ShowValues(values, shares map[string]float64, caption string) {
	if c.rules == nil {
		return
	}
	c.overlay.Values = values
	c.overlay.Shares = shares
	c.overlay.Frequencies = nil
	c.overlay.Stale = false
	c.caption.remark = caption
	c.restore = nil
	c.Refresh()
}

// ShowFrequencies puts those beside the values, until these change.
func (c *Canvas) ShowFrequencies(frequencies map[string]float64) {
	c.overlay.Frequencies = frequencies
	c.Refresh()
}

// Dim shows the values as out of date, or not.
func (c *Canvas) Dim(stale bool) {
	if c.overlay.Stale != stale {
		c.overlay.Stale = stale
		c.picture.repaintAll()
	}
}

// ShowProblems marks the elements that have an error.
func (c *Canvas) ShowProblems(problems projects.Problems) {
	faulty := map[string]bool{}
	for _, p := range problems {
		if p.Model == c.model && p.Kind != "model" && !p.Warning {
			faulty[p.ID] = true
		}
	}
	if !maps.Equal(faulty, c.overlay.Faulty) {
		c.overlay.Faulty = faulty
		c.picture.repaintAll()
	}
}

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
	if !c.viewport.sight().Holds(area) {
		c.viewport.fitted = false
		c.viewport.frame(area)
	}
}

// Tint colours some elements, until it is called again or another model is shown.
func (c *Canvas) Tint(tints map[string]color.NRGBA) {
	if !maps.Equal(tints, c.overlay.Tints) {
		c.overlay.Tints = tints
		c.picture.repaintAll()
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
		c.picture.repaintAll()
	}
}

// Play shows a token game: the tokens in each place, and the transitions that
// are enabled. A click on a node then calls fire, and edits nothing. With no
// tokens it ends the game.
func (c *Canvas) Play(tokens map[string]float64, enabled map[string]bool, fire func(id string)) {
	if (c.fire == nil) != (fire == nil) {
		c.pointer.cancel()
		c.palette.take("")
	}
	c.overlay.Tokens = tokens
	c.overlay.Enabled = enabled
	c.overlay.Hovered = nil
	c.fire = fire
	c.Refresh()
}

// PointOut selects some nodes, and shows a weight on each in place of all values.
// That lasts until the selection or the values change.
func (c *Canvas) PointOut(weights map[string]float64, caption string) {
	var keys []diagram.Key
	for _, n := range c.scene.Nodes {
		if _, found := weights[n.ID]; found {
			keys = append(keys, n.Key)
		}
	}
	c.Select(keys...)
	values, remark := c.overlay.Values, c.caption.remark
	c.ShowValues(weights, nil, caption)
	c.restore = func() { c.ShowValues(values, nil, remark) }
}
