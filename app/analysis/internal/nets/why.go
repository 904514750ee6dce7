package nets

import (
	"context"
	"slices"

	"ramify/app/internal/study"
	"ramify/projects"
)

// explainNetNode explains a place or a transition by its neighbours.
func explainNetNode(
	ctx context.Context, p *projects.Project, m *projects.Model, a *projects.Analysis, node string,
) ([]string, error) {
	x, lines, err := study.NewExplanation(ctx, p, m, a, node)
	if err != nil {
		return nil, err
	}
	if t := m.Transition(node); t != nil && t.Delay != "" {
		lines = append(lines, x.Delay(t.ID, t.Delay)...)
	}
	var ins, outs []study.Flow
	for _, arc := range m.Arcs {
		switch {
		case arc.Inhibitor:
		case arc.To == node:
			ins = append(ins, study.Flow{Text: "from " + arc.From + ", which is ", Size: x.Values[arc.From]})
		case arc.From == node:
			outs = append(outs, study.Flow{Text: "to " + arc.To + ", which is ", Size: x.Values[arc.To]})
		}
	}
	return slices.Concat(lines, study.ListFlows("In", ins), study.ListFlows("Out", outs)), nil
}
