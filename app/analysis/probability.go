package analysis

import (
	"context"
	"fmt"

	"ramify/internal/figure"
	"ramify/solvers/faulttree"
	"ramify/solvers/fuzzy"
	"ramify/widgets/chart"
	"ramify/widgets/table"
)

const staticLevels = 101

func probabilityKind() Kind {
	return Kind{
		Name: "probability", Title: "Probability",
		Settings: []Setting{
			{"model", "Model", ""}, {"top", "Top", "the tree's top"}, {"time", "Time", "long run"},
			{"times", "Curve at", "no curve"}, {"levels", "α levels", "101"},
		},
		prepare: func(j *job) (tasks []task) {
			j.refuseSimulation()
			q := probability{job: j, time: j.time(), times: j.numbers("times", j.spec.Times, 0, unbounded), levels: j.levels(staticLevels)}
			for _, top := range j.tops() {
				q.top, q.tree = top, j.tree(top)
				tasks = append(tasks, q.solve)
			}
			return tasks
		},
	}
}

type probability struct {
	job    *job
	tree   *faulttree.Tree
	top    string
	time   float64
	times  []float64
	levels int
}

func (q probability) solve(ctx context.Context, r *Result) error {
	solver, err := faulttree.NewSolver(ctx, q.tree, q.job.scope)
	if err != nil {
		return err
	}
	probabilities, err := solver.Probabilities(q.time)
	if err != nil {
		return err
	}
	q.job.declareTree(r, q.tree, solver, q.time, "")
	nodes := r.addTable("nodes", "id", "probability")
	for node, p := range probabilities {
		nodes.AddNamed(q.tree.Name(node), p)
	}
	top, when := q.tree.Find(q.top), q.job.when(q.time)
	value := Value{"probability", "Probability " + when, probabilities[top]}
	r.Top, r.Values = q.top, Values{value}

	_, inputs := solver.Inputs()
	g := &ranging{result: r, inputs: inputs, levels: q.levels}
	cuts, err := g.membership(ctx, value, solver.Node(top, q.time).Objective())
	if err != nil {
		return err
	}
	r.Summary = fmt.Sprintf("The probability of %s is %s %s.%s", q.top, figure.Apart(cuts[0].Low, cuts[0].High)(value.Number), when, spread(cuts))
	r.Charts = append(r.Charts, membershipChart("Membership function of "+q.top, value, cuts))
	if len(q.times) > 0 && !q.job.brief {
		err = q.addCurve(ctx, g, solver, top)
	}
	g.declare()
	return err
}

func (q probability) addCurve(ctx context.Context, g *ranging, solver *faulttree.Solver, top int) error {
	curve, crisp := g.result.addTable("curve", "time", "probability"), fuzzy.Middles(g.inputs)
	for _, t := range q.times {
		p, err := solver.Node(top, t).Value(crisp)
		if err != nil {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		curve.Add(table.Numbers(t, p)...)
	}
	err := g.band(ctx, curve, "probability", func(row int) fuzzy.Objective { return solver.Node(top, q.times[row]).Objective() })
	if err != nil {
		return err
	}
	g.result.Charts = append(g.result.Charts, &chart.Chart{
		Name: "curve", Tab: "Curve", Title: "Probability of " + q.top + " over time",
		X: chart.Axis{Label: q.job.timeAxis()}, Y: chart.Axis{Label: "Probability"},
		Series: []chart.Series{curveSeries(curve.Sorted(0, false), "probability", q.top)},
	})
	return nil
}
