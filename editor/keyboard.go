package editor

import (
	"errors"
	"slices"
	"unicode"

	"fyne.io/fyne/v2"

	"ramify/editor/diagram"
)

// keyboard does by keys what the pointer does by gestures.
type keyboard struct {
	canvas *Canvas
	// linkFrom is the node at which a link begins, until its end is chosen.
	linkFrom string
}

// FocusGained implements fyne.Focusable.
func (c *Canvas) FocusGained() {}

// FocusLost implements fyne.Focusable.
func (c *Canvas) FocusLost() { c.pointer.spaceHeld = false }

// KeyDown implements desktop.Keyable.
func (c *Canvas) KeyDown(e *fyne.KeyEvent) {
	c.pointer.spaceHeld = c.pointer.spaceHeld || e.Name == fyne.KeySpace
}

// KeyUp implements desktop.Keyable.
func (c *Canvas) KeyUp(e *fyne.KeyEvent) {
	c.pointer.spaceHeld = c.pointer.spaceHeld && e.Name != fyne.KeySpace
}

// TypedRune implements fyne.Focusable. A tool's key adds an input to the
// selected gate, or beside the selected input; otherwise it takes up the tool.
func (c *Canvas) TypedRune(r rune) {
	if c.rules == nil || c.fire != nil {
		return
	}
	switch r {
	case '+', '=':
		c.ZoomBy(1.25)
	case '-':
		c.ZoomBy(0.8)
	case 'c', 'C':
		c.keyboard.linkByKey()
	case 'm', 'M':
		c.keyboard.menuByKey()
	}
	for _, tool := range c.rules.Tools() {
		if tool.Key != unicode.ToLower(r) {
			continue
		}
		if receiver := c.keyboard.receiver(); receiver != nil {
			c.builder.addInput(tool.Name, receiver.ID)
		} else {
			c.palette.take(tool.Name)
		}
	}
}

// receiver returns the selected node if it takes inputs, or else the one that it feeds.
func (k *keyboard) receiver() *diagram.Node {
	nodes := k.canvas.selectedNodes()
	if len(nodes) != 1 {
		return nil
	}
	if takesInputs(nodes[0]) {
		return nodes[0]
	}
	for _, e := range k.canvas.scene.Edges {
		if e.From == nodes[0] && takesInputs(e.Into) {
			return e.Into
		}
	}
	return nil
}

var arrows = map[fyne.KeyName]diagram.Point{
	fyne.KeyLeft:  {X: -1},
	fyne.KeyRight: {X: 1},
	fyne.KeyUp:    {Y: -1},
	fyne.KeyDown:  {Y: 1},
}

// TypedKey implements fyne.Focusable.
func (c *Canvas) TypedKey(e *fyne.KeyEvent) {
	switch direction, isArrow := arrows[e.Name]; {
	case c.rules == nil:
	case e.Name == fyne.KeyEscape && (c.pointer.dragging || c.palette.tool != ""):
		c.pointer.cancel()
		c.palette.take("")
	case e.Name == fyne.KeyEscape:
		c.keyboard.linkFrom = ""
		c.caption.update()
		c.Select()
	case c.pointer.dragging:
	case e.Name == fyne.KeyDelete || e.Name == fyne.KeyBackspace:
		c.Delete()
	case e.Name == fyne.KeyPageDown:
		c.keyboard.step(1)
	case e.Name == fyne.KeyPageUp:
		c.keyboard.step(-1)
	case e.Name == fyne.KeyReturn && c.palette.tool == LinkTool:
		c.keyboard.linkByKey()
	case e.Name == fyne.KeyReturn && c.palette.armed():
		at := diagram.Point{X: c.scene.Bounds().Max.X + 90, Y: c.scene.Bounds().Min.Y + 30}
		if receiver := c.keyboard.receiver(); receiver != nil {
			at = receiver.Body().Centre()
		}
		c.builder.useTool(at)
	case e.Name == fyne.KeyReturn && c.fire != nil && len(c.selected) == 1:
		c.fire(c.selected[0].ID)
	case e.Name == fyne.KeyF2 || e.Name == fyne.KeyReturn:
		c.BeginRenaming()
	case isArrow && len(c.selectedNodes()) > 0:
		for _, n := range c.selectedNodes() {
			n.At = n.At.Add(direction.Scale(diagram.Grid))
		}
		c.keepPositions(Step{Name: "move", Merge: "arrows"})
	case isArrow:
		c.viewport.pan(direction.Scale(-60))
	}
}

// step selects the element so many on: the nodes come first, and then the edges.
func (k *keyboard) step(by int) {
	c := k.canvas
	var keys []diagram.Key
	var areas []diagram.Rect
	for _, n := range c.scene.Nodes {
		keys = append(keys, n.Key)
		areas = append(areas, n.Bounds())
	}
	for i := 0; i < len(c.scene.Edges) && k.linkFrom == ""; i++ {
		keys = append(keys, c.scene.Edges[i].Key)
		areas = append(areas, c.scene.Edges[i].Bounds())
	}
	at := min(-by, 0)
	if len(c.selected) > 0 {
		at = slices.Index(keys, c.selected[0])
	}
	if len(keys) > 0 {
		at = (at + by + 2*len(keys)) % len(keys)
		c.Select(keys[at])
		c.viewport.bringIntoSight(areas[at])
	}
}

// linkByKey takes the selected node as the start of a link, or as its end.
func (k *keyboard) linkByKey() {
	c := k.canvas
	nodes := c.selectedNodes()
	from := k.linkFrom
	k.linkFrom = ""
	switch {
	case len(nodes) != 1:
		c.Host.Complain(errors.New("no one node is selected; Page Down selects the next"))
	case from == "":
		k.linkFrom = nodes[0].ID
	default:
		c.Host.Complain(c.Link(from, nodes[0].ID))
	}
	c.palette.take("")
}

func (k *keyboard) menuByKey() {
	c := k.canvas
	at := c.viewport.sight().Centre()
	key := diagram.Key{}
	if nodes := c.selectedNodes(); len(nodes) > 0 && c.viewport.sight().Has(nodes[0].At) {
		at = nodes[0].Body().Centre()
	}
	if len(c.selected) > 0 {
		key = c.selected[0]
	}
	screen := c.viewport.view.ToCanvas(at)
	c.showMenu(key, len(c.selected) > 0, at,
		fyne.CurrentApp().Driver().AbsolutePositionForObject(c).AddXY(float32(screen.X), float32(screen.Y)))
}
