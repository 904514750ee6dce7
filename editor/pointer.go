package editor

import (
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"ramify/editor/diagram"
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
	canvas *Canvas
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

// keyAt returns the node or edge at a place.
func (p *pointer) keyAt(at diagram.Point) (diagram.Key, bool) {
	c := p.canvas
	if n := c.scene.NodeAt(at, 0); n != nil {
		return n.Key, true
	}
	if e := c.scene.EdgeAt(at, edgeReach/c.viewport.view.Zoom); e != nil {
		return e.Key, true
	}
	return diagram.Key{}, false
}

// portAt returns the handle at a place. Handles are out of reach in a diagram
// so small that they would cover its nodes.
func (p *pointer) portAt(at diagram.Point) (*diagram.Node, diagram.Port) {
	c := p.canvas
	reach := portReach / c.viewport.view.Zoom
	if n := c.scene.NodeAt(at, reach+portOutset); n != nil && c.viewport.view.Zoom >= 0.3 {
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
	c.pointer.cancel()
	p := c.pointer
	screen := pointOf(e.Position)
	again := time.Since(p.lastClick) < doubleClickTime && screen.Sub(p.pressed).Length() < dragThreshold
	p.pressed = screen
	p.lastClick = time.Time{}
	p.extending = e.Modifier&(fyne.KeyModifierShift|fyne.KeyModifierShortcutDefault) != 0
	at := c.viewport.view.ToDiagram(screen)
	key, onSomething := c.pointer.keyAt(at)
	button := c.scene.ButtonAt(at)
	switch node, port := c.pointer.portAt(at); {
	case c.rules == nil || e.Button == desktop.MouseButtonSecondary:
	case e.Button == desktop.MouseButtonTertiary || p.spaceHeld || c.palette.tool == handTool || c.fire != nil:
		p.gesture = gesture{drag: func(to diagram.Point) { c.viewport.pan(to.Sub(at).Scale(c.viewport.view.Zoom)) }}
		if n := c.scene.NodeAt(at, 6); n != nil && c.fire != nil && e.Button == desktop.MouseButtonPrimary {
			p.gesture.click = func() { c.fire(n.ID) }
		}
	case c.palette.tool == LinkTool:
		if source := c.scene.NodeAt(at, 0); source != nil {
			p.gesture = c.pointer.linking(source, diagram.Port{At: source.At})
		}
	case c.palette.armed():
		p.gesture = gesture{click: func() { c.builder.useTool(at) }, drop: c.builder.useTool}
	case button != nil:
		p.gesture = gesture{click: func() {
			p.lastClick = time.Time{} // Its place holds another button afterwards.
			c.rules.(arranger).Press(c, *button)
		}}
	case again && onSomething:
		p.gesture = c.pointer.moving(key, at)
		p.gesture.click = func() { c.pointer.open(key, at) }
	case node != nil:
		p.gesture = c.pointer.linking(node, port)
	case onSomething:
		p.gesture = c.pointer.moving(key, at)
	default:
		p.gesture = c.pointer.banding(at)
		if n, handle := c.scene.GrabCaption(at); n != nil {
			p.gesture = p.pulling(n.Key, n.Bounds, handle, at)
		}
	}
}

// Dragged implements fyne.Draggable.
func (c *Canvas) Dragged(e *fyne.DragEvent) {
	p := c.pointer
	screen := pointOf(e.Position)
	p.at = c.viewport.view.ToDiagram(screen)
	p.dragging = p.dragging || screen.Sub(p.pressed).Length() >= dragThreshold
	if p.dragging && p.gesture.drag != nil {
		p.gesture.drag(p.at)
	}
}

// DragEnd implements fyne.Draggable. The gesture ends in MouseUp.
func (c *Canvas) DragEnd() {}

// MouseUp implements desktop.Mouseable.
func (c *Canvas) MouseUp(*desktop.MouseEvent) {
	p := c.pointer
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

func (p *pointer) cancel() {
	g := p.gesture
	p.gesture = gesture{}
	p.dragging = false
	if g.cancel != nil {
		g.cancel()
	}
}

// MouseIn implements desktop.Hoverable.
func (c *Canvas) MouseIn(e *desktop.MouseEvent) { c.MouseMoved(e) }

// MouseMoved implements desktop.Hoverable.
func (c *Canvas) MouseMoved(e *desktop.MouseEvent) {
	c.pointer.at = c.viewport.view.ToDiagram(pointOf(e.Position))
	c.pointer.inside = true
	var hovered *diagram.Node
	if c.palette.tool == "" && c.fire == nil && c.viewport.view.Zoom >= 0.3 {
		hovered = c.scene.NodeAt(c.pointer.at, portReach/c.viewport.view.Zoom+portOutset)
	}
	c.pointer.hover(hovered)
}

// MouseOut implements desktop.Hoverable.
func (c *Canvas) MouseOut() {
	c.pointer.inside = false
	c.pointer.hover(nil)
}

func (p *pointer) hover(node *diagram.Node) {
	c := p.canvas
	if old := c.overlay.Hovered; old != node {
		c.overlay.Hovered = node
		for _, n := range []*diagram.Node{old, node} {
			if n != nil {
				c.picture.repaint(n.Bounds())
			}
		}
	}
}

// Cursor implements desktop.Cursorable.
func (c *Canvas) Cursor() desktop.Cursor {
	if c.pointer.spaceHeld || c.palette.tool == handTool || c.scene.ButtonAt(c.pointer.at) != nil {
		return desktop.PointerCursor
	}
	if node, _ := c.pointer.portAt(c.pointer.at); node != nil || c.palette.armed() {
		return desktop.CrosshairCursor
	}
	return desktop.DefaultCursor
}
