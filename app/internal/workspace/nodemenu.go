package workspace

import (
	"slices"

	"fyne.io/fyne/v2"

	"ramify/app/analysis"
	"ramify/app/internal/document"
	"ramify/internal/element"
	"ramify/projects"
)

func (w *Workspace) nodeMenu(id string) []*fyne.MenuItem {
	return append(w.apportionMenu(id), fyne.NewMenuItem("Why this number?", func() { w.explain(id) }),
		fyne.NewMenuItem("Comment", func() { w.Ask("Comment") }))
}

// apportionMenu offers to apportion a target from a node of a tree.
func (w *Workspace) apportionMenu(id string) []*fyne.MenuItem {
	item := func(label string, change func(p *projects.Project, a *projects.Analysis, isNew bool)) []*fyne.MenuItem {
		return []*fyne.MenuItem{fyne.NewMenuItem(label, func() {
			w.Do("change apportionment", func(p *projects.Project, at *document.Place) {
				suits := func(a projects.Analysis) bool { return a.Kind == "apportion" && a.Model == at.Model }
				i := slices.IndexFunc(p.Analyses, suits)
				if current := p.Analysis(at.Analysis); i < 0 {
					kind, _ := analysis.KindNamed("apportion")
					at.Analysis = kind.Add(p, at.Model)
				} else if current == nil || !suits(*current) {
					at.Analysis = p.Analyses[i].ID
				}
				change(p, p.Analysis(at.Analysis), i < 0)
			})
			w.GoTo(func(at *document.Place) { at.Subject = "analysis" })
		})}
	}
	switch m := w.Canvas.Model(); {
	case m.Gate(id) != nil || m.Kind == projects.BlockDiagram && id == element.Out:
		return item("Add a requirement", func(p *projects.Project, a *projects.Analysis, isNew bool) {
			if isNew {
				a.Requirements = nil
			}
			analysis.AddRequirement(p, a, id)
		})
	case m.Event(id) != nil:
		return item("Solve for this event", func(_ *projects.Project, a *projects.Analysis, _ bool) { a.Unknown = id })
	}
	return nil
}
