package analysis

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"ramify/internal/figure"
	"ramify/projects"
	"ramify/solvers/faulttree"
	"ramify/solvers/stateclass"
)

// Overview is what a diagram shows beside its nodes.
type Overview struct {
	// Values holds the probability of each node that has one. An unfinished
	// model has values wherever it is finished.
	Values map[string]float64
	// Shares holds, for some, their share of the top.
	Shares map[string]float64
	// Caption says what the values are.
	Caption string
	// Focus is the membership function of the node that was asked for, if any.
	Focus *Result
}

// Survey finds the value of every node of a model, at the time of analysis a if
// that is about this model and has one, and otherwise in the long run. The time
// of an availability is a mission, and does not count.
func Survey(
	ctx context.Context, p *projects.Project, model string, a *projects.Analysis, focus string,
) (o Overview, err error) {
	defer Contain(&err)
	j := &job{
		project:  p,
		scope:    p.Scope(),
		spec:     &projects.Analysis{ID: model},
		model:    p.Model(model),
		problems: p.CheckUnits(),
	}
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

// A diagram solves no more states than this for its values.
const statesSurveyed = 50_000

// roots lists the nodes that have a value and feed no gate.
func (h *hybrid) roots() []int {
	parents := h.tree.Parents()
	return slices.DeleteFunc(h.valued(), func(node int) bool {
		return slices.ContainsFunc(parents[node], func(gate int) bool { return !h.tree.Kind(gate).Constrains() })
	})
}

func (j *job) surveyTree(ctx context.Context, focus string) (o Overview, err error) {
	if j.spec.Kind == "mission" || j.spec.Kind == "mttf" {
		// The first shows values of its own, and for the second none would mean much.
		return o, nil
	}
	t := j.time()
	if j.spec.Kind == "sil" && t == faulttree.LongRun {
		t = defaultMission(j.project)
	}
	if err := j.problems.Err(); err != nil {
		return o, err
	}
	spec := j.spec
	j.spec = &projects.Analysis{MaxStates: projects.Number(statesSurveyed)}
	h := j.hybrid(append(j.model.Roots(), j.model.NodeIDs()...)...)
	j.problems = nil
	j.spec = spec
	h.budget = stateclass.Quick
	tree := h.tree
	j.checkSampled("time", tree.Step, t)
	if j.problems != nil || tree.Nodes() == 0 {
		return o, j.problems.Err()
	}
	v, err := h.reduce(ctx, h.roots()...)
	var probabilities [][]float64
	// A mission often ends on a test, where every value is 0.
	averaged := spec.Kind == "sil" && tree.IsStatic() && tree.Step == 0 && t > 0
	if err == nil && averaged {
		probabilities, err = h.everyNode(ctx, v, func(v view) ([][]float64, error) {
			mean, err := v.Curves(v.nodes).Mean(t, nil, usualRounds)
			return slices.Collect(slices.Chunk(mean.Areas, 1)), err
		})
	} else if err == nil {
		probabilities, err = h.allAt(ctx, v, t)
	}
	if _, tooLarge := errors.AsType[*faulttree.TooLarge](err); tooLarge {
		return Overview{Caption: "Too large to solve exactly; a probability analysis puts bounds here"}, nil
	}
	if outOfReach(err) {
		return Overview{Caption: "A mission analysis puts mean probabilities here"}, nil
	}
	if err != nil {
		return o, err
	}
	_, inputs := v.Inputs()
	o.Values = make(map[string]float64, len(probabilities))
	o.Caption = j.caption(t, len(inputs) > 0)
	if averaged {
		o.Caption = fmt.Sprintf("Mean probabilities over %s %s", figure.Plain(t), j.project.Unit())
	}
	var zero []string
	for node, p := range probabilities {
		if name := tree.Name(node); node < len(tree.Events) && tree.Events[node].Law == faulttree.Never {
			zero = append(zero, name)
		} else if p != nil {
			o.Values[name] = p[0]
		}
	}
	if len(zero) == 1 {
		o.Caption += fmt.Sprintf(", with %s at 0", zero[0])
	} else if len(zero) > 1 {
		o.Caption += fmt.Sprintf(", with %s unknown or undeveloped events at 0", figure.Count(len(zero)))
	}
	node := tree.Find(focus)
	if node >= 0 && probabilities[node] != nil && (tree.IsStatic() || len(inputs) == 0) {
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
