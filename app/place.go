package app

import (
	"slices"

	"ramify/app/analysis"
	"ramify/projects"
)

// place is what the user is looking at.
type place struct {
	model, analysis string
	// subject is what the inspector shows when nothing on the canvas is selected:
	// "project", "model", "analysis", "parameter" or "scenario".
	subject, parameter, scenario string
}

// modelOf returns the model that an analysis is about.
func modelOf(p *projects.Project, a *projects.Analysis) string {
	return analysis.Underlying(p, a).Model
}

func (at *place) toModel(p *projects.Project, id string) {
	at.model = id
	at.subject = "model"
	if a := p.Analysis(at.analysis); a == nil || modelOf(p, a) != id {
		at.analysis = ""
	}
}

func (at *place) toAnalysis(p *projects.Project, id string) {
	at.analysis = id
	at.subject = "analysis"
	if model := modelOf(p, p.Analysis(id)); p.Model(model) != nil {
		at.model = model
	}
}

// settle replaces whatever the place names that is no longer there.
func (at *place) settle(p *projects.Project) {
	if p.Model(at.model) == nil {
		at.model = ""
		if len(p.Analyses) > 0 && p.Model(modelOf(p, &p.Analyses[0])) != nil {
			at.model = modelOf(p, &p.Analyses[0])
		} else if len(p.Models) > 0 {
			at.model = p.Models[0].ID
		}
	}
	if p.Analysis(at.analysis) == nil {
		at.analysis = ""
		i := slices.IndexFunc(p.Analyses, func(a projects.Analysis) bool { return modelOf(p, &a) == at.model })
		if i >= 0 {
			at.analysis = p.Analyses[i].ID
		}
	}
	if at.subject == "parameter" && p.Parameter(at.parameter) == nil ||
		at.subject == "scenario" && p.Scenario(at.scenario) == nil {
		at.subject = "analysis"
	}
	if at.subject == "analysis" && p.Analysis(at.analysis) == nil {
		at.subject = "model"
	}
	if at.subject == "model" && p.Model(at.model) == nil {
		at.subject = "project"
	}
}
