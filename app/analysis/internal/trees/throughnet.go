package trees

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"ramify/app/internal/study"
	"ramify/internal/figure"
	"ramify/projects"
	"ramify/solvers/dynamic"
	"ramify/solvers/faulttree"
	"ramify/solvers/petri"
	"ramify/solvers/stateclass"
)

// asNet returns a tree's net with numbers, and a measure for each condition on its nodes.
func (h *hybrid) asNet(
	tree *dynamic.Tree, slots []float64, conditions func(places []string) []string,
) (*stateclass.Problem, error) {
	drawn, err := h.job.Project.Net(tree, func(string) string { return "" })
	if err != nil {
		return nil, err
	}
	return h.netProblem(&drawn.Model, slots, conditions(drawn.Of))
}

// untilOccurs returns a tree's net with numbers, which stops when a node first occurs.
//
// A value that lasts no time does not count, as it has no probability either. So the net stops only once
// every gate and dependency has acted: by a transition whose priority is below all of theirs.
func (h *hybrid) untilOccurs(node int, slots []float64) (*stateclass.Problem, error) {
	drawn, err := h.job.Project.Net(h.tree, func(string) string { return "" })
	if err != nil {
		return nil, err
	}
	names := projects.NewNamer(append(drawn.NodeIDs(), h.job.Project.ParameterNames()...))
	occurred := names.Fresh("Occurred")
	drawn.Places = append(drawn.Places, projects.Place{ID: occurred})
	drawn.Transitions = append(drawn.Transitions, projects.Transition{
		ID: names.Fresh("occurs"), Delay: "immediate",
		Guard: projects.Value(drawn.Of[node] + " && !" + occurred), Update: projects.Value(occurred + " = 1"),
	})
	p, err := h.netProblem(&drawn.Model, slots, []string{occurred})
	if err == nil {
		p.Net.Stop = p.Measures[0].Number
	}
	return p, err
}

func (h *hybrid) netProblem(model *projects.Model, slots []float64, measures []string) (*stateclass.Problem, error) {
	net, scope, problems := model.Net(h.job.Scope)
	if err := problems.Err(); err != nil {
		return nil, fmt.Errorf("the tree's net: %w", err)
	}
	p := &stateclass.Problem{
		Net:    net,
		Slots:  append(slices.Clone(slots), make([]float64, len(net.Places))...),
		Budget: h.budget,
	}
	for _, measure := range measures {
		number, err := projects.Marked(scope, projects.Value(measure), false)
		if err != nil {
			return nil, err
		}
		p.Measures = append(p.Measures, petri.Measure{Name: measure, Number: number})
	}
	return p, nil
}

// outcomesNet returns a part's net, with a measure for each combination of its outputs.
func (h *hybrid) outcomesNet(part *dynamic.Tree, outputs []int, slots []float64) (*stateclass.Problem, error) {
	return h.asNet(part, slots, func(places []string) (conditions []string) {
		for outcome := range 1 << len(outputs) {
			var terms []string
			for i, output := range outputs {
				terms = append(terms, fmt.Sprintf("%s == %d", places[output], outcome>>i&1))
			}
			conditions = append(conditions, strings.Join(terms, " && "))
		}
		return conditions
	})
}

func (h *hybrid) byNet(
	ctx context.Context, part *dynamic.Tree, outputs []int, slots, times []float64,
) ([][]float64, error) {
	p, err := h.outcomesNet(part, outputs, slots)
	if err != nil {
		return nil, err
	}
	curves := &stateclass.Curves{}
	if times[0] != faulttree.LongRun {
		curves, err = p.Transient(ctx, stateclass.Times{At: times}, "")
	} else if means, failure := p.LongRun(ctx); failure == nil {
		curves.Means = [][]float64{means.Measures}
		curves.Quality = means.Quality
	} else {
		err = failure
	}
	if err != nil {
		return nil, err
	}
	h.guard.Lock()
	defer h.guard.Unlock()
	h.classes = study.WorseOf(h.classes, curves.Quality)
	return curves.Means, nil
}

// boundSmall says how large a probability may be, if the paths that a net left out could change its first digits.
func (h *hybrid) boundSmall(r *study.Draft, values study.Values) {
	leftOut := float64(h.record().Parts) * study.LeftOut(h.classes)
	for _, value := range values {
		if study.ErrorShows(leftOut, value.Number) {
			r.Summary += fmt.Sprintf(" Counting the paths that were left out, the %s is at most %s.", value.Name,
				figure.Digits(study.RoundUp(value.Number+leftOut), 2))
		}
	}
}
