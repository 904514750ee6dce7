package app

import (
	"errors"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"

	"ramify/app/internal/results"
	"ramify/app/internal/tables"
	"ramify/widgets"
)

// This file lays the panels out as the user has chosen. The choices are kept with the preferences.

// panel is a part of the window that one key hides.
type panel struct {
	title string
	key   fyne.KeyName
	// isUsual is set if it shows until the user hides it.
	isUsual bool
}

var (
	sidebarPanel    = panel{"Models and analyses", fyne.Key1, true}
	inspectorPanel  = panel{"Inspector", fyne.Key2, true}
	parametersPanel = panel{"Parameters", fyne.Key3, true}
	resultsPanel    = panel{"Results", fyne.Key4, true}
	tablesPanel     = panel{"Tables", fyne.Key5, false}
	minimapPanel    = panel{"Minimap", fyne.Key6, true}

	panels = []panel{sidebarPanel, inspectorPanel, parametersPanel, resultsPanel, tablesPanel, minimapPanel}
)

// The places of the results, as the menu words them.
const (
	resultsBelow  = "below the diagram"
	resultsBeside = "beside the diagram"
	resultsApart  = "in a second window"
)

func (w *window) shows(p panel) bool {
	return w.App.Preferences().BoolWithFallback("show "+p.title, p.isUsual)
}

func (w *window) resultsPlace() string {
	return w.App.Preferences().StringWithFallback("results", resultsBelow)
}

func (w *window) show(p panel, shown bool) {
	w.App.Preferences().SetBool("show "+p.title, shown)
	w.rearrange()
	if p == tablesPanel && shown {
		w.Frame.Canvas().Focus(w.tables.Grid)
	}
}

func (w *window) placeResults(place string) {
	w.App.Preferences().SetString("results", place)
	w.show(resultsPanel, true)
}

func (w *window) rearrange() {
	w.rememberPanels()
	w.arrangePanels()
	w.updateAll()
	w.Frame.Canvas().Focus(w.Canvas)
}

// part returns the contents of a panel, or nil if it is hidden.
func (w *window) part(p panel, contents fyne.CanvasObject) fyne.CanvasObject {
	if !w.shows(p) {
		return nil
	}
	return contents
}

// join splits the room between two parts, or gives it to the one that there is.
func (w *window) join(
	name string, usual float64, split func(a, b fyne.CanvasObject) *container.Split, a, b fyne.CanvasObject,
) fyne.CanvasObject {
	if a == nil {
		return b
	}
	if b == nil {
		return a
	}
	return w.split(name, usual, split(a, b))
}

func (w *window) arrangePanels() {
	beside, above := container.NewHSplit, container.NewVSplit
	w.followResultsPlace()
	w.Canvas.ShowMinimap(w.shows(minimapPanel))
	palette := container.NewHScroll(w.Canvas.Palette())
	tools := container.New(layout.NewCustomPaddedVBoxLayout(-4), palette, w.outline.Bar)
	diagram := container.NewBorder(tools, w.timeline.Box, nil, nil, w.Canvas)
	middle := w.join("tables", 0.42, beside, diagram, w.part(tablesPanel, w.tables.Box))
	switch results := w.part(resultsPanel, w.results.Box); w.resultsPlace() {
	case resultsApart:
	case resultsBeside:
		middle = w.join("results beside", 0.5, beside, middle, results)
	default:
		middle = w.join("results", 0.62, above, middle, results)
	}
	left := w.part(sidebarPanel, container.NewGridWithColumns(1, w.sidebar.Box, w.outline.Box))
	parameters := w.part(parametersPanel, w.parameters.Box)
	right := w.join("parameters", 0.62, above, w.part(inspectorPanel, w.Form), parameters)
	body := w.join("sidebar", 0.125, beside, left, w.join("inspector", 0.725, beside, middle, right))
	w.Frame.SetContent(container.NewBorder(w.banner.Box, w.status.Box, nil, nil, body))
}

// followResultsPlace opens or closes the second window.
func (w *window) followResultsPlace() {
	wanted := w.resultsPlace() == resultsApart && w.shows(resultsPanel)
	if wanted != (w.second != nil) {
		old := w.results
		w.results = results.NewPanel(w.Workspace, w.timeline.Game, w.files.WriteChanges)
		w.results.TakeOver(old)
	}
	w.results.Stack(w.resultsPlace() == resultsBeside)
	switch {
	case !wanted:
		w.closeSecond()
	case w.second == nil:
		w.openSecond()
	default:
		w.second.SetContent(w.results.Box)
	}
}

func (w *window) openSecond() {
	w.second = w.App.NewWindow("Results - Ramify")
	w.second.SetContent(w.results.Box)
	w.second.Resize(w.rememberedSize("results ", fyne.NewSize(900, 500)))
	w.second.SetCloseIntercept(func() { w.placeResults(resultsBelow) })
	w.second.Canvas().AddShortcut(shortcut(resultsPanel.key), func(fyne.Shortcut) { w.show(resultsPanel, false) })
	w.second.Canvas().AddShortcut(shortcut(fyne.KeyT), func(fyne.Shortcut) { w.results.NextTab() })
	w.second.Show()
}

func (w *window) closeSecond() {
	if w.second != nil {
		w.second.Close()
		w.second = nil
	}
}

// updateTables does nothing while they are hidden, so that they then cost nothing.
func (w *window) updateTables() {
	if !w.shows(tablesPanel) {
		return
	}
	shown := tables.Results{AnalysisStale: w.results.Stale}
	shown.Diagram, shown.DiagramStale = w.results.DiagramValues()
	if r := w.results.Result; r != nil && r.Model == w.Place.Model {
		shown.Analysis = r
	}
	w.tables.Update(shown)
}

func (w *window) fillDown() {
	if !w.shows(tablesPanel) {
		w.Complain(errors.New("this is for a table; show the tables from the View menu, and select some cells"))
		return
	}
	w.tables.Grid.FillDown()
}

// showInspector brings it back for a command that goes on in one of its fields.
func (w *window) showInspector() {
	if !w.shows(inspectorPanel) {
		w.show(inspectorPanel, true)
	}
}

// nextPanel gives the keyboard to each panel that shows, in turn.
func (w *window) nextPanel() {
	stops := []fyne.Focusable{w.Canvas}
	add := func(p panel, first fyne.Focusable) {
		if w.shows(p) && first != nil {
			stops = append(stops, first)
		}
	}
	add(tablesPanel, w.tables.Grid)
	add(inspectorPanel, w.Form.First())
	add(parametersPanel, w.parameters.List)
	add(sidebarPanel, w.sidebar.Project.Objects[0].(*widgets.Item))
	w.stop = (w.stop + 1) % len(stops)
	w.Frame.Canvas().Focus(stops[w.stop])
}
