package editor

import (
	"fyne.io/fyne/v2"

	"ramify/editor/diagram"
	"ramify/widgets"
)

// TappedSecondary implements fyne.SecondaryTappable.
func (c *Canvas) TappedSecondary(e *fyne.PointEvent) {
	if c.rules == nil || c.fire != nil {
		return
	}
	c.palette.take("")
	at := c.viewport.view.ToDiagram(pointOf(e.Position))
	key, onSomething := c.pointer.keyAt(at)
	c.showMenu(key, onSomething, at, e.AbsolutePosition)
}

func (c *Canvas) showMenu(key diagram.Key, onSomething bool, at diagram.Point, place fyne.Position) {
	if !onSomething {
		widgets.ShowMenu(c, place, []*fyne.MenuItem{
			{
				Label:     "Add",
				ChildMenu: fyne.NewMenu("", c.builder.toolMenu(func(tool string) { c.builder.addAt(tool, at) })...),
			},
			fyne.NewMenuItem("Paste", func() { c.clipboard.pasteAt(at, true) }),
			fyne.NewMenuItem("Select all", c.SelectAll),
			fyne.NewMenuItemSeparator(),
			fyne.NewMenuItem("Arrange", c.Arrange),
			fyne.NewMenuItem("Fit", c.Fit),
		})
		return
	}
	if !c.overlay.Selected[key] {
		c.Select(key)
	}
	var items []*fyne.MenuItem
	if len(c.selected) == 1 {
		if takesInputs(c.scene.Node(key)) {
			items = append(items, &fyne.MenuItem{
				Label: "Add input",
				ChildMenu: fyne.NewMenu("", c.builder.toolMenu(func(tool string) {
					c.builder.addInput(tool, key.ID)
				})...),
			})
		}
		items = append(items, c.rules.Menu(c, key)...)
		items = append(items, c.branchMenu(key)...)
		if !key.Edge {
			if c.MoreMenu != nil {
				items = append(items, c.MoreMenu(key.ID)...)
			}
			items = append(items, fyne.NewMenuItemSeparator(), fyne.NewMenuItem("Rename", c.BeginRenaming))
		}
	}
	if !key.Edge {
		items = append(items, fyne.NewMenuItem("Cut", c.Cut), fyne.NewMenuItem("Copy", func() { c.Copy() }))
	}
	widgets.ShowMenu(c, place, append(items, fyne.NewMenuItem("Delete", c.Delete)))
}

// branchMenu returns what restructures a tree at a node.
func (c *Canvas) branchMenu(key diagram.Key) (items []*fyne.MenuItem) {
	if key.Edge || !c.hasBranches() || !isNode(c.Model(), key.ID) {
		return nil
	}
	items = append(items, fyne.NewMenuItem("Describe", func() { c.describer.describe("") }))
	if isGate(c.Model(), key.ID) {
		items = append(items, fyne.NewMenuItem("Paste under it", c.Paste))
	}
	for _, command := range Commands() {
		if command.suits(c.Model(), key.ID) {
			items = append(items, fyne.NewMenuItem(command.Label, func() { c.Run(command) }))
		}
	}
	return items
}
