package app

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"ramify/app/cli"
	"ramify/app/internal/dialogs"
	"ramify/app/internal/document"
	"ramify/app/internal/manual"
	"ramify/app/internal/results"
	"ramify/app/internal/stage"
	"ramify/app/internal/workspace"
	"ramify/editor"
	"ramify/internal/lists"
	"ramify/projects"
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
		if !m.w.Dialogs.Covered() {
			if m.w.stage != nil && !strings.Contains(label, "theme") {
				m.w.stage.Leave()
			}
			m.w.Flush()
			act()
		}
	}}
}

// edit returns an item that needs a document.
func (m *menus) edit(label string, key fyne.Shortcut, act func()) *fyne.MenuItem {
	item := m.command(label, key, func() {
		if m.w.Doc != nil {
			act()
		}
	})
	item.Disabled = m.w.Doc == nil
	return item
}

// clipboard returns an item that acts on the text or table that has the
// keyboard, and otherwise on the canvas.
func (m *menus) clipboard(label string, key fyne.Shortcut, act func()) *fyne.MenuItem {
	item := m.edit(label, key, act)
	onCanvas := item.Action
	item.Action = func() {
		focused := m.w.Frame.Canvas().Focused()
		if text, ok := focused.(fyne.Shortcutable); ok {
			text.TypedShortcut(key)
		} else if m.w.Doc == nil || !m.w.results.Copies(focused, key) {
			onCanvas()
		}
	}
	return item
}

func submenu(label string, items []*fyne.MenuItem) *fyne.MenuItem {
	return &fyne.MenuItem{Label: label, ChildMenu: fyne.NewMenu("", items...), Disabled: len(items) == 0}
}

func nextStep(history []document.Revision) string {
	if len(history) == 0 {
		return ""
	}
	return " " + history[len(history)-1].Name
}

// Restore puts the bar back after a presentation.
func (m *menus) Restore() {
	m.state = ""
	m.update()
}

// update rebuilds the bar if anything in it has changed.
func (m *menus) update() {
	w := m.w
	state := fmt.Sprint(w.files.Recent(), w.App.Preferences().String("theme"))
	state += fmt.Sprint(lists.Map(panels, w.shows), w.resultsPlace(), results.ChosenFigures(w.App.Preferences()))
	if w.Doc != nil {
		state += fmt.Sprint("open", nextStep(w.Doc.Past), ";", nextStep(w.Doc.Future), ";", w.View().Kind,
			w.Doc.Trial != nil)
	}
	if state == m.state {
		return
	}
	m.state = state
	w.Frame.SetMainMenu(fyne.NewMainMenu(m.file(), m.editMenu(), m.model(), m.tree(), m.analysis(), m.view(), m.help()))
}

func (m *menus) help() *fyne.Menu {
	w := m.w
	return fyne.NewMenu("Help",
		m.command("Manual", nil, func() { w.openManual(manual.Contents) }),
		m.command("Help on the selection (F1)", nil, func() { w.openManual(w.helpPage()) }),
		m.command("Mouse and keys", shortcut(fyne.KeySlash), w.showKeys),
		m.edit("Lesson on fuzzy apportionment", shortcut(fyne.KeyL, fyne.KeyModifierShift), func() {
			stage.Teach(w.Workspace, m, func(s *stage.Stage) { w.stage = s })
		}),
		m.edit("Lesson on a Markov chain", nil, func() {
			stage.TeachOn(projects.Markov, "unit", w.Workspace, m, func(s *stage.Stage) { w.stage = s })
		}),
		m.edit("Lesson on β(M,H)", nil, func() {
			stage.TeachOn(projects.MovingBlock, "moving-block", w.Workspace, m, func(s *stage.Stage) { w.stage = s })
		}),
		m.command("About Ramify", nil, func() {
			w.Dialogs.Ask("Ramify "+cli.Version, "Draws and solves dependability models whose rates may be fuzzy.\n\n"+
				"Free software under the MIT licence. The typeface is DejaVu Sans.", dialogs.Choice{Text: "OK"})
		}))
}

