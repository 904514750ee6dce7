package app

import (
	"slices"

	"fyne.io/fyne/v2"

	"ramify/app/analysis"
	"ramify/editor"
	"ramify/projects"
)

// do makes an edit that a menu or a button asks for.
func (w *window) do(name string, edit func(*projects.Project, *place)) {
	w.flush()
	w.Complain(w.editAndGo(editor.Step{Name: name}, func(p *projects.Project, at *place) error {
		edit(p, at)
		return nil
	}))
}

// travel undoes or redoes a step.
func (w *window) travel(move func(*document, place) place) {
	w.place = move(w.doc, w.place)
	w.selectionChanged()
}

var modelStems = map[string]string{
	projects.FaultTree:   "tree",
	projects.Markov:      "chain",
	projects.PetriNet:    "net",
	projects.MovingBlock: "line",
}

// addModel adds a small model with its natural analysis, and returns its id.
func addModel(p *projects.Project, kind string) string {
	id := projects.FreshName(modelStems[kind], p.ReservedNames("model"))
	before := len(p.Analyses)
	editors[kind].Start(p, id)
	if natural, ok := analysis.Natural(kind); ok && len(p.Analyses) == before {
		natural.Add(p, id)
	}
	return id
}

func (w *window) modelKind() string {
	if m := w.Project().Model(w.place.model); m != nil {
		return m.Kind
	}
	return ""
}

func (w *window) modelChoices() (items []*fyne.MenuItem) {
	for _, kind := range editorKinds {
		items = append(items, fyne.NewMenuItem("Add "+lowerFirst(editors[kind].Title()), func() {
			w.do("add model", func(p *projects.Project, at *place) { at.toModel(p, addModel(p, kind)) })
		}))
	}
	return items
}

func (w *window) analysisChoices() (items []*fyne.MenuItem) {
	for _, kind := range analysis.Kinds() {
		if w.rules() != nil && kind.Suits(w.modelKind()) {
			items = append(items, fyne.NewMenuItem(kind.Title, func() {
				w.do("add analysis", func(p *projects.Project, at *place) { at.toAnalysis(p, kind.Add(p, at.model)) })
			}))
		}
	}
	return items
}

func (w *window) deleteModel(id string) {
	w.do("delete model", func(p *projects.Project, _ *place) { p.DeleteModel(id) })
}

func (w *window) deleteAnalysis(id string) {
	w.do("delete analysis", func(p *projects.Project, _ *place) {
		p.Analyses = slices.DeleteFunc(p.Analyses, func(a projects.Analysis) bool { return a.ID == id })
	})
}

func (w *window) duplicateAnalysis(id string) {
	w.do("duplicate analysis", func(p *projects.Project, at *place) {
		a := *p.Clone().Analysis(id)
		a.ID = projects.FreshName(id, p.ReservedNames("analysis"))
		a.Label = ""
		p.Analyses = append(p.Analyses, a)
		at.toAnalysis(p, a.ID)
	})
}

func (w *window) addParameter() {
	w.do("add parameter", func(p *projects.Project, at *place) {
		at.subject = "parameter"
		at.parameter = projects.FreshName("x", p.ReservedNames("parameter"))
		p.Parameters = append(p.Parameters, projects.Parameter{Name: at.parameter, Value: "1"})
	})
	w.inspector.Begin("Name")
}

func (w *window) run() {
	w.flush()
	if w.Project().Analysis(w.place.analysis) != nil {
		w.live.solve()
		w.showResults()
	}
}

func (w *window) cancel() {
	w.live.cancel()
	w.showResults()
}

func (w *window) nodeMenu(id string) []*fyne.MenuItem {
	return append(w.apportionMenu(id), fyne.NewMenuItem("Why this number?", func() { w.explain(id) }),
		fyne.NewMenuItem("Comment", func() { w.inspector.Begin("Comment") }))
}

// apportionMenu offers to apportion a target from a node of a tree.
func (w *window) apportionMenu(id string) []*fyne.MenuItem {
	item := func(label string, change func(p *projects.Project, a *projects.Analysis, isNew bool)) []*fyne.MenuItem {
		return []*fyne.MenuItem{fyne.NewMenuItem(label, func() {
			w.do("change apportionment", func(p *projects.Project, at *place) {
				suits := func(a projects.Analysis) bool { return a.Kind == "apportion" && a.Model == at.model }
				i := slices.IndexFunc(p.Analyses, suits)
				if current := p.Analysis(at.analysis); i < 0 {
					kind, _ := analysis.KindNamed("apportion")
					at.analysis = kind.Add(p, at.model)
				} else if current == nil || !suits(*current) {
					at.analysis = p.Analyses[i].ID
				}
				change(p, p.Analysis(at.analysis), i < 0)
			})
			w.visit(func(at *place) { at.subject = "analysis" })
		})}
	}
	switch m := w.canvas.Model(); {
	case m.Gate(id) != nil:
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

// showProblem takes the user to the element at fault.
func (w *window) showProblem(problem projects.Problem) {
	w.visit(func(at *place) {
		switch p := w.Project(); {
		case problem.Kind == "parameter":
			at.subject = "parameter"
			at.parameter = problem.ID
		case problem.Kind == "scenario":
			at.subject = "scenario"
			at.scenario = problem.ID
		case problem.Kind == "analysis" && p.Analysis(problem.ID) != nil:
			at.toAnalysis(p, problem.ID)
		case problem.Kind == "model" && p.Model(problem.ID) != nil:
			at.toModel(p, problem.ID)
		case problem.Model != "":
			at.toModel(p, problem.Model)
		default:
			at.subject = "project"
		}
	})
	if m := w.Project().Model(problem.Model); m != nil && problem.Kind == "common cause" {
		if i := slices.Index(m.CauseIDs(), problem.ID); i >= 0 && len(m.CommonCauses[i].Members) > 0 {
			w.canvas.GoTo(m.CommonCauses[i].Members[0])
		}
	} else if problem.Model != "" && problem.Kind != "model" {
		w.canvas.GoTo(problem.ID)
	}
}

// fold collapses a tree to what fits the screen, or expands all of it.
func (w *window) fold(folded bool) {
	if w.modelKind() != projects.FaultTree {
		w.Complain(errNoTree)
		return
	}
	w.do(map[bool]string{true: "collapse", false: "expand"}[folded], func(p *projects.Project, at *place) {
		p.SetLayout(at.model, nil)
		if folded {
			p.Fold(at.model)
		}
	})
	w.canvas.Fit()
}
