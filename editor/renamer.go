package editor

import (
	"strings"

	"ramify/editor/diagram"
	"ramify/projects"
	"ramify/widgets"
)

// renamer is the field in which a node is renamed where it stands.
type renamer struct {
	canvas *Canvas
	field  *widgets.Field
	// node is the one that is being renamed.
	node string
}

func newRenamer(c *Canvas) *renamer {
	r := &renamer{canvas: c, field: widgets.NewField("")}
	r.field.Hidden = true
	r.field.OnSubmitted = func(string) { r.finish(true) }
	r.field.OnLeft = func() { r.finish(false) }
	r.field.OnEscape = func() { r.stop(true) }
	return r
}

// Rename gives a node another id.
func (c *Canvas) Rename(old, id string) error {
	err := c.Host.Edit(Step{Name: "rename"}, func(p *projects.Project) error { return p.RenameNode(c.model, old, id) })
	if err == nil && old != id {
		c.Select(diagram.Key{ID: id})
	}
	return err
}

// BeginRenaming opens a field over the selected node.
func (c *Canvas) BeginRenaming() {
	nodes := c.selectedNodes()
	if len(nodes) != 1 {
		return
	}
	const width = 150
	c.viewport.bringIntoSight(nodes[0].Body())
	middle := c.viewport.view.ToCanvas(nodes[0].At.Add(diagram.Grip(c.Model().Kind)))
	if c.scene.Automatic {
		middle = c.viewport.view.ToCanvas(nodes[0].Body().Centre())
	}
	height := c.renamer.field.MinSize().Height
	widgets.Place(c.renamer.field, max(min(float32(middle.X)-width/2, c.Size().Width-width), 0),
		float32(middle.Y)-height/2,
		width, height)
	c.renamer.node = nodes[0].ID
	c.renamer.field.SetText(c.renamer.node)
	c.renamer.field.Show()
	c.renamer.field.Begin()
}

func (r *renamer) finish(refocus bool) {
	c := r.canvas
	if old := r.node; r.field.Visible() {
		c.renamer.stop(refocus)
		c.Host.Complain(c.Rename(old, strings.TrimSpace(r.field.Text)))
	}
}

func (r *renamer) stop(refocus bool) {
	if r.field.Visible() {
		r.field.Hide()
		if refocus {
			widgets.Focus(r.canvas)
		}
	}
}
