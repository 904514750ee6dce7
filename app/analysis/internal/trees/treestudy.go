package trees

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"ramify/app/internal/study"
	"ramify/projects"
	"ramify/solvers/fuzzy"
	"ramify/solvers/simulation"
)

var treeMethods = []string{"auto", "exact", "simulation"}

// treeSettings are those of the analyses that solve or simulate any tree.
var treeSettings = []study.Setting{
	study.Form{Field: "method", Label: "Method", Default: "auto", Options: study.OneOf(treeMethods...)},
	study.PrecisionSetting, study.RunsSetting, study.SeedSetting,
	study.Only(projects.FaultTree, stateLimit), study.FewLevels,
}

// treeStudy is an analysis of any tree. It chooses between solving and simulating.
type treeStudy struct {
	*hybrid
	top    int
	plan   simulation.Plan
	levels int
}

func treeStudies(j *study.Job, each func(q *treeStudy) study.Task) (tasks []study.Task) {
	plan := j.Plan()
	levels := study.FewLevels.Read(j)
	if !slices.Contains(treeMethods, cmp.Or(j.Spec.Method, "auto")) {
		j.Fail("method", projects.NoSuch("method", j.Spec.Method, treeMethods))
	}
	plan.Budget *= 10
	if plan.Runs == 0 {
		plan.Precision = cmp.Or(plan.Precision, study.DefaultPrecision)
	}
	for _, top := range readTops(j) {
		h := newHybrid(j, top)
		h.checkSolvable(top, 0)
		if j.Spec.Method == "simulation" {
			j.Fail("method", h.tree.Simulable())
		}
		if h.tree.Step == 0 {
			plan.Budget = j.Plan().Budget
		}
		tasks = append(tasks, each(&treeStudy{hybrid: h, top: h.tree.Find(top), plan: plan, levels: levels}))
	}
	return tasks
}

func (q *treeStudy) answer(ctx context.Context, r *study.Draft, exactly, simulated study.Task) error {
	r.Top = q.tree.Name(q.top)
	q.warnOfZeros(r, "")
	if q.job.Spec.Method != "simulation" {
		own := *r
		err := exactly(ctx, &own)
		if !OutOfReach(err) {
			*r = own
			return err
		}
		if q.job.Spec.Method == "exact" {
			return fmt.Errorf("it cannot be solved exactly: %w; set the method to simulation", err)
		}
		r.Warn("it is simulated, because %v", err)
	}
	if err := q.tree.Simulable(); err != nil {
		return err
	}
	q.cautionOrder(r)
	return simulated(ctx, r)
}

// repeat simulates a trial for the crisp inputs, and gives a function that ranges one of its numbers.
// Meanwhile show writes the results so far.
func (q *treeStudy) repeat(
	ctx context.Context, r *study.Draft, trial func(slots []float64) (simulation.Trial, error),
	show func(early *study.FuzzyRanges, estimates []simulation.Estimate) error,
) ([]simulation.Estimate, *study.FuzzyRanges, func(i int) fuzzy.Objective, error) {
	var memo fuzzy.Memo[[]simulation.Estimate]
	var effort simulation.Effort
	binding := q.job.Scope.Bind(q.tree.Formulas())
	watch := func(estimates []simulation.Estimate, effort simulation.Effort) {
		study.TellEarly(ctx, r, func(early *study.Draft) error {
			early.Method = study.DeclareEffort(early, &q.plan, effort, false)
			return show(&study.FuzzyRanges{Result: early}, estimates)
		})
	}
	at := func(x []float64) ([]simulation.Estimate, error) {
		return memo.Get(x, func() (estimates []simulation.Estimate, err error) {
			own, err := trial(slices.Clone(binding.At(x)))
			if err == nil {
				own.Watch = watch
				estimates, effort, err = simulation.Repeat(ctx, &q.plan, own)
			}
			return estimates, err
		})
	}
	estimates, err := at(fuzzy.Middles(binding.Numbers))
	watch = nil
	r.Method = study.DeclareEffort(r, &q.plan, effort, true)
	if q.tree.Step == 0 {
		r.Method += ", through the Petri net"
	}
	return estimates, &study.FuzzyRanges{
			Result: r,
			Inputs: binding.Numbers,
			Levels: q.levels,
		}, func(i int) fuzzy.Objective {
			return fuzzy.Objective{Noisy: true, Value: func(x []float64) (float64, error) {
				estimates, err := at(x)
				if err != nil {
					return 0, err
				}
				return estimates[i].Mean, nil
			}}
		}, err
}
