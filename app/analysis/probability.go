package analysis

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"ramify/internal/figure"
	"ramify/solvers/faulttree"
	"ramify/solvers/fuzzy"
	"ramify/widgets/table"
)

const staticLevels = 101

func probabilityKind() Kind {
	return Kind{
		Name: "probability", Title: "Probability",
		Settings: []Setting{
			{"model", "Model", ""}, {"top", "Top", "the tree's top"}, {"time", "Time", "long run"},
			{"times", "Curve at", "no curve"}, {"levels", "α levels", "101"}, nodesSetting,
		},
		prepare: func(j *job) (tasks []task) {
			j.refuseSimulation()
			q := probability{
				time:   j.time(),
				times:  j.numbers("times", j.spec.Times, 0, unbounded),
				levels: j.levels(staticLevels),
			}
			for _, top := range j.tops() {
				own := q
				own.top = top
				own.hybrid = j.hybrid(top)
				j.checkSampled("time", own.tree.Step, q.time)
				j.checkSampled("times", own.tree.Step, q.times...)
				own.foresee(top, q.time)
				tasks = append(tasks, func(ctx context.Context, r *Result) error {
					return unsimulated(own.solve(ctx, r))
				})
			}
			return tasks
		},
	}
}

type probability struct {
	*hybrid
	top    string
	time   float64
	times  []float64
	levels int
}

func (q probability) solve(ctx context.Context, r *Result) error {
	top := q.tree.Find(q.top)
	v, err := q.reduce(ctx, top)
	large, tooLarge := errors.AsType[*faulttree.TooLarge](err)
	if tooLarge && q.tree.IsStatic() && q.tree.Step == 0 {
		return q.bound(ctx, r, top, large.Limit)
	}
	if err != nil {
		return err
	}
	probabilities, err := q.allAt(ctx, v, q.time)
	if err != nil {
		return err
	}
	nodes := r.addTable("nodes", "id", "probability")
	for node, p := range probabilities {
		if p != nil {
			nodes.AddNamed(q.tree.Name(node), p[0])
		}
	}
	q.declareStatic(r, v, q.time, "")
	when := q.job.when(q.time)
	value := Value{"probability", "Probability " + when, probabilities[top][0]}
	if err := q.checkOrder(ctx, r, top, q.time, value.Number); err != nil {
		return err
	}
	r.Top = q.top
	r.Values = Values{value}

	_, inputs := v.Inputs()
	g := &ranging{result: r, inputs: inputs, levels: q.levels}
	cuts, err := g.membership(ctx, value, q.objective(v, q.time))
	if err != nil {
		return err
	}
	r.Summary = fmt.Sprintf("The probability of %s is %s %s.%s", q.top,
		figure.Apart(cuts[0].Low, cuts[0].High)(value.Number), when, spread(cuts))
	r.Charts = append(r.Charts, membershipChart("Membership function of "+q.top, value, cuts))
	if len(q.times) > 0 && !q.job.brief {
		err = q.addCurve(ctx, g, v)
	}
	g.declare()
	q.boundSmall(r, r.Values)
	return err
}

// allAt returns the probability of each node at a time, as a row of one.
func (h *hybrid) allAt(ctx context.Context, main view, time float64) ([][]float64, error) {
	return h.everyNode(ctx, main, func(v view) ([][]float64, error) {
		rows, err := h.at(v.Curves(v.nodes), []float64{time})
		return slices.Collect(slices.Chunk(slices.Concat(rows...), 1)), err
	})
}

func (q probability) objective(v view, time float64) fuzzy.Objective {
	if q.tree.Step > 0 && time == 0 {
		return fuzzy.Objective{Value: func([]float64) (float64, error) { return 0, nil }}
	}
	return v.Node(v.nodes[0], time).Objective()
}

func (q probability) addCurve(ctx context.Context, g *ranging, v view) error {
	curve := g.result.addTable("curve", "time", "probability")
	rows, err := q.at(v.Curves(v.nodes), q.times)
	for i, row := range rows {
		curve.Add(table.Numbers(q.times[i], row[0])...)
	}
	if err == nil {
		err = g.band(ctx, curve, "probability", func(row int) fuzzy.Objective { return q.objective(v, q.times[row]) })
	}
	g.result.Charts = append(g.result.Charts, q.job.probabilityChart(q.top, curve))
	return err
}
