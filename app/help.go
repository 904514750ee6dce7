package app

import (
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"ramify/app/internal/dialogs"
	"ramify/widgets"
)

var gestures = [][2]string{
	{"Add", "Choose a symbol, then click a gate or empty space."},
	{"Connect", "Drag one of a node's round handles onto another, or onto empty space."},
	{"Select", "Click, Shift and click, or drag a band."},
	{"Move, bend", "Drag a node, a transition or an arc."},
	{"Rename", "Double-click a node. On a gate's symbol that collapses or expands it."},
	{"Zoom, pan", "Turn the wheel. Drag with the middle button, or with Space held."},
}

var canvasKeys = [][2]string{
	{"Page Down, Page Up", "Select the next or the previous element."},
	{"Arrows", "Move the selection, or pan."},
	{"C", "Connect from the selected node: select the other, and press C again."},
	{"A, O, K, E, U", "Add an input to the selected gate."},
	{"Enter", "Put down the symbol in hand, or rename."},
	{"M", "Open the menu of the selection."},
	{"F2, Delete, Esc", "Rename, delete, cancel."},
	{"Tab, Space", "Go to the next control, and press it. Arrows move a slider."},
	{"Alt", "Open the menu bar."},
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
	scroll := container.NewVScroll(
		container.NewHBox(container.NewVBox(section("Mouse", gestures), section("On the diagram", canvasKeys)),
			section("Anywhere", commands)))
	scroll.SetMinSize(fyne.NewSize(0, 500))
	w.Dialogs.Offer("Mouse and keys", scroll, dialogs.Choice{Text: "OK"})
}

// nextPanel gives the keyboard to the diagram, the inspector, the parameters and the sidebar in turn.
func (w *window) nextPanel() {
	stops := []fyne.Focusable{
		w.Canvas, w.Form.First(), w.parameters.List, w.sidebar.Project.Objects[0].(*widgets.Item),
	}
	for w.panel = (w.panel + 1) % len(stops); stops[w.panel] == nil; {
		w.panel = (w.panel + 1) % len(stops)
	}
	w.Frame.Canvas().Focus(stops[w.panel])
}
