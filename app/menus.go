package app

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"ramify/app/cli"
	"ramify/projects/examples"
	"ramify/widgets"
)

// menus is the menu bar, which also holds every shortcut.
type menus struct {
	w *window
	// state is what the bar was last built for.
	state string
}

func shortcut(key fyne.KeyName, more ...fyne.KeyModifier) fyne.Shortcut {
	s := &desktop.CustomShortcut{KeyName: key, Modifier: fyne.KeyModifierShortcutDefault}
	for _, modifier := range more {
		s.Modifier |= modifier
	}
	return s
}

// command returns an item that waits for any dialog, and sees what is being typed.
func (m *menus) command(label string, key fyne.Shortcut, act func()) *fyne.MenuItem {
	return &fyne.MenuItem{Label: label, Shortcut: key, Action: func() {
		if !m.w.covered() {
			if m.w.stage != nil && !strings.Contains(label, "theme") {
				m.w.stage.leave()
			}
			m.w.flush()
			act()
		}
	}}
}

// edit returns an item that needs a document.
func (m *menus) edit(label string, key fyne.Shortcut, act func()) *fyne.MenuItem {
	item := m.command(label, key, func() {
		if m.w.doc != nil {
			act()
		}
	})
	item.Disabled = m.w.doc == nil
	return item
}

// clipboard returns an item that acts on the text or table that has the
// keyboard, and otherwise on the canvas.
func (m *menus) clipboard(label string, key fyne.Shortcut, act func()) *fyne.MenuItem {
	item := m.edit(label, key, act)
	onCanvas := item.Action
	item.Action = func() {
		focused := m.w.frame.Canvas().Focused()
		if text, ok := focused.(fyne.Shortcutable); ok {
			text.TypedShortcut(key)
		} else if m.w.doc == nil || !m.w.results.copies(focused, key) {
			onCanvas()
		}
	}
	return item
}

func submenu(label string, items []*fyne.MenuItem) *fyne.MenuItem {
	return &fyne.MenuItem{Label: label, ChildMenu: fyne.NewMenu("", items...), Disabled: len(items) == 0}
}

func nextStep(history []revision) string {
	if len(history) == 0 {
		return ""
	}
	return " " + history[len(history)-1].name
}

// update rebuilds the bar if anything in it has changed.
func (m *menus) update() {
	w := m.w
	state := fmt.Sprint(w.recent(), w.app.Preferences().String("theme"))
	if w.doc != nil {
		state += fmt.Sprint("open", nextStep(w.doc.past), ";", nextStep(w.doc.future), ";", w.modelKind(),
			w.doc.trial != nil)
	}
	if state == m.state {
		return
	}
	m.state = state
	bar := fyne.NewMainMenu(m.file(), m.editMenu(), m.model(), m.analysis(), m.view(), fyne.NewMenu("Help",
		m.command("Mouse and keys", shortcut(fyne.KeySlash), w.showKeys),
		m.edit("Lesson on fuzzy apportionment", shortcut(fyne.KeyL, fyne.KeyModifierShift), w.teach),
		m.command("About Ramify", nil, func() {
			w.ask("Ramify "+cli.Version, "Draws and solves dependability models whose rates may be fuzzy.\n\n"+
				"Free software under the MIT licence. The typeface is DejaVu Sans.", choice{text: "OK"})
		})))
	w.frame.SetMainMenu(bar)
}

func (m *menus) file() *fyne.Menu {
	w, line := m.w, fyne.NewMenuItemSeparator
	var items, recent, samples []*fyne.MenuItem
	for _, kind := range editorKinds {
		items = append(items, m.command("New "+lowerFirst(editors[kind].Title()), nil, func() { w.create(kind) }))
	}
	items[0].Shortcut = shortcut(fyne.KeyN)
	for _, path := range w.recent() {
		recent = append(recent, m.command(path, nil, func() { w.openAnother(path) }))
	}
	for _, e := range examples.All() {
		samples = append(samples, m.command(e.Title, nil, func() { w.openAnother(examples.Prefix + e.Name) }))
	}
	quit := m.command("Quit", shortcut(fyne.KeyQ), w.quit)
	quit.IsQuit = true
	return fyne.NewMenu("File", append(items,
		m.command("Open…", shortcut(fyne.KeyO), w.chooseAndOpen), submenu("Open recent", recent),
		submenu("Open example", samples),
		m.command("Import…", shortcut(fyne.KeyI), w.chooseAndImport), line(),
		m.edit("Save", shortcut(fyne.KeyS), func() { w.saveThen(func() {}) }),
		m.edit("Save as…", shortcut(fyne.KeyS, fyne.KeyModifierShift), func() { w.saveAsThen(func() {}) }),
		line(), m.edit("Report…", shortcut(fyne.KeyP), w.writeReport),
		m.edit("Compare…", shortcut(fyne.KeyD), w.chooseAndCompare), line(),
		m.edit("Import parameters…", nil, w.importParameters), m.edit("Export parameters…", nil, w.exportParameters),
		m.edit("Export diagram…", nil, w.exportDiagram),
		m.edit("Export model for other tools…", nil, w.exportModel),
		m.edit("Export plot or table…", shortcut(fyne.KeyE), func() { w.results.exportShown() }), line(),
		m.edit("Close", shortcut(fyne.KeyW), func() { w.leave(func() { w.adopt(nil) }) }), quit)...)
}

