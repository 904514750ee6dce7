package editor

import (
	"errors"
	"slices"

	"fyne.io/fyne/v2"

	"ramify/editor/diagram"
	"ramify/projects"
)

// Copy puts the selected nodes on the clipboard, as a project of their own.
func (c *Canvas) Copy() bool {
	if len(c.selectedNodes()) == 0 {
		return false
	}
	p := c.Host.Project().Clone()
	c.Freeze(p)
	data, err := p.Fragment(c.model, c.scene.Elements(p.Model(c.model), c.selected)).Encode()
	if c.Host.Complain(err); err == nil {
		fyne.CurrentApp().Clipboard().SetContent(string(data))
	}
	return err == nil
}

// Cut copies and deletes.
func (c *Canvas) Cut() {
	if c.Copy() {
		c.Delete()
	}
}

// Paste adds what was copied: at the pointer if that is over empty canvas, and
// otherwise to the right of the diagram.
func (c *Canvas) Paste() { c.pasteAt(c.pointer.at, c.pointer.inside) }

func (c *Canvas) pasteAt(at diagram.Point, pointed bool) {
	if _, taken := c.keyAt(at); taken || !pointed {
		bounds := c.scene.Bounds()
		at = diagram.Point{X: bounds.Max.X + 90, Y: bounds.Min.Y + 30}
	}
	var keys []diagram.Key
	if !c.Do("paste", func(p *projects.Project) error {
		fragment, err := projects.Decode("clipboard", []byte(fyne.CurrentApp().Clipboard().Content()))
		if err != nil {
			return errors.New("the clipboard holds no part of a model; copy some nodes first")
		}
		c.Freeze(p)
		ids, placements, err := p.Paste(c.model, fragment)
		for _, id := range ids {
			keys = append(keys, diagram.Key{ID: id})
		}
		p.SetLayout(c.model, append(p.Layout[c.model], movedTo(placements, at.Sub(diagram.Grip(c.Model().Kind)).Snapped())...))
		return err
	}) {
		return
	}
	c.Select(c.scene.Below(keys)...)
	c.KeepInSight()
}

// movedTo shifts placements so that the top left of them all is at corner.
func movedTo(placements []projects.Placement, corner diagram.Point) []projects.Placement {
	var xs, ys []float64
	for _, at := range placements {
		if len(at.At) == 2 && at.To == "" {
			xs, ys = append(xs, at.At[0]), append(ys, at.At[1])
		}
	}
	if xs == nil {
		return placements
	}
	by := corner.Sub(diagram.Point{X: slices.Min(xs), Y: slices.Min(ys)})
	for _, at := range placements {
		if len(at.At) == 2 && at.To == "" {
			at.At[0], at.At[1] = at.At[0]+by.X, at.At[1]+by.Y
		}
		for i := 1; i < len(at.Via); i += 2 {
			at.Via[i-1], at.Via[i] = at.Via[i-1]+by.X, at.Via[i]+by.Y
		}
	}
	return placements
}
