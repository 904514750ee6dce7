package analysis

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"ramify/internal/figure"
	"ramify/projects"
	"ramify/solvers/fuzzy"
	"ramify/solvers/petri"
	"ramify/solvers/simulation"
	"ramify/solvers/stateclass"
	"ramify/widgets/chart"
	"ramify/widgets/table"
)

// A curve may have this many times and measures together.
const mostCurveCells = 200_000

func transientKind() Kind {
	return Kind{
		Name:  "transient",
		Title: "Curves over time",
		Settings: append([]Setting{
			{"model", "Model", ""},
			{"measures", "Measures", ""},
			netSettings[0],
			{"times", "Curves at", "automatic"},
		}, netSettings[1:]...),
		start: func(p *projects.Project, a *projects.Analysis) {
			inheritMeasures(p, a)
			j := &job{project: p, scope: p.Scope(), spec: a, model: p.Model(a.Model)}
			if q := j.netStudy(); j.problems.Err() == nil {
				a.Times = q.automaticTimes()
			}
		},
		prepare: func(j *job) []task {
			q := &transient{j.netStudy(), j.numbers("times", j.spec.Times, 0, unbounded)}
			if max(len(q.times), 101)*len(q.plan.Measures) > mostCurveCells {
				j.fail("times", errors.New("times and measures together make more than 200,000 values; ask for fewer"))
			}
			return []task{q.solve}
		},
	}
}

// automaticTimes spans a few firings of each transition.
func (q *netStudy) automaticTimes() *projects.Numbers {
	end := simulation.Horizon(q.plan.Net, q.binding.At(q.crisp()), min(4*len(q.plan.Net.Transitions), 2000))
	return &projects.Numbers{Span: projects.Span{From: "0", To: projects.Number(figure.Round(end, 1)), Points: "101"}}
}

type transient struct {
	*netStudy
	times []float64
}

func (q *transient) solve(ctx context.Context, r *Result) (err error) {
	if q.times == nil {
		q.times, err = q.automaticTimes().Values(q.job.scope)
		if err != nil {
			return err
		}
	}
	if q.job.brief {
		q.times = []float64{slices.Max(q.times)}
	}
	return q.answer(ctx, r, q)
}

func (q *transient) exactly(ctx context.Context, graph *petri.Graph) (*netSolution, error) {
	means, method, err := graph.Transient(ctx, q.plan.Measures, q.times)
	q.methods = appendNew(q.methods, method)
	return &netSolution{rows: exactRows(means...)}, err
}

func (q *transient) byClasses(ctx context.Context, problem *stateclass.Problem) (*netSolution, error) {
	return q.curvesByClasses(ctx, problem, stateclass.Times{At: q.times})
}

func (q *netStudy) curvesByClasses(
	ctx context.Context, problem *stateclass.Problem, times stateclass.Times,
) (*netSolution, error) {
	curves, err := problem.Transient(ctx, times, q.classMethod())
	if err != nil {
		return nil, err
	}
	q.used(curves.Quality)
	rows := exactRows(curves.Means...)
	bound := leftOut(curves.Quality)
	for _, row := range rows {
		for i := range row {
			if shows(bound, row[i].Mean) {
				row[i].Error = 1.05 * bound // so that it is never rounded down
			}
		}
	}
	return &netSolution{rows: rows}, nil
}

func (q *transient) simulate(
	ctx context.Context, plan *simulation.Plan, watch func(*netSolution),
) (*netSolution, error) {
	solution := func(c *simulation.Curves) *netSolution { return &netSolution{rows: c.Estimates, effort: c.Effort} }
	if plan.Runs == 0 && plan.Precision == 0 {
		// An availability is within 1% of itself long before its curve is smooth.
		plan.Precision = defaultPrecision
		plan.Least = defaultBudget / 20
	}
	curves, err := simulation.Transient(ctx, plan, q.times, func(c *simulation.Curves) { watch(solution(c)) })
	if err != nil {
		return nil, err
	}
	return solution(curves), nil
}

// Beyond this many measures, they share one plot.
const plotsOfMeasures = 4

