package editor

import (
	"fmt"
	"slices"

	"fyne.io/fyne/v2"

	"ramify/editor/diagram"
	"ramify/projects"
	"ramify/widgets"
)

// builder adds nodes to the model, and places and links them.
type builder struct{ canvas *Canvas }

func takesInputs(n *diagram.Node) bool {
	return n != nil && slices.ContainsFunc(n.Ports(), func(p diagram.Port) bool { return p.Inward })
}

// add makes a node, lets finish place or link it, and selects it.
func (b *builder) add(tool string, finish func(p *projects.Project, id string) error) {
	c := b.canvas
	var id string
	if c.Do("add", func(p *projects.Project) error {
		p.Reserving(c.model, func() { id = c.rules.Add(p.Model(c.model), tool) })
		return finish(p, id)
	}) {
		c.Select(diagram.Key{ID: id})
		c.KeepInSight()
	}
}

func (b *builder) addInput(tool, to string) {
	c := b.canvas
	b.add(tool, func(p *projects.Project, id string) error {
		c.steady(p)
		_, err := c.rules.Link(p, c.model, id, to)
		return err
	})
}

func (b *builder) place(p *projects.Project, id string, at diagram.Point) {
	c := b.canvas
	c.Freeze(p)
	at = at.Sub(diagram.Grip(p.Model(c.model).Kind)).Snapped()
	p.Placement(c.model, projects.Placement{ID: id}).At = []float64{at.X, at.Y}
}

// apply lets the rules use a tool in their own way, and reports whether they did.
func (b *builder) apply(tool string, keys []diagram.Key, at diagram.Point) bool {
	own, shapes := b.canvas.rules.(shaper)
	return shapes && own.Apply(b.canvas, tool, keys, at)
}

// Build makes an edit that adds or restructures, and selects the node that it returns.
func (c *Canvas) Build(name string, edit func(*projects.Project) (id string, err error)) {
	var id string
	if c.Do(name, func(p *projects.Project) (err error) {
		c.steady(p)
		p.Reserving(c.model, func() { id, err = edit(p) })
		return err
	}) {
		c.Select(diagram.Key{ID: id})
		c.KeepInSight()
	}
}

func (b *builder) addAt(tool string, at diagram.Point) {
	if b.apply(tool, nil, at) {
		return
	}
	b.canvas.viewport.fitted = false
	b.add(tool, func(p *projects.Project, id string) error {
		b.place(p, id, at)
		return nil
	})
}

// useTool answers a click with a tool in hand. Shift keeps the tool for another.
func (b *builder) useTool(at diagram.Point) {
	c := b.canvas
	tool := c.palette.tool
	key, onSomething := c.pointer.keyAt(at)
	switch n := c.scene.NodeAt(at, 0); {
	case onSomething && b.apply(tool, []diagram.Key{key}, at):
	case takesInputs(n):
		b.addInput(tool, n.ID)
	case n != nil:
		c.Host.Complain(fmt.Errorf("nothing can be added to %s; click beside it", n.ID))
		return
	default:
		b.addAt(tool, at)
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
func (b *builder) offerNode(source *diagram.Node, port diagram.Port, at diagram.Point) {
	c := b.canvas
	items := c.builder.toolMenu(func(tool string) {
		c.viewport.fitted = false
		b.add(tool, func(p *projects.Project, id string) (err error) {
			b.place(p, id, at)
			if port.Inward {
				_, err = c.rules.Link(p, c.model, id, source.ID)
			} else {
				_, err = c.rules.Link(p, c.model, source.ID, id)
			}
			return err
		})
	})
	screen := c.viewport.view.ToCanvas(at)
	widgets.ShowMenu(c,
		fyne.CurrentApp().Driver().AbsolutePositionForObject(c).AddXY(float32(screen.X), float32(screen.Y)), items)
}

func (b *builder) toolMenu(use func(tool string)) (items []*fyne.MenuItem) {
	for _, tool := range b.canvas.rules.Tools() {
		if tool.Name != LinkTool && !tool.OnSelection {
			items = append(items, fyne.NewMenuItemWithIcon(tool.Title, tool.Icon, func() { use(tool.Name) }))
		}
	}
	return items
}
