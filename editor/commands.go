package editor

import (
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"

	"ramify/editor/diagram"
	"ramify/projects"
	"ramify/widgets"
)

// Do makes an edit that a gesture or a menu asks for, and says why if it fails.
func (c *Canvas) Do(name string, edit func(*projects.Project) error) bool {
	if c.rules == nil {
		return false
	}
	err := c.Host.Edit(Step{Name: name}, edit)
	c.Host.Complain(err)
	return err == nil
}

func (c *Canvas) selectedNodes() (nodes []*diagram.Node) {
	for _, key := range c.selected {
		if n := c.scene.Node(key); n != nil {
			nodes = append(nodes, n)
		}
	}
	return nodes
}

func takesInputs(n *diagram.Node) bool {
	return n != nil && slices.ContainsFunc(n.Ports(), func(p diagram.Port) bool { return p.Inward })
}

// Freeze writes where every symbol stands into a project that is being edited,
// so that the edit moves none of them.
func (c *Canvas) Freeze(p *projects.Project) { p.SetLayout(c.model, c.scene.Freeze(p.Layout[c.model])) }

// steady freezes the diagram if the user has placed any of it. One that is
// laid out automatically stays so.
func (c *Canvas) steady(p *projects.Project) {
	if slices.ContainsFunc(c.scene.Nodes, func(n *diagram.Node) bool { return n.Placed }) {
		c.Freeze(p)
	}
}

func (c *Canvas) keepPositions(step Step) {
	c.Host.Complain(c.Host.Edit(step, func(p *projects.Project) error {
		c.Freeze(p)
		return nil
	}))
}

// Arrange lays the model out automatically.
func (c *Canvas) Arrange() {
	c.Do("arrange", func(p *projects.Project) error {
		for i, at := range p.Layout[c.model] {
			p.Layout[c.model][i] = projects.Placement{ID: at.ID, Collapsed: at.Collapsed}
		}
		p.PruneLayout(c.model)
		return nil
	})
	c.Fit()
}

// add makes a node, lets finish place or link it, and selects it.
func (c *Canvas) add(tool string, finish func(p *projects.Project, id string) error) {
	var id string
	if c.Do("add", func(p *projects.Project) error {
		p.Reserving(c.model, func() { id = c.rules.Add(p.Model(c.model), tool) })
		return finish(p, id)
	}) {
		c.Select(diagram.Key{ID: id})
		c.KeepInSight()
	}
}

func (c *Canvas) addInput(tool, to string) {
	c.add(tool, func(p *projects.Project, id string) error {
		c.steady(p)
		_, err := c.rules.Link(p, c.model, id, to)
		return err
	})
}

func (c *Canvas) place(p *projects.Project, id string, at diagram.Point) {
	c.Freeze(p)
	at = at.Sub(diagram.Grip(p.Model(c.model).Kind)).Snapped()
	p.Placement(c.model, projects.Placement{ID: id}).At = []float64{at.X, at.Y}
}

func (c *Canvas) addAt(tool string, at diagram.Point) {
	c.fitted = false
	c.add(tool, func(p *projects.Project, id string) error {
		c.place(p, id, at)
		return nil
	})
}

// useTool answers a click with a tool in hand. Shift keeps the tool for another.
func (c *Canvas) useTool(at diagram.Point) {
	tool := c.palette.tool
	switch n := c.scene.NodeAt(at, 0); {
	case takesInputs(n):
		c.addInput(tool, n.ID)
	case n != nil:
		c.Host.Complain(fmt.Errorf("nothing can be added to %s; click beside it", n.ID))
		return
	default:
		c.addAt(tool, at)
	}
	if !c.pointer.extending {
		c.palette.take("")
	}
}

// Link joins two nodes.
func (c *Canvas) Link(from, to string) error {
	var made diagram.Key
	err := c.Host.Edit(Step{Name: "connect"}, func(p *projects.Project) (err error) {
		c.steady(p)
		made, err = c.rules.Link(p, c.model, from, to)
		return err
	})
	if err == nil {
		c.Select(made)
	}
	return err
}

// offerNode asks what to put at the loose end of a link.
func (c *Canvas) offerNode(source *diagram.Node, port diagram.Port, at diagram.Point) {
	items := c.toolMenu(func(tool string) {
		c.fitted = false
		c.add(tool, func(p *projects.Project, id string) (err error) {
			c.place(p, id, at)
			if port.Inward {
				_, err = c.rules.Link(p, c.model, id, source.ID)
			} else {
				_, err = c.rules.Link(p, c.model, source.ID, id)
			}
			return err
		})
	})
	screen := c.view.ToCanvas(at)
	widgets.ShowMenu(c,
		fyne.CurrentApp().Driver().AbsolutePositionForObject(c).AddXY(float32(screen.X), float32(screen.Y)), items)
}

func (c *Canvas) toolMenu(use func(tool string)) (items []*fyne.MenuItem) {
	for _, tool := range c.rules.Tools() {
		if tool.Name != LinkTool {
			items = append(items, fyne.NewMenuItemWithIcon(tool.Title, tool.Icon, func() { use(tool.Name) }))
		}
	}
	return items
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
		c.bringIntoSight(bounds)
	}
}

// Rename gives a node another id.
func (c *Canvas) Rename(old, id string) error {
	err := c.Host.Edit(Step{Name: "rename"}, func(p *projects.Project) error { return p.RenameNode(c.model, old, id) })
	if err == nil && old != id {
		c.Select(diagram.Key{ID: id})
	}
	return err
}

func (c *Canvas) open(key diagram.Key, at diagram.Point) {
	c.Select(key)
	if !c.rules.Open(c, key, at) {
		c.BeginRenaming()
	}
}

// BeginRenaming opens a field over the selected node.
func (c *Canvas) BeginRenaming() {
	nodes := c.selectedNodes()
	if len(nodes) != 1 {
		return
	}
	const width = 150
	c.bringIntoSight(nodes[0].Body())
	middle := c.view.ToCanvas(nodes[0].At.Add(diagram.Grip(c.Model().Kind)))
	height := c.namer.MinSize().Height
	widgets.Place(c.namer, max(min(float32(middle.X)-width/2, c.Size().Width-width), 0), float32(middle.Y)-height/2,
		width, height)
	c.naming = nodes[0].ID
	c.namer.SetText(c.naming)
	c.namer.Show()
	c.namer.Begin()
}

func (c *Canvas) finishNaming(refocus bool) {
	if old := c.naming; c.namer.Visible() {
		c.stopNaming(refocus)
		c.Host.Complain(c.Rename(old, strings.TrimSpace(c.namer.Text)))
	}
}

func (c *Canvas) stopNaming(refocus bool) {
	if c.namer.Visible() {
		c.namer.Hide()
		if refocus {
			widgets.Focus(c)
		}
	}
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
