package nets

import (
	"context"
	"fmt"
	"math"
	"slices"

	"ramify/app/internal/study"
	"ramify/internal/figure"
	"ramify/internal/lists"
	"ramify/internal/progress"
	"ramify/internal/suggest"
	"ramify/solvers/simulation"
	"ramify/solvers/stateclass"
	"ramify/widgets/chart"
	"ramify/widgets/table"
)

// The firings by state classes may take this share of the budget of the curves, as each outcome is integrated again.
const firingsBudgetShare = 4

// addTotalsByClasses completes a solution with its totals and firings, as far as they are within reach.
func (q *transient) addTotalsByClasses(ctx context.Context, problem *stateclass.Problem, s *netSolution) error {
	totals, err := problem.Totals(progress.Step(ctx, 0, 2), q.times, q.classMethod())
	if err != nil && !study.BeyondReach(err) {
		return err
	}
	if err == nil {
		s.totals = study.ExactRows(totals.Means...)
		q.totalsQuality = totals.Quality
	}
	problem.Budget /= firingsBudgetShare
	firings, quality, err := problem.Firings(progress.Step(ctx, 1, 2), slices.Max(q.times), q.classMethod())
	if err != nil {
		return err
	}
	s.firings = study.ExactRows(firings)[0]
	q.totalsQuality = study.WorseOf(q.totalsQuality, quality)
	return nil
}

func (q *transient) totalColumn(measure string) study.Column {
	unit := q.job.Project.Unit()
	return study.Column{
		Key: measure, Heading: fmt.Sprintf("Total of %s (× %s)", measure, unit),
		Meaning: "A total is the integral of a measure's mean from time 0. That of a cost per unit of time is the " +
			"expected cost, and that of a condition is the expected time for which it holds.",
	}
}

// addTotals tabulates and plots the integral of each measure.
func (q *transient) addTotals(r *study.Draft, s *netSolution) {
	if s.totals == nil {
		r.Accuracy = append(r.Accuracy, "The totals are left out, as they are beyond the state classes; "+
			"the method simulation gives them.")
		return
	}
	t := r.AddTable("totals", "Totals from time 0", study.TimeColumn)
	for _, measure := range q.plan.Measures {
		r.AddColumns(t, q.totalColumn(measure.Name))
	}
	for i := 0; i < len(q.plan.Measures) && s.effort.Runs > 0; i++ {
		r.AddColumns(t, q.totalColumn(q.plan.Measures[i].Name).Margin())
	}
	for row, time := range q.times {
		means := lists.Map(s.totals[row], func(e simulation.Estimate) float64 { return e.Mean })
		errors := lists.Map(s.totals[row], func(e simulation.Estimate) float64 { return e.Error })
		t.Add(table.Numbers(slices.Concat([]float64{time}, means, errors)[:len(t.Columns)]...)...)
	}
	c := &chart.Chart{
		Name:  "totals",
		Tab:   "Totals",
		Title: "Totals from time 0",
		X:     chart.Axis{Label: q.job.TimeAxis()},
		Y:     chart.Axis{Label: "Mean × " + q.job.Project.Unit()},
	}
	for _, measure := range q.plan.Measures {
		c.Series = append(c.Series, study.CurveSeries(t.Sorted(0, false), measure.Name, measure.Name))
	}
	r.Charts = append(r.Charts, c)
}

// addFirings tabulates how often each transition is expected to fire.
func (q *transient) addFirings(r *study.Draft, s *netSolution) {
	end := figure.Plain(slices.Max(q.times)) + " " + q.job.Project.Unit()
	column := study.Headed("firings", "Expected firings up to "+end)
	t := r.AddTable("firings", "Firings", study.Headed("id", "Transition"), column)
	if s.effort.Runs > 0 {
		r.AddColumns(t, column.Margin())
	}
	var missing []string
	for i, e := range s.firings {
		name := q.plan.Net.Transitions[i].Name
		if math.IsNaN(e.Mean) {
			missing = append(missing, name)
			t.Add(table.Text(name), table.Blank())
		} else {
			t.AddNamed(name, []float64{e.Mean, e.Error}[:len(t.Columns)-1]...)
		}
	}
	if missing != nil {
		r.Accuracy = append(r.Accuracy, fmt.Sprintf("The firings of %s are left out, as they are beyond the state "+
			"classes; the method simulation gives them.", suggest.List(missing)))
	}
}

// So small a probability is no more than the rounding of a long sum.
const belowRounding = 1e-12

// declareTotals says where the totals and the firings are less accurate than the curves.
func (q *transient) declareTotals(r *study.Draft, isFuzzy bool) {
	if isFuzzy {
		r.Accuracy = append(r.Accuracy, "The totals and the firings are those of the crisp inputs.")
	}
	if lost := q.totalsQuality.Lost; lost > max(q.classes.Lost, belowRounding) {
		r.Exact = false
		r.Accuracy = append(r.Accuracy, fmt.Sprintf("The totals and the firings leave out paths with a probability "+
			"of at most %s.", figure.Digits(study.RoundUp(lost), 2)))
	}
	if gap := q.totalsQuality.Renewal; gap > q.classes.Renewal {
		r.Exact = false
		r.Accuracy = append(r.Accuracy, fmt.Sprintf("The totals and the firings have an estimated error of %s of "+
			"their value.", figure.Digits(gap, 2)))
	}
}
