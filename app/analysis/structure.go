package analysis

import (
	"context"
	"fmt"
	"strings"

	"ramify/internal/figure"
	"ramify/internal/suggest"
	"ramify/solvers/petri"
	"ramify/widgets/table"
)

func structureKind() Kind {
	return Kind{
		Name: "structure", Title: "Structure and invariants", Settings: []Setting{{"model", "Model", ""}},
		prepare: func(j *job) []task {
			start := j.untimed()
			for i, problem := range j.problems {
				j.problems[i].Warning = problem.Warning || problem.InExpression()
			}
			return []task{func(ctx context.Context, r *Result) error { return j.structure(ctx, r, start()) }}
		},
	}
}

func (j *job) structure(ctx context.Context, r *Result, state *petri.State) error {
	found, err := petri.FindInvariants(ctx, state)
	if err != nil {
		return err
	}
	net, m := state.Net, j.model
	r.Method = "Farkas's algorithm on the incidence matrix"
	r.Exact = found.Complete
	r.Values = Values{
		{"places", "Places", float64(len(m.Places))},
		{"transitions", "Transitions", float64(len(m.Transitions))},
		{"arcs", "Arcs", float64(len(m.Arcs))},
	}
	// sum writes an invariant, and adds it to the findings.
	sum := func(title string, invariant petri.Invariant, name func(int) string) table.Cell {
		var terms []string
		finding := Finding{Title: title, Weights: map[string]float64{}}
		for i, weight := range invariant {
			if weight != 0 {
				finding.Weights[name(i)], terms = float64(weight),
					append(terms, strings.TrimPrefix(fmt.Sprintf("%d×%s", weight, name(i)), "1×"))
			}
		}
		r.Findings = append(r.Findings, finding)
		return table.Text(strings.Join(terms, " + "))
	}
	places := r.addTable("placeInvariants", "number", "places", "tokens")
	covered := map[int]bool{}
	for i, invariant := range found.Places {
		var tokens float64
		for place, weight := range invariant {
			tokens += float64(weight) * net.Places[place].Tokens
			if weight != 0 {
				covered[place] = true
			}
		}
		title := fmt.Sprintf("Place invariant %d = %s", i+1, figure.Full(tokens))
		places.Add(table.Number(float64(i+1)), sum(title, invariant, func(place int) string {
			return net.Places[place].Name
		}), table.Number(tokens))
	}
	transitions := r.addTable("transitionInvariants", "number", "transitions")
	for i, invariant := range found.Transitions {
		transitions.Add(table.Number(float64(i+1)),
			sum(fmt.Sprint("Transition invariant ", i+1), invariant, func(t int) string {
				return net.Transitions[t].Name
			}))
	}
	r.Summary = fmt.Sprintf("The net has %s, %s and %s, with %s and %s.", counted(len(m.Places), "place"),
		counted(len(m.Transitions), "transition"),
		counted(len(m.Arcs), "arc"), counted(len(found.Places), "place invariant"),
		counted(len(found.Transitions), "transition invariant"))
	if len(covered) == len(net.Places) {
		r.Summary += " Every place is in an invariant, so the net is bounded."
	}
	if !found.Complete {
		r.Accuracy = append(r.Accuracy, "The net has too many invariants, or too many nodes, for all to be found. "+
			"Those listed hold, and the counts of places, transitions and arcs are exact.")
	}
	if found.Irregular != nil {
		r.warn("%s: an update or an arc's weight depends on the marking, so these and the places that they set are "+
			"left out of the invariants", suggest.List(transitionNames(net, found.Irregular)))
	}
	return nil
}