func (q *transient) present(ctx context.Context, g *ranging, main, beside *netSolution) error {
	r := g.result
	last := slices.Index(q.times, slices.Max(q.times))
	t := r.addTable("curve", "time")
	when := q.job.when(q.times[last])
	for _, time := range q.times {
		t.Add(table.Number(time))
	}
	addColumns := func(s *netSolution, ending string, read func(simulation.Estimate) float64) {
		for i, measure := range q.plan.Measures {
			t.Columns = append(t.Columns, measure.Name+ending)
			for row := range t.Rows {
				t.Rows[row] = append(t.Rows[row], table.Number(read(s.rows[row][i])))
			}
		}
	}
	mean := func(e simulation.Estimate) float64 { return e.Mean }
	halfWidth := func(e simulation.Estimate) float64 { return e.Error }
	addColumns(main, "", mean)
	if main.effort.Runs > 0 {
		addColumns(main, "Error", halfWidth)
	} else if slices.ContainsFunc(slices.Concat(main.rows...),
		func(e simulation.Estimate) bool { return e.Error > 0 }) {
		addColumns(main, "AtMost", func(e simulation.Estimate) float64 {
			return e.Mean + max(e.Error, leftOut(q.classes))
		})
		r.Accuracy = append(r.Accuracy, "Some means are small beside what is left out. The columns that end in AtMost "+
			"add all of that, which bounds any measure that is at most 1, such as a condition.")
	}
	if main.effort.Runs == 0 && beside != nil {
		addColumns(beside, "Simulated", mean)
		addColumns(beside, "SimulatedError", halfWidth)
	}
	var parts []string
	for i, measure := range q.plan.Measures {
		e := main.rows[last][i]
		// The values at the last time are what a sweep plots.
		if value := (Value{measure.Name, measure.Name + " " + when, e.Mean}); q.job.brief {
			r.Values = append(r.Values, value)
			if main.effort.Runs > 0 {
				r.Values = append(r.Values, Value{measure.Name + "Error", "Error of " + measure.Name, e.Error})
			}
			if _, err := g.membership(ctx, value, q.objective(ctx, q, last, i)); err != nil {
				return err
			}
		} else if err := g.band(ctx, t, measure.Name, func(row int) fuzzy.Objective {
			return q.objective(ctx, q, row, i)
		}); err != nil {
			return err
		}
		parts = append(parts, measure.Name+" is "+withError(e))
		if beside != nil {
			parts[i] += " (simulated: " + withError(beside.rows[last][i]) + ")"
		}
	}
	r.Summary = fmt.Sprintf("At %s, %s.", strings.TrimPrefix(when, "at "),
		strings.Join(parts[:min(len(parts), plotsOfMeasures)], ", "))
	q.addCharts(r, t.Sorted(0, false), main.effort.Runs > 0)
	return nil
}

func (q *transient) addCharts(r *Result, t *table.Table, simulated bool) {
	axis := chart.Axis{Label: q.job.timeAxis(), Log: q.job.spec.Times != nil && q.job.spec.Times.Log}
	for i, measure := range q.plan.Measures {
		name := "calculated"
		if simulated {
			name = "simulated"
		}
		if len(q.plan.Measures) <= plotsOfMeasures {
			r.Charts = append(r.Charts, &chart.Chart{
				Name:  measure.Name,
				Tab:   "Curves",
				Title: measure.Name,
				X:     axis,
				Y:     chart.Axis{Label: "Mean of " + measure.Formula.String()},
			})
		} else {
			name = measure.Name
			if i == 0 {
				r.Charts = append(r.Charts, &chart.Chart{
					Name:  "curve",
					Tab:   "Curves",
					Title: "Means over time",
					X:     axis,
					Y:     chart.Axis{Label: "Mean"},
				})
			}
		}
		c := r.Charts[len(r.Charts)-1]
		c.Series = append(c.Series, curveSeries(t, measure.Name, name))
		if t.Column(measure.Name+"Simulated") != nil {
			c.Series = append(c.Series,
				curveSeries(t, measure.Name+"Simulated", strings.TrimPrefix(name+", simulated", "calculated, ")))
		}
	}
}
