package trees

import (
	"slices"

	"ramify/app/internal/study"
	"ramify/internal/blocks"
	"ramify/projects"
)

// addTree adds the fault tree of a block diagram to a project, with an analysis, and returns its id.
func addTree(p *projects.Project, m *projects.Model) (string, error) {
	tree, err := blocks.ToTree(p, m)
	if err != nil {
		return "", err
	}
	id := addConverted(p, m, tree, "_tree")
	if p.Model(id).Large() {
		p.Fold(id)
	}
	return id, nil
}

// addDiagram adds the block diagram of a coherent fault tree to a project, with an analysis, and returns its id.
func addDiagram(p *projects.Project, m *projects.Model) (string, error) {
	diagram, err := blocks.FromTree(p, m)
	if err != nil {
		return "", err
	}
	return addConverted(p, m, diagram, "_blocks"), nil
}

func addConverted(p *projects.Project, from *projects.Model, made projects.Model, ending string) string {
	made.ID = projects.FreshName(from.ID+ending, p.ReservedNames("model"))
	made.Source = from.Source
	made.Note = "The " + projects.Noun(from.Kind) + " " + from.ID + " as it was when this was made. It follows the " +
		"parameters, but not later changes there, and its failures are its own."
	var time projects.Value
	isTimed := func(a projects.Analysis) bool { return a.Model == from.ID && a.Time != "" }
	if i := slices.IndexFunc(p.Analyses, isTimed); i >= 0 {
		time = p.Analyses[i].Time
	}
	p.Models = append(p.Models, made)
	p.Analysis(study.Natural(made.Kind).Add(p, made.ID)).Time = time
	return made.ID
}
