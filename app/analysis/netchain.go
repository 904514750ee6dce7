package analysis

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"ramify/internal/figure"
	"ramify/projects"
	"ramify/solvers/stateclass"
)

// A diagram solves no more markings than this for its values.
const markingsSurveyed = 20_000

func (j *job) surveyNet(ctx context.Context) (Overview, error) {
	spec := &projects.Analysis{
		ID:          j.model.ID,
		Kind:        "steady-state",
		Model:       j.model.ID,
		Method:      "exact",
		MaxMarkings: projects.Number(markingsSurveyed),
	}
	own := &job{project: j.project, scope: j.scope, spec: spec, model: j.model}
	q := &steadyState{own.netStudy()}
	if err := own.problems.Err(); err != nil {
		return Overview{}, err
	}
	q.budget = stateclass.Quick
	s, err := q.solveAt(ctx, q, q.crisp(), nil)
	if beyondReach(err) {
		return Overview{Caption: "A steady-state analysis puts mean tokens and throughputs here"}, nil
	}
	if err != nil {
		return Overview{}, err
	}
	return *q.overview(s), nil
}

// A net is opened as a chain of no more states than this.
const mostStatesOpened = 500

// AddChain adds the Markov chain of a net to a project as a model of its own,
// with the crisp values as rates, and returns its id.
func AddChain(ctx context.Context, p *projects.Project, model string) (string, error) {
	if m := p.Model(model); m == nil || m.Kind != projects.PetriNet {
		return "", fmt.Errorf("model %q is no Petri net; choose one", model)
	}
	j := &job{
		project: p,
		scope:   p.Scope(),
		spec:    &projects.Analysis{MaxMarkings: projects.Number(markingsSurveyed)},
		model:   p.Model(model),
	}
	q := j.netStudy()
	if err := j.problems.Err(); err != nil {
		return "", err
	}
	graph, err := q.generate(ctx, q.crisp())
	if err == nil && graph.Markings-graph.Vanishing > mostStatesOpened {
		err = fmt.Errorf("it has %s markings", figure.Count(graph.Markings-graph.Vanishing))
	}
	if err != nil {
		return "", fmt.Errorf("only a net with exponential and immediate delays and up to %d markings opens as a "+
			"chain: %w", mostStatesOpened, err)
	}
	chain, marking, err := graph.Tangible(ctx)
	if err != nil {
		return "", err
	}
	m := projects.Model{ID: projects.FreshName(model+"_chain", p.ModelIDs()), Kind: projects.Markov}
	m.Note = fmt.Sprintf("The markings of %s in which time passes. The rates are the crisp values of the moment, "+
		"and do not follow the net. Mark the states that are down.", model)
	for state, initial := range chain.Initial {
		own := projects.State{ID: fmt.Sprint("M", state)}
		own.Label = strings.Trim(q.plan.Net.Describe(marking(state).Tokens), "{}")
		if initial > 0 {
			own.Initial = projects.Value(figure.Full(figure.Round(initial, 15)))
		}
		m.States = append(m.States, own)
		targets, rates := chain.Transitions(state)
		for i, rate := range rates {
			m.Transitions = append(m.Transitions, projects.Transition{
				From: own.ID,
				To:   fmt.Sprint("M", targets[i]),
				Rate: projects.Value(figure.Full(figure.Round(rate, 15))),
			})
		}
	}
	p.Models = append(p.Models, m)
	availabilityKind().Add(p, m.ID)
	return m.ID, nil
}

// AddNet adds the Petri net of a fault tree or a moving-block line to a project, with an analysis, and returns its id.
func AddNet(p *projects.Project, model string) (string, error) {
	m := p.Model(model)
	if m != nil && m.Kind == projects.MovingBlock {
		return p.AddLineNets(model)
	}
	if m == nil || m.Kind != projects.FaultTree {
		return "", fmt.Errorf("model %q is neither a fault tree nor a moving-block line; choose one", model)
	}
	tree, problems := p.Tree(m, p.Scope(), append(m.NodeIDs(), m.Tops()...))
	if err := problems.Err(); err != nil {
		return "", err
	}
	labels := map[string]string{}
	for _, e := range m.Events {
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
