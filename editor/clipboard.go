package editor

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"fyne.io/fyne/v2"

	"ramify/editor/diagram"
	"ramify/internal/lists"
	"ramify/internal/suggest"
	"ramify/projects"
)

// clipboard copies and pastes parts of models through the desktop's own.
type clipboard struct {
	canvas  *Canvas
	lastCut *cutting
	// lastCopy is what was last copied here, and from is its model.
	lastCopy, from string
}

// Copy puts the selected nodes on the clipboard, as a project of their own. A gate that is selected alone
// takes its branch along, and the selection grows to show that.
func (c *Canvas) Copy() bool {
	if len(c.selectedNodes()) == 0 {
		return false
	}
	if n := c.selectedNode(); n != nil && c.hasBranches() {
		c.Select(c.scene.Below([]diagram.Key{n.Key})...)
	}
	p := c.Host.Project().Clone()
	c.Freeze(p)
	data, err := p.Fragment(c.model, c.scene.Elements(p.Model(c.model), c.selected)).Encode()
	c.Host.Complain(err)
	if err == nil {
		fyne.CurrentApp().Clipboard().SetContent(string(data))
		c.clipboard.lastCut = nil
		c.clipboard.lastCopy = string(data)
		c.clipboard.from = c.model
	}
	return err == nil
}

// cutting is what the last cut took, so that pasting it is a move.
type cutting struct {
	// text is what it put on the clipboard.
	text, model string
	before      *projects.Project
	// gone are the nodes that left the model, and shared those that stayed as other gates use them.
	gone, shared []string
}

// Cut copies the selection and takes it away where it is drawn. What other gates use stays for them.
func (c *Canvas) Cut() {
	if !c.Copy() {
		return
	}
	cut := &cutting{text: fyne.CurrentApp().Clipboard().Content(), model: c.model, before: c.Host.Project()}
	copied := c.scene.Elements(c.Model(), c.selected)
	local := c.localRemoval()
	if !c.remove("cut", local.keys, local.kept) {
		return
	}
	left := lists.Set(c.Model().NodeIDs())
	cut.gone = slices.DeleteFunc(cut.before.Model(c.model).NodeIDs(), func(id string) bool { return left[id] })
	cut.shared = slices.DeleteFunc(copied, func(id string) bool { return !left[id] })
	c.clipboard.lastCut = cut
}

// pendingMove returns the last cut if the clipboard holds it, and it has been neither pasted back nor undone.
func (b *clipboard) pendingMove(text string) *cutting {
	if b.lastCut == nil || b.lastCut.text != text || b.canvas.Host.Project().Model(b.lastCut.model) == nil {
		return nil
	}
	present := lists.Set(b.canvas.Host.Project().Model(b.lastCut.model).NodeIDs())
	if len(b.lastCut.gone) > 0 && !slices.ContainsFunc(b.lastCut.gone, func(id string) bool { return !present[id] }) {
		return nil
	}
	return b.lastCut
}

// insert adds a fragment to the model shown, and returns the new nodes with their placements.
func (b *clipboard) insert(
	p, fragment *projects.Project, move *cutting,
) (ids []string, placements []projects.Placement, err error) {
	c := b.canvas
	switch {
	case move == nil || move.model != c.model:
		p.Reserving(c.model, func() { ids, placements, err = p.Paste(c.model, fragment) })
		return ids, placements, err
	case len(move.before.Model(c.model).Gates)+len(move.before.Model(c.model).Events) == 0:
		// Only gates and events are shared, so only they have an identity to keep.
		return p.Paste(c.model, fragment)
	case len(move.gone) == 0:
		return nil, nil, fmt.Errorf("%s is still in the tree, as other gates use it; "+
			"connect it to the gate that it is to feed", move.shared[0])
	}
	gone := lists.Set(move.gone)
	placements = slices.DeleteFunc(fragment.Layout[c.model], func(at projects.Placement) bool {
		return !gone[cmp.Or(at.Under, at.ID)]
	})
	return move.gone, placements, p.PutBack(c.model, move.before, move.gone)
}

// Paste adds what was copied, or makes a branch of an indented outline. It goes under the selected gate,
// or else at the pointer if that is over empty canvas, or else to the right of the diagram.
func (c *Canvas) Paste() {
	if n := c.selectedNode(); n != nil && c.hasBranches() && c.clipboard.pasteUnder(n) {
		return
	}
	c.clipboard.pasteAt(c.pointer.at, c.pointer.inside)
}

func (b *clipboard) pasteAt(at diagram.Point, pointed bool) {
	c := b.canvas
	if _, taken := c.pointer.keyAt(at); taken || !pointed {
		bounds := c.scene.Bounds()
		at = diagram.Point{X: bounds.Max.X + 90, Y: bounds.Min.Y + 30}
	}
	var keys []diagram.Key
	text := fyne.CurrentApp().Clipboard().Content()
	if c.hasBranches() && isOutline(text) {
		b.pasteOutline("", text)
		return
	}
	move := b.pendingMove(text)
	if !c.Do("paste", func(p *projects.Project) error {
		fragment, err := projects.Decode("clipboard", []byte(text))
		if err != nil {
			return errors.New("the clipboard holds no part of a model; copy some nodes first")
		}
		c.Freeze(p)
		ids, placements, err := b.insert(p, fragment, move)
		for _, id := range ids {
			keys = append(keys, diagram.Key{ID: id})
		}
		p.SetLayout(c.model,
			append(p.Layout[c.model], movedTo(placements, at.Sub(diagram.Grip(c.Model().Kind)).Snapped())...))
		return err
	}) {
		return
	}
	c.Select(c.scene.Below(keys)...)
	c.KeepInSight()
	b.warnOfCopies(move)
}

// warnOfCopies says so if a cut from another tree has left events behind, which are now two.
func (b *clipboard) warnOfCopies(move *cutting) {
	c := b.canvas
	if move != nil && move.model != c.model && len(move.shared) > 0 {
		c.Host.Complain(fmt.Errorf("%s: still used in %s, so pasted here as copies that fail by themselves; "+
			"link to that tree to keep them one",
			suggest.List(move.shared), move.model))
	}
}

// movedTo shifts placements so that the top left of them all is at corner.
func movedTo(placements []projects.Placement, corner diagram.Point) []projects.Placement {
	var xs, ys []float64
	for _, at := range placements {
		if len(at.At) == 2 && at.To == "" {
			xs = append(xs, at.At[0])
			ys = append(ys, at.At[1])
		}
	}
	if xs == nil {
		return placements
	}
	by := corner.Sub(diagram.Point{X: slices.Min(xs), Y: slices.Min(ys)})
	for _, at := range placements {
		if len(at.At) == 2 && at.To == "" {
			at.At[0] += by.X
			at.At[1] += by.Y
		}
		for i := 1; i < len(at.Via); i += 2 {
			at.Via[i-1], at.Via[i] = at.Via[i-1]+by.X, at.Via[i]+by.Y
		}
	}
	return placements
}
