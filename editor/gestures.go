package editor

import (
	"slices"

	"ramify/editor/diagram"
	"ramify/projects"
)

// gesture is what a press has begun. It ends as a click or as a drag.
type gesture struct {
	click func()
	// drag is given the pointer's place in the diagram, and so is drop.
	drag, drop func(at diagram.Point)
	// cancel undoes what drag has shown.
	cancel func()
}

// pick selects what was clicked, or adds it to the selection or takes it away.
func (p *pointer) pick(key diagram.Key) {
	c := p.canvas
	switch keys := slices.Clone(c.selected); {
	case !p.extending:
		c.Select(key)
	case c.overlay.Selected[key]:
		c.Select(slices.DeleteFunc(keys, func(k diagram.Key) bool { return k == key })...)
	default:
		c.Select(append(keys, key)...)
	}
}

// reshaping bends an edge, or moves its label.
func (ptr *pointer) reshaping(e *diagram.Edge, from diagram.Point) gesture {
	return ptr.pulling(e.Key, e.Bounds, e.Grab(from), from)
}

// pulling drags a handle of an edge or a node. Bounds returns the room that that takes.
func (ptr *pointer) pulling(
	key diagram.Key, bounds func() diagram.Rect, handle *diagram.Handle, from diagram.Point,
) gesture {
	c := ptr.canvas
	g := gesture{click: func() { ptr.pick(key) }}
	if handle == nil {
		return g
	}
	show := func(change func()) {
		before := bounds()
		change()
		c.picture.repaint(before.Union(bounds()))
	}
	g.drag = func(to diagram.Point) { show(func() { handle.Move(to.Sub(from)) }) }
	g.cancel = func() { show(handle.Cancel) }
	g.drop = func(diagram.Point) {
		c.viewport.fitted = false
		c.Do("reshape", func(p *projects.Project) error {
			c.Freeze(p)
			handle.Keep(p.Placement(c.model, key.Placement()))
			p.PruneLayout(c.model)
			return nil
		})
		c.Select(key)
	}
	return g
}

// banding selects the nodes that a rubber band touches.
func (p *pointer) banding(from diagram.Point) gesture {
	c := p.canvas
	var kept []diagram.Key
	if p.extending {
		kept = slices.Clone(c.selected)
	}
	end := func() {
		c.overlay.Band = diagram.Rect{}
		c.Select(c.selected...)
	}
	return gesture{
		click: func() { c.Select(kept...) },
		drag: func(to diagram.Point) {
			keys := slices.Clone(kept)
			c.overlay.Band = diagram.Spanning(from, to)
			for _, n := range c.scene.Nodes {
				if n.Body().Overlaps(c.overlay.Band) {
					keys = append(keys, n.Key)
				}
			}
			c.setSelection(keys)
			c.picture.repaintAll()
		},
		drop: func(diagram.Point) { end() },
		cancel: func() {
			c.overlay.Band = diagram.Rect{}
			c.picture.repaintAll()
		},
	}
}

// linking drags a link out of a port: onto another node, or onto empty space
// to make a new one there.
func (p *pointer) linking(source *diagram.Node, port diagram.Port) gesture {
	c := p.canvas
	show := func(link []diagram.Point, target *diagram.Node) {
		for range 2 {
			if o := c.overlay; o.Link != nil {
				c.picture.repaint(diagram.Spanning(o.Link[0], o.Link[1]).Grown(1))
			}
			if c.overlay.Target != nil {
				c.picture.repaint(c.overlay.Target.Bounds())
			}
			c.overlay.Link = link
			c.overlay.Target = target
		}
	}
	return gesture{
		click: func() { p.pick(source.Key) },
		drag: func(to diagram.Point) {
			show([]diagram.Point{port.At, to}, c.scene.NodeAt(to, portReach/c.viewport.view.Zoom))
		},
		cancel: func() { show(nil, nil) },
		drop: func(at diagram.Point) {
			target := c.overlay.Target
			if !p.extending {
				c.palette.take("")
			}
			show(nil, nil)
			switch {
			case target == nil:
				c.builder.offerNode(source, port, at)
			case target == source:
			case port.Inward:
				c.Host.Complain(c.Link(target.ID, source.ID))
			default:
				c.Host.Complain(c.Link(source.ID, target.ID))
			}
		},
	}
}

func (p *pointer) open(key diagram.Key, at diagram.Point) {
	c := p.canvas
	c.Select(key)
	switch {
	case c.rules.Open(c, key, at):
	case c.hasBranches():
		c.describer.describe("")
	default:
		c.BeginRenaming()
	}
}
