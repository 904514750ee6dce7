package workspace

import (
	"fmt"
	"slices"

	"fyne.io/fyne/v2"

	"context"
	"errors"
	"time"

	"ramify/app/analysis"
	"ramify/app/internal/document"
	"ramify/app/internal/study"
	"ramify/editor"
	"ramify/projects"
)

// Do makes an edit that a menu or a button asks for.
func (w *Workspace) Do(name string, edit func(*projects.Project, *document.Place)) {
	w.Flush()
	w.Complain(w.EditAndGo(editor.Step{Name: name}, func(p *projects.Project, at *document.Place) error {
		edit(p, at)
		return nil
	}))
}

// Travel undoes or redoes a step.
func (w *Workspace) Travel(move func(*document.Document, document.Place) document.Place) {
	w.Place = move(w.Doc, w.Place)
	w.selectionChanged()
}

// AddModel adds a small model with its natural analysis, and returns its id.
func AddModel(p *projects.Project, kind string) string {
	id := projects.FreshName(viewOf(kind).stem, p.ReservedNames("model"))
	before := len(p.Analyses)
	viewOf(kind).Rules.Start(p, id)
	if natural, ok := analysis.Natural(kind); ok && len(p.Analyses) == before {
		natural.Add(p, id)
	}
	return id
}

func (w *Workspace) ModelChoices() (items []*fyne.MenuItem) {
	for _, view := range ModelViews {
		items = append(items, fyne.NewMenuItem("Add "+projects.Noun(view.Kind), func() {
			w.Do("add model", func(p *projects.Project, at *document.Place) { at.ToModel(p, AddModel(p, view.Kind)) })
		}))
	}
	return items
}

func (w *Workspace) AnalysisChoices() (items []*fyne.MenuItem) {
	for _, kind := range analysis.Kinds() {
		if w.View().Rules != nil && kind.Suits(w.View().Kind) {
			items = append(items, fyne.NewMenuItem(kind.Title, func() {
				w.Do("add analysis", func(p *projects.Project, at *document.Place) {
					at.ToAnalysis(p, kind.Add(p, at.Model))
				})
			}))
		}
	}
	return items
}

func (w *Workspace) DeleteModel(id string) {
	w.Do("delete model", func(p *projects.Project, _ *document.Place) { p.DeleteModel(id) })
}

func (w *Workspace) DeleteAnalysis(id string) {
	w.Do("delete analysis", func(p *projects.Project, _ *document.Place) {
		p.Analyses = slices.DeleteFunc(p.Analyses, func(a projects.Analysis) bool { return a.ID == id })
	})
}

func (w *Workspace) DuplicateAnalysis(id string) {
	w.Do("duplicate analysis", func(p *projects.Project, at *document.Place) {
		a := *p.Clone().Analysis(id)
		a.ID = projects.FreshName(id, p.ReservedNames("analysis"))
		a.Label = ""
		p.Analyses = append(p.Analyses, a)
		at.ToAnalysis(p, a.ID)
	})
}

func (w *Workspace) AddParameter() {
	w.Do("add parameter", func(p *projects.Project, at *document.Place) {
		at.Subject = "parameter"
		at.Parameter = projects.FreshName("x", p.ReservedNames("parameter"))
		p.Parameters = append(p.Parameters, projects.Parameter{Name: at.Parameter, Value: "1"})
	})
	w.Ask("ID", "Name")
}

func (w *Workspace) RunAnalysis() {
	w.Flush()
	if w.Project().Analysis(w.Place.Analysis) != nil {
		w.Live.Solve()
		w.ShowResults()
	}
}

func (w *Workspace) CancelAnalysis() {
	w.Live.Cancel()
	w.ShowResults()
}

// ShowProblem takes the user to the element at fault.
func (w *Workspace) ShowProblem(problem projects.Problem) {
	w.GoTo(func(at *document.Place) {
		switch p := w.Project(); {
		case problem.Kind == "parameter":
			at.Subject = "parameter"
			at.Parameter = problem.ID
		case problem.Kind == "scenario":
			at.Subject = "scenario"
			at.Scenario = problem.ID
		case problem.Kind == "analysis" && p.Analysis(problem.ID) != nil:
			at.ToAnalysis(p, problem.ID)
		case problem.Kind == "model" && p.Model(problem.ID) != nil:
			at.ToModel(p, problem.ID)
		case problem.Model != "":
			at.ToModel(p, problem.Model)
		default:
			at.Subject = "project"
		}
	})
	if m := w.Project().Model(problem.Model); m != nil && problem.Kind == "common cause" {
		if i := slices.Index(m.CauseIDs(), problem.ID); i >= 0 && len(m.CommonCauses[i].Members) > 0 {
			w.Canvas.GoTo(m.CommonCauses[i].Members[0])
		}
	} else if problem.Model != "" && problem.Kind != "model" && problem.Kind != "phase" {
		w.Canvas.GoTo(problem.ID)
	}
}