func (m *menus) editMenu() *fyne.Menu {
	w := m.w
	line := fyne.NewMenuItemSeparator
	board := m.w.app.Clipboard()
	travel := func(
		label string, key fyne.Shortcut, history func() []revision, move func(*document, place) place,
	) *fyne.MenuItem {
		item := m.edit(label, key, func() { w.travel(move) })
		if w.doc != nil {
			item.Label, item.Disabled = label+nextStep(history()), len(history()) == 0 || w.doc.trial != nil
		}
		return item
	}
	redo := travel("Redo", &fyne.ShortcutRedo{}, func() []revision { return w.doc.future }, (*document).redo)
	w.frame.Canvas().AddShortcut(shortcut(fyne.KeyZ, fyne.KeyModifierShift), func(fyne.Shortcut) { redo.Action() })
	return fyne.NewMenu("Edit",
		travel("Undo", &fyne.ShortcutUndo{}, func() []revision { return w.doc.past }, (*document).undo), redo, line(),
		m.clipboard("Cut", &fyne.ShortcutCut{Clipboard: board}, func() { w.canvas.Cut() }),
		m.clipboard("Copy", &fyne.ShortcutCopy{Clipboard: board}, func() { w.canvas.Copy() }),
		m.clipboard("Paste", &fyne.ShortcutPaste{Clipboard: board}, func() { w.canvas.Paste() }),
		m.edit("Delete", nil, func() { w.canvas.Delete() }),
		m.clipboard("Select all", &fyne.ShortcutSelectAll{}, func() { w.canvas.SelectAll() }), line(),
		m.edit("Rename", nil, func() { w.canvas.BeginRenaming() }),
		m.edit("Find", shortcut(fyne.KeyF), func() { w.canvas.Find() }))
}

// adopted turns plain items into ones that need a document.
func (m *menus) adopted(items []*fyne.MenuItem) []*fyne.MenuItem {
	for i, item := range items {
		items[i] = m.edit(item.Label, nil, item.Action)
	}
	return items
}

func (m *menus) model() *fyne.Menu {
	w, line := m.w, fyne.NewMenuItemSeparator
	return fyne.NewMenu("Model", append(m.adopted(w.modelChoices()),
		m.edit("Estimate a chain from a log…", nil, w.estimateChain), m.edit("Add scenario", nil, w.addScenario),
		m.edit("Add parameter", shortcut(fyne.KeyP, fyne.KeyModifierShift), w.addParameter), line(),
		m.edit("Arrange", shortcut(fyne.KeyL), func() { w.canvas.Arrange() }),
		m.edit("Collapse to an overview", nil, func() { w.fold(true) }),
		m.edit("Expand all", nil, func() { w.fold(false) }),
		m.edit("Open net as Markov chain", nil, w.openAsChain), m.edit("Open as Petri net", nil, w.openAsNet), line(),
		m.edit("Delete model", nil, func() { w.deleteModel(w.place.model) }))...)
}

func (m *menus) analysis() *fyne.Menu {
	w, line := m.w, fyne.NewMenuItemSeparator
	var items []*fyne.MenuItem
	if w.doc != nil && w.rules() != nil {
		items = append(m.adopted(w.analysisChoices()), line())
	}
	return fyne.NewMenu("Analysis", append(items,
		m.edit("Run", shortcut(fyne.KeyR), w.run), m.edit("Cancel", shortcut(fyne.KeyPeriod), w.cancel), line(),
		m.edit("Why this number?", shortcut(fyne.KeyY, fyne.KeyModifierShift), w.explainSelected),
		m.edit("Record the results", nil, w.record), m.edit("Check the recorded results", nil, func() {
			w.verify()
			if len(w.doc.project.Recorded) == 0 {
				w.Complain(errors.New("the project has no recorded results; record them first"))
			}
		}), line(),
		m.edit("Delete analysis", nil, func() { w.deleteAnalysis(w.place.analysis) }))...)
}

func (m *menus) view() *fyne.Menu {
	w, line := m.w, fyne.NewMenuItemSeparator
	items := []*fyne.MenuItem{
		m.edit("Zoom in", shortcut(fyne.KeyEqual), func() { w.canvas.ZoomBy(1.25) }),
		m.edit("Zoom out", shortcut(fyne.KeyMinus), func() { w.canvas.ZoomBy(0.8) }),
		m.edit("Fit", shortcut(fyne.Key0), func() { w.canvas.Fit() }),
		m.edit("Next result tab", shortcut(fyne.KeyT), func() { w.results.nextTab() }),
	}
	review := m.edit("Review mode", shortcut(fyne.KeyR, fyne.KeyModifierShift), func() { w.review(w.doc.trial == nil) })
	review.Checked, items = w.doc != nil && w.doc.trial != nil,
		append(items, m.edit("Next panel", shortcut(fyne.KeyJ), w.nextPanel), review, line())
	variants := []string{"light", "dark", ""}
	for i, label := range []string{"Light theme", "Dark theme", "Follow the desktop"} {
		item := m.command(label, nil, func() {
			w.app.Preferences().SetString("theme", variants[i])
			w.app.Settings().SetTheme(widgets.Theme{Variant: variants[i]})
			m.update()
		})
		item.Checked = i == slices.Index(variants, w.app.Preferences().String("theme"))
		items = append(items, item)
	}
	return fyne.NewMenu("View", items...)
}
