package nets

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"ramify/app/internal/study"
	"ramify/internal/figure"
	"ramify/internal/lists"
	"ramify/internal/progress"
	"ramify/projects"
	"ramify/solvers/fuzzy"
	"ramify/solvers/markov"
	"ramify/solvers/petri"
	"ramify/solvers/simulation"
	"ramify/solvers/stateclass"
	"ramify/widgets/chart"
	"ramify/widgets/table"
)

// A curve may have this many times and measures together.
const maxCurveCells = 200_000

func init() {
	study.Register(study.Kind{
		Name: "transient", Title: "Curves over time", Subject: projects.PetriNet, Order: 310,
		Settings: []study.Setting{
			study.ModelSetting, measuresSetting, netMethod, study.TimesSetting, study.PrecisionSetting,
			study.RunsSetting, study.SeedSetting,
			stopSetting, markingLimit, study.FewLevels,
		},
		Prepare: prepareTransient,
		Start:   startTransient,
	})
}

func startTransient(p *projects.Project, a *projects.Analysis) {
	inheritMeasures(p, a)
	j := &study.Job{Project: p, Scope: p.Scope(), Spec: a, Model: p.Model(a.Model)}
	q := newNetStudy(j)
	if j.Problems.Err() == nil {
		a.Times = q.automaticTimes()
	}
}

func prepareTransient(j *study.Job) []study.Task {
	q := &transient{netStudy: newNetStudy(j)}
	q.measurePlaces()
	q.times = study.TimesSetting.Read(j)
	if max(len(q.times), 101)*len(q.plan.Measures) > maxCurveCells {
		j.Fail("times", errors.New("times and measures together make more than 200,000 values; ask for fewer"))
	}
	return []study.Task{q.solve}
}

// automaticTimes spans a few firings of each transition.
func (q *netStudy) automaticTimes() *projects.Numbers {
	end := simulation.Horizon(q.plan.Net, q.binding.At(q.crisp()), min(4*len(q.plan.Net.Transitions), 2000))
	return &projects.Numbers{Span: projects.Span{From: "0", To: projects.Number(figure.Round(end, 1)), Points: "101"}}
}

type transient struct {
	*netStudy
	times []float64
	// accumulates is set if the analysis gives totals and firings.
	accumulates   bool
	totalsQuality stateclass.Quality
}

func (q *transient) solve(ctx context.Context, r *study.Draft) (err error) {
	if q.times == nil {
		q.times, err = q.automaticTimes().Values(q.job.Scope)
		if err != nil {
			return err
		}
	}
	if q.job.Brief {
		q.times = []float64{slices.Max(q.times)}
	}
	q.accumulates = true
	return q.answer(ctx, r, q)
}

func (q *transient) exactly(ctx context.Context, graph *petri.Graph) (*netSolution, error) {
	e, firings, err := graph.Earn(ctx, q.plan.Measures, markov.Rewards{
		Times:     q.times,
		WithStays: q.accumulates && !q.settled && !q.job.Brief,
		Exactly:   q.job.Spec.Method == "exact",
	})
	if err != nil {
		return nil, err
	}
	q.methods = lists.AppendNew(q.methods, e.Method)
	if e.Error > q.bounds.Error {
		q.bounds = markov.Earnings{Kept: e.Kept, Lost: e.Lost, Error: e.Error}
	}
	s := &netSolution{firings: study.ExactRows(firings)[0]}
	for _, sample := range e.Samples {
		s.rows = append(s.rows, study.ExactRows(sample.Value)...)
		s.totals = append(s.totals, study.ExactRows(sample.Integral)...)
	}
	return s, nil
}

func (q *transient) byClasses(ctx context.Context, problem *stateclass.Problem) (*netSolution, error) {
	if q.settled || q.job.Brief {
		return q.curvesByClasses(ctx, problem, stateclass.Times{At: q.times})
	}
	s, err := q.curvesByClasses(progress.Step(ctx, 0, 2), problem, stateclass.Times{At: q.times})
	if err == nil {
		err = q.addTotalsByClasses(progress.Step(ctx, 1, 2), problem, s)
	}
	return s, err
}

func (q *netStudy) curvesByClasses(
	ctx context.Context, problem *stateclass.Problem, times stateclass.Times,
) (*netSolution, error) {
	curves, err := problem.Transient(ctx, times, q.classMethod())
	if err != nil {
		return nil, err
	}
	q.classes = study.WorseOf(q.classes, curves.Quality)
	rows := study.ExactRows(curves.Means...)
	bound := study.LeftOut(curves.Quality)
	for _, row := range rows {
		for i := range row {
			if study.ErrorShows(bound, row[i].Mean) {
				row[i].Error = study.RoundUp(bound)
			}
		}
	}
	return &netSolution{rows: rows}, nil
}

