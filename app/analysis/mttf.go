package analysis

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"ramify/internal/figure"
	"ramify/solvers/dynamic"
	"ramify/solvers/faulttree"
	"ramify/solvers/fuzzy"
	"ramify/solvers/simulation"
)

func mttfKind() Kind {
	return Kind{
		Name:     "mttf",
		Title:    "Mean time to failure",
		Settings: append([]Setting{{"model", "Model", ""}, {"top", "Top", "the tree's top"}}, treeSettings...),
		prepare: func(j *job) []task {
			return j.treeStudies(func(study *treeStudy) task {
				q := &meanTime{treeStudy: study}
				return func(ctx context.Context, r *Result) error { return q.answer(ctx, r, q.exactly, q.simulated) }
			})
		},
	}
}

type meanTime struct {
	*treeStudy
	chain dynamic.Record
	// view is set once the survival function is integrated, and gap is the error of that.
	view *view
	gap  float64
}

// Where the survival function can be integrated instead, a chain is tried up to so many states.
const statesTried = 20_000

// solve uses the chain of the whole tree if it can; else the integral of the
// survival function, if a failure lasts; else the net.
func (q *meanTime) solve(ctx context.Context, x, slots []float64) (mean float64, err error) {
	lasts := q.tree.Step == 0 && q.tree.Lasts()[q.top]
	options := q.options
	if q.view == nil {
		if lasts && q.tree.Splits(q.top) {
			options.Limit = min(options.Limit, statesTried)
		}
		var record dynamic.Record
		mean, record, err = q.tree.MeanTime(ctx, q.top, slots, options)
		beyond, is := errors.AsType[*dynamic.Beyond](err)
		q.chain = q.chain.And(record)
		if !is || !lasts && (beyond.Large || q.tree.Step > 0) {
			return mean, err
		}
		if !lasts || !beyond.Large && !q.tree.IsStatic() {
			q.chain.NoChain = err.Error()
			return q.throughNet(ctx, slots)
		}
		v, err := q.reduce(ctx, q.top)
		q.view = &v
		if err != nil {
			return 0, err
		}
	}
	integral, err := q.view.Curves(q.view.nodes).With(x).MeanTime()
	if err != nil {
		return 0, err
	}
	q.gap = max(q.gap, integral.Error, faulttree.MissionTolerance)
	return integral.Areas[0], nil
}

func (q *meanTime) throughNet(ctx context.Context, slots []float64) (float64, error) {
	p, err := q.untilOccurs(q.top, slots)
	if err != nil {
		return 0, err
	}
	mean, quality, iteration, err := p.MeanTimeToStop(ctx)
	q.classes.used(quality)
	q.chain.Quality = q.chain.Quality.And(iteration)
	return mean, err
}

func (q *meanTime) exactly(ctx context.Context, r *Result) error {
	binding := q.job.scope.Bind(q.tree.Formulas())
	objective := fuzzy.Objective{Value: func(x []float64) (float64, error) {
		return q.solve(ctx, x, slices.Clone(binding.At(x)))
	}}
	mean, err := objective.Value(fuzzy.Middles(binding.Numbers))
	if err != nil {
		return err
	}
	g := &ranging{result: r, inputs: binding.Numbers, levels: q.levels}
	if err := q.present(ctx, g, simulation.Estimate{Mean: mean}, objective); err != nil {
		return err
	}
	record := q.record().And(q.chain)
	if q.view != nil {
		r.Method = "integral of the survival function, by binary decision diagram"
		r.Exact = r.Exact && q.gap < 100*faulttree.MissionTolerance
		r.Accuracy = append(r.Accuracy, fmt.Sprintf("The integral has an estimated error below %s of its value.",
			figure.Full(powerAbove(q.gap, faulttree.MissionTolerance))))
	}
	q.declare(r, record)
	g.declare()
	if record.NoChain != "" {
		q.cautionOrder(r)
	} else if record.Contested {
		return q.tryOtherOrder(r, r.Values[0], func(other *hybrid) (float64, error) {
			return (&meanTime{treeStudy: &treeStudy{hybrid: other, top: q.top}}).solve(ctx,
				fuzzy.Middles(binding.Numbers), q.job.scope.Slots())
		})
	}
	return nil
}

func (q *meanTime) simulated(ctx context.Context, r *Result) error {
	estimates, g, objective, err := q.repeat(ctx, r, func(slots []float64) (simulation.Trial, error) {
		if q.tree.Step > 0 {
			return q.tree.FirstFailure(slots, q.top), nil
		}
		p, err := q.untilOccurs(q.top, slots)
		if err != nil {
			return simulation.Trial{}, err
		}
		return (&simulation.Plan{Net: p.Net, Slots: p.Slots}).TimeToStop(), nil
	})
	if errors.Is(err, simulation.ErrNeverStops) && len(g.inputs) == 0 {
		r.Method = "simulation, in which a run came to rest without the top"
		r.Accuracy = nil
		return q.present(ctx, g, simulation.Estimate{Mean: math.Inf(1)}, fuzzy.Objective{})
	}
	if err != nil {
		return err
	}
	defer g.declare()
	r.Accuracy = append(r.Accuracy, "If the top may never occur the mean is infinite, and simulation shows that only "+
		"if a run meets the case.")
	return q.present(ctx, g, estimates[0], objective(0))
}

func (q *meanTime) present(ctx context.Context, g *ranging, mean simulation.Estimate, objective fuzzy.Objective) error {
	r := g.result
	unit := q.job.project.Unit()
	value := Value{"mttf", "MTTF (" + unit + ")", mean.Mean}
	cuts, err := g.membership(ctx, value, objective)
	if err != nil {
		return err
	}
	r.Values = (Values{value})
	if mean.Error > 0 {
		r.Values = append(r.Values, Value{"mttfError", "Error of mttf", mean.Error})
	}
	r.Summary = fmt.Sprintf("%s may never occur, so its mean time is infinite.", r.Top)
	if !math.IsInf(mean.Mean, 1) {
		r.Summary = fmt.Sprintf("%s first occurs after %s %s on average.%s", r.Top, withError(mean), unit, spread(cuts))
	}
	if spread(cuts) != "" {
		r.Charts = append(r.Charts, membershipChart("MTTF of "+r.Top, value, cuts))
	}
	return nil
}
