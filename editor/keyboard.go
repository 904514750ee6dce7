package editor

import (
	"unicode"

	"fyne.io/fyne/v2"

	"ramify/editor/diagram"
)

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
	}
	for _, tool := range c.rules.Tools() {
		if tool.Key != unicode.ToLower(r) {
			continue
		}
		if receiver := c.receiver(); receiver != nil {
			c.addInput(tool.Name, receiver.ID)
		} else {
			c.palette.take(tool.Name)
		}
	}
}

// receiver returns the selected node if it takes inputs, or else the one that it feeds.
func (c *Canvas) receiver() *diagram.Node {
	nodes := c.selectedNodes()
	if len(nodes) != 1 {
		return nil
	}
	if takesInputs(nodes[0]) {
		return nodes[0]
	}
	for _, e := range c.scene.Edges {
		if e.From == nodes[0] && takesInputs(e.Into) {
			return e.Into
		}
	}
	return nil
}

var arrows = map[fyne.KeyName]diagram.Point{fyne.KeyLeft: {X: -1}, fyne.KeyRight: {X: 1}, fyne.KeyUp: {Y: -1}, fyne.KeyDown: {Y: 1}}

// TypedKey implements fyne.Focusable.
func (c *Canvas) TypedKey(e *fyne.KeyEvent) {
	switch direction, isArrow := arrows[e.Name]; {
	case c.rules == nil:
	case e.Name == fyne.KeyEscape && (c.pointer.dragging || c.palette.tool != ""):
		c.cancelGesture()
		c.palette.take("")
	case e.Name == fyne.KeyEscape:
		c.Select()
	case c.pointer.dragging:
	case e.Name == fyne.KeyDelete || e.Name == fyne.KeyBackspace:
		c.Delete()
	case e.Name == fyne.KeyF2 || e.Name == fyne.KeyReturn:
		c.BeginRenaming()
	case isArrow && len(c.selectedNodes()) > 0:
		for _, n := range c.selectedNodes() {
			n.At = n.At.Add(direction.Scale(diagram.Grid))
		}
		c.keepPositions(Step{Name: "move", Merge: "arrows"})
	case isArrow:
		c.pan(direction.Scale(-60))
	}
}
