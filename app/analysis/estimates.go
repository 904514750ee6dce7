package analysis

import (
	"cmp"
	"context"
	"fmt"

	"ramify/internal/figure"
	"ramify/solvers/simulation"
)

const (
	defaultPrecision = 0.01
	// What a simulation may spend, in firings: unasked, and to reach a precision that was given.
	defaultBudget, askedBudget = 3e7, 3e9
)

type watchKey struct{}

// Watch returns a context in which a simulation hands its results so far to
// watch, on the solver's goroutine.
func Watch(ctx context.Context, watch func(*Result)) context.Context {
	return context.WithValue(ctx, watchKey{}, watch)
}

// plan reads the settings of a simulation.
func (j *job) plan() simulation.Plan {
	plan := simulation.Plan{
		Budget: defaultBudget, Precision: j.number("precision", j.spec.Precision, 0, 1e-6, 1),
		Runs: j.whole("runs", j.spec.Runs, 0, 2, 2e9), Seed: uint64(j.whole("seed", j.spec.Seed, 1, 0, 1<<53)),
	}
	if plan.Precision > 0 {
		plan.Budget = askedBudget
	}
	return plan
}

// declareEffort writes into the result what a simulation means, and returns its method.
func declareEffort(r *Result, plan *simulation.Plan, e simulation.Effort, final bool) string {
	r.Exact = false
	r.Accuracy = append(r.Accuracy, "Each simulated figure comes with the half-width of its 95% confidence interval. "+
		"One that no run met has an upper bound instead, which takes a measure that never moved to move by 1.")
	if final && e.Runs > 0 && !e.Reached {
		r.warn("the precision of %s was not reached in %s firings; give a precision or more runs to let it go on",
			figure.Full(cmp.Or(plan.Precision, defaultPrecision)), figure.Short(e.Firings))
	}
	return fmt.Sprintf("simulation of %s runs with seed %d", figure.Count(e.Runs), plan.Seed)
}

// addEstimate adds a value from the first row of a solution, with its error or its simulated twin.
func (r *Result) addEstimate(value Value, main, beside *netSolution, column int) {
	r.Values = append(r.Values, value)
	if main.effort.Runs > 0 {
		r.Values = append(r.Values, Value{value.Name + "Error", "Error of " + value.Name, main.rows[0][column].Error})
	} else if beside != nil {
		e := beside.rows[0][column]
		r.Values = append(r.Values, Value{
			value.Name + "Simulated", value.Name + ", simulated", e.Mean,
		}, Value{value.Name + "SimulatedError", "Error of " + value.Name, e.Error})
	}
}

// withError writes an estimate.
func withError(e simulation.Estimate) string {
	if e.Error == 0 {
		return figure.Digits(figure.Round(e.Mean, 14), 5)
	}
	if e.Mean == 0 {
		return "0 (at most " + figure.Digits(e.Error, 2) + ")"
	}
	return figure.Apart(e.Mean-e.Error, e.Mean+e.Error)(e.Mean) + " ± " + figure.Digits(e.Error, 2)
}