func (m *menus) file() *fyne.Menu {
	w, line := m.w, fyne.NewMenuItemSeparator
	var items, recent, samples []*fyne.MenuItem
	for _, view := range workspace.ModelViews {
		items = append(items, m.command("New "+projects.Noun(view.Kind), nil, func() { w.files.Create(view.Kind) }))
	}
	items[0].Shortcut = shortcut(fyne.KeyN)
	for _, path := range w.files.Recent() {
		recent = append(recent, m.command(path, nil, func() { w.files.OpenAnother(path) }))
	}
	for _, e := range examples.All() {
		samples = append(samples, m.command(e.Title, nil, func() { w.files.OpenAnother(examples.Prefix + e.Name) }))
	}
	quit := m.command("Quit", shortcut(fyne.KeyQ), w.quit)
	quit.IsQuit = true
	return fyne.NewMenu("File", append(items,
		m.command("Open…", shortcut(fyne.KeyO), w.files.ChooseAndOpen), submenu("Open recent", recent),
		submenu("Open example", samples),
		m.command("Import…", shortcut(fyne.KeyI), w.files.ChooseAndImport), line(),
		m.edit("Save", shortcut(fyne.KeyS), func() { w.files.SaveThen(func() {}) }),
		m.edit("Save as…", shortcut(fyne.KeyS, fyne.KeyModifierShift), func() { w.files.SaveAsThen(func() {}) }),
		line(), m.edit("Report…", shortcut(fyne.KeyP), w.files.WriteReport),
		m.edit("Compare…", shortcut(fyne.KeyC, fyne.KeyModifierShift), func() { w.results.Comparison.Choose() }),
		line(),
		m.edit("Import events…", nil, w.files.ImportEvents),
		m.edit("Export events…", nil, w.files.ExportEvents),
		m.edit("Import parameters…", nil, w.files.ImportParameters),
		m.edit("Export parameters…", nil, w.files.ExportParameters),
		m.edit("Export diagram…", nil, w.files.ExportDiagram),
		m.edit("Export model for other tools…", nil, w.files.ExportModel),
		m.edit("Export plot or table…", shortcut(fyne.KeyE), func() { w.results.ExportShown() }), line(),
		m.edit("Close", shortcut(fyne.KeyW), func() { w.files.Leave(func() { w.adopt(nil) }) }), quit)...)
}

func (m *menus) editMenu() *fyne.Menu {
	w := m.w
	line := fyne.NewMenuItemSeparator
	board := m.w.App.Clipboard()
	travel := func(
		label string, key fyne.Shortcut, history func() []document.Revision,
		move func(*document.Document, document.Place) document.Place,
	) *fyne.MenuItem {
		item := m.edit(label, key, func() { w.Travel(move) })
		if w.Doc != nil {
			item.Label = label + nextStep(history())
			item.Disabled = len(history()) == 0 || w.Doc.Trial != nil
		}
		return item
	}
	redo := travel("Redo", &fyne.ShortcutRedo{}, func() []document.Revision {
		return w.Doc.Future
	}, (*document.Document).Redo)
	w.Frame.Canvas().AddShortcut(shortcut(fyne.KeyZ, fyne.KeyModifierShift), func(fyne.Shortcut) { redo.Action() })
	return fyne.NewMenu("Edit",
		travel("Undo", &fyne.ShortcutUndo{}, func() []document.Revision {
			return w.Doc.Past
		}, (*document.Document).Undo), redo, line(),
		m.clipboard("Cut", &fyne.ShortcutCut{Clipboard: board}, func() { w.Canvas.Cut() }),
		m.clipboard("Copy", &fyne.ShortcutCopy{Clipboard: board}, func() { w.Canvas.Copy() }),
		m.clipboard("Paste", &fyne.ShortcutPaste{Clipboard: board}, func() { w.Canvas.Paste() }),
		m.edit("Delete", nil, func() { w.Canvas.Delete() }),
		m.clipboard("Select all", &fyne.ShortcutSelectAll{}, func() { w.Canvas.SelectAll() }), line(),
		m.edit("Rename", nil, func() { w.Canvas.BeginRenaming() }),
		m.edit("Connect", shortcut(fyne.KeyK), func() { w.Canvas.Connect() }),
		m.edit("Menu of the selection", shortcut(fyne.KeyM), func() { w.Canvas.OpenMenu() }),
		m.edit("Fill down", shortcut(fyne.KeyD), func() { w.fillDown() }), line(),
		m.edit("Find", shortcut(fyne.KeyF), func() { w.Canvas.Find() }),
		m.edit("Find and replace…", shortcut(fyne.KeyH), func() { w.Canvas.Replace() }))
}

