package editor

import (
	"slices"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"ramify/editor/diagram"
	"ramify/projects"
	"ramify/widgets"
)

// Distances on the screen.
const (
	dragThreshold = 4
	portReach     = 9
	edgeReach     = 5
)

// A port may stand this far outside its node, in the diagram.
const portOutset = 9

const doubleClickTime = 400 * time.Millisecond

// pointer is the state of the mouse.
type pointer struct {
	// at is where it is, in the diagram, while it is inside the canvas.
	at     diagram.Point
	inside bool
	// pressed is where its button went down, on the screen.
	pressed  diagram.Point
	gesture  gesture
	dragging bool
	// extending is set if Shift or Control was held.
	extending bool
	spaceHeld bool
	lastClick time.Time
}

// gesture is what a press has begun. It ends as a click or as a drag.
type gesture struct {
	click func()
	// drag is given the pointer's place in the diagram, and so is drop.
	drag, drop func(at diagram.Point)
	// cancel undoes what drag has shown.
	cancel func()
}

// keyAt returns the node or edge at a place.
func (c *Canvas) keyAt(at diagram.Point) (diagram.Key, bool) {
	if n := c.scene.NodeAt(at, 0); n != nil {
		return n.Key, true
	}
	if e := c.scene.EdgeAt(at, edgeReach/c.view.Zoom); e != nil {
		return e.Key, true
	}
	return diagram.Key{}, false
}

// portAt returns the handle at a place. Handles are out of reach in a diagram
// so small that they would cover its nodes.
func (c *Canvas) portAt(at diagram.Point) (*diagram.Node, diagram.Port) {
	reach := portReach / c.view.Zoom
	if n := c.scene.NodeAt(at, reach+portOutset); n != nil && c.view.Zoom >= 0.3 {
		for _, port := range n.Ports() {
			// The middle of even a small node is for moving it.
			distance := port.At.Sub(at).Length()
			if distance <= reach && distance < n.Body().Centre().Sub(at).Length() {
				return n, port
			}
		}
	}
	return nil, diagram.Port{}
}

// MouseDown implements desktop.Mouseable.
func (c *Canvas) MouseDown(e *desktop.MouseEvent) {
	widgets.Focus(c)
	c.cancelGesture()
	p := &c.pointer
	screen := pointOf(e.Position)
	again := time.Since(p.lastClick) < doubleClickTime && screen.Sub(p.pressed).Length() < dragThreshold
	p.pressed = screen
	p.lastClick = time.Time{}
	p.extending = e.Modifier&(fyne.KeyModifierShift|fyne.KeyModifierShortcutDefault) != 0
	at := c.view.ToDiagram(screen)
	key, onSomething := c.keyAt(at)
	switch node, port := c.portAt(at); {
	case c.rules == nil || e.Button == desktop.MouseButtonSecondary:
	case e.Button == desktop.MouseButtonTertiary || p.spaceHeld || c.palette.tool == handTool || c.fire != nil:
		p.gesture = gesture{drag: func(to diagram.Point) { c.pan(to.Sub(at).Scale(c.view.Zoom)) }}
		if n := c.scene.NodeAt(at, 6); n != nil && c.fire != nil && e.Button == desktop.MouseButtonPrimary {
			p.gesture.click = func() { c.fire(n.ID) }
		}
	case c.palette.tool == LinkTool:
		if source := c.scene.NodeAt(at, 0); source != nil {
			p.gesture = c.linking(source, diagram.Port{At: source.At})
		}
	case c.palette.armed():
		p.gesture = gesture{click: func() { c.useTool(at) }, drop: c.useTool}
	case again && onSomething:
		p.gesture = c.moving(key, at)
		p.gesture.click = func() { c.open(key, at) }
	case node != nil:
		p.gesture = c.linking(node, port)
	case onSomething:
		p.gesture = c.moving(key, at)
	default:
		p.gesture = c.banding(at)
	}
}

// Dragged implements fyne.Draggable.
func (c *Canvas) Dragged(e *fyne.DragEvent) {
	p := &c.pointer
	screen := pointOf(e.Position)
	p.at = c.view.ToDiagram(screen)
	p.dragging = p.dragging || screen.Sub(p.pressed).Length() >= dragThreshold
	if p.dragging && p.gesture.drag != nil {
		p.gesture.drag(p.at)
	}
}

// DragEnd implements fyne.Draggable. The gesture ends in MouseUp.
func (c *Canvas) DragEnd() {}

// MouseUp implements desktop.Mouseable.
func (c *Canvas) MouseUp(*desktop.MouseEvent) {
	p := &c.pointer
	g, dragged := p.gesture, p.dragging
	p.gesture = gesture{}
	p.dragging = false
	if dragged && g.drop != nil {
		g.drop(p.at)
	} else if !dragged && g.click != nil {
		if !c.palette.armed() && !p.extending {
			p.lastClick = time.Now()
		}
		g.click()
	}
}

func (c *Canvas) cancelGesture() {
	g := c.pointer.gesture
	c.pointer.gesture = (gesture{})
	c.pointer.dragging = false
	if g.cancel != nil {
		g.cancel()
	}
}

// pick selects what was clicked, or adds it to the selection or takes it away.
func (c *Canvas) pick(key diagram.Key) {
	switch keys := slices.Clone(c.selected); {
	case !c.pointer.extending:
		c.Select(key)
	case c.overlay.Selected[key]:
		c.Select(slices.DeleteFunc(keys, func(k diagram.Key) bool { return k == key })...)
	default:
		c.Select(append(keys, key)...)
	}
}

