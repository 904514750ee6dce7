package trees

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"ramify/app/internal/study"
	"ramify/internal/element"
	"ramify/internal/figure"
	"ramify/projects"
)

// An explanation lists up to so many inputs, and so many contributors.
const inputsListed, contributorsListed = 12, 5

// whyMean explains a node's mean over a mission, which is what the diagram shows for the analysis a.
func whyMean(ctx context.Context, p *projects.Project, a *projects.Analysis, node string) ([]string, error) {
	spec := &projects.Analysis{ID: node, Kind: "mission", Model: a.Model, Top: node, Levels: "2"}
	spec.Time = cmp.Or(a.Time, projects.Number(defaultMission(p)))
	if study.KindNamed(a.Kind).Diagram == study.OwnMeans {
		spec.Time = a.Time
		spec.Times = a.Times
		spec.Method = a.Method
		spec.MaxStates = a.MaxStates
		spec.Runs = a.Runs
		spec.Seed = a.Seed
		spec.Precision = a.Precision
	}
	j := study.Prepare(p, p.Scope(), spec, false)
	results, err := j.Run(study.Watch(ctx, nil))
	if err != nil {
		return nil, err
	}
	end := missionTime(j, missionTimes.Read(j))
	x := study.Explanation{Project: p, Scope: j.Scope, Model: j.Model, Values: results[0].Diagram.Values}
	method, _, _ := strings.Cut(results[0].Method, ";") // What follows is about the fuzzy ranges.
	lines := []string{
		fmt.Sprintf("%s is %s. That is its mean probability over %s %s.", node, x.Of(node), figure.Plain(end),
			p.Unit()),
		fmt.Sprintf("Mean = (1 / T) · ∫ P(t) dt from 0 to T, where P(t) is its probability at the time t, found by %s.",
			method),
	}
	h := newHybrid(j, node)
	top := h.tree.Find(node)
	if e := j.Model.Event(node); e != nil {
		lines = append(lines, "Its law is "+string(e.Law)+".")
		if top < len(h.tree.Events) && h.tree.IsStatic() && h.tree.Step == 0 {
			lines = append(lines,
				"P(t) = "+lawFormula(x, h.tree.Events[top], element.FormulaOf(h.tree.Events[top].Law, 0), "t"))
		}
		lines = append(lines, x.Parameters(string(e.Law))...)
	}
	if inputs := h.tree.Inputs(top); len(inputs) > 0 {
		lines = append(lines, "Its gate acts at each instant, so its mean is no formula of the means of its inputs, "+
			"which are:")
		for _, input := range inputs[:min(len(inputs), inputsListed)] {
			lines = append(lines, fmt.Sprintf("• %s, %s", h.tree.Name(input), x.Of(h.tree.Name(input))))
		}
		contributors, err := contributorsToMean(ctx, x, h, top, end)
		if err != nil {
			return nil, err
		}
		lines = append(lines, contributors...)
	}
	return append(lines,
		fmt.Sprintf("At the end of the mission it is %s.", study.FourDigits(results[0].Values[0].Number))), nil
}

// contributorsToMean ranks the events of a static tree by the share of a node's mean that is due to each.
func contributorsToMean(ctx context.Context, x study.Explanation, h *hybrid, top int, end float64,
) (lines []string, err error) {
	mean := x.Values[h.tree.Name(top)]
	if !h.tree.IsStatic() || h.tree.Step > 0 || mean == 0 || end == 0 {
		return nil, nil
	}
	v, err := h.reduce(ctx, top)
	if err != nil {
		return nil, err
	}
	reductions, err := v.Curves(v.nodes).MeanReductions(end)
	if err != nil {
		return nil, err
	}
	var events []int
	for event, reduction := range reductions {
		if reduction != 0 && !h.tree.Events[event].House {
			events = append(events, event)
		}
	}
	slices.SortStableFunc(events, func(a, b int) int {
		return cmp.Compare(figure.Round(reductions[b], 9), figure.Round(reductions[a], 9))
	})
	for i, event := range events[:min(len(events), contributorsListed)] {
		if i == 0 {
			lines = append(lines, "The main contributors, by the share of the mean that would go if they never failed:")
		}
		name := h.tree.Name(event)
		lines = append(lines,
			fmt.Sprintf("• %s, %s (its own mean is %s)", name, figure.Percent(reductions[event]/mean), x.Of(name)))
	}
	return lines, nil
}
