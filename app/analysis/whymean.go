package analysis

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"ramify/internal/figure"
	"ramify/projects"
)

// An explanation lists up to so many inputs, and so many contributors.
const inputsListed, contributorsListed = 12, 5

// whyMean explains a node's mean over a mission, which is what the diagram shows for the analysis a.
func whyMean(ctx context.Context, p *projects.Project, a *projects.Analysis, node string) ([]string, error) {
	spec := &projects.Analysis{ID: node, Kind: "mission", Model: a.Model, Top: node, Levels: "2"}
	spec.Time = cmp.Or(a.Time, projects.Number(defaultMission(p)))
	if a.Kind == "mission" {
		spec.Time = a.Time
		spec.Times = a.Times
		spec.Method = a.Method
		spec.MaxStates = a.MaxStates
		spec.Runs = a.Runs
		spec.Seed = a.Seed
		spec.Precision = a.Precision
	}
	j := prepare(p, p.Scope(), spec, false)
	results, err := j.run(Watch(ctx, nil))
	if err != nil {
		return nil, err
	}
	end := j.missionTime(j.numbers("times", spec.Times, 0, unbounded))
	x := explanation{p, j.scope, j.model, results[0].Diagram.Values}
	method, _, _ := strings.Cut(results[0].Method, ";") // What follows is about the fuzzy ranges.
	lines := []string{
		fmt.Sprintf("%s is %s. That is its mean probability over %s %s.", node, x.of(node), figure.Plain(end),
			p.Unit()),
		fmt.Sprintf("Mean = (1 / T) · ∫ P(t) dt from 0 to T, where P(t) is its probability at the time t, found by %s.",
			method),
	}
	h := j.hybrid(node)
	top := h.tree.Find(node)
	if e := j.model.Event(node); e != nil {
		lines = append(lines, "Its law is "+string(e.Law)+".")
		if top < len(h.tree.Events) && h.tree.IsStatic() && h.tree.Step == 0 {
			lines = append(lines, "P(t) = "+x.lawFormula(h.tree.Events[top], formulas[h.tree.Events[top].Law][0], "t"))
		}
		lines = append(lines, x.parameters(string(e.Law))...)
	}
	if inputs := h.tree.Inputs(top); len(inputs) > 0 {
		lines = append(lines, "Its gate acts at each instant, so its mean is no formula of the means of its inputs, "+
			"which are:")
		for _, input := range inputs[:min(len(inputs), inputsListed)] {
			lines = append(lines, fmt.Sprintf("• %s, %s", h.tree.Name(input), x.of(h.tree.Name(input))))
		}
		contributors, err := x.contributorsToMean(ctx, h, top, end)
		if err != nil {
			return nil, err
		}
		lines = append(lines, contributors...)
	}
	return append(lines, fmt.Sprintf("At the end of the mission it is %s.", digits(results[0].Values[0].Number))), nil
}

// contributorsToMean ranks the events of a static tree by the share of a node's mean that is due to each.
func (x explanation) contributorsToMean(
	ctx context.Context, h *hybrid, top int, end float64,
) (lines []string, err error) {
	mean := x.values[h.tree.Name(top)]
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
			fmt.Sprintf("• %s, %s (its own mean is %s)", name, figure.Percent(reductions[event]/mean), x.of(name)))
	}
	return lines, nil
}
