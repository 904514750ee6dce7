package app

import (
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"ramify/app/internal/dialogs"
)

var gestures = [][2]string{
	{"Add", "Choose a symbol, then click a gate or empty space."},
	{"Connect", "Drag one of a node's round handles onto another, or onto empty space."},
	{"Select", "Click, Shift and click, or drag a band."},
	{"Move", "Drag a node, an arc or a label. A gate takes its branch, unless Shift is held."},
	{"Restructure", "Drop a branch on another gate."},
	{"Describe", "Double-click a box. On a gate's symbol that collapses or expands it."},
	{"Zoom, pan", "Turn the wheel. Drag with the middle button, or with Space held."},
}

var treeKeys = [][2]string{
	{"Enter, Tab", "Add a sibling, add an input, and describe it."},
	{"Any letter, F2", "Write the description. Tab then goes on to the rate or the type of gate."},
	{"Shift+F2", "Change the id."},
}

var canvasKeys = [][2]string{
	{"Arrows", "Go from node to node. With Shift, move the selection, or pan."},
	{"Page Down, Page Up", "Select the next or the previous element, arcs included."},
	{"Enter", "Put down the symbol in hand. In a chain or a net, rename."},
	{"S, P", "In a block diagram, add a block in series or in parallel with the selection."},
	{"Delete, Esc", "Delete, cancel."},
	{"Alt", "Open the menu bar."},
	{"F1", "Open the manual at what is selected."},
}

var tableKeys = [][2]string{
	{"Arrows, Tab", "Go from cell to cell. With Shift, the arrows select."},
	{"Any letter, Enter", "Replace the cell, or edit it."},
	{"Delete, Esc", "Clear the selected cells, go back to the diagram."},
}

func keyName(s fyne.KeyboardShortcut) string {
	var parts []string
	for i, modifier := range []fyne.KeyModifier{fyne.KeyModifierControl, fyne.KeyModifierSuper, fyne.KeyModifierShift} {
		if s.Mod()&modifier != 0 {
			parts = append(parts, []string{"Ctrl", "Cmd", "Shift"}[i])
		}
	}
	return strings.Join(append(parts, string(s.Key())), "+")
}

// showKeys lists the gestures, and every shortcut that the menus have.
func (w *window) showKeys() {
	var commands [][2]string
	for _, menu := range w.Frame.MainMenu().Items {
		for _, item := range menu.Items {
			if key, ok := item.Shortcut.(fyne.KeyboardShortcut); ok {
				commands = append(commands, [2]string{keyName(key), strings.TrimSuffix(item.Label, "…")})
			}
		}
	}
	section := func(title string, pairs [][2]string) fyne.CanvasObject {
		list := container.New(layout.NewFormLayout())
		for _, pair := range pairs {
			list.Objects = append(list.Objects, dialogs.Heading(pair[0]), widget.NewLabel(pair[1]))
		}
		return container.NewVBox(&widget.Label{
			Text:       title,
			Importance: widget.HighImportance,
			SizeName:   theme.SizeNameSubHeadingText,
		}, widget.NewSeparator(), list)
	}
	byHand := container.NewVBox(section("Mouse", gestures), section("On a gate or an event", treeKeys),
		section("On the diagram", canvasKeys), section("In a table", tableKeys))
	scroll := container.NewVScroll(container.NewHBox(byHand, section("Anywhere", commands)))
	scroll.SetMinSize(fyne.NewSize(0, 500))
	w.Dialogs.Offer("Mouse and keys", scroll, dialogs.Choice{Text: "OK"})
}
