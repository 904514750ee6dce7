package workspace

import (
	"ramify/app/analysis"
	"ramify/app/internal/document"
	"ramify/app/internal/study"
	"ramify/editor"
	"ramify/projects"
)

// Allocate adds an allocation with a requirement on one value of a result.
func (w *Workspace) Allocate(result *analysis.Result, value study.Value) {
	w.Do("allocate a target", func(p *projects.Project, at *document.Place) {
		of := p.Analysis(result.Analysis)
		if of == nil {
			return
		}
		// Of several results, the requirement is on the one that is shown.
		if m := p.Model(of.Model); m != nil && of.Top == "" && result.Top != "" && len(m.Tops()) > 1 {
			own := *p.Clone().Analysis(of.ID)
			own.ID = projects.FreshName(of.ID+"-"+result.Top, p.ReservedNames("analysis"))
			own.Top = result.Top
			own.Label = ""
			p.Analyses = append(p.Analyses, own)
			of = &own
		}
		a := projects.Analysis{ID: projects.FreshName("allocate", p.ReservedNames("analysis")), Kind: "allocate"}
		study.AllocateFor(p, &a, of.ID, value)
		p.Analyses = append(p.Analyses, a)
		at.ToAnalysis(p, a.ID)
	})
	w.GoTo(func(at *document.Place) { at.Subject = "analysis" })
	w.Ask("Limit")
}

// KeepAllocation writes the values of one into a new scenario.
func (w *Workspace) KeepAllocation(result *analysis.Result) error {
	return w.EditAndGo(editor.Step{Name: "keep allocation"}, func(p *projects.Project, at *document.Place) error {
		id, err := study.AllocatedScenario(p, result)
		if err == nil {
			at.Subject = "scenario"
			at.Scenario = id
		}
		return err
	})
}
