package trees

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"ramify/app/analysis/internal/nets"
	"ramify/app/internal/study"
	"ramify/internal/figure"
	"ramify/projects"
	"ramify/solvers/dynamic"
	"ramify/solvers/faulttree"
	"ramify/solvers/fuzzy"
	"ramify/solvers/simulation"
)

func init() {
	study.Register(study.Kind{
		Name: "mttf", Title: "Mean time to failure", Subject: projects.FaultTree, Order: 140,
		Settings: slices.Concat([]study.Setting{study.ModelSetting, study.Only(projects.FaultTree, topSetting)},
			nets.MeanTimeSettings, treeSettings),
		Also:    map[string]func(*study.Job) []study.Task{projects.PetriNet: nets.PrepareMeanTime},
		Prepare: prepareMeanTime,
		Diagram: study.NoValues,
	})
}

func prepareMeanTime(j *study.Job) []study.Task {
	return treeStudies(j, func(tree *treeStudy) study.Task {
		j.Fail("top", tree.tree.Simulable()) // A first failure is a moment.
		q := &meanTime{treeStudy: tree}
		return func(ctx context.Context, r *study.Draft) error { return q.answer(ctx, r, q.exactly, q.simulated) }
	})
}

type meanTime struct {
	*treeStudy
	chain dynamic.Record
	// view is set once the survival function is integrated, and gap is the error of that.
	view *view
	gap  float64
	// isProvenSafe is set once an order of failures is found after which the top can never occur.
	isProvenSafe bool
}

// Where the survival function can be integrated instead, a chain is tried up to so many states times nodes.
const workTried = 200_000

// solve uses the chain of the whole tree if it can; else the integral of the
// survival function, if a failure lasts; else the net.
func (q *meanTime) solve(ctx context.Context, x, slots []float64) (mean float64, err error) {
	lasts := q.tree.Step == 0 && q.tree.Lasts()[q.top]
	options := q.options
	if q.view == nil {
		if q.tree.MayNeverOccur(ctx, q.top, slots, options) {
			q.isProvenSafe = true
			q.chain.Contested = q.chain.Contested || q.tree.MayContest()
			return math.Inf(1), nil
		}
		if lasts && q.tree.Splits(q.top) {
			options.Limit = min(options.Limit, workTried/q.tree.Nodes()+1)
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
	q.classes = study.WorseOf(q.classes, quality)
	q.chain.Quality = q.chain.Quality.And(iteration)
	return mean, err
}

func (q *meanTime) exactly(ctx context.Context, r *study.Draft) error {
	binding := q.job.Scope.Bind(q.tree.Formulas())
	objective := fuzzy.Objective{Value: func(x []float64) (float64, error) {
		return q.solve(ctx, x, slices.Clone(binding.At(x)))
	}}
	mean, err := objective.Value(fuzzy.Middles(binding.Numbers))
	if err != nil {
		return err
	}
	g := &study.FuzzyRanges{Result: r, Inputs: binding.Numbers, Levels: q.levels}
	if err := q.present(ctx, g, simulation.Estimate{Mean: mean}, objective); err != nil {
		return err
	}
	record := q.record().And(q.chain)
	if q.view != nil {
		r.Method = "integral of the survival function, by binary decision diagram"
		r.Exact = r.Exact && q.gap < 100*faulttree.MissionTolerance
		r.Accuracy = append(r.Accuracy, fmt.Sprintf("The integral has an estimated error below %s of its value.",
			figure.Full(study.PowerAbove(q.gap, faulttree.MissionTolerance))))
	}
	if q.isProvenSafe && q.view == nil {
		r.Method = "a search that found an order of failures after which the top event can never occur"
	}
	q.declare(r, record)
	g.Declare()
	if record.NoChain != "" {
		q.cautionOrder(r)
	} else if record.Contested {
		return q.tryOtherOrder(r, r.Values[0], func(other *hybrid) (float64, error) {
			return (&meanTime{treeStudy: &treeStudy{hybrid: other, top: q.top}}).solve(ctx,
				fuzzy.Middles(binding.Numbers), q.job.Scope.Slots())
		})
	}
	return nil
}

func (q *meanTime) simulated(ctx context.Context, r *study.Draft) error {
	estimates, g, objective, err := q.repeat(ctx, r, func(slots []float64) (simulation.Trial, error) {
		if q.tree.Step > 0 {
			return q.tree.FirstFailure(slots, q.top), nil
		}
		p, err := q.untilOccurs(q.top, slots)
		if err != nil {
			return simulation.Trial{}, err
		}
		return (&simulation.Plan{Net: p.Net, Slots: p.Slots}).TimeToStop(), nil
	}, func(early *study.FuzzyRanges, estimates []simulation.Estimate) error {
		return q.present(ctx, early, estimates[0], fuzzy.Objective{})
	})
	if errors.Is(err, simulation.ErrNeverStops) && len(g.Inputs) == 0 {
		r.Method = "simulation, in which a run came to rest without the top"
		r.Accuracy = nil
		return q.present(ctx, g, simulation.Estimate{Mean: math.Inf(1)}, fuzzy.Objective{})
	}
	if err != nil {
		return err
	}
	defer g.Declare()
	r.Accuracy = append(r.Accuracy, "If the top may never occur the mean is infinite, and simulation shows that only "+
		"if a run meets the case.")
	return q.present(ctx, g, estimates[0], objective(0))
}

func (q *meanTime) present(
	ctx context.Context, g *study.FuzzyRanges, mean simulation.Estimate, objective fuzzy.Objective,
) error {
	r := g.Result
	unit := q.job.Project.Unit()
	value := study.Value{Name: "mttf", Label: "MTTF (" + unit + ")", Number: mean.Mean}
	cuts, err := g.Membership(ctx, value, objective)
	if err != nil {
		return err
	}
	r.Values = study.Values{value}
	if mean.Error > 0 {
		r.Values = append(r.Values, value.Margin(mean.Error))
	}
	r.Summary = fmt.Sprintf("%s may never occur, so its MTTF is infinite.", q.subject(r.Top))
	if !math.IsInf(mean.Mean, 1) {
		r.Summary = fmt.Sprintf("The mean time to failure (MTTF), until %s first occurs, is %s %s.%s", q.called(r.Top),
			study.WithError(mean), unit, study.Spread(cuts))
	}
	if study.Spread(cuts) != "" {
		r.Charts = append(r.Charts, study.MembershipChart("MTTF of "+q.called(r.Top), value, cuts))
	}
	return nil
}
