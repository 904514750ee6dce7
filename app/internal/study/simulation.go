package study

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"ramify/internal/figure"
	"ramify/solvers/simulation"
)

const (
	DefaultPrecision = 0.01
	// What a simulation may spend, in firings: unasked, and to reach a precision that was given.
	DefaultBudget = 3e7
	askedBudget   = 3e9
)

type watchKey struct{}

// Watch returns a context in which a simulation or a search hands its results so far to watch, on the solver's
// goroutine. Of several results, each but the last is also handed over when it is ready.
func Watch(ctx context.Context, watch func(*Result)) context.Context {
	return context.WithValue(ctx, watchKey{}, watch)
}

// TellEarly hands the watcher, if there is one, a result that fill has written on a copy of an unfinished one.
func TellEarly(ctx context.Context, r *Draft, fill func(early *Draft) error) {
	tell := Watcher(ctx)
	if tell == nil {
		return
	}
	early := *r
	early.Warnings = slices.Clone(r.Warnings)
	early.Accuracy = slices.Clone(r.Accuracy)
	early.wordings = maps.Clone(r.wordings)
	if fill(&early) == nil {
		early.Summary = "So far: " + early.Summary
		tell(&early.Result)
	}
}

// Latest gathers what a watcher is told: the newest result for each top.
type Latest []*Result

// With returns a copy that has one more, or a newer one.
func (l Latest) With(r *Result) Latest {
	l = slices.Clone(l)
	if i := slices.IndexFunc(l, func(other *Result) bool { return other.Top == r.Top }); i >= 0 {
		l[i] = r
		return l
	}
	return append(l, r)
}

// DeclareEffort writes into the result what a simulation means, and returns its method.
func DeclareEffort(r *Draft, plan *simulation.Plan, e simulation.Effort, final bool) string {
	r.Exact = false
	r.Accuracy = append(r.Accuracy, "Each simulated figure comes with the half-width of its 95% confidence interval. "+
		"One that no run met has an upper bound instead, which takes a measure that never moved to move by 1.")
	if final && e.Runs > 0 && !e.Reached {
		r.Warn("the precision of %s was not reached in %s firings; give a precision or more runs to let it go on",
			figure.Full(cmp.Or(plan.Precision, DefaultPrecision)), figure.Short(e.Firings))
	}
	if e.Split {
		r.Accuracy = append(r.Accuracy, "The event is rare, so each run splits where a slow transition may fire, and "+
			"its parts are weighted. That leaves the means unbiased. An early point of a curve that few runs have "+
			"met is widened as if three more had, with the weights of its last point.")
		if final && e.Uneven {
			r.Warn("a few runs carry most of the weight, so the interval is not to be trusted; " +
				"give a precision to let the simulation go on, or solve a smaller part exactly")
		}
		return fmt.Sprintf("simulation with splitting, of %s runs with seed %d", figure.Count(e.Runs), plan.Seed)
	}
	return fmt.Sprintf("simulation of %s runs with seed %d", figure.Count(e.Runs), plan.Seed)
}

// WithError writes an estimate.
func WithError(e simulation.Estimate) string {
	if e.Error == 0 {
		return figure.Digits(figure.Round(e.Mean, 14), 5)
	}
	if e.Mean == 0 {
		return "0 (at most " + figure.Digits(e.Error, 2) + ")"
	}
	return figure.Apart(e.Mean-e.Error, e.Mean+e.Error)(e.Mean) + " ± " + figure.Digits(e.Error, 2)
}

func ExactRows(rows ...[]float64) (estimates [][]simulation.Estimate) {
	for _, row := range rows {
		own := make([]simulation.Estimate, len(row))
		for i, x := range row {
			own[i].Mean = x
		}
		estimates = append(estimates, own)
	}
	return estimates
}

// The settings of a simulation.
var (
	PrecisionSetting = Real{Field: "precision", Label: "Precision", Default: "0.01 of the value", Least: 1e-6, Most: 1}
	RunsSetting      = Whole{Field: "runs", Label: "Runs", Default: "as needed", Least: 2, Most: 2e9}
	SeedSetting      = Whole{Field: "seed", Label: "Seed", Absent: 1, Most: 1 << 53}
)

// Plan reads the settings of a simulation.
func (j *Job) Plan() simulation.Plan {
	plan := simulation.Plan{
		Budget:    DefaultBudget,
		Precision: PrecisionSetting.Read(j),
		Runs:      RunsSetting.Read(j),
		Seed:      uint64(SeedSetting.Read(j)),
	}
	if plan.Precision > 0 {
		plan.Budget = askedBudget
	}
	return plan
}

// Watcher returns the function that Watch has put into a context, or nil.
func Watcher(ctx context.Context) func(*Result) {
	watch, _ := ctx.Value(watchKey{}).(func(*Result))
	return watch
}
