package study

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"ramify/internal/figure"
	"ramify/projects"
	"ramify/solvers/expr"
)

// Explanation says where the values on a diagram come from.
type Explanation struct {
	Project *projects.Project
	Scope   *expr.Scope
	Model   *projects.Model
	Values  map[string]float64
}

func FourDigits(x float64) string { return figure.Digits(x, 4) }

func (x Explanation) Of(node string) string { return FourDigits(x.Values[node]) }

// Parameters has a line for each that a formula depends on.
func (x Explanation) Parameters(text string) (lines []string) {
	for queue := expr.Names(text); len(queue) > 0 && len(lines) < 12; queue = queue[1:] {
		if own := x.Project.Parameter(queue[0]); own != nil {
			line := strings.TrimSpace(fmt.Sprintf("%s = %s %s", own.Name, own.Value, own.Unit))
			if own.Source != "" {
				line += ", from " + own.Source
			}
			if own.Source != "" && own.SourceValue != "" {
				line += ", which was given for " + own.SourceValue
			}
			if !slices.Contains(lines, line) {
				lines = append(lines, line)
				queue = append(queue, expr.Names(string(own.Value))...)
			}
		}
	}
	return lines
}

// NewExplanation begins with the value that the diagram shows for a node, and returns the line that says so.
func NewExplanation(
	ctx context.Context, p *projects.Project, m *projects.Model, a *projects.Analysis, node string,
) (Explanation, []string, error) {
	o, err := Survey(ctx, p, m.ID, a, "")
	x := Explanation{Project: p, Scope: p.Scope(), Model: m, Values: o.Values}
	if err != nil {
		return x, nil, err
	}
	if _, found := o.Values[node]; !found && m.Event(node) == nil {
		return x, nil, fmt.Errorf("%s has no value here; see to the problems of its model first", node)
	}
	return x, []string{fmt.Sprintf("%s is %s. %s.", node, x.Of(node), o.Caption)}, nil
}

// Delay has lines for a transition's delay and its parameters.
func (x Explanation) Delay(name string, Delay projects.Value) []string {
	return append([]string{fmt.Sprintf("%s has the delay %s.", name, Delay)}, x.Parameters(string(Delay))...)
}

// Flow is what comes into a node, or leaves it, by one way. Its text is followed by its size.
type Flow struct {
	Text string
	Size float64
}

// More flows than this would hide the ones that matter.
const flowsListed = 6

// ListFlows has a line for each of the greatest flows in one direction, which is "In" or "Out".
func ListFlows(direction string, flows []Flow) (lines []string) {
	slices.SortStableFunc(flows, func(a, b Flow) int { return cmp.Compare(b.Size, a.Size) })
	for _, f := range flows[:min(len(flows), flowsListed)] {
		lines = append(lines, "• "+direction+" "+f.Text+FourDigits(f.Size))
	}
	if len(flows) > flowsListed {
		lines = append(lines, fmt.Sprintf("• and %d smaller", len(flows)-flowsListed))
	}
	return lines
}
