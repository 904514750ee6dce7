package nets

import (
	"context"
	"errors"
	"fmt"
	"math"

	"ramify/app/internal/study"
	"ramify/projects"
	"ramify/solvers/fuzzy"
	"ramify/solvers/petri"
	"ramify/solvers/simulation"
	"ramify/solvers/stateclass"
)

func init() {
	study.Register(study.Kind{
		Name: "first-passage", Title: "First passage, β(H)", Subject: projects.PetriNet, Order: 320,
		Settings: []study.Setting{
			study.ModelSetting, study.Form{Field: "stop", Label: "Stop when"}, periodLength, PeriodCount, recoveryTime,
			netMethod, study.PrecisionSetting, study.RunsSetting, study.SeedSetting, markingLimit, study.FewLevels,
		},
		Prepare:       prepareFirstPassage,
		NeedsSettings: true,
	})
}

var (
	periodLength = study.Real{Field: "period", Label: "Period", Default: "needed", Least: 1e-100, Most: 1e100}
	recoveryTime = study.Real{Field: "recovery", Label: "Recovery", Default: "none", Absent: -1, Most: 1e100}
)

// firstPassage follows a net over three periods. The second gives Φ, and the
// third tells whether the net is periodic by then.
type firstPassage struct {
	transient
	Periodic
}

func prepareFirstPassage(j *study.Job) []study.Task {
	q := &firstPassage{
		transient: transient{netStudy: newNetStudy(j)},
		Periodic:  Periodic{Period: periodLength.Read(j), Periods: PeriodCount.Read(j), Recovery: recoveryTime.Read(j)},
	}
	if j.Spec.Stop == "" {
		j.Fail("stop",
			errors.New("there is none; give the condition whose first passage is sought, such as Failure == 1"))
	}
	if j.Spec.Period == "" {
		j.Fail("period", errors.New("there is none; give the time after which the net's behaviour repeats"))
	}
	if j.Problems.Err() == nil {
		stopped, err := projects.Marked(j.Scope.With(j.Model.PlaceIDs()), "("+j.Spec.Stop+") != 0", false)
		j.Fail("stop", err)
		q.plan.Measures = []petri.Measure{{Name: "stop", Number: stopped}}
		q.times = []float64{q.Period, 2 * q.Period, 3 * q.Period}
	}
	return []study.Task{func(ctx context.Context, r *study.Draft) error { return q.answer(ctx, r, q) }}
}

func (q *firstPassage) exactly(ctx context.Context, graph *petri.Graph) (*netSolution, error) {
	return q.conditioned(q.transient.exactly(ctx, graph))
}

func (q *firstPassage) byClasses(ctx context.Context, problem *stateclass.Problem) (*netSolution, error) {
	return q.conditioned(q.curvesByClasses(ctx, problem, stateclass.Times{At: q.times, Before: true}))
}

func (q *firstPassage) simulate(
	ctx context.Context, plan *simulation.Plan, watch func(*netSolution),
) (*netSolution, error) {
	before := transient{netStudy: q.netStudy}
	for _, t := range q.times {
		before.times = append(before.times, t*(1-1e-13))
	}
	return q.conditioned(before.simulate(ctx, plan, func(s *netSolution) {
		if s, err := q.conditioned(s, nil); err == nil {
			watch(s)
		}
	}))
}

// conditioned turns φ at the end of each period into the values, and a second row with Φ of the third period.
func (q *firstPassage) conditioned(s *netSolution, err error) (*netSolution, error) {
	if err != nil {
		return nil, err
	}
	if s.rows[0][0].Mean > 1-1e-9 {
		return nil, errors.New("the net has all but surely stopped within the first period, " +
			"so the second says nothing; shorten the period, or plot the stop condition as a curve over time")
	}
	in := func(period int) (e simulation.Estimate) {
		left := max(1-s.rows[period-1][0].Mean, 1e-300)
		e.Mean = min(max(s.rows[period][0].Mean-s.rows[period-1][0].Mean, 0)/left, 1)
		if missed := study.LeftOut(q.classes) / left; s.effort.Runs == 0 && study.ErrorShows(missed, e.Mean) {
			e.Error = study.RoundUp(missed)
		}
		if s.effort.Runs > 0 {
			runs := float64(s.effort.Runs) * left
			e.Error = min(math.Hypot(1.96*math.Sqrt(e.Mean*(1-e.Mean)/runs), 3/runs), 1)
		}
		return e
	}
	second := in(1)
	low := q.Values(max(second.Mean-second.Error, 0))
	high := q.Values(second.Mean + second.Error)
	var row []simulation.Estimate
	for i, value := range q.Values(second.Mean) {
		row = append(row, simulation.Estimate{
			Mean:  value.Number,
			Error: max(high[i].Number-value.Number, value.Number-low[i].Number),
		})
	}
	return &netSolution{rows: [][]simulation.Estimate{row, {in(2), s.rows[0][0]}}, effort: s.effort}, nil
}

func (q *firstPassage) present(ctx context.Context, g *study.FuzzyRanges, main, beside *netSolution) error {
	r := g.Result
	estimates := main.rows[0]
	unit := q.job.Project.Unit()
	var cuts [][]fuzzy.Cut
	for i, value := range q.Values(estimates[0].Mean) {
		own, err := g.Membership(ctx, value, q.objective(ctx, q, 0, i))
		if err != nil {
			return err
		}
		cuts = append(cuts, own)
		addEstimate(r, value, main, beside, i)
	}
	c := q.Chart("beta", "First passage to "+string(q.job.Spec.Stop), unit,
		study.CurveSeries(q.AddCurve(r, estimates[0].Mean, estimates[0].Error, cuts[0][0]), "beta", "β"))
	r.Charts = append(r.Charts, c)
	if beside != nil {
		other := beside.rows[0][0]
		c.Series = append(c.Series,
			study.CurveSeries(q.AddCurve(&study.Draft{}, other.Mean, other.Error, fuzzy.Cut{}), "beta", "simulated"))
	}
	if len(g.Inputs) > 0 {
		r.Charts = append(r.Charts, study.MembershipChart("β", q.Values(estimates[0].Mean)[1], cuts[1]))
	}
	r.Summary = fmt.Sprintf("The net stops within %s with probability β = %s.%s Per period Φ = %s",
		study.Counted(q.Periods, "period"), study.WithError(estimates[1]), study.Spread(cuts[1]),
		study.WithError(estimates[0]))
	if len(estimates) > 2 {
		r.Summary += ", and it is stopped for " + study.WithError(estimates[2]) + " of the time"
	}
	r.Summary += "."
	second := estimates[0]
	third := main.rows[1][0]
	first := main.rows[1][1]
	if math.Abs(third.Mean-second.Mean) > 0.01*second.Mean+1.5*(second.Error+third.Error) {
		r.Warn("Φ is %s in the second period and %s in the third, so the net does not repeat with this period and β "+
			"is not its chance of stopping; check the period", study.WithError(second), study.WithError(third))
	} else if first.Mean > 2*(second.Mean+second.Error)+first.Error {
		r.Warn("the chance of a stop in the first period is %s, well above Φ, and β does not count that",
			study.WithError(first))
	}
	return nil
}
