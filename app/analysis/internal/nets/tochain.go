package nets

import (
	"context"
	"fmt"
	"strings"

	"ramify/app/internal/study"
	"ramify/internal/figure"
	"ramify/projects"
	"ramify/solvers/stateclass"
)

// A diagram solves no more markings than this for its values.
const markingsSurveyed = 20_000

func surveyNet(ctx context.Context, j *study.Job, _ string) (study.Overview, error) {
	spec := &projects.Analysis{
		ID:          j.Model.ID,
		Kind:        "steady-state",
		Model:       j.Model.ID,
		Method:      "exact",
		MaxMarkings: projects.Number(markingsSurveyed),
	}
	own := &study.Job{Project: j.Project, Scope: j.Scope, Spec: spec, Model: j.Model}
	q := &steadyState{newNetStudy(own)}
	if err := own.Problems.Err(); err != nil {
		return study.Overview{}, err
	}
	q.budget = stateclass.Quick
	s, err := q.solveAt(ctx, q, q.crisp(), nil)
	if study.BeyondReach(err) {
		return study.Overview{Caption: "A steady-state analysis puts mean tokens and throughputs here"}, nil
	}
	if err != nil {
		return study.Overview{}, err
	}
	return *q.overview(s), nil
}

// A net is opened as a chain of no more states than this.
const maxStatesOpened = 500

// addChain adds the Markov chain of a net to a project as a model of its own,
// with the crisp values as rates, and returns its id.
func addChain(ctx context.Context, p *projects.Project, net *projects.Model) (string, error) {
	model := net.ID
	j := &study.Job{
		Project: p,
		Scope:   p.Scope(),
		Spec:    &projects.Analysis{MaxMarkings: projects.Number(markingsSurveyed)},
		Model:   net,
	}
	q := newNetStudy(j)
	if err := j.Problems.Err(); err != nil {
		return "", err
	}
	graph, err := q.generate(ctx, q.crisp())
	if err == nil && graph.Markings-graph.Vanishing > maxStatesOpened {
		err = fmt.Errorf("it has %s markings", figure.Count(graph.Markings-graph.Vanishing))
	}
	if err != nil {
		return "", fmt.Errorf("only a net with exponential and immediate delays and up to %d markings opens as a "+
			"chain: %w", maxStatesOpened, err)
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
	study.Natural(m.Kind).Add(p, m.ID)
	return m.ID, nil
}