// moving drags the selection.
func (c *Canvas) moving(key diagram.Key, from diagram.Point) gesture {
	g := gesture{click: func() { c.pick(key) }}
	grabbed := c.scene.Node(key)
	if grabbed == nil {
		return c.reshaping(c.scene.Edge(key), from)
	}
	var nodes []*diagram.Node
	var edges []*diagram.Edge
	start := grabbed.At
	bounds := func() (r diagram.Rect) {
		for _, n := range nodes {
			r = r.Union(n.Bounds())
		}
		for _, e := range edges {
			r = r.Union(e.Bounds())
		}
		return r
	}
	moveTo := func(at diagram.Point) {
		if by := at.Sub(grabbed.At); by != (diagram.Point{}) {
			before := bounds()
			for _, n := range nodes {
				n.At = n.At.Add(by)
			}
			for _, e := range edges {
				if c.overlay.Selected[e.From.Key] && c.overlay.Selected[e.Into.Key] {
					e.Shift(by)
				}
			}
			c.repaint(before.Union(bounds()))
		}
	}
	g.drag = func(to diagram.Point) {
		if nodes == nil {
			if !c.overlay.Selected[key] {
				c.pick(key)
			}
			nodes = c.selectedNodes()
			edges = slices.DeleteFunc(slices.Clone(c.scene.Edges), func(e *diagram.Edge) bool {
				return !c.overlay.Selected[e.From.Key] && !c.overlay.Selected[e.Into.Key]
			})
		}
		moveTo(start.Add(to.Sub(from)).Snapped())
	}
	g.drop = func(diagram.Point) {
		if grabbed.At != start {
			c.fitted = false
			c.keepPositions(Step{Name: "move"})
		}
	}
	g.cancel = func() { moveTo(start) }
	return g
}

// reshaping bends an edge, or moves its label.
func (c *Canvas) reshaping(e *diagram.Edge, from diagram.Point) gesture {
	g := gesture{click: func() { c.pick(e.Key) }}
	handle := e.Grab(from)
	if handle == nil {
		return g
	}
	show := func(change func()) {
		before := e.Bounds()
		change()
		c.repaint(before.Union(e.Bounds()))
	}
	g.drag = func(to diagram.Point) { show(func() { handle.Move(to.Sub(from)) }) }
	g.cancel = func() { show(handle.Cancel) }
	g.drop = func(diagram.Point) {
		c.fitted = false
		c.Do("reshape", func(p *projects.Project) error {
			c.Freeze(p)
			handle.Keep(p.Placement(c.model, e.Placement()))
			p.PruneLayout(c.model)
			return nil
		})
		c.Select(e.Key)
	}
	return g
}

// banding selects the nodes that a rubber band touches.
func (c *Canvas) banding(from diagram.Point) gesture {
	var kept []diagram.Key
	if c.pointer.extending {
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
			c.repaintAll()
		},
		drop: func(diagram.Point) { end() },
		cancel: func() {
			c.overlay.Band = diagram.Rect{}
			c.repaintAll()
		},
	}
}

// linking drags a link out of a port: onto another node, or onto empty space
// to make a new one there.
func (c *Canvas) linking(source *diagram.Node, port diagram.Port) gesture {
	show := func(link []diagram.Point, target *diagram.Node) {
		for range 2 {
			if o := c.overlay; o.Link != nil {
				c.repaint(diagram.Spanning(o.Link[0], o.Link[1]).Grown(1))
			}
			if c.overlay.Target != nil {
				c.repaint(c.overlay.Target.Bounds())
			}
			c.overlay.Link = link
			c.overlay.Target = target
		}
	}
	return gesture{
		click: func() { c.pick(source.Key) },
		drag: func(to diagram.Point) {
			show([]diagram.Point{port.At, to}, c.scene.NodeAt(to, portReach/c.view.Zoom))
		},
		cancel: func() { show(nil, nil) },
		drop: func(at diagram.Point) {
			target := c.overlay.Target
			if !c.pointer.extending {
				c.palette.take("")
			}
			show(nil, nil)
			switch {
			case target == nil:
				c.offerNode(source, port, at)
			case target == source:
			case port.Inward:
				c.Host.Complain(c.Link(target.ID, source.ID))
			default:
				c.Host.Complain(c.Link(source.ID, target.ID))
			}
		},
	}
}

// MouseIn implements desktop.Hoverable.
func (c *Canvas) MouseIn(e *desktop.MouseEvent) { c.MouseMoved(e) }

// MouseMoved implements desktop.Hoverable.
func (c *Canvas) MouseMoved(e *desktop.MouseEvent) {
	c.pointer.at = c.view.ToDiagram(pointOf(e.Position))
	c.pointer.inside = true
	var hovered *diagram.Node
	if c.palette.tool == "" && c.fire == nil && c.view.Zoom >= 0.3 {
		hovered = c.scene.NodeAt(c.pointer.at, portReach/c.view.Zoom+portOutset)
	}
	c.hover(hovered)
}

// MouseOut implements desktop.Hoverable.
func (c *Canvas) MouseOut() {
	c.pointer.inside = false
	c.hover(nil)
}

func (c *Canvas) hover(node *diagram.Node) {
	if old := c.overlay.Hovered; old != node {
		c.overlay.Hovered = node
		for _, n := range []*diagram.Node{old, node} {
			if n != nil {
				c.repaint(n.Bounds())
			}
		}
	}
}

// Cursor implements desktop.Cursorable.
func (c *Canvas) Cursor() desktop.Cursor {
	if c.pointer.spaceHeld || c.palette.tool == handTool {
		return desktop.PointerCursor
	}
	if node, _ := c.portAt(c.pointer.at); node != nil || c.palette.armed() {
		return desktop.CrosshairCursor
	}
	return desktop.DefaultCursor
}
