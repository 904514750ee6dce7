package chains

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"ramify/app/internal/study"
	"ramify/projects"
)

// explainState explains a state by what flows in and out.
func explainState(
	ctx context.Context, p *projects.Project, m *projects.Model, a *projects.Analysis, state string,
) ([]string, error) {
	x, lines, err := study.NewExplanation(ctx, p, m, a, state)
	if err != nil {
		return nil, err
	}
	var ins, outs []study.Flow
	for _, t := range m.Transitions {
		if t.From != state && t.To != state {
			continue
		}
		formula, err := x.Scope.Formula(string(t.Rate + t.Probability))
		if err != nil || t.From == t.To {
			if t.Delay != "" {
				lines = append(lines, x.Delay(cmp.Or(t.ID, t.From+" → "+t.To), t.Delay)...)
			}
			continue
		}
		rate := x.Scope.Crisp(formula)
		product := fmt.Sprintf("%s × %s = ", x.Of(t.From), study.FourDigits(rate))
		if t.To == state {
			ins = append(ins, study.Flow{Text: "from " + t.From + ", " + product, Size: x.Values[t.From] * rate})
		} else {
			outs = append(outs, study.Flow{Text: "to " + t.To + ", " + product, Size: x.Values[t.From] * rate})
		}
	}
	lines = append(lines, "A flow is a state's probability times the rate of leaving it that way. "+
		"In the long run what flows in equals what flows out.")
	return slices.Concat(lines, study.ListFlows("In", ins), study.ListFlows("Out", outs)), nil
}
