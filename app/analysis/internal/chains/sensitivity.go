package chains

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"ramify/app/internal/study"
	"ramify/internal/figure"
	"ramify/internal/suggest"
	"ramify/projects"
	"ramify/solvers/availability"
	"ramify/solvers/expr"
	"ramify/solvers/fuzzy"
	"ramify/widgets/chart"
	"ramify/widgets/table"
)

func init() {
	study.Register(study.Kind{
		Name:    "sensitivity",
		Title:   "Sensitivity",
		Subject: projects.Markov,
		Order:   210,
		Settings: []study.Setting{
			study.ModelSetting,
			study.TimesSetting,
			study.Form{Field: "parameters", Label: "Parameters", Default: "all that it uses"},
		},
		Prepare: prepareSensitivity,
		Start:   startTimes,
	})
}

type sensitivity struct {
	job        *study.Job
	chain      *availability.Model
	times      []float64
	parameters []string
}

func prepareSensitivity(j *study.Job) []study.Task {
	j.RefuseSimulation()
	q := &sensitivity{job: j, chain: compileChain(j), times: study.TimesSetting.Read(j), parameters: j.Spec.Parameters}
	if j.Spec.Levels != "" {
		j.Caution("levels",
			errors.New("derivatives are taken at the crisp values, so there are no α levels; remove them"))
	}
	if j.Problems.Err() != nil {
		return nil
	}
	used := j.Scope.Behind(q.chain.Formulas(false))
	if len(q.parameters) == 0 {
		q.parameters = used
	}
	if len(q.parameters) == 0 {
		j.Fail("parameters", errors.New("the chain uses no parameter; give a rate a name in place of its number"))
	}
	var inStep []string
	if step, err := j.Scope.Formula(string(j.Model.Step)); err == nil {
		inStep = j.Scope.Behind([]*expr.Formula{step})
	}
	for i, name := range q.parameters {
		switch {
		case j.Project.Parameter(name) == nil:
			j.Fail("parameters", projects.NoSuch("parameter", name, j.Project.ParameterNames()))
		case name == "time" || slices.Contains(q.parameters[:i], name):
			j.Fail("parameters", fmt.Errorf("two columns would be called %q; list it once, or rename it", name))
		case slices.Contains(inStep, name):
			j.Caution("parameters",
				fmt.Errorf("%s also sets the step, which is held as it is in the derivatives", name))
		case !slices.Contains(used, name):
			j.Caution("parameters", fmt.Errorf("the chain does not use %s, so its derivatives are 0", name))
		}
	}
	return []study.Task{q.solve}
}

func (q *sensitivity) solve(ctx context.Context, r *study.Draft) error {
	solver := availability.NewSolver(q.chain, q.job.Scope)
	times, axis, err := timesFor(ctx, q.job, solver, q.times)
	if err != nil {
		return err
	}
	all, err := solver.Sensitivities(ctx, q.parameters, times)
	if err != nil {
		return err
	}
	mttf, err := solver.MTTF(ctx, fuzzy.Middles(solver.Inputs()))
	if err != nil {
		return err
	}
	q.addRanking(r, all, mttf)
	q.addCurves(r, all, times, axis, "reliability", "R", func(s availability.Sensitivity) []float64 {
		return s.Reliability
	})
	q.addCurves(r, all, times, axis, "availability", "A", func(s availability.Sensitivity) []float64 {
		return s.Availability
	})
	declareChain(r, solver.Record)
	var differenced bool
	var doubt float64
	for _, s := range all {
		differenced = differenced || s.Differenced
		doubt = max(doubt, s.Doubt)
		// An error of rounding is no improvement.
		gain := max(s.Harm*s.MTTF/mttf, s.Harm*slices.Max(s.Reliability), s.Harm*slices.Min(s.Reliability))
		if s.Harm != 0 && gain*cmp.Or(math.Abs(s.Value), 1) > 1e-9+s.Doubt {
			r.Warn("%s sets only rates that lead away from full health, and yet reliability improves as they rise; "+
				"look for a state that merges situations with different futures", s.Parameter)
		}
	}
	if !differenced {
		r.Method += ", differentiated"
	} else {
		r.Method += ", with central differences"
		r.Exact = false
		r.Accuracy = append(r.Accuracy,
			fmt.Sprintf("Derivatives that pass through a delay other than exponential are extrapolated differences, "+
				"with an estimated error below %s of the largest in their curve. "+
				"That is worst where a fixed delay puts a kink in it.", figure.Full(study.PowerAbove(doubt, 1e-6))))
	}
	if len(solver.Inputs()) > 0 {
		r.Accuracy = append(r.Accuracy, "The derivatives are those at the crisp values of the fuzzy inputs.")
	}
	return nil
}

