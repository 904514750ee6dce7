package nets

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"ramify/app/internal/study"
	"ramify/projects"
	"ramify/solvers/petri"
	"ramify/solvers/simulation"
	"ramify/solvers/stateclass"
)

// MeanTimeSettings are those that the mean time to failure of a net has beyond that of a tree.
var MeanTimeSettings = []study.Setting{
	study.Only(projects.PetriNet, study.Form{Field: "stop", Label: "Failed when"}),
	study.Only(projects.PetriNet, markingLimit),
}

// meanTime finds the mean time until a net meets its stop.
type meanTime struct{ *netStudy }

// PrepareMeanTime prepares the mttf analysis of a net.
func PrepareMeanTime(j *study.Job) []study.Task {
	q := &meanTime{netStudy: newNetStudy(j)}
	if j.Spec.Stop == "" {
		j.Fail("stop", errors.New("there is none; give the condition that is a failure, such as Up == 0"))
	}
	if j.Spec.Method == stateclass.Forward {
		j.Fail("method", errors.New("forward analysis ends at a time, and a mean time has none; use auto"))
	}
	return []study.Task{func(ctx context.Context, r *study.Draft) error { return q.answer(ctx, r, q) }}
}

func (q *meanTime) exactly(ctx context.Context, graph *petri.Graph) (*netSolution, error) {
	mean, quality, err := graph.MeanTimeToStop(ctx)
	q.quality = q.quality.And(quality)
	return &netSolution{rows: study.ExactRows([]float64{mean})}, err
}

func (q *meanTime) byClasses(ctx context.Context, problem *stateclass.Problem) (*netSolution, error) {
	mean, quality, iteration, err := problem.MeanTimeToStop(ctx)
	if err != nil {
		return nil, err
	}
	q.classes = study.WorseOf(q.classes, quality)
	q.quality = q.quality.And(iteration)
	return &netSolution{rows: study.ExactRows([]float64{mean})}, nil
}

func (q *meanTime) simulate(
	ctx context.Context, plan *simulation.Plan, watch func(*netSolution),
) (*netSolution, error) {
	if plan.Runs == 0 {
		plan.Precision = cmp.Or(plan.Precision, study.DefaultPrecision)
	}
	solution := func(estimates []simulation.Estimate, effort simulation.Effort) *netSolution {
		return &netSolution{rows: [][]simulation.Estimate{estimates}, effort: effort}
	}
	trial := plan.TimeToStop()
	trial.Watch = func(estimates []simulation.Estimate, effort simulation.Effort) { watch(solution(estimates, effort)) }
	estimates, effort, err := simulation.Repeat(ctx, plan, trial)
	if errors.Is(err, simulation.ErrNeverStops) {
		q.restingRun = true
		return &netSolution{rows: study.ExactRows([]float64{math.Inf(1)})}, nil
	}
	return solution(estimates, effort), err
}

func (q *meanTime) present(ctx context.Context, g *study.FuzzyRanges, main, beside *netSolution) error {
	r := g.Result
	unit := q.job.Project.Unit()
	mean := main.rows[0][0]
	value := study.Value{Name: "mttf", Label: "MTTF (" + unit + ")", Number: mean.Mean}
	cuts, err := g.Membership(ctx, value, q.objective(ctx, q, 0, 0))
	if err != nil {
		return err
	}
	addEstimate(r, value, main, beside, 0)
	r.Summary = fmt.Sprintf("The net may never meet the condition %s, so its MTTF is infinite.", q.job.Spec.Stop)
	if !math.IsInf(mean.Mean, 1) {
		r.Summary = fmt.Sprintf("The mean time to failure (MTTF), until %s first holds, is %s %s.%s", q.job.Spec.Stop,
			study.WithError(mean), unit, study.Spread(cuts))
	}
	if main.effort.Runs > 0 {
		r.Accuracy = append(r.Accuracy, "If the failure may never come the mean is infinite, and simulation shows "+
			"that only if a run meets the case.")
	}
	if study.Spread(cuts) != "" {
		r.Charts = append(r.Charts, study.MembershipChart("MTTF", value, cuts))
	}
	return nil
}
