package trees

import (
	"slices"

	"ramify/projects"
)

// addNet adds the Petri net of a fault tree to a project, with an analysis, and returns its id.
func addNet(p *projects.Project, m *projects.Model) (string, error) {
	model := m.ID
	tree, problems := p.Tree(m, p.Scope(), append(surveyed(m), m.Tops()...))
	if err := problems.Err(); err != nil {
		return "", err
	}
	labels := map[string]string{}
	for _, e := range m.Leaves() {
		labels[e.ID] = e.Label
	}
	for _, g := range m.Gates {
		labels[g.ID] = g.Label
	}
	net, err := p.Net(tree, func(name string) string { return labels[name] })
	if err != nil {
		return "", err
	}
	net.ID = projects.FreshName(model+"_net", p.ModelIDs())
	net.Note = "The tree " + model + " as it was when this was made. A node's place is marked while it is true. " +
		"It follows the parameters, but not later changes to the tree."
	a := projects.Analysis{ID: projects.FreshName("net-curve", p.AnalysisIDs()), Kind: "transient", Model: net.ID}
	for _, top := range m.Tops() {
		place := net.Of[tree.Find(top)]
		a.Measures = append(a.Measures, projects.Entry[projects.Value]{Name: place, Value: projects.Value(place)})
	}
	i := slices.IndexFunc(p.Analyses, func(a projects.Analysis) bool { return a.Model == model && a.Time != "" })
	if tree.Step > 0 {
		// Each sample takes a firing for every gate, so the first curve is a short one.
		a.Method = "simulation"
		a.Runs = "2000"
		a.Times = &projects.Numbers{Span: projects.Span{From: "0", To: projects.Number(100 * tree.Step), Points: "101"}}
	} else if i >= 0 {
		a.Times = &projects.Numbers{Span: projects.Span{From: "0", To: p.Analyses[i].Time, Points: "101"}}
	}
	p.Models = append(p.Models, net.Model)
	p.Analyses = append(p.Analyses, a)
	p.SetLayout(net.ID, net.Layout)
	return net.ID, nil
}