// scale converts a derivative to the parameter's own unit.
func (q *sensitivity) scale(parameter string) float64 {
	return q.job.Project.Scale(q.job.Project.Parameter(parameter).Unit)
}

func (q *sensitivity) addRanking(r *study.Draft, all []availability.Sensitivity, mttf float64) {
	t := r.AddTable("mttf", "Sensitivity of the MTTF", study.Headed("parameter", "Parameter"), study.Column{
		Key: "derivative", Heading: "∂MTTF/∂x (" + study.TimeUnit + " per unit of x)",
		Meaning: "The derivative is that of the mean time to failure (MTTF) by the parameter x, in its own unit.",
	}, study.Column{
		Key: "elasticity", Heading: "Elasticity",
		Meaning: "The elasticity is the change in the MTTF, in %, for 1% more of the parameter.",
	})
	if mttf == 0 || math.IsInf(mttf, 1) {
		size := "infinite"
		if mttf == 0 {
			size = "0"
		}
		r.Summary = fmt.Sprintf("The MTTF is %s, so only the curves have derivatives to rank.", size)
		return
	}
	elasticity := func(s availability.Sensitivity) float64 {
		if s.Value == 0 {
			return 0
		}
		return s.MTTF * s.Value / mttf
	}
	ranked := slices.Clone(all)
	slices.SortStableFunc(ranked, func(a, b availability.Sensitivity) int {
		return cmp.Compare(math.Abs(elasticity(b)), math.Abs(elasticity(a)))
	})
	c := &chart.Chart{
		Name:  "elasticity",
		Tab:   "MTTF",
		Title: "Elasticity of the MTTF",
		X:     chart.Axis{Label: "Change in the MTTF, in %, for 1% more of the parameter"},
	}
	var idle []string
	for _, s := range ranked {
		t.AddNamed(s.Parameter, s.MTTF*q.scale(s.Parameter), elasticity(s))
		c.Bars = append(c.Bars, chart.Bar{Label: s.Parameter, Value: elasticity(s)})
		if s.MTTF == 0 {
			idle = append(idle, s.Parameter)
		}
	}
	r.Charts = append(r.Charts, c)
	r.Summary = fmt.Sprintf("The MTTF of %s %s", study.WriteTime(mttf), q.job.Project.Unit())
	if first := elasticity(ranked[0]); first != 0 {
		r.Summary += fmt.Sprintf(" is most sensitive to %s: 1%% more of it changes the MTTF by %s%%.",
			ranked[0].Parameter, figure.Short(first))
		if len(idle) > 0 {
			r.Summary += fmt.Sprintf(" It does not depend on %s.", suggest.List(idle))
		}
	} else {
		r.Summary += " does not move with a relative change in any of these parameters."
	}
}

func (q *sensitivity) addCurves(
	r *study.Draft, all []availability.Sensitivity, times []float64, axis chart.Axis, name, symbol string,
	curve func(availability.Sensitivity) []float64,
) {
	t := r.AddTable(name, "Derivatives of the "+name+" "+symbol+"(t)", study.TimeColumn)
	for _, parameter := range q.parameters {
		r.AddColumns(t, study.Headed(parameter, "∂"+symbol+"/∂"+parameter))
	}
	relative := table.New("", append([]string{"time"}, q.parameters...)...)
	for row, time := range times {
		own := []float64{time}
		scaled := []float64{time}
		for _, s := range all {
			own = append(own, curve(s)[row]*q.scale(s.Parameter))
			scaled = append(scaled, curve(s)[row]*s.Value)
		}
		t.Add(table.Numbers(own...)...)
		relative.Add(table.Numbers(scaled...)...)
	}
	tab := "∂" + symbol + "(t)"
	for i, c := range []*chart.Chart{
		{
			Name:  name,
			Tab:   tab,
			Title: "Derivative of " + symbol + "(t)",
			X:     axis,
			Y:     chart.Axis{Label: "∂" + symbol + "/∂x, per unit of x"},
		},
		{
			Name:  name + "-relative",
			Tab:   tab,
			Title: "Scaled by the parameter",
			X:     axis,
			Y:     chart.Axis{Label: "x·∂" + symbol + "/∂x"},
		},
	} {
		sorted := []*table.Table{t, relative}[i].Sorted(0, false)
		for _, parameter := range q.parameters {
			c.Series = append(c.Series, chart.Series{
				Name: parameter,
				X:    sorted.Column("time"),
				Y:    sorted.Column(parameter),
			})
		}
		r.Charts = append(r.Charts, c)
	}
}