// Fold collapses a tree to what fits the screen, or expands all of it.
func (w *Workspace) Fold(folded bool) {
	if !w.View().HasBranches {
		w.Complain(ErrNoTree)
		return
	}
	step := "expand"
	if folded {
		step = "collapse"
	}
	w.Do(step, func(p *projects.Project, at *document.Place) {
		p.SetLayout(at.Model, nil)
		if folded {
			p.Fold(at.Model)
		}
	})
	w.Canvas.Fit()
}

var (
	errNoNet  = errors.New("this is for Petri nets; choose one on the left")
	ErrNoTree = errors.New("this is for fault trees; choose one on the left")
)

func (w *Workspace) OpenAsChain() {
	if study.KindOf(w.Canvas.Model()).AddChain == nil {
		w.Complain(errNoNet)
		return
	}
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Second)
	defer cancel()
	w.Dialogs.ShowError("The net cannot be opened as a chain",
		w.EditAndGo(editor.Step{Name: "open as chain"}, func(p *projects.Project, at *document.Place) error {
			id, err := analysis.AddChain(ctx, p, at.Model)
			at.ToModel(p, id)
			return err
		}))
}

func (w *Workspace) OpenAsNet() {
	w.Dialogs.ShowError("It cannot be opened as a net",
		w.EditAndGo(editor.Step{Name: "open as net"}, func(p *projects.Project, at *document.Place) error {
			id, err := analysis.AddNet(p, at.Model)
			at.ToModel(p, id)
			return err
		}))
}

// OpenAsTree adds the fault tree of the block diagram that is shown.
func (w *Workspace) OpenAsTree() {
	w.convert(projects.BlockDiagram, projects.FaultTree, study.KindOf(w.Canvas.Model()).AddTree)
}

// OpenAsDiagram adds the block diagram of the fault tree that is shown.
func (w *Workspace) OpenAsDiagram() {
	w.convert(projects.FaultTree, projects.BlockDiagram, study.KindOf(w.Canvas.Model()).AddDiagram)
}

func (w *Workspace) convert(from, to string, add func(*projects.Project, *projects.Model) (string, error)) {
	if add == nil {
		w.Complain(fmt.Errorf("this is for %ss; choose one on the left", projects.Noun(from)))
		return
	}
	step := editor.Step{Name: "open as " + projects.Noun(to)}
	w.Dialogs.ShowError("It cannot be opened as a "+projects.Noun(to),
		w.EditAndGo(step, func(p *projects.Project, at *document.Place) error {
			id, err := add(p, p.Model(at.Model))
			at.ToModel(p, id)
			return err
		}))
}

func (w *Workspace) DeleteParameter(name string) {
	w.Do("delete parameter", func(p *projects.Project, _ *document.Place) {
		p.Parameters = slices.DeleteFunc(p.Parameters, func(x projects.Parameter) bool { return x.Name == name })
	})
}

func (w *Workspace) AdoptScenario(id string) {
	w.Complain(w.Edit(editor.Step{Name: "choose scenario"}, func(p *projects.Project) error { return p.Adopt(id) }))
	w.GoTo(func(at *document.Place) {
		at.Subject = "scenario"
		at.Scenario = id
	})
}

// AddScenario keeps the parameters that the other scenarios set, or if there are none, all that name no other.
func (w *Workspace) AddScenario() {
	w.Do("add scenario", func(p *projects.Project, at *document.Place) {
		s := projects.Scenario{ID: projects.FreshName("scenario1", p.ScenarioIDs())}
		for _, x := range p.Parameters {
			if len(p.Scenarios) == 0 && p.IsLiteral(x.Value) ||
				slices.ContainsFunc(p.Scenarios, func(other projects.Scenario) bool { return Sets(&other, x.Name) }) {
				s.Values = append(s.Values, projects.Entry[projects.Value]{Name: x.Name, Value: x.Value})
			}
		}
		p.Scenarios = append(p.Scenarios, s)
		at.Subject = "scenario"
		at.Scenario = s.ID
	})
	w.Ask("ID", "Name")
}

func Sets(s *projects.Scenario, name string) bool {
	return slices.ContainsFunc(s.Values, func(e projects.Entry[projects.Value]) bool { return e.Name == name })
}
