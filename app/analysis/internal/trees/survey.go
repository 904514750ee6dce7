package trees

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"ramify/app/internal/study"
	"ramify/internal/figure"
	"ramify/projects"
	"ramify/solvers/faulttree"
	"ramify/solvers/stateclass"
)

// A diagram solves no more states than this for its values.
const statesSurveyed = 50_000

// roots lists the nodes that have a value and feed no gate.
func (h *hybrid) roots() []int {
	parents := h.tree.Parents()
	return slices.DeleteFunc(h.nodesWithValues(), func(node int) bool {
		return slices.ContainsFunc(parents[node], func(gate int) bool { return !h.tree.Kind(gate).Constrains() })
	})
}

// surveyed lists the nodes that show a value. A block diagram's own nodes do not, as each would be a solution of
// the whole diagram.
func surveyed(m *projects.Model) []string {
	if m.Kind == projects.BlockDiagram {
		return append(m.EventIDs(), m.Tops()...)
	}
	return append(m.Roots(), m.NodeIDs()...)
}

func surveyTree(ctx context.Context, j *study.Job, focus string) (o study.Overview, err error) {
	shown := study.KindNamed(j.Spec.Kind).Diagram
	if shown == study.OwnMeans || shown == study.NoValues {
		return o, nil
	}
	t := study.TimeSetting.Read(j)
	if shown == study.MissionMeans && t == faulttree.LongRun {
		t = defaultMission(j.Project)
	}
	if err := j.Problems.Err(); err != nil {
		return o, err
	}
	spec := j.Spec
	j.Spec = &projects.Analysis{MaxStates: projects.Number(statesSurveyed)}
	h := newHybrid(j, surveyed(j.Model)...)
	j.Problems = nil
	j.Spec = spec
	h.budget = stateclass.Quick
	h.settle()
	tree := h.tree
	checkSampled(j, "time", tree.Step, t)
	if j.Problems != nil || tree.Nodes() == 0 {
		return o, j.Problems.Err()
	}
	v, err := h.reduce(ctx, h.roots()...)
	var probabilities [][]float64
	// A mission often ends on a test, where every value is 0.
	averaged := shown == study.MissionMeans && tree.IsStatic() && tree.Step == 0 && t > 0
	if err == nil && averaged {
		probabilities, err = h.everyNode(ctx, v, func(v view) ([][]float64, error) {
			mean, err := v.Curves(v.nodes).Mean(t, nil, usualRounds)
			return slices.Collect(slices.Chunk(mean.Areas, 1)), err
		})
	} else if err == nil {
		probabilities, err = h.allAt(ctx, v, t)
	}
	if _, tooLarge := errors.AsType[*faulttree.TooLarge](err); tooLarge {
		return study.Overview{Caption: "Too large to solve exactly; a probability analysis puts bounds here"}, nil
	}
	if OutOfReach(err) {
		return study.Overview{Caption: "A mission analysis puts mean probabilities here"}, nil
	}
	if err != nil {
		return o, err
	}
	_, inputs := v.Inputs()
	o.Values = make(map[string]float64, len(probabilities))
	o.Caption = j.Caption(t, len(inputs) > 0)
	if j.Model.Kind == projects.BlockDiagram {
		o.Caption = strings.Replace(o.Caption, "robabilities", "robabilities of being failed", 1)
	}
	if averaged {
		o.Caption = fmt.Sprintf("Mean probabilities over %s %s", figure.Plain(t), j.Project.Unit())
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
	if shown == study.WithFrequencies || study.AsksFrequencies(ctx) {
		h.surveyFrequencies(ctx, &o, t)
	}
	node := tree.Find(focus)
	if node >= 0 && probabilities[node] != nil && (tree.IsStatic() || len(inputs) == 0) {
		spec := &projects.Analysis{ID: focus, Kind: "probability", Model: j.Model.ID, Top: focus, Time: j.Spec.Time}
		results, err := study.Prepare(j.Project, j.Scope, spec, false).Run(ctx)
		if err != nil {
			return o, err
		}
		o.Focus = results[0]
	}
	return o, nil
}

// surveyFrequencies adds those of all nodes, or says why there are none.
func (h *hybrid) surveyFrequencies(ctx context.Context, o *study.Overview, t float64) {
	h.options.InOnePart = h.tree.Step > 0
	h.countsDemands = true
	v, err := h.reduce(ctx, h.roots()...)
	var rows [][]float64
	if err == nil {
		rows, err = h.allReadings(ctx, v, t)
	}
	if err != nil {
		o.FrequencyCaption = "No frequencies: " + figure.FirstLine(err)
		return
	}
	o.Frequencies = map[string]float64{}
	o.FrequencyCaption = fmt.Sprintf("Frequencies w per %s %s", h.job.Project.Unit(), h.job.When(t))
	for node, row := range rows {
		if _, hasValue := o.Values[h.tree.Name(node)]; hasValue && row != nil {
			o.Frequencies[h.tree.Name(node)] = row[1]
		}
	}
}
