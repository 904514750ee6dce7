package app

import (
	"cmp"
	"sync"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"ramify/widgets"
)

var (
	modelIcon    = widgets.Symbol("model", "M9 3h6v6h-2v2h7v4h2v6h-6v-6h2v-2H6v2h2v6H2v-6h2v-4h7V9H9z")
	analysisIcon = widgets.Symbol("analysis", "M3 3h2v16h16v2H3zM7 15l4-8 4 5 5-7 1.6 1.2L15 15.4l-3.7-4.6L8.8 16z")
	// The theme's own icons can be had only once there is an application.
	errorIcon   = sync.OnceValue(func() fyne.Resource { return theme.NewErrorThemedResource(theme.ErrorIcon()) })
	warningIcon = sync.OnceValue(func() fyne.Resource { return theme.NewWarningThemedResource(theme.WarningIcon()) })
)

// sidebar lists the project, its models and its analyses.
type sidebar struct {
	w                         *window
	box                       fyne.CanvasObject
	project, models, analyses *fyne.Container
}

func newSidebar(w *window) *sidebar {
	s := &sidebar{w: w, project: container.NewVBox(), models: container.NewVBox(), analyses: container.NewVBox()}
	section := func(title string, choices func() []*fyne.MenuItem) fyne.CanvasObject {
		return container.NewBorder(nil, nil, heading(title),
			widgets.MenuButton("Add", theme.MenuDropDownIcon(), choices))
	}
	s.box = container.NewVScroll(container.NewPadded(container.NewVBox(
		s.project, section("Models", w.modelChoices), s.models, section("Analyses", w.analysisChoices), s.analyses)))
	return s
}

func (s *sidebar) update() {
	w := s.w
	p := s.w.Project()
	faulty := map[[2]string]bool{}
	for _, problem := range w.Problems() {
		if !problem.Warning {
			faulty[[2]string{problem.Kind, problem.ID}], faulty[[2]string{"model", problem.Model}] = true, true
		}
	}
	entry := func(icon fyne.Resource, kind, id, label string, selected bool, change func(*place)) *widgets.Item {
		if faulty[[2]string{kind, id}] {
			icon = errorIcon()
		}
		item := widgets.NewItem(icon, cmp.Or(label, id), "", func() { w.visit(change) })
		item.Selected = selected
		return item
	}
	widgets.ShowItems(s.project, []*widgets.Item{entry(theme.DocumentIcon(), "project", "", cmp.Or(p.Title, "Project"),
		w.place.subject == "project", func(at *place) { at.subject = "project" })})
	var models, analyses []*widgets.Item
	for _, m := range p.Models {
		item := entry(modelIcon, "model", m.ID, m.Label, m.ID == w.place.model, func(at *place) { at.toModel(p, m.ID) })
		item.Menu = []*fyne.MenuItem{fyne.NewMenuItem("Delete, with its analyses", func() { w.deleteModel(m.ID) })}
		models = append(models, item)
	}
	for _, a := range p.Analyses {
		item := entry(analysisIcon, "analysis", a.ID, a.Label, a.ID == w.place.analysis, func(at *place) {
			at.toAnalysis(p, a.ID)
		})
		item.Menu = []*fyne.MenuItem{
			fyne.NewMenuItem("Duplicate", func() { w.duplicateAnalysis(a.ID) }),
			fyne.NewMenuItem("Delete", func() { w.deleteAnalysis(a.ID) }),
		}
		analyses = append(analyses, item)
	}
	widgets.ShowItems(s.models, models)
	widgets.ShowItems(s.analyses, analyses)
}
