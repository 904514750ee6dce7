package editor

import (
	"errors"
	"slices"
	"unicode"

	"fyne.io/fyne/v2"

	"ramify/editor/diagram"
	"ramify/widgets"
)

// keyboard does by keys what the pointer does by gestures.
type keyboard struct {
	canvas *Canvas
	// linkFrom is the node at which a link begins, until its end is chosen.
	linkFrom string
	shifted  bool
}

// FocusGained implements fyne.Focusable.
func (c *Canvas) FocusGained() {}

// FocusLost implements fyne.Focusable.
func (c *Canvas) FocusLost() {
	c.pointer.spaceHeld = false
	c.keyboard.shifted = false
}

// AcceptsTab implements fyne.Tabbable. On a node of a tree, Tab adds an input.
func (c *Canvas) AcceptsTab() bool { return c.keyboard.isOnBranch() }

// isOnBranch reports whether the keys type a tree.
func (k *keyboard) isOnBranch() bool {
	c := k.canvas
	return c.selectedNode() != nil && c.hasBranches() && !c.palette.armed() && !c.pointer.dragging
}

// KeyDown implements desktop.Keyable.
func (c *Canvas) KeyDown(e *fyne.KeyEvent) {
	c.pointer.spaceHeld = c.pointer.spaceHeld || e.Name == fyne.KeySpace
	c.keyboard.shifted = c.keyboard.shifted || widgets.IsShift(e.Name)
}

// KeyUp implements desktop.Keyable.
func (c *Canvas) KeyUp(e *fyne.KeyEvent) {
	c.pointer.spaceHeld = c.pointer.spaceHeld && e.Name != fyne.KeySpace
	c.keyboard.shifted = c.keyboard.shifted && !widgets.IsShift(e.Name)
}

// TypedRune implements fyne.Focusable. On a node of a tree, typing writes its description. Elsewhere a
// tool's key takes up the tool.
func (c *Canvas) TypedRune(r rune) {
	if c.rules == nil || c.fire != nil || r == ' ' {
		return
	}
	if c.keyboard.isOnBranch() {
		c.describer.describe(string(r))
		return
	}
	switch r {
	case '+', '=':
		c.ZoomBy(1.25)
	case '-':
		c.ZoomBy(0.8)
	case 'c', 'C':
		c.Connect()
	case 'm', 'M':
		c.OpenMenu()
	}
	for _, tool := range c.rules.Tools() {
		if tool.Key == unicode.ToLower(r) {
			c.palette.choose(tool.Name)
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
	if widgets.PassHelpKey(c, e) {
		return
	}
	isEnter := e.Name == fyne.KeyReturn || e.Name == fyne.KeyEnter
	onBranch := c.keyboard.isOnBranch()
	shifted := c.keyboard.shifted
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
	case isEnter && (c.palette.tool == LinkTool || c.keyboard.linkFrom != ""):
		c.Connect()
	case isEnter && c.palette.armed():
		at := diagram.Point{X: c.scene.Bounds().Max.X + 90, Y: c.scene.Bounds().Min.Y + 30}
		if receiver := c.keyboard.receiver(); receiver != nil {
			at = receiver.Body().Centre()
		}
		c.builder.useTool(at)
	case isEnter && c.fire != nil && len(c.selected) == 1:
		c.fire(c.selected[0].ID)
	case onBranch && isEnter:
		c.addSibling()
	case onBranch && e.Name == fyne.KeyTab && shifted:
		c.keyboard.walk(arrows[fyne.KeyUp])
	case onBranch && (e.Name == fyne.KeyTab || e.Name == fyne.KeyInsert):
		c.addInput()
	case onBranch && e.Name == fyne.KeyF2 && !shifted:
		c.describer.describe("")
	case e.Name == fyne.KeyF2 || isEnter:
		c.BeginRenaming()
	case isArrow && shifted:
		c.keyboard.nudge(direction)
	case isArrow:
		c.keyboard.walk(direction)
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

// Connect takes the selected node as the start of a link, or as its end.
func (c *Canvas) Connect() {
	k := c.keyboard
	nodes := c.selectedNodes()
	from := k.linkFrom
	k.linkFrom = ""
	switch {
	case len(nodes) != 1:
		c.Host.Complain(errors.New("no one node is selected; the arrows select one"))
	case from == "":
		k.linkFrom = nodes[0].ID
	default:
		c.Host.Complain(c.Link(from, nodes[0].ID))
	}
	c.palette.take("")
}

// OpenMenu shows the context menu of the selection.
func (c *Canvas) OpenMenu() {
	if c.rules == nil || c.fire != nil {
		return
	}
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
