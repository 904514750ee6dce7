// Package navigation holds the lists from which the user chooses what to look at: the models and
// analyses, the outline of a large tree, and the parameters with their sliders.
package navigation

import (
	"cmp"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"ramify/app/internal/dialogs"
	"ramify/app/internal/document"
	"ramify/app/internal/workspace"
	"ramify/widgets"
)

// Sidebar lists the project, its models and its analyses.
type Sidebar struct {
	w                         *workspace.Workspace
	Box                       fyne.CanvasObject
	Project, models, analyses *fyne.Container
}

func NewSidebar(w *workspace.Workspace) *Sidebar {
	s := &Sidebar{w: w, Project: container.NewVBox(), models: container.NewVBox(), analyses: container.NewVBox()}
	section := func(title string, choices func() []*fyne.MenuItem) fyne.CanvasObject {
		return container.NewBorder(nil, nil, dialogs.Heading(title),
			widgets.MenuButton("Add", theme.MenuDropDownIcon(), choices))
	}
	s.Box = container.NewVScroll(container.NewPadded(container.NewVBox(
		s.Project, section("Models", w.ModelChoices), s.models, section("Analyses", w.AnalysisChoices), s.analyses)))
	return s
}

func (s *Sidebar) Update() {
	w := s.w
	p := s.w.Project()
	faulty := map[[2]string]bool{}
	for _, problem := range w.Problems() {
		if !problem.Warning {
			faulty[[2]string{problem.Kind, problem.ID}] = true
			faulty[[2]string{"model", problem.Model}] = true
		}
	}
	entry := func(
		icon fyne.Resource, kind, id, label string, selected bool, change func(*document.Place),
	) *widgets.Item {
		if faulty[[2]string{kind, id}] {
			icon = workspace.ErrorIcon()
		}
		item := widgets.NewItem(icon, cmp.Or(label, id), "", func() { w.GoTo(change) })
		item.Selected = selected
		return item
	}
	widgets.ShowItems(s.Project, []*widgets.Item{entry(theme.DocumentIcon(), "project", "", cmp.Or(p.Title, "Project"),
		w.Place.Subject == "project", func(at *document.Place) { at.Subject = "project" })})
	var models, analyses []*widgets.Item
	for _, m := range p.Models {
		item := entry(workspace.ModelIcon, "model", m.ID, m.Label, m.ID == w.Place.Model, func(at *document.Place) {
			at.ToModel(p, m.ID)
		})
		item.Menu = []*fyne.MenuItem{fyne.NewMenuItem("Delete, with its analyses", func() { w.DeleteModel(m.ID) })}
		models = append(models, item)
	}
	for _, a := range p.Analyses {
		item := entry(workspace.AnalysisIcon, "analysis", a.ID, a.Label, a.ID == w.Place.Analysis,
			func(at *document.Place) {
				at.ToAnalysis(p, a.ID)
			})
		item.Menu = []*fyne.MenuItem{
			fyne.NewMenuItem("Duplicate", func() { w.DuplicateAnalysis(a.ID) }),
			fyne.NewMenuItem("Delete", func() { w.DeleteAnalysis(a.ID) }),
		}
		analyses = append(analyses, item)
	}
	widgets.ShowItems(s.models, models)
	widgets.ShowItems(s.analyses, analyses)
}