func (m *menus) tree() *fyne.Menu {
	w := m.w
	var items []*fyne.MenuItem
	for _, command := range editor.Commands() {
		item := m.edit(command.Label, nil, func() { w.Canvas.Run(command) })
		if command.Shifted {
			item.Shortcut = shortcut(command.Key, fyne.KeyModifierShift)
		} else if command.Key != "" {
			item.Shortcut = shortcut(command.Key)
		}
		items = append(items, item)
	}
	items = append(items, m.edit("Add a safety function…", nil, func() { w.AddSafetyFunction() }),
		fyne.NewMenuItemSeparator(),
		m.edit("Collapse to an overview", nil, func() { w.Fold(true) }),
		m.edit("Expand all", nil, func() { w.Fold(false) }), fyne.NewMenuItemSeparator())
	for _, figures := range []string{results.AsSuits, results.Probabilities, results.Frequencies, results.Both} {
		item := m.edit(figures, nil, func() {
			w.App.Preferences().SetString(results.NodeFigures, figures)
			w.updateAll()
		})
		item.Checked = results.ChosenFigures(w.App.Preferences()) == figures
		items = append(items, item)
	}
	return fyne.NewMenu("Tree", items...)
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
	return fyne.NewMenu("Model", append(m.adopted(w.ModelChoices()),
		m.edit("Estimate a chain from a log…", nil, w.files.EstimateChain), m.edit("Add scenario", nil, w.AddScenario),
		m.edit("Add parameter", shortcut(fyne.KeyP, fyne.KeyModifierShift), w.AddParameter), line(),
		m.edit("Arrange", shortcut(fyne.KeyL), func() { w.Canvas.Arrange() }),
		m.edit("Open net as Markov chain", nil, w.OpenAsChain), m.edit("Open as Petri net", nil, w.OpenAsNet),
		m.edit("Open as fault tree", nil, w.OpenAsTree), m.edit("Open as block diagram", nil, w.OpenAsDiagram), line(),
		m.edit("Delete model", nil, func() { w.DeleteModel(w.Place.Model) }))...)
}

func (m *menus) analysis() *fyne.Menu {
	w, line := m.w, fyne.NewMenuItemSeparator
	var items []*fyne.MenuItem
	if w.Doc != nil && w.View().Rules != nil {
		items = append(m.adopted(w.AnalysisChoices()), line())
	}
	return fyne.NewMenu("Analysis", append(items,
		m.edit("Run", shortcut(fyne.KeyR), w.RunAnalysis), m.edit("Cancel", shortcut(fyne.KeyPeriod), w.CancelAnalysis),
		line(),
		m.edit("Why this number?", shortcut(fyne.KeyY, fyne.KeyModifierShift), w.ExplainSelected),
		m.edit("Record the results", nil, func() { w.banner.Record() }),
		m.edit("Check the recorded results", nil, func() {
			w.banner.Verify()
			if len(w.Doc.Project.Recorded) == 0 {
				w.Complain(errors.New("the project has no recorded results; record them first"))
			}
		}), line(),
		m.edit("Delete analysis", nil, func() { w.DeleteAnalysis(w.Place.Analysis) }))...)
}

func (m *menus) view() *fyne.Menu {
	w, line := m.w, fyne.NewMenuItemSeparator
	items := []*fyne.MenuItem{
		m.edit("Zoom in", shortcut(fyne.KeyEqual), func() { w.Canvas.ZoomBy(1.25) }),
		m.edit("Zoom out", shortcut(fyne.KeyMinus), func() { w.Canvas.ZoomBy(0.8) }),
		m.edit("Fit", shortcut(fyne.Key0), func() { w.Canvas.Fit() }),
		m.edit("Next result tab", shortcut(fyne.KeyT), func() { w.results.NextTab() }),
	}
	review := m.edit("Review mode", shortcut(fyne.KeyR, fyne.KeyModifierShift), func() {
		w.banner.Review(w.Doc.Trial == nil)
	})
	review.Checked = w.Doc != nil && w.Doc.Trial != nil
	items = append(items, m.edit("Next panel", shortcut(fyne.KeyJ), w.nextPanel), review, line())
	items = append(items, m.panelChoices()...)
	variants := []string{"light", "dark", ""}
	for i, label := range []string{"Light theme", "Dark theme", "Follow the desktop"} {
		item := m.command(label, nil, func() {
			w.App.Preferences().SetString("theme", variants[i])
			w.App.Settings().SetTheme(widgets.Theme{Variant: variants[i]})
			m.update()
		})
		item.Checked = i == slices.Index(variants, w.App.Preferences().String("theme"))
		items = append(items, item)
	}
	return fyne.NewMenu("View", items...)
}

func (m *menus) panelChoices() (items []*fyne.MenuItem) {
	w := m.w
	for _, p := range panels {
		item := m.edit(p.title, shortcut(p.key), func() { w.show(p, !w.shows(p)) })
		item.Checked = w.shows(p)
		items = append(items, item)
	}
	items = append(items, fyne.NewMenuItemSeparator())
	for _, place := range []string{resultsBelow, resultsBeside, resultsApart} {
		item := m.edit("Results "+place, nil, func() { w.placeResults(place) })
		item.Checked = w.resultsPlace() == place
		items = append(items, item)
	}
	return append(items, fyne.NewMenuItemSeparator())
}
