package tables

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"ramify/widgets"
)

// edgeSlack is how near the edge of a heading a drag must begin to resize its column.
const edgeSlack = 5

// inSight turns a position in the whole grid into one in what is in sight.
func (g *Grid) inSight(p fyne.Position) fyne.Position { return p.Subtract(g.scroll.Offset) }

func (g *Grid) cellAt(p fyne.Position) cell { return cell{g.rowAt(p.Y), g.columnAt(p.X)} }

// MouseDown implements desktop.Mouseable. A heading sorts, Shift extends the selection, and Control adds a
// row to it or takes one away.
func (g *Grid) MouseDown(e *desktop.MouseEvent) {
	widgets.Focus(g)
	p := g.inSight(e.Position)
	at := g.cellAt(p)
	edgeOf := g.columnAt(p.X - edgeSlack)
	switch {
	case e.Button != desktop.MouseButtonPrimary:
	case p.Y < headingHeight && p.X > g.left(edgeOf)+g.widths[edgeOf]-edgeSlack:
		g.resized = edgeOf
	case p.Y < headingHeight:
		g.listing.sortBy(at.column)
		g.putCursorOnSelection()
		g.picture.Refresh()
	case at.row >= g.listing.rows():
	case e.Modifier&fyne.KeyModifierShortcutDefault != 0:
		g.toggle(at)
	default:
		g.dragging = true
		g.moveTo(at, e.Modifier&fyne.KeyModifierShift != 0)
	}
}

// putCursorOnSelection follows the rows to their new places.
func (g *Grid) putCursorOnSelection() {
	if rows := g.selectedRows(); rows != nil {
		g.cursor.row = rows[0]
		g.anchor.row = rows[0]
	}
}

func (g *Grid) toggle(at cell) {
	id := g.listing.id(at.row)
	if g.chosen == nil {
		g.chosen = map[string]bool{}
	}
	g.chosen[id] = !g.chosen[id]
	g.cursor = at
	g.anchor = at
	g.picture.Refresh()
	g.share()
}

// MouseUp implements desktop.Mouseable.
func (g *Grid) MouseUp(*desktop.MouseEvent) { g.DragEnd() }

// Dragged implements fyne.Draggable.
func (g *Grid) Dragged(e *fyne.DragEvent) {
	p := g.inSight(e.Position)
	if g.resized >= 0 {
		g.widths[g.resized] = max(p.X-g.left(g.resized), narrowest)
		g.listing.widthsChosen[g.resized] = g.widths[g.resized]
		g.redraw()
	} else if g.dragging {
		g.moveTo(g.cellAt(p), true)
	}
}

// DragEnd implements fyne.Draggable.
func (g *Grid) DragEnd() {
	if g.dragging {
		g.share()
	}
	g.dragging = false
	g.resized = -1
}

// DoubleTapped implements fyne.DoubleTappable.
func (g *Grid) DoubleTapped(e *fyne.PointEvent) {
	if p := g.inSight(e.Position); p.Y >= headingHeight && g.cellAt(p) == g.cursor {
		g.entry.open("")
	}
}

// TappedSecondary implements fyne.SecondaryTappable.
func (g *Grid) TappedSecondary(e *fyne.PointEvent) {
	at := g.cellAt(g.inSight(e.Position))
	if at.row >= 0 && at.row < g.listing.rows() && !g.chosen[g.listing.id(at.row)] {
		g.moveTo(at, false)
		g.share()
	}
	widgets.ShowMenu(g, e.AbsolutePosition, []*fyne.MenuItem{
		fyne.NewMenuItem("Copy", g.copy),
		fyne.NewMenuItem("Paste", g.paste),
		fyne.NewMenuItem("Fill down", g.FillDown),
		fyne.NewMenuItem("Clear", g.clear),
	})
}

// FocusGained implements fyne.Focusable.
func (g *Grid) FocusGained() {
	g.focused = true
	g.picture.Refresh()
}

// FocusLost implements fyne.Focusable.
func (g *Grid) FocusLost() {
	g.focused = false
	g.shifted = false
	g.picture.Refresh()
}

// AcceptsTab implements fyne.Tabbable.
func (g *Grid) AcceptsTab() bool { return true }

// KeyDown implements desktop.Keyable.
func (g *Grid) KeyDown(e *fyne.KeyEvent) { g.shifted = g.shifted || widgets.IsShift(e.Name) }

// KeyUp implements desktop.Keyable.
func (g *Grid) KeyUp(e *fyne.KeyEvent) { g.shifted = g.shifted && !widgets.IsShift(e.Name) }

// TypedRune implements fyne.Focusable. Typing replaces the cell under the cursor.
func (g *Grid) TypedRune(r rune) { g.entry.open(string(r)) }

// TypedKey implements fyne.Focusable.
func (g *Grid) TypedKey(e *fyne.KeyEvent) {
	if widgets.PassHelpKey(g, e) {
		return
	}
	page := max(int((g.scroll.Size().Height-headingHeight)/rowHeight)-1, 1)
	steps := map[fyne.KeyName]cell{
		fyne.KeyUp:       {row: -1},
		fyne.KeyDown:     {row: 1},
		fyne.KeyLeft:     {column: -1},
		fyne.KeyRight:    {column: 1},
		fyne.KeyPageUp:   {row: -page},
		fyne.KeyPageDown: {row: page},
		fyne.KeyHome:     {row: -g.listing.rows()},
		fyne.KeyEnd:      {row: g.listing.rows()},
	}
	switch step, moves := steps[e.Name]; {
	case moves:
		g.step(step, g.shifted)
	case e.Name == fyne.KeyTab && g.shifted:
		g.step(steps[fyne.KeyLeft], false)
	case e.Name == fyne.KeyTab:
		g.step(steps[fyne.KeyRight], false)
	case e.Name == fyne.KeyReturn || e.Name == fyne.KeyEnter || e.Name == fyne.KeyF2:
		g.entry.open("")
	case e.Name == fyne.KeyDelete || e.Name == fyne.KeyBackspace:
		g.clear()
	case e.Name == fyne.KeyEscape:
		widgets.Focus(g.w.Canvas)
	}
}

func (g *Grid) step(by cell, extend bool) {
	g.moveTo(cell{g.cursor.row + by.row, g.cursor.column + by.column}, extend)
	g.share()
}

// TypedShortcut implements fyne.Shortcutable.
func (g *Grid) TypedShortcut(s fyne.Shortcut) {
	switch s.(type) {
	case *fyne.ShortcutCopy:
		g.copy()
	case *fyne.ShortcutCut:
		g.copy()
		g.clear()
	case *fyne.ShortcutPaste:
		g.paste()
	case *fyne.ShortcutSelectAll:
		// The columns stay, so that a fill reaches every row.
		g.anchor.row = g.listing.rows() - 1
		g.moveTo(cell{0, g.cursor.column}, true)
		g.share()
	}
}
