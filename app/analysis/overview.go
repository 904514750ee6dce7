package analysis

import (
	"context"
	"fmt"

	"ramify/internal/figure"
	"ramify/projects"
	"ramify/solvers/faulttree"
)

// Overview is what a diagram shows beside its nodes.
type Overview struct {
	// Values holds the probability of each node that has one. An unfinished
	// model has values wherever it is finished.
	Values map[string]float64
	// Caption says what the values are.
	Caption string
	// Focus is the membership function of the node that was asked for, if any.
	Focus *Result
}

// Survey finds the value of every node of a model, at the time of analysis a if
// that is about this model and has one, and otherwise in the long run. The time
// of an availability is a mission, and does not count.
func Survey(ctx context.Context, p *projects.Project, model string, a *projects.Analysis, focus string) (o Overview, err error) {
	defer contain(&err)
	j := &job{project: p, scope: p.Scope(), spec: &projects.Analysis{ID: model}, model: p.Model(model), problems: p.CheckUnits()}
	if a != nil && Underlying(p, a).Model == model && Underlying(p, a).Kind != "availability" {
		j.spec = Underlying(p, a)
	}
	switch {
	case j.model == nil:
	case j.model.Kind == projects.FaultTree:
		return j.surveyTree(ctx, focus)
	case j.model.Kind == projects.Markov:
		return j.surveyChain(ctx)
	case j.model.Kind == projects.PetriNet:
		return j.surveyNet(ctx)
	}
	return o, nil
}

func (j *job) surveyTree(ctx context.Context, focus string) (o Overview, err error) {
	t := j.time()
	if err := j.problems.Err(); err != nil {
		return o, err
	}
	tree, _ := j.model.Tree(j.scope, j.model.NodeIDs())
	solver, err := faulttree.NewSolver(ctx, tree, j.scope)
	if err != nil {
		return o, err
	}
	probabilities, err := solver.Probabilities(t)
	if err != nil {
		return o, err
	}
	_, inputs := solver.Inputs()
	o.Values, o.Caption = make(map[string]float64, len(probabilities)), j.caption(t, len(inputs) > 0)
	var zero []string
	for node, p := range probabilities {
		if name := tree.Name(node); node < len(tree.Events) && tree.Events[node].Law == faulttree.Never {
			zero = append(zero, name)
		} else {
			o.Values[name] = p
		}
	}
	if len(zero) == 1 {
		o.Caption += fmt.Sprintf(", with %s at 0", zero[0])
	} else if len(zero) > 1 {
		o.Caption += fmt.Sprintf(", with %s unknown or undeveloped events at 0", figure.Count(len(zero)))
	}
	if tree.Find(focus) >= 0 {
		spec := &projects.Analysis{ID: focus, Kind: "probability", Model: j.model.ID, Top: focus, Time: j.spec.Time}
		results, err := prepare(j.project, j.scope, spec, false).run(ctx)
		if err != nil {
			return o, err
		}
		o.Focus = results[0]
	}
	return o, nil
}

func (j *job) caption(t float64, isFuzzy bool) string {
	if isFuzzy {
		return "Crisp probabilities " + j.when(t)
	}
	return "Probabilities " + j.when(t)
}
