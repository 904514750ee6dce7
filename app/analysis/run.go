package analysis

import (
	"context"
	"errors"

	"ramify/app/internal/study"
	"ramify/projects"
)

// Run solves one analysis, which need not be one of p's own. There is more than
// one result when a tree has several tops.
func Run(ctx context.Context, p *projects.Project, a *projects.Analysis) (results []*Result, err error) {
	defer Contain(&err)
	return study.Prepare(p, p.Scope(), a, false).Run(ctx)
}

// Implied returns the analyses that solving a project runs: its own, or if it has none the natural one for each model.
func Implied(p *projects.Project) (all []*projects.Analysis) {
	for i := range p.Analyses {
		all = append(all, &p.Analyses[i])
	}
	for _, m := range p.Models {
		if natural := study.Natural(m.Kind); natural != nil && len(p.Analyses) == 0 {
			all = append(all, &projects.Analysis{ID: natural.Name, Kind: natural.Name, Model: m.ID})
		}
	}
	return all
}

// Check lists all that is wrong with a project, errors first, without solving.
func Check(p *projects.Project) (all projects.Problems) {
	var fault error
	defer func() {
		if fault != nil {
			all = projects.Problems{{Kind: "project", Cause: fault}}
		}
	}()
	defer Contain(&fault)
	scope := p.Scope()
	problems := p.Check(scope)
	for _, a := range Implied(p) {
		for _, problem := range study.Prepare(p, scope, a, false).Problems {
			if problem.Kind == "analysis" && problem.ID == a.ID && !problem.Inherited() {
				problems = append(problems, problem)
			}
		}
	}
	var faults, warnings projects.Problems
	for _, problem := range problems {
		// What this version cannot solve is no mistake in the file.
		problem.Warning = problem.Warning || errors.Is(problem.Cause, projects.ErrUnsupported)
		if problem.Warning {
			warnings = append(warnings, problem)
		} else {
			faults = append(faults, problem)
		}
	}
	return append(faults, warnings...)
}
