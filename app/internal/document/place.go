package document

import (
	"cmp"
	"slices"

	"ramify/app/internal/study"
	"ramify/projects"
)

// Place is what the user is looking at.
type Place struct {
	Model, Analysis string
	// Subject is what the inspector shows when nothing on the canvas is selected:
	// "project", "model", "analysis", "parameter" or "scenario".
	Subject, Parameter, Scenario string
}

// modelOf returns the first model that an analysis is about.
func modelOf(p *projects.Project, a *projects.Analysis) string {
	return cmp.Or(study.ModelsOf(p, a)...)
}

func isAbout(p *projects.Project, a *projects.Analysis, model string) bool {
	return slices.Contains(study.ModelsOf(p, a), model)
}

func (at *Place) ToModel(p *projects.Project, id string) {
	at.Model = id
	at.Subject = "model"
	if a := p.Analysis(at.Analysis); a == nil || !isAbout(p, a, id) {
		at.Analysis = ""
	}
}

func (at *Place) ToAnalysis(p *projects.Project, id string) {
	at.Analysis = id
	at.Subject = "analysis"
	if model := modelOf(p, p.Analysis(id)); p.Model(model) != nil && !isAbout(p, p.Analysis(id), at.Model) {
		at.Model = model
	}
}

// Settle replaces whatever the place names that is no longer there.
func (at *Place) Settle(p *projects.Project) {
	if p.Model(at.Model) == nil {
		at.Model = ""
		if len(p.Analyses) > 0 && p.Model(modelOf(p, &p.Analyses[0])) != nil {
			at.Model = modelOf(p, &p.Analyses[0])
		} else if len(p.Models) > 0 {
			at.Model = p.Models[0].ID
		}
	}
	if p.Analysis(at.Analysis) == nil {
		at.Analysis = ""
		i := slices.IndexFunc(p.Analyses, func(a projects.Analysis) bool { return isAbout(p, &a, at.Model) })
		if i >= 0 {
			at.Analysis = p.Analyses[i].ID
		}
	}
	if at.Subject == "parameter" && p.Parameter(at.Parameter) == nil ||
		at.Subject == "scenario" && p.Scenario(at.Scenario) == nil {
		at.Subject = "analysis"
	}
	if at.Subject == "analysis" && p.Analysis(at.Analysis) == nil {
		at.Subject = "model"
	}
	if at.Subject == "model" && p.Model(at.Model) == nil {
		at.Subject = "project"
	}
}