func (q *transient) simulate(
	ctx context.Context, plan *simulation.Plan, watch func(*netSolution),
) (*netSolution, error) {
	solution := func(c *simulation.Curves) *netSolution {
		return &netSolution{rows: c.Estimates, totals: c.Totals, firings: c.Fired, effort: c.Effort}
	}
	if plan.Runs == 0 && plan.Precision == 0 {
		// An availability is within 1% of itself long before its curve is smooth.
		plan.Precision = study.DefaultPrecision
		plan.Least = study.DefaultBudget / 20
	}
	curves, err := simulation.Transient(ctx, plan, q.times, func(c *simulation.Curves) { watch(solution(c)) })
	if err != nil {
		return nil, err
	}
	return solution(curves), nil
}

func simulatedColumn(c study.Column) study.Column { return c.Beside("Simulated", "simulated", "") }

func upperBoundColumn(c study.Column) study.Column {
	return c.Beside("AtMost", "upper bound", "The upper bound adds all the probability that the method leaves out.")
}

// Beyond this many measures, they share one plot.
const plotsOfMeasures = 4

func (q *transient) present(ctx context.Context, g *study.FuzzyRanges, main, beside *netSolution) error {
	r := g.Result
	last := slices.Index(q.times, slices.Max(q.times))
	t := r.AddTable("curve", "Over time", study.TimeColumn)
	when := q.job.When(q.times[last])
	for _, time := range q.times {
		t.Add(table.Number(time))
	}
	type heading func(study.Column) study.Column
	addColumns := func(s *netSolution, head heading, read func(simulation.Estimate) float64) {
		for i, measure := range q.plan.Measures {
			r.AddColumns(t, head(study.Named(measure.Name)))
			for row := range t.Rows {
				t.Rows[row] = append(t.Rows[row], table.Number(read(s.rows[row][i])))
			}
		}
	}
	mean := func(e simulation.Estimate) float64 { return e.Mean }
	halfWidth := func(e simulation.Estimate) float64 { return e.Error }
	addColumns(main, func(c study.Column) study.Column { return c }, mean)
	if main.effort.Runs > 0 {
		addColumns(main, study.Column.Margin, halfWidth)
	} else if main.hasError() {
		addColumns(main, upperBoundColumn, func(e simulation.Estimate) float64 {
			return e.Mean + max(e.Error, study.LeftOut(q.classes))
		})
		r.Accuracy = append(r.Accuracy, "Some means are small beside what is left out. The columns of upper bounds "+
			"add all of that, which bounds any measure that is at most 1, such as a condition.")
	}
	if main.effort.Runs == 0 && beside != nil {
		addColumns(beside, simulatedColumn, mean)
		addColumns(beside, func(c study.Column) study.Column { return simulatedColumn(c).Margin() }, halfWidth)
	}
	var parts []string
	for i, measure := range q.plan.Measures {
		e := main.rows[last][i]
		if err := q.addRange(ctx, g, t, main, last, i); err != nil {
			return err
		}
		parts = append(parts, "the mean of "+measure.Name+" is "+study.WithError(e))
		if beside != nil {
			parts[i] += " (simulated: " + study.WithError(beside.rows[last][i]) + ")"
		}
	}
	r.Summary = fmt.Sprintf("At %s, %s.", strings.TrimPrefix(when, "at "),
		strings.Join(parts[:min(len(parts), plotsOfMeasures)], ", "))
	q.addCharts(r, t.Sorted(0, false), main.effort.Runs > 0)
	if !q.job.Brief {
		q.addTotals(r, main)
		q.addFirings(r, main)
		q.declareTotals(r, len(g.Inputs) > 0)
	}
	return nil
}

// addRange gives a measure's curve its fuzzy band. A brief job gets the value at the last time instead,
// which is what a sweep plots.
func (q *transient) addRange(
	ctx context.Context, g *study.FuzzyRanges, t *table.Table, s *netSolution, last, measure int,
) error {
	name := q.plan.Measures[measure].Name
	objective := func(row int) fuzzy.Objective { return q.objective(ctx, q, row, measure) }
	if !q.job.Brief {
		return g.Band(ctx, t, name, objective)
	}
	r := g.Result
	e := s.rows[last][measure]
	value := study.Value{Name: name, Label: name + " " + q.job.When(q.times[last]), Number: e.Mean}
	r.Values = append(r.Values, value)
	if s.effort.Runs > 0 {
		r.Values = append(r.Values, value.Margin(e.Error))
	}
	_, err := g.Membership(ctx, value, objective(last))
	return err
}

func (s *netSolution) hasError() bool {
	return slices.ContainsFunc(slices.Concat(s.rows...), func(e simulation.Estimate) bool { return e.Error > 0 })
}

func (q *transient) addCharts(r *study.Draft, t *table.Table, simulated bool) {
	axis := chart.Axis{Label: q.job.TimeAxis(), Log: q.job.Spec.Times != nil && q.job.Spec.Times.Log}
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
		c.Series = append(c.Series, study.CurveSeries(t, measure.Name, name))
		if t.Column(measure.Name+"Simulated") != nil {
			c.Series = append(c.Series,
				study.CurveSeries(t, measure.Name+"Simulated", strings.TrimPrefix(name+", simulated", "calculated, ")))
		}
	}
}
