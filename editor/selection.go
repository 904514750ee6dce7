package editor

import (
	"cmp"
	"slices"

	"fmt"

	"ramify/editor/diagram"
	"ramify/internal/lists"
	"ramify/projects"
	"ramify/widgets"
)

// Selection returns what is selected, in the order of selecting.
func (c *Canvas) Selection() []diagram.Key { return c.selected }

// Select replaces the selection.
func (c *Canvas) Select(keys ...diagram.Key) {
	c.setSelection(keys)
	c.picture.repaintAll()
	c.OnSelected()
}

// Deselect empties the selection without calling OnSelected.
func (c *Canvas) Deselect() {
	if len(c.selected) > 0 {
		c.setSelection(nil)
		c.picture.repaintAll()
	}
}

// setSelection keeps those of keys that are drawn, once each.
func (c *Canvas) setSelection(keys []diagram.Key) {
	if c.restore != nil {
		c.restore()
	}
	chosen := map[diagram.Key]bool{}
	c.selected = slices.DeleteFunc(slices.Clone(keys), func(key diagram.Key) bool {
		drop := chosen[key] || c.scene.Node(key) == nil && c.scene.Edge(key) == nil
		chosen[key] = chosen[key] || !drop
		return drop
	})
	c.overlay.Selected = chosen
}

func (c *Canvas) selectedNodes() (nodes []*diagram.Node) {
	for _, key := range c.selected {
		if n := c.scene.Node(key); n != nil {
			nodes = append(nodes, n)
		}
	}
	return nodes
}

// selectedNode returns the node if it is all that is selected, or nil.
func (c *Canvas) selectedNode() *diagram.Node {
	if len(c.selected) != 1 {
		return nil
	}
	return c.scene.Node(c.selected[0])
}

// SelectAll selects every node.
func (c *Canvas) SelectAll() {
	var keys []diagram.Key
	for _, n := range c.scene.Nodes {
		keys = append(keys, n.Key)
	}
	c.Select(keys...)
}

// look opens branches so that something can be seen.
func (c *Canvas) look(reveal func(*projects.Project)) {
	if c.rules == nil {
		return
	}
	c.Host.Complain(c.Host.Edit(Step{Name: "expand", Looking: true}, func(p *projects.Project) error {
		reveal(p)
		return nil
	}))
}

// GoTo selects an element and brings it into sight, opening any branch that hides it.
func (c *Canvas) GoTo(id string) {
	if _, _, drawn := c.scene.Locate(id); !drawn {
		c.look(func(p *projects.Project) { c.rules.Reveal(p, c.model, id) })
	}
	if key, bounds, drawn := c.scene.Locate(id); drawn {
		c.Select(key)
		c.viewport.bringIntoSight(bounds)
	}
}

// GoToAll selects some elements, opening the branches that hide them.
func (c *Canvas) GoToAll(ids []string) {
	if len(ids) == 1 {
		c.GoTo(ids[0])
		return
	}
	isHidden := func(id string) bool { return c.scene.Node(diagram.Key{ID: id}) == nil }
	if c.hasBranches() && slices.ContainsFunc(ids, isHidden) {
		c.look(func(p *projects.Project) { p.Reveal(c.model, ids, nil) })
	}
	edges := map[string]diagram.Key{}
	for _, e := range c.scene.Edges {
		edges[e.Name] = e.Key
	}
	c.Select(lists.Map(ids, func(id string) diagram.Key { return cmp.Or(edges[id], diagram.Key{ID: id}) })...)
}

// Inspect returns the inspector's rows for the selection.
func (c *Canvas) Inspect() []widgets.Row {
	if len(c.selected) == 1 {
		return c.rules.Inspect(c, c.selected[0])
	}
	return []widgets.Row{
		widgets.Title(fmt.Sprintf("%d selected", len(c.selected))),
		widgets.Explain("Drag any of them to move them all. Shift and a click adds one or takes it away."),
		widgets.Line("", widgets.Action("Copy", nil, func() error { c.Copy(); return nil }),
			widgets.Action("Delete", nil, func() error { c.Delete(); return nil })),
	}
}
