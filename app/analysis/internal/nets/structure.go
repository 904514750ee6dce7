package nets

import (
	"context"
	"fmt"
	"strings"

	"ramify/app/internal/study"
	"ramify/internal/figure"
	"ramify/internal/suggest"
	"ramify/projects"
	"ramify/solvers/petri"
	"ramify/widgets/table"
)

func init() {
	study.Register(study.Kind{
		Name: "structure", Title: "Structure and invariants", Subject: projects.PetriNet, Order: 350,
		Settings: []study.Setting{study.ModelSetting},
		Prepare:  prepareStructure,
	})
}

func prepareStructure(j *study.Job) []study.Task {
	start := initialState(j)
	for i, problem := range j.Problems {
		j.Problems[i].Warning = problem.Warning || problem.InExpression()
	}
	return []study.Task{func(ctx context.Context, r *study.Draft) error { return findStructure(ctx, j, r, start()) }}
}

func findStructure(ctx context.Context, j *study.Job, r *study.Draft, state *petri.State) error {
	found, err := petri.FindInvariants(ctx, state)
	if err != nil {
		return err
	}
	net, m := state.Net, j.Model
	r.Method = "Farkas's algorithm on the incidence matrix"
	r.Exact = found.Complete
	r.Values = study.Values{
		{Name: "places", Label: "Places", Number: float64(len(m.Places))},
		{Name: "transitions", Label: "Transitions", Number: float64(len(m.Transitions))},
		{Name: "arcs", Label: "Arcs", Number: float64(len(m.Arcs))},
	}
	// sum writes an invariant, and adds it to the findings.
	sum := func(title string, invariant petri.Invariant, name func(int) string) table.Cell {
		var terms []string
		finding := study.Finding{Title: title, Weights: map[string]float64{}}
		for i, weight := range invariant {
			if weight != 0 {
				finding.Weights[name(i)] = float64(weight)
				terms = append(terms, strings.TrimPrefix(fmt.Sprintf("%d×%s", weight, name(i)), "1×"))
			}
		}
		r.Findings = append(r.Findings, finding)
		return table.Text(strings.Join(terms, " + "))
	}
	number := study.Headed("number", "No.")
	places := r.AddTable("placeInvariants", "Place invariants", number, study.Column{
		Key: "places", Heading: "Place invariant",
		Meaning: "A place invariant is a weighted sum of tokens that no firing changes.",
	}, study.Headed("tokens", "Tokens"))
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
	transitions := r.AddTable("transitionInvariants", "Transition invariants", number, study.Column{
		Key: "transitions", Heading: "Transition invariant",
		Meaning: "A transition invariant is a set of firings that together leave the marking as it was.",
	})
	for i, invariant := range found.Transitions {
		transitions.Add(table.Number(float64(i+1)),
			sum(fmt.Sprint("Transition invariant ", i+1), invariant, func(t int) string {
				return net.Transitions[t].Name
			}))
	}
	r.Summary = fmt.Sprintf("The net has %s, %s and %s, with %s and %s.", study.Counted(len(m.Places), "place"),
		study.Counted(len(m.Transitions), "transition"),
		study.Counted(len(m.Arcs), "arc"), study.Counted(len(found.Places), "place invariant"),
		study.Counted(len(found.Transitions), "transition invariant"))
	if len(covered) == len(net.Places) {
		r.Summary += " Every place is in an invariant, so the net is bounded."
	}
	if !found.Complete {
		r.Accuracy = append(r.Accuracy, "The net has too many invariants, or too many nodes, for all to be found. "+
			"Those listed hold, and the counts of places, transitions and arcs are exact.")
	}
	if found.Irregular != nil {
		r.Warn("%s: an update or an arc's weight depends on the marking, so these and the places that they set are "+
			"left out of the invariants", suggest.List(transitionNames(net, found.Irregular)))
	}
	return nil
}
